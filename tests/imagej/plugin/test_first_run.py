"""A jar that knows no Python, in a real window. Every download comes from a server of our own."""

import hashlib
import os
import platform
import shutil
import ssl
import subprocess
import sys
import sysconfig
import time
import venv
from contextlib import suppress

import psutil
import pytest

from fiji_porosity.imagej.plugin import uv_release
from tests.imagej.ordinary import started, wait_for
from tests.imagej.plugin.downloads import packed, python_archive, python_list, serving
from tests.imagej.plugin.jars import change_setting
from tests.imagej.screen import virtual_screen

DEMO = 'run("Open Demo BSE Image"); File.saveString(getTitle(), getDirectory("home") + "title");'
CLICK = 'doCommand("Open Demo BSE Image");'  # as the menu does
SYSTEM = f"linux.{platform.machine()}"


@pytest.fixture
def computer(installed, tmp_path, no_network):
    """The environment of a computer with a screen, an empty PATH and no network."""
    if not shutil.which("xdotool"):
        pytest.skip("needs xdotool")
    change_setting(installed, "python", "")
    change_setting(installed, "uv.address", f"{no_network}/")
    (tmp_path / "programs").mkdir()
    (tmp_path / "pythons.json").write_text("{}")
    with virtual_screen() as screen:
        yield {
            "DISPLAY": screen["DISPLAY"],
            "HOME": str(tmp_path),
            "PATH": str(tmp_path / "programs"),
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
            "PIP_INDEX_URL": f"{no_network}/simple",
            "UV_DEFAULT_INDEX": f"{no_network}/simple",
            "UV_NO_CONFIG": "1",
            "UV_PYTHON_DOWNLOADS_JSON_URL": str(tmp_path / "pythons.json"),
        }


def answer(computer, text="", key="Return", title="Set up"):
    def xdotool(*words):
        subprocess.run([shutil.which("xdotool"), *words], env=computer, check=True, timeout=10)

    def has_focus():
        # The search may find a dialog that is just closing, which never gets the focus.
        with suppress(subprocess.SubprocessError):
            xdotool("search", "--onlyvisible", "--name", title, "windowactivate", "--sync")
            return True
        return False

    wait_for(has_focus, title)
    xdotool("sleep", "1", "type", text)
    xdotool("key", key)


def through_proxy(server):
    """A macro. Java would not ask a proxy for this computer, unless told to."""
    return (
        'call("java.lang.System.setProperty", "http.nonProxyHosts", ""); '
        f'run("Proxy Settings...", "proxy=127.0.0.1 port={server.server_port}"); '
    )


def offer_uv(server, installed):
    """Returns its path on the server."""
    program = pytest.importorskip("uv").find_uv_bin()
    name = uv_release.ARCHIVES[SYSTEM][0]
    archive = server.files[f"/{name}"] = packed({name.replace(".tar.gz", "/uv"): program})
    change_setting(installed, f"uv.sha256.{SYSTEM}", hashlib.sha256(archive).hexdigest())
    return f"/{name}"


def test_from_no_python_to_the_demo_and_through_an_update(
    installed, computer, tmp_path, server, no_network
):
    uv, home = offer_uv(server, installed), installed / ".fiji-porosity"
    python = server.files["/python.tar.gz"] = python_archive()
    (tmp_path / "pythons.json").write_text(python_list(f"{no_network}/python.tar.gz", python))
    wanted = f"--python\t{sysconfig.get_python_version()}\t--managed-python"
    words = f"\trun\t--no-project\t{wanted}\tpython"
    change_setting(installed, "uv.words", words)
    with started(installed, headless=False, environment=computer) as imagej:
        imagej.begin(through_proxy(server) + CLICK)
        offer = imagej.until("dialog")
        assert "no suitable Python" in offer
        assert "(25 MB), from 127.0.0.1" in offer
        assert server.asked == []
        assert not home.exists()

        genuine, server.files[uv] = server.files[uv], server.files[uv] + b"\0"
        answer(computer)
        assert "not the expected one" in imagej.until("dialog")
        assert not home.exists()

        server.files[uv] = genuine
        for server.stalls_at in (uv, "/python.tar.gz", "/simple/scipy/"):
            server.asked.clear()
            answer(computer)
            wait_for(lambda: server.stalls_at in server.asked, server.stalls_at)
            answer(computer, key="Escape", title="^ImageJ$")
            assert "Esc was pressed" in imagej.until("dialog")
            wait_for(lambda: not psutil.Process(imagej.process.pid).children(), "uv to end")
            assert not list(home.glob("*/environment*"))

        server.stalls_at = None
        answer(computer)
        wait_for(lambda: list(home.glob("*/python.txt")), "set-up")
        assert "dialog" not in imagej.run(DEMO)
        wait_for((installed / "title").exists, "the demo")
    (environment,) = home.glob("*/environment*")
    assert (environment / "bin" / "python").resolve().is_relative_to(home / "python")

    for update in ("next", "last"):
        change_setting(installed, "folder", update)
        with started(installed, environment=computer) as later:  # no display, and no network
            assert "Synthetic" in later.run('run("Open Demo BSE Image"); print(getTitle());')
    kept = {each.parent.name for each in home.glob("*/package")}
    assert kept == {environment.parent.name, "last"}
    assert list(home.glob("*/environment*")) == [environment]


