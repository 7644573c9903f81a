"""The life of the Python that the plugin starts, seen from outside."""

import os
import re
import socket
import stat
import sys

import numpy as np
import psutil
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.plugin import settings
from fiji_porosity.imagej.starting import bundled
from tests.batch.studies import table
from tests.imagej.driver import literal
from tests.imagej.ordinary import started, wait_for
from tests.imagej.plugin.jars import change_setting

MEASURE = (
    'run("Open Demo BSE Image"); run("Pores by Regression II", "data_bar=auto"); '
    'print("pores", getResult("Pore_px", nResults - 1));'
)


@pytest.fixture(scope="module")
def answer():
    return f"pores {fp.measure(fp.synthetic_field().field).mask.sum()} "


@pytest.fixture
def imagej(installed):
    with started(installed) as running:
        yield running


def workers(imagej):
    """On Windows, an environment's Python is a launcher and its child."""
    children = psutil.Process(imagej.process.pid).children(recursive=True)
    return [each for each in children if not has_ended(each) and "-m" in each.cmdline()]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def temporary_folder(imagej):
    (folder,) = imagej.folder.glob("fiji-porosity-*")
    return folder


def begin_a_long_run(imagej, synthetic, folder, command):
    """Returns the output folder, once it holds a few masks."""
    (folder / "in").mkdir()
    for number in range(500):
        tifffile.imwrite(folder / "in" / f"f{number}.tif", synthetic[:200, number % 250 :][:, :200])
    options = literal(join_options({"input": str(folder / "in"), "output": str(folder / "out")}))
    macro = literal(bundled.MACROS / "batch_porosity.ijm")
    call = f"runMacro({macro}" if command == "batch_porosity" else f"run({literal(command)}"
    imagej.begin(f'{call}, {options}); print("went", "on");')
    wait_for(lambda: len(list(folder.glob("out/**/masks/*.tif"))) > 4, "the first masks")
    return folder / "out"


def test_one_worker_starts_at_the_first_command_and_ends_with_imagej(imagej, answer):
    imagej.run('newImage("x", "8-bit", 9, 9, 1); run("Invert");')
    assert workers(imagej) == []
    assert answer in imagej.run(MEASURE)
    first = workers(imagej)
    assert answer in imagej.run(MEASURE)
    assert workers(imagej) == first
    folder = temporary_folder(imagej)
    assert list(folder.iterdir()) == []
    assert os.name == "nt" or stat.S_IMODE(folder.stat().st_mode) == 0o700

    imagej.process.stdin.close()
    assert imagej.process.wait(60) == 0  # no thread of ours holds it up
    wait_for(lambda: all(map(has_ended, first)), "the worker to end")
    assert not folder.exists()


@pytest.mark.parametrize("command", ["batch_porosity", "Porosity of Folder"])
def test_a_killed_imagej_leaves_no_worker_and_loses_no_rows(imagej, synthetic, tmp_path, command):
    out = begin_a_long_run(imagej, synthetic, tmp_path, command)
    worker = workers(imagej)[-1]
    folder = temporary_folder(imagej)
    imagej.process.kill()
    wait_for(lambda: has_ended(worker), "the worker to end")
    assert not folder.exists()
    assert 0 < len(table(out / "fields.csv")) < 500
    assert "Incomplete run" in table(out / "summary.csv")[0]["Warnings"]


def test_a_dead_worker_fails_its_command_and_is_replaced(imagej, answer, synthetic, tmp_path):
    begin_a_long_run(imagej, synthetic, tmp_path, "Porosity of Folder")
    worker = workers(imagej)[-1]
    folder = temporary_folder(imagej)
    worker.kill()
    said = imagej.until("ended")
    assert "Python stopped before the command had finished" in said
    assert "went on" not in said
    assert not folder.exists()
    assert answer in imagej.run(MEASURE)

    idle = workers(imagej)
    idle[-1].terminate()
    wait_for(lambda: all(map(has_ended, idle)), "the worker to end")
    assert answer in imagej.run(MEASURE)


