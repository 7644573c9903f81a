"""The ImageJ tests again, in the set-ups that need a Java of their own."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.imagej.screen import virtual_screen
from tests.images import PROJECT

# These start processes of their own, whatever the set-up.
NOT_AGAIN = [
    f"--ignore=tests/imagej/{name}.py" for name in ("test_setups", "starting/test_launching")
]


def run_tests(*arguments, environment=None):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments]
    run = subprocess.run(
        command, cwd=PROJECT, env=environment, capture_output=True, text=True, timeout=1200
    )
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.fixture(params=["as it is", "without scripting-python"])
def fiji(request, fiji_folder, tmp_path):
    if request.param == "as it is":
        return fiji_folder
    (tmp_path / "jars").mkdir()
    for jar in Path(fiji_folder, "jars").rglob("*.jar"):
        if not jar.name.startswith("scripting-python"):
            (tmp_path / "jars" / jar.name).symlink_to(jar.resolve())
    return tmp_path


def test_windows_of_the_embedded_imagej():
    with virtual_screen() as environment:
        run_tests("tests/imagej/windows", "--windows", environment=environment)


def test_headless_fiji(fiji):
    run_tests("tests/imagej", *NOT_AGAIN, f"--fiji-dir={fiji}")


def test_windows_of_fiji(fiji):
    with virtual_screen() as environment:
        run_tests(
            "tests/imagej/windows", "--windows", f"--fiji-dir={fiji}", environment=environment
        )