def test_a_python_that_is_here_is_used_and_pip_gets_the_proxy(
    installed, computer, tmp_path, server
):
    venv.create(tmp_path / "bare", symlinks=True)
    found = tmp_path / "programs" / "python3"
    found.write_text(f'#!/bin/sh\nexec "{tmp_path}/bare/bin/python" "$@"\n')
    found.chmod(0o755)
    with started(installed, headless=False, environment=computer) as imagej:
        imagej.begin(CLICK)
        assert "a Python that is on this computer" in imagej.until("dialog")
        answer(computer)
        assert "Connect to the internet" in imagej.until("dialog")
        answer(computer, key="Escape")

        scipy, server.files["/simple/scipy/"] = server.files["/simple/scipy/"], b""
        imagej.begin(through_proxy(server) + CLICK)
        imagej.until("dialog")
        answer(computer)
        offer = imagej.until("dialog")
        assert "could not be installed" in offer
        assert "uv" in offer  # for a Python that has wheels

        server.files["/simple/scipy/"] = scipy
        answer(computer, str(found))
        wait_for(lambda: list(installed.glob(".fiji-porosity/*/python.txt")), "set-up")
    assert not (installed / ".fiji-porosity" / "uv").exists()


def test_uv_comes_through_a_network_that_only_the_system_trusts(installed, computer, tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl")
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key -out certificate -subj /CN=firewall"
    command = ["openssl", *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    computer["SSL_CERT_FILE"] = str(tmp_path / "trusted")
    with serving({}, tls) as server:
        uv = offer_uv(server, installed)
        change_setting(installed, "uv.address", f"{server.address}/")
        with started(installed, headless=False, environment=computer) as imagej:
            imagej.begin(CLICK)
            imagej.until("dialog")
            answer(computer)
            assert "could not be downloaded" in imagej.until("dialog")
            assert server.asked == []
            shutil.copyfile(tmp_path / "certificate", tmp_path / "trusted")
            answer(computer)
            imagej.until("dialog")  # this uv has no Python to offer
    assert server.asked == [uv]
    assert (installed / ".fiji-porosity" / "uv" / "uv").is_file()


def test_cancel_stops_the_macro_and_a_chosen_python_is_used_as_it_is(installed, computer):
    with started(installed, headless=False, environment=computer) as imagej:
        imagej.begin(DEMO)
        imagej.until("dialog")
        answer(computer, key="Escape")
        assert "Macro canceled" in imagej.until("dialog")
        answer(computer, title="Macro Error")
        assert "dialog" not in imagej.until("ended")

        imagej.begin(CLICK)
        imagej.until("dialog")
        answer(computer, str(installed / "ij.jar"))
        assert "not a Python" in imagej.until("dialog")
        answer(computer, f'"{sys.executable}"')  # as Windows copies a path
        (record,) = wait_for(lambda: list(installed.glob(".fiji-porosity/*/python.txt")), "set-up")
        assert "dialog" not in imagej.run(DEMO)
    assert record.read_text() == sys.executable
    assert "Synthetic" in (installed / "title").read_text()
    assert not record.with_name("environment").exists()


def test_cancel_after_a_click_leaves_a_running_macro_alone(installed, computer):
    # ImageJ stops a macro for another thread's error only while the macro is inside run().
    inside_run = """run("Run...", "run=[" + getDirectory("home") + "wait.ijm]");"""
    (installed / "wait.ijm").write_text(
        'File.saveString("", getDirectory("home") + "waiting");'
        'while (!File.exists(getDirectory("home") + "go")) wait(20);'
    )
    with started(installed, headless=False, environment=computer) as imagej:
        imagej.begin(CLICK)
        imagej.until("dialog")
        imagej.begin(inside_run)
        wait_for((installed / "waiting").exists, "the macro")
        answer(computer, key="Escape")
        time.sleep(1)
        (installed / "go").touch()
        imagej.begin(CLICK)
        assert "Macro canceled" not in imagej.until("dialog")


def test_set_up_is_offered_when_the_python_that_built_the_jar_fails(installed, computer, tmp_path):
    venv.create(tmp_path / "bare", symlinks=True)
    change_setting(installed, "python", tmp_path / "bare" / "bin" / "python")
    with started(installed, headless=False, environment=computer) as imagej:
        imagej.begin(CLICK)
        assert "Python did not start" in imagej.until("dialog")
        answer(computer, title="Open Demo")
        imagej.begin(CLICK)
        assert "Set up will download" in imagej.until("dialog")