@pytest.mark.skipif(os.name == "nt", reason="there, the token has left the worker's environment")
def test_both_ends_listen_on_loopback_and_obey_only_the_token(imagej, answer):
    imagej.run(MEASURE)
    worker = workers(imagej)[-1]
    token = worker.environ()["FIJI_POROSITY_TOKEN"]
    assert token not in " ".join(worker.cmdline())
    # In Py4J's protocol: how each end is greeted, and a harmless call.
    ends = [
        (psutil.Process(imagej.process.pid), "A\n{}\n", "c\nz:java.lang.Math\nabs\ni-1\ne\n"),
        (worker, "A\n{}\ne\n", "c\nt\n__sizeof__\ne\n"),
    ]
    for process, form, call in ends:
        (listening,) = [c.laddr for c in process.net_connections() if c.status == "LISTEN"]
        assert listening.ip.removeprefix("::ffff:") == "127.0.0.1"
        for greeting in ("", *map(form.format, ("wrong", "", token))):
            with socket.create_connection(("127.0.0.1", listening.port), 30) as caller:
                caller.sendall((greeting + call).encode())
                assert was_answered(caller) == (token in greeting), (process, greeting)
    assert answer in imagej.run(MEASURE)


def was_answered(caller):
    try:
        with caller.makefile() as replies:
            return any(reply.startswith("!yi") for reply in replies)
    except ConnectionError:
        return False


def test_closed_images_leave_javas_heap(imagej, synthetic, tmp_path):
    tifffile.imwrite(tmp_path / "field.tif", np.tile(synthetic, (6, 6)).astype(np.uint16))  # 12 MB
    said = imagej.run(
        f"setBatchMode(true); for (i = 0; i < 8; i++) {{ open({literal(tmp_path / 'field.tif')}); "
        'run("Pores by Regression II", "mask"); close("*"); } '
        'for (i = 0; i < 3; i++) { wait(1100); call("java.lang.System.gc"); } '
        'print("held", nResults, IJ.currentMemory());'
    )
    assert int(re.search(r"held 8 (\d+)", said)[1]) < 50e6


def test_another_programs_python_variables_and_a_proxy_are_ignored(installed, answer, tmp_path):
    (tmp_path / "theirs").mkdir()
    (tmp_path / "theirs" / "numpy.py").write_text("raise ImportError")
    theirs = dict.fromkeys(("PYTHONHOME", "PYTHONPATH"), str(tmp_path / "theirs"))
    with socket.socket() as proxy:
        proxy.bind(("127.0.0.1", 0))
        port = proxy.getsockname()[1]
        options = f"-DsocksProxyHost=127.0.0.1 -DsocksProxyPort={port} -DsocksNonProxyHosts="
        environment = os.environ | theirs | {"JAVA_TOOL_OPTIONS": options}
        with started(installed, environment=environment) as imagej:
            assert answer in imagej.run(MEASURE)


def test_a_released_jar_can_start_todays_worker(installed, answer):
    # If this fails, the released jars no longer fit, and must leave EARLIER_JARS.
    carrier = next(each for each in settings.JAVA_SOURCES if each.stem == "Carrier")
    assert settings.digest(carrier.read_text(encoding="utf-8").encode()) == "9d35cb0a"
    change_setting(installed, "version", settings.EARLIER_JARS[0])
    with started(installed) as imagej:
        assert answer in imagej.run(MEASURE)


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("version", "0.0.1", "Versions differ: the plugin in ImageJ is 0.0.1"),
        ("module", "uninstalled", "No module named uninstalled"),
        ("python", f"{sys.executable}-since-removed", "Porosity is not set up"),
    ],
    ids=["another version", "no package", "no Python"],
)
def test_a_python_that_does_not_fit_stops_the_macro(installed, setting, value, message):
    change_setting(installed, setting, value)
    with started(installed) as imagej:
        said = imagej.run('run("Open Demo BSE Image"); print("went", "on");')
    assert message in said
    assert "fiji-porosity plugin --fiji" in said
    assert "went on" not in said
