"""A colleague's jar, on a computer where it knows no Python."""

import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.imagej.ordinary import started, wait_for
from tests.imagej.plugin.jars import change_setting
from tests.imagej.screen import virtual_screen

DEMO = 'run("Open Demo BSE Image"); File.saveString(getTitle(), getDirectory("home") + "title");'


@pytest.fixture
def computer(installed, tmp_path):
    """The environment of a computer with a screen, an empty PATH and no network."""
    if not shutil.which("xdotool"):
        pytest.skip("needs xdotool")
    change_setting(installed, "python", "")
    for name in ("programs", "libraries"):
        (tmp_path / name).mkdir()
    with virtual_screen() as screen, socket.socket() as nobody_listens:
        nobody_listens.bind(("127.0.0.1", 0))
        yield {
            "DISPLAY": screen["DISPLAY"],
            "HOME": str(tmp_path),
            "PATH": str(tmp_path / "programs"),
            "PYTHONPATH": str(tmp_path / "libraries"),
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
            "PIP_INDEX_URL": f"http://127.0.0.1:{nobody_listens.getsockname()[1]}",
        }


def answer(computer, text="", key="Return", title="Set up"):
    focus = ["search", "--sync", "--onlyvisible", "--name", title, "windowactivate", "--sync"]
    for words in ([*focus, "sleep", "1"], ["type", text], ["key", key]):
        subprocess.run([shutil.which("xdotool"), *words], env=computer, check=True, timeout=120)


def test_from_no_python_and_no_network_to_a_private_environment(installed, computer, tmp_path):
    with started(installed, headless=False, environment=computer) as imagej:
        imagej.begin(DEMO)
        assert "need setting up once" in imagej.until("dialog")
        assert not (installed / ".fiji-porosity").exists()
        answer(computer)
        assert "No Python 3.11 to 3.14 was found" in imagej.until("dialog")

        venv.create(tmp_path / "bare", symlinks=True)
        found = tmp_path / "programs" / "python3"
        found.write_text(f'#!/bin/sh\nexec "{tmp_path}/bare/bin/python" "$@"\n')
        found.chmod(0o755)
        answer(computer)
        assert "Connect to the internet" in imagej.until("dialog")
        assert not list(installed.glob(".fiji-porosity/*/environment"))

        # In place of the network: pip finds every library at hand, and installs only the wheel.
        for library in Path(sysconfig.get_path("purelib")).iterdir():
            if library.name == "cv2":  # its loader cannot follow a link
                shutil.copytree(library, tmp_path / "libraries" / library.name)
            elif "fiji_porosity" not in library.name and not library.name.startswith("pip"):
                (tmp_path / "libraries" / library.name).symlink_to(library)
        answer(computer)
        assert "dialog" not in imagej.until("ended")
    assert "Synthetic" in (installed / "title").read_text()
    assert list(installed.glob(".fiji-porosity/*/environment/lib/*/site-packages/fiji_porosity"))

    with started(installed, environment=computer) as later:
        assert "Synthetic" in later.run('run("Open Demo BSE Image"); print(getTitle());')


def test_cancel_stops_the_macro_and_a_chosen_python_is_used_as_it_is(installed, computer):
    computer["PYTHONPATH"] = os.environ.get("PYTHONPATH", "")
    with started(installed, headless=False, environment=computer) as imagej:
        imagej.begin(DEMO)
        imagej.until("dialog")
        answer(computer, key="Escape")
        assert "Macro canceled" in imagej.until("dialog")
        answer(computer, title="Macro Error")
        assert "dialog" not in imagej.until("ended")

        imagej.begin('doCommand("Open Demo BSE Image");')  # as the menu does
        imagej.until("dialog")
        answer(computer, str(installed / "ij.jar"))
        assert "not a Python" in imagej.until("dialog")
        answer(computer, f'"{sys.executable}"')  # as Windows copies a path
        (record,) = wait_for(lambda: list(installed.glob(".fiji-porosity/*/python.txt")), "set-up")
        assert "dialog" not in imagej.run(DEMO)
    assert record.read_text() == sys.executable
    assert "Synthetic" in (installed / "title").read_text()
    assert not record.with_name("environment").exists()
