"""The choice of a Java, among launchers that only say what they are."""

import os
import platform
import shutil
import sys
import zipfile

import pytest

from fiji_porosity import PorosityError
from fiji_porosity.imagej.starting import finding_java, hosts
from fiji_porosity.imagej.starting.java_setup import suitable_java
from tests.imagej.starting.test_launching import PLAIN, run

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the launchers are shell scripts")


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def java_home(home, version, processor=None):
    said = {
        "java.home": home,
        "java.specification.version": version,
        "os.arch": processor or platform.machine(),
    }
    script(home / "bin/java", "\n".join(f"echo '    {k} = {v}' >&2" for k, v in said.items()))
    return home


def fiji_for(folder, version, imagej=b"java/applet/Applet"):
    (folder / "jars").mkdir(parents=True)
    for name, member, needed in (("ij-1.54p", "ij/IJ", 8), ("other-1.0", "other/Main", version)):
        with zipfile.ZipFile(folder / "jars" / f"{name}.jar", "w") as jar:
            jar.writestr(f"{member}.class", bytes(7) + bytes([44 + needed]) + imagej)
    return folder


@pytest.fixture
def on_path(monkeypatch):
    """An offline computer with only these Javas."""

    def offline(*version, **wanted):
        raise finding_java.DownloadError("no connection")

    monkeypatch.setattr(finding_java, "download", offline)
    monkeypatch.setattr(finding_java, "_installed_programs", lambda: iter(()))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    return lambda *homes: monkeypatch.setenv("PATH", os.pathsep.join(f"{h}/bin" for h in homes))


@pytest.mark.parametrize(
    ("version", "processor", "fault"),
    [
        ("1.8", None, "Java 8 in .* is too old"),
        ("26", None, "Java 26 in .* is too new"),
        ("17", "x86", "another processor"),
    ],
)
def test_an_unfit_java_is_passed_over_or_named(on_path, tmp_path, version, processor, fault):
    unfit, fit = java_home(tmp_path / "a", version, processor), java_home(tmp_path / "b", "25")
    on_path(unfit, fit)
    assert suitable_java(None).home == fit
    on_path(unfit)
    with pytest.raises(PorosityError, match=f"{fault}.*Install Java 11 to 25"):
        suitable_java(None)


def test_java_home_comes_first_unless_it_is_stale(on_path, tmp_path, monkeypatch):
    on_path(usual := java_home(tmp_path / "a", "17"))
    monkeypatch.setenv("JAVA_HOME", f'"{java_home(tmp_path / "my java", "21")}"')
    assert suitable_java(None).version == 21
    shutil.rmtree(tmp_path / "my java")
    assert suitable_java(None).home == usual


def test_a_fiji_gets_its_own_java_or_one_that_can_load_its_jars(on_path, tmp_path):
    fiji = fiji_for(tmp_path / "Fiji", 21)
    on_path(java_home(tmp_path / "a", "17"))
    with pytest.raises(PorosityError, match=r"Java 17 .* too old.* Java 21 to 25"):
        suitable_java(fiji)
    on_path(tmp_path / "a", newer := java_home(tmp_path / "b", "25"))
    assert suitable_java(fiji).home == newer
    own = java_home(fiji / "java" / "linux64" / "zulu21", "21")
    assert suitable_java(fiji).home == own


def test_an_imagej_without_applets_may_have_any_newer_java(on_path, tmp_path):
    on_path(java_home(tmp_path / "a", "27"))
    assert suitable_java(fiji_for(tmp_path / "Fiji", 8, imagej=b"")).version == 27


def test_imagej_starts_past_a_new_java_from_a_launcher_outside_its_home(tmp_path):
    script(tmp_path / "common" / "javapath" / "java", f'exec "{suitable_java(None).program}" "$@"')
    too_new = java_home(tmp_path / "new", "26")
    path = os.pathsep.join([f"{too_new}/bin", f"{tmp_path}/common/javapath", PLAIN["PATH"]])
    (tmp_path / "m.ijm").write_text("print(6 * 7);")
    environment = PLAIN | {"PATH": path, "JAVA_HOME": str(too_new)}
    done = run("macro", tmp_path / "m.ijm", environment=environment)
    assert (done.returncode, done.stdout) == (0, "42\n"), done.stderr


def test_on_macos_a_window_from_a_program_is_refused(monkeypatch):
    monkeypatch.setattr(hosts, "_IS_MACOS", True)
    monkeypatch.setattr(hosts.scyjava, "jvm_started", lambda: False)
    with pytest.raises(PorosityError, match="would hang"):
        hosts.start(headless=False)
