"""gui, macro and install, run as users run them."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.imagej.commands import COMMANDS
from fiji_porosity.imagej.starting import bundled
from fiji_porosity.imagej.starting.installing import install
from tests.batch.studies import contents, table
from tests.imagej.screen import virtual_screen

PROGRAM = [sys.executable, "-m", "fiji_porosity"]
PLAIN = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "FIJI_DIR")}


def run(*arguments, folder=None, environment=PLAIN):
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600
    )


def test_every_command_has_its_script_and_every_script_its_command():
    assert bundled.script_labels() == set(COMMANDS)
    for script in bundled.script_files():
        lines = script.read_text(encoding="utf-8").splitlines()
        assert (lines[0], lines[-1]) == (
            "#!Python",
            f'run_script("{script.stem.replace("_", " ")}")',
        )


def test_the_bundled_macro_by_name_with_spaces_in_relative_paths(synthetic, tmp_path):
    (tmp_path / "my fields").mkdir()
    tifffile.imwrite(tmp_path / "my fields" / "f 1.tif", synthetic)
    done = run("macro", "batch_porosity", "input=my fields", "output=my results", folder=tmp_path)
    assert done.returncode == 0, done.stderr
    (row,) = table(tmp_path / "my results" / "fields.csv")
    expected = fp.measure(synthetic)
    assert float(row["Porosity_pct"]) == expected.porosity
    mask = tifffile.imread(tmp_path / "my results" / "masks" / row["Mask"])
    assert (mask == 255 * expected.mask).all()


@pytest.mark.parametrize("locale", [{"LC_ALL": "C"}, {"LC_ALL": "", "LANG": "xx_YY.UTF-8"}])
def test_a_parameter_names_a_file_with_accents_in_any_locale(synthetic, tmp_path, locale):
    tifffile.imwrite(tmp_path / "próbka 试样.tif", synthetic)
    macro = """#@ File (label="BSE image") image
        open(image); run("Pores by Regression II", "data_bar=auto");
        File.saveString(getTitle() + getResult("Pore_px", 0), "%s/wynik ż.txt");
        print(getTitle());"""
    (tmp_path / "ż.ijm").write_text(macro % tmp_path.as_posix(), encoding="utf-8")
    done = run(
        "macro", "ż.ijm", "image=próbka 试样.tif", folder=tmp_path, environment=PLAIN | locale
    )
    assert done.returncode == 0, done.stderr
    assert (
        (tmp_path / "wynik ż.txt").read_bytes().endswith(b"%d" % fp.measure(synthetic).mask.sum())
    )
    assert sys.platform == "win32" or "próbka 试样.tif" in done.stdout


def test_a_german_java_reads_a_decimal_comma_and_writes_points(synthetic, tmp_path):
    (tmp_path / "in").mkdir()
    tifffile.imwrite(tmp_path / "in" / "f.tif", synthetic)
    german = PLAIN | {"JAVA_TOOL_OPTIONS": "-Duser.language=de -Duser.country=DE"}
    words = ["macro", "batch_porosity", "input=in", "output=out", "pixel_size=6,5"]
    assert run(*words, folder=tmp_path, environment=german).returncode == 0
    (row,) = table(tmp_path / "out" / "fields.csv")
    assert (row["Pixel_um"], row["Porosity_pct"]) == ("6.5", repr(fp.measure(synthetic).porosity))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_ctrl_c_or_kill_stops_the_macro_and_keeps_its_rows(synthetic, tmp_path, name):
    (tmp_path / "in").mkdir()
    for number in range(500):
        tifffile.imwrite(tmp_path / "in" / f"f{number}.tif", synthetic[:200, :200])
    command = [*PROGRAM, "macro", "batch_porosity", "input=in", "output=out"]
    # A test run in the background ignores the signal, and so would its children.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, cwd=tmp_path, env=PLAIN, preexec_fn=listen) as macro:
        while len(list(tmp_path.glob("out/**/masks/*.tif"))) < 3 and macro.poll() is None:
            time.sleep(0.01)
        macro.send_signal(getattr(signal, name))
        assert macro.wait(120) == 130
    assert 0 < len(table(tmp_path / "out" / "fields.csv")) < 500
    assert "Incomplete run" in table(tmp_path / "out" / "summary.csv")[0]["Warnings"]


FILTERING = """
import sys
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej import start
start(*sys.argv[1:])
java.IJ.runMacro('run("Open Demo BSE Image"); run("Gaussian Blur...", "sigma=1");')
"""

LEAVING_A_THREAD = """
import jpype
from fiji_porosity.__main__ import run_program
from fiji_porosity.imagej import start
start()
never_ends = jpype.JClass("java.util.Timer")()
run_program()
"""


@pytest.mark.parametrize("host", ["embedded", "fiji"])
def test_python_ends_after_imagej_has_run_a_threaded_filter(request, host):
    fiji = [request.getfixturevalue("fiji_folder")] if host == "fiji" else []
    command = [sys.executable, "-c", FILTERING, *fiji]
    assert subprocess.run(command, env=PLAIN, timeout=200).returncode == 0


def test_a_plugins_thread_costs_neither_the_exit_code_nor_the_output(tmp_path):
    (tmp_path / "m.ijm").write_text('print("so far"); exit("no further");')
    command = [sys.executable, "-c", LEAVING_A_THREAD, "macro", tmp_path / "m.ijm"]
    done = subprocess.run(command, env=PLAIN, capture_output=True, text=True, timeout=200)
    assert (done.returncode, "so far" in done.stdout) == (1, True)
    assert "The macro stopped" in done.stderr


def test_a_refusal_makes_the_macro_exit_with_1(tmp_path):
    (tmp_path / "m.ijm").write_text('print(getArgument()); run("Pores by Moments"); print("on");')
    done = run("macro", tmp_path / "m.ijm", "name=two words")
    assert done.returncode == 1
    assert done.stdout.splitlines()[0] == "name=[two words]"
    assert "on" not in done.stdout.splitlines()
    assert "No image is open" in done.stderr


@pytest.mark.parametrize("has_java", [True, False])
def test_a_first_start_that_cannot_download_says_why(tmp_path, has_java):
    with socket.socket() as nobody_listens:
        nobody_listens.bind(("127.0.0.1", 0))
        proxy = f"http://127.0.0.1:{nobody_listens.getsockname()[1]}"
        environment = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path), "PATH": str(tmp_path)}
        environment |= {"https_proxy": proxy, "http_proxy": proxy}
        kept = ("SYSTEMROOT", "PATH", "JAVA_HOME") if has_java else ("SYSTEMROOT",)
        environment |= {name: os.environ[name] for name in kept if name in os.environ}
        done = run("macro", "batch_porosity", environment=environment)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    needs_java = not has_java or not shutil.which("java")
    assert ("No Java is installed" if needs_java else "Downloading ImageJ") in done.stderr
    assert ("Install Java" if needs_java else "needs the internet") in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_gui_without_a_display_names_the_alternatives():
    done = run("gui", "--demo")
    assert done.returncode == 1
    assert all(word in done.stderr for word in ("display", "macro", "batch"))


@pytest.mark.parametrize("with_dialog", [False, True])
def test_gui_opens_the_demo_and_ends_when_imagej_is_closed(with_dialog):
    if not shutil.which("xdotool"):
        pytest.skip("needs xdotool")
    with virtual_screen() as environment:
        environment.pop("FIJI_DIR", None)

        def type_into(title, keys):
            focus = f"search --sync --onlyvisible --name {title} windowactivate --sync sleep 1"
            # Chained to the search, a key would be a synthetic event, which is ignored.
            for words in (focus, f"key --delay 100 {keys} sleep 1"):
                subprocess.run(
                    ["xdotool", *words.split()], env=environment, check=True, timeout=120
                )

        with subprocess.Popen([*PROGRAM, "gui", "--demo"], env=environment) as gui:
            try:
                if with_dialog:
                    type_into("Synthetic", "ctrl+l")
                    type_into("Command.Finder", "b y space t r i Return")
                    type_into("Pores.by.Triangle", "shift")
                type_into("Synthetic", "alt+F4")
                type_into("^ImageJ$", "alt+F4")
                assert gui.wait(60) == 0
            finally:
                gui.kill()


@pytest.fixture
def folder_like_fiji(tmp_path):
    (tmp_path / "jars").mkdir()
    for name in ("ij-1.54p.jar", "scripting-python-0.4.3.jar"):
        (tmp_path / "jars" / name).touch()
    return tmp_path


def test_install_can_be_repeated_and_touches_only_our_files(folder_like_fiji):
    theirs = folder_like_fiji / "scripts" / "Analyze" / "Porosity" / "My_Script.py"
    theirs.parent.mkdir(parents=True)
    theirs.write_text("mine")
    before = contents(folder_like_fiji)
    done = run("install", "--fiji", folder_like_fiji)
    assert done.returncode == 0
    assert "Edit > Options > Python" in done.stdout
    after = contents(folder_like_fiji)
    added = {Path(name).name for name in after.keys() - before.keys()}
    assert added == {path.name for path in bundled.script_files() + bundled.macro_files()}
    assert before.items() <= after.items()
    install(folder_like_fiji)
    assert contents(folder_like_fiji) == after


def test_install_keeps_a_macro_that_the_user_changed(folder_like_fiji):
    install(folder_like_fiji)
    (macro,) = folder_like_fiji.rglob("batch_porosity.ijm")
    macro.write_text("my version")
    assert "batch_porosity_kept1.ijm" in install(folder_like_fiji)
    assert macro.with_name("batch_porosity_kept1.ijm").read_text() == "my version"


@pytest.mark.parametrize(
    ("version", "language"),
    [
        ("0.4.0", "Python (scyjava)"),
        ("0.4.1", "Python (pyimagej)"),
        ("0.4.1-SNAPSHOT", "Python (pyimagej)"),
        ("0.4.2", "Python"),
        ("0.4.10", "Python"),
        ("0.10.0", "Python"),
    ],
)
def test_install_names_the_language_as_that_fiji_does(folder_like_fiji, version, language):
    (jar,) = folder_like_fiji.rglob("scripting-python*")
    jar.rename(jar.with_name(f"scripting-python-{version}.jar"))
    install(folder_like_fiji)
    first_lines = {path.read_text().splitlines()[0] for path in folder_like_fiji.rglob("*.py")}
    assert first_lines == {f"#!{language}"}


def test_install_refuses_other_folders(folder_like_fiji):
    (folder_like_fiji / "jars" / "scripting-python-0.4.3.jar").unlink()
    for other_jar in ("scripting-jython-1.0.1.jar", "scripting-python-0.3.0.jar"):
        (folder_like_fiji / "jars" / other_jar).touch()
        with pytest.raises(fp.PorosityError, match="no Python mode"):
            install(folder_like_fiji)
    with pytest.raises(fp.PorosityError, match="Not a Fiji folder"):
        install(folder_like_fiji / "jars")


OWN_PYIMAGEJ = """
import sys, imagej, scyjava
scyjava.config.endpoints.clear()
scyjava.config.set_java_constraints(fetch="auto")
ij = imagej.init(sys.argv[1], mode="headless")
if sys.argv[2] == "register":
    from fiji_porosity.imagej import register_commands
    register_commands()
macro = '''run("Open Demo BSE Image"); run("Pores by Regression II");
    return toString(getResult("Threshold", 0));'''
print(ij.IJ.runMacro(macro), file=sys.stderr)
"""


@pytest.mark.parametrize("way", ["register", "install"])
def test_a_pyimagej_that_the_user_starts(fiji_folder, tmp_path, way):
    shutil.copytree(Path(fiji_folder, "jars"), tmp_path / "jars")
    (tmp_path / "plugins").mkdir()
    if way == "install":
        install(tmp_path)
    command = [sys.executable, "-c", OWN_PYIMAGEJ, tmp_path, way]
    done = subprocess.run(command, env=PLAIN, capture_output=True, text=True, timeout=600)
    assert str(fp.measure(fp.synthetic_field().field).threshold) in done.stderr.splitlines()
