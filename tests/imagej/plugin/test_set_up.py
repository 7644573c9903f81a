"""set_up.py alone, with a real pip, and what it leaves in the home folder."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from fiji_porosity.imagej.plugin import set_up, settings
from fiji_porosity.imagej.plugin.pruning import SETTINGS, prune
from fiji_porosity.imagej.plugin.wheel import WHEEL_NAME, wheel, zipped
from tests.batch.studies import contents
from tests.imagej.plugin.downloads import library_index, name_of, serving
from tests.images import PROJECT
from tests.test_architecture import libraries, our_imports

DECLARED = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_set_up_accepts_the_pythons_that_the_package_does():
    assert DECLARED["requires-python"] == f">=3.{set_up.MINOR_VERSIONS[0]}"
    assert 99 in set_up.MINOR_VERSIONS


def test_the_environment_gets_the_libraries_that_the_worker_imports_and_no_others():
    assert set(set_up.LIBRARIES) <= set(DECLARED["dependencies"])
    never_loaded = {"imagej.bridge.in_process", "drawing.notebook"}
    reached, waiting = set(), {"imagej.plugin.worker"}
    while waiting:
        reached |= waiting
        waiting = set().union(*map(our_imports, waiting)) - reached - never_loaded
    imported = set().union(*map(libraries, reached)) - sys.stdlib_module_names
    other_names = {"PIL": "pillow", "cv2": "opencv-python-headless"}
    assert {other_names.get(each, each) for each in imported} == set(map(name_of, set_up.LIBRARIES))


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """A Python with no libraries."""
    folder = tmp_path_factory.mktemp("bare")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    return set_up._python_in(folder)


def run_set_up(python, folder, index, *flags):
    """Returns what it tells the user."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / WHEEL_NAME).write_bytes(wheel())
    (folder / "jars.txt").touch()
    shutil.copyfile(set_up.__file__, folder / "set_up.py")
    ours = {k: v for k, v in os.environ.items() if not k.startswith(("PIP_", "UV", "PYTHON"))}
    ours |= {"PIP_CONFIG_FILE": os.devnull, "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    done = subprocess.run(
        [python, "set_up.py", WHEEL_NAME, settings.version(), *flags],
        cwd=folder,
        env=ours | {"PIP_INDEX_URL": f"{index}/simple"},
        capture_output=True,
        text=True,
        check=True,
    )
    lines = [line for line in done.stdout.splitlines() if not line.startswith("progress")]
    return " ".join(line.removeprefix("tell\t") for line in lines)


def test_an_environment_is_reused_and_never_changed(bare, tmp_path, server, no_network):
    first, second = (tmp_path / ".fiji-porosity" / name for name in ("first", "second"))
    assert "ready" in run_set_up(bare, first, server.address)
    python = (first / "python.txt").read_text(encoding="utf-8")
    assert Path(python).is_relative_to(first / "environment")
    assert not list(first.glob("environment/**/fiji_porosity"))

    (first / "python.txt").unlink()  # as after a failed start
    assert "ready" in run_set_up(bare, first, no_network)
    assert (first / "python.txt").read_text(encoding="utf-8") == python

    before = set(first.rglob("environment/**/*.pth"))
    assert run_set_up(python, second, no_network, "--offline") == "end"
    assert (second / "python.txt").read_text(encoding="utf-8") == python
    assert set(first.rglob("environment/**/*.pth")) == before

    # With a library that is too old, it must not be reused, and must outlive a failed set-up.
    (metadata,) = first.rglob("scipy-*/METADATA")
    metadata.write_text("Metadata-Version: 2.1\nName: scipy\nVersion: 1.9.3\n")
    third = second.with_name("third")
    assert "lacks a library" in run_set_up(python, third, server.address, "--offline")
    assert "Connect to the internet" in run_set_up(python, third, no_network)
    assert metadata.exists()
    assert not list(third.glob("environment*"))


def test_a_library_without_a_wheel_is_not_compiled_and_another_python_may_do(bare, tmp_path):
    files = library_index() | {"/simple/scipy/": b'<a href="/scipy-9.tar.gz">scipy-9.tar.gz</a>'}
    with serving(files) as server:
        told = run_set_up(bare, tmp_path, server.address)
    assert "could not be installed" in told
    assert not told.endswith("end")
    assert "/scipy-9.tar.gz" not in server.asked


def test_pruning_keeps_all_that_some_jar_may_need(tmp_path):
    root = tmp_path / ".fiji-porosity"

    def jar_folder(name, *, jar, python_of=None, environments=("environment",)):
        (root / name).mkdir(parents=True)
        for each in environments:
            (root / name / each / "bin").mkdir(parents=True)
            (root / name / each / "bin" / "python").touch()
        if python_of:
            record = str(root / python_of / "bin" / "python")
            (root / name / "python.txt").write_text(record, encoding="utf-8")
        if jar:
            (root / name / "jars.txt").write_text(f"{tmp_path / jar}\n", encoding="utf-8")
            (tmp_path / jar).write_bytes(zipped({SETTINGS: f"folder={name}\n".encode()}))

    jar_folder("released", jar=None, python_of="released/environment")
    jar_folder("replaced", jar="a.jar", python_of="replaced/environment")
    jar_folder("lender", jar="a.jar", python_of="lender/environment")
    jar_folder("uninstalled", jar="b.jar", python_of="uninstalled/environment")
    jar_folder("forgetful", jar="c.jar")
    jar_folder("other", jar="d.jar", python_of="lender/environment", environments=())
    both = ("environment", "environment-2")
    jar_folder("new", jar="a.jar", python_of="new/environment-2", environments=both)
    (tmp_path / "b.jar").unlink()

    elsewhere = shutil.copytree(root, tmp_path / "elsewhere")
    before = contents(elsewhere)
    prune(elsewhere / "new")
    assert contents(elsewhere) == before

    prune(root / "new")
    assert {each.name for each in root.iterdir()} == {
        *("released", "lender", "forgetful", "other", "new")
    }
    assert {each.relative_to(root).as_posix() for each in root.glob("*/environment*")} == {
        *("released/environment", "lender/environment", "forgetful/environment"),
        "new/environment-2",
    }
