"""fiji-porosity plugin: what it builds, and what it does to a folder."""

import io
import platform
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from fiji_porosity import PorosityError
from fiji_porosity.cli import main
from fiji_porosity.imagej.commands import COMMANDS
from fiji_porosity.imagej.plugin import jar, settings
from fiji_porosity.imagej.plugin.placing import add_plugin, remove_plugin
from fiji_porosity.imagej.plugin.wheel import WHEEL_NAME
from fiji_porosity.imagej.starting import bundled, finding_java
from fiji_porosity.imagej.starting.fiji_folder import PLUGIN_NAME
from fiji_porosity.imagej.starting.installing import install
from tests.batch.studies import contents
from tests.imagej.ordinary import imagej_folder
from tests.imagej.plugin.jars import SETTINGS, files_in


@pytest.fixture(autouse=True)
def no_fiji_by_default(monkeypatch):
    monkeypatch.delenv("FIJI_DIR", raising=False)


def test_it_can_be_repeated_and_undone_and_touches_only_our_files(tmp_path, capsys):
    folder = imagej_folder(tmp_path / "Obraz żółty")
    (folder / "plugins" / "Their_Plugin.jar").write_text("theirs")
    before = contents(folder)
    assert main(["plugin", "--fiji", str(folder)]) == 0
    assert sys.executable in capsys.readouterr().out
    after = contents(folder)
    added = {Path(name).name for name in after.keys() - before.keys()}
    assert added == {PLUGIN_NAME, *(macro.name for macro in bundled.macro_files())}
    assert before.items() <= after.items()
    add_plugin(folder)
    assert contents(folder).keys() == after.keys()
    assert main(["plugin", "--remove", "--fiji", str(folder)]) == 0
    assert contents(folder) == before
    assert "no Porosity plugin" in remove_plugin(folder)


def test_removing_finds_a_renamed_jar_and_keeps_a_changed_macro(installed):
    (installed / "plugins" / PLUGIN_NAME).rename(installed / "plugins" / "Fiji_Porosity (1).jar")
    (macro,) = installed.rglob("batch_porosity.ijm")
    macro.write_text("my version")
    remove_plugin(installed)
    assert {Path(name).name for name in contents(installed)} == {"ij.jar", macro.name}


def test_the_plugin_and_the_scripts_never_both_claim_the_commands(installed):
    (installed / "jars").mkdir()
    (installed / "ij.jar").rename(installed / "jars" / "ij-1.54p.jar")
    (installed / "jars" / "scripting-python-0.4.3.jar").touch()
    with pytest.raises(PorosityError, match="plugin --remove"):
        install(installed)
    earlier = (installed / "plugins" / PLUGIN_NAME).rename(installed / "earlier")
    install(installed)
    earlier.rename(installed / "plugins" / "Copy_of_it.jar")
    add_plugin(installed)
    assert [each.name for each in (installed / "plugins").iterdir()] == [PLUGIN_NAME]
    assert not list(installed.rglob("*.py"))


def test_another_folder_and_another_file_of_our_name_are_refused(installed):
    with pytest.raises(PorosityError, match="Not a Fiji folder"):
        add_plugin(installed / "macros")
    (installed / "plugins" / PLUGIN_NAME).write_text("theirs")
    with pytest.raises(PorosityError, match="someone else's"):
        add_plugin(installed)
    assert (installed / "plugins" / PLUGIN_NAME).read_text() == "theirs"


def test_a_jar_for_a_colleague_is_whole_and_names_no_path_of_ours(tmp_path, capsys):
    assert main(["plugin", "--out", str(tmp_path / "new" / "pores.jar")]) == 0
    assert "underscore" in capsys.readouterr().out
    files = files_in(tmp_path / "new" / "pores.jar")
    assert b"\npython=\n" in files[SETTINGS]
    assert all(f'"{label}"'.encode() in files["plugins.config"] for label in COMMANDS)
    assert all(files[f"META-INF/{name}"] for name in ("LICENSE", "LICENSE-Py4J"))
    classes = {name: code for name, code in files.items() if name.endswith(".class")}
    assert max(code[7] for code in classes.values()) == 52  # Java 8
    assert not any(name.startswith("py4j") for name in classes)
    with zipfile.ZipFile(io.BytesIO(files[f"fijiporosity/{WHEEL_NAME}"])) as wheel:
        names = {Path(name).name for name in wheel.namelist()}
    assert {each.name for each in bundled.macro_files() + bundled.script_files()} <= names


def test_out_overwrites_nothing_but_a_jar(tmp_path, capsys):
    (tmp_path / "thesis.docx").write_text("mine")
    assert main(["plugin", "--out", str(tmp_path / "thesis.docx")]) == 1
    assert ".jar" in capsys.readouterr().err
    assert (tmp_path / "thesis.docx").read_text() == "mine"


def test_with_no_compiler_it_says_what_to_install(installed, monkeypatch):
    def offline(**wanted):
        raise finding_java.DownloadError("no connection")

    monkeypatch.setattr(finding_java, "runtimes", lambda *folder, **where: ())
    monkeypatch.setattr(finding_java, "download", offline)
    before = contents(installed)
    with pytest.raises(PorosityError, match="Java Development Kit"):
        add_plugin(installed)
    assert contents(installed) == before


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege on Windows")
def test_fijis_own_java_compiles_when_there_is_no_other(installed, monkeypatch):
    program = shutil.which("java") or next(finding_java.runtimes(None, everywhere=True)).program
    own = installed / "java" / "linux64" / "jdk" / "bin" / "java"
    own.parent.mkdir(parents=True)
    own.symlink_to(program)
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setattr(finding_java, "_installed_programs", lambda: iter(()))
    assert "fijiporosity/Worker.class" in jar.compiled_classes(installed / "ij.jar", installed)


def test_the_folders_of_todays_fiji_for_macos_and_of_debian_are_taken(tmp_path):
    fiji = imagej_folder(tmp_path / "Fiji")
    (fiji / "Fiji.app" / "Contents").mkdir(parents=True)
    add_plugin(fiji / "Fiji.app")
    assert (fiji / "plugins" / PLUGIN_NAME).is_file()
    assert "Removed" in remove_plugin(fiji / "Fiji.app")

    for name in ("plugins", "macros"):
        (tmp_path / ".imagej" / name).mkdir(parents=True)
    add_plugin(tmp_path / ".imagej")
    assert (tmp_path / ".imagej" / "plugins" / PLUGIN_NAME).is_file()


def test_on_a_mac_python_is_started_for_the_processor_of_its_libraries(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    prefix = f"pythonPrefix=/usr/bin/arch\\t-{platform.machine()}\\t"
    assert prefix in settings.properties(sys.executable, WHEEL_NAME, b"").splitlines()
    assert "pythonPrefix=" in settings.properties("", WHEEL_NAME, b"").splitlines()
