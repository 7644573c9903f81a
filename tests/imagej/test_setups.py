"""The ImageJ tests again, in the set-ups that need a Java of their own."""

import re
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import pytest

from fiji_porosity.imagej.starting.hosts import embedded_imagej_jar
from tests.imagej.screen import virtual_screen
from tests.images import PROJECT

HEADLESS, WINDOWS = ("tests/imagej",), ("tests/imagej/windows", "--windows")
PLAIN_IMAGEJ = {
    "embedded, with windows": WINDOWS,
    "plugin, with windows": (*WINDOWS, "--plugin"),
    "plugin, headless": (*HEADLESS, "--plugin"),
}


def pytest_run(*arguments):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments]
    with virtual_screen() if "--windows" in arguments else nullcontext() as environment:
        return subprocess.run(
            command, cwd=PROJECT, env=environment, capture_output=True, text=True, timeout=1800
        )


def run_tests(folder, *flags):
    run = pytest_run(folder, *flags)
    failed = re.findall(r"^(?:FAILED|ERROR) (\S+::\w+)", run.stdout, re.MULTILINE)
    if "--windows" in flags and len(failed) == 1:
        # On a busy machine, a real click can lose its race with the window manager.
        warnings.warn(f"A test with windows failed and is run again:\n{run.stdout}", stacklevel=1)
        run = pytest_run(*failed, *flags)
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.fixture(scope="module")
def runs(request):
    """The chosen set-ups side by side, since a test with windows mostly waits."""
    embedded_imagej_jar()  # or each would download it
    chosen = [each for each in request.session.items if "runs" in each.fixturenames]
    names = [each.callspec.params["setup"] for each in chosen]
    with ThreadPoolExecutor() as pool:
        yield {name: pool.submit(run_tests, *PLAIN_IMAGEJ[name]) for name in names}


@pytest.mark.parametrize("setup", PLAIN_IMAGEJ)
def test_plain_imagej(runs, setup):
    runs[setup].result()


@pytest.fixture(params=["as it is", "without scripting-python"])
def fiji(request, fiji_folder, tmp_path):
    if request.param == "as it is":
        return fiji_folder
    (tmp_path / "jars").mkdir()
    for jar in Path(fiji_folder, "jars").rglob("*.jar"):
        if not jar.name.startswith("scripting-python"):
            (tmp_path / "jars" / jar.name).symlink_to(jar.resolve())
    return tmp_path


@pytest.mark.parametrize("tests", [HEADLESS, WINDOWS], ids=["headless", "with windows"])
def test_fiji_started_by_pyimagej(fiji, tests):
    run_tests(*tests, f"--fiji-dir={fiji}")


@pytest.mark.parametrize("tests", [HEADLESS, WINDOWS], ids=["headless", "with windows"])
def test_the_plugin_in_fiji(fiji_folder, tests):
    run_tests(*tests, "--plugin", f"--fiji-dir={fiji_folder}")
