"""format-1/ is the output folder that 31127f4 wrote from three of the demo's fields."""

import shutil
from pathlib import Path

import pytest

import fiji_porosity as fp
from fiji_porosity.cli import main
from tests.batch.studies import contents, table

STORED = Path(__file__).with_name("format-1")


@pytest.fixture(scope="module")
def fields(tmp_path_factory):
    demo = tmp_path_factory.mktemp("demo")
    assert main(["demo", str(demo)]) == 0
    return [demo / row["Sample"] / row["Image"] for row in table(STORED / "fields.csv")]


@pytest.fixture
def out(tmp_path):
    return shutil.copytree(STORED, tmp_path / "out")


def test_the_same_run_gives_the_stored_cells_and_masks(fields, out):
    fp.run_batch(fields, out)
    assert contents(out).keys() == contents(STORED).keys()
    assert contents(out / "masks").keys() == {row["Mask"] for row in table(out / "fields.csv")}
    for mask in (STORED / "masks").iterdir():
        assert (fp.read(mask).pixels == fp.read(out / "masks" / mask.name).pixels).all()
    for old, new in zip(table(STORED / "fields.csv"), table(out / "fields.csv"), strict=True):
        assert old.items() <= new.items()


def test_another_run_replaces_our_files_and_keeps_the_users(fields, out):
    users = {"notes.txt": b"mine", "pores.csv": b"mine too", "masks/notes.txt": b"and this"}
    for name, data in users.items():
        (out / name).write_bytes(data)
    fp.run_batch(fields[0], out, method="triangle", report=False)
    (row,) = table(out / "fields.csv")
    ours = {"fiji-porosity.json", "fields.csv", "summary.csv", f"masks/{row['Mask']}"}
    assert contents(out).keys() == ours | users.keys()
    assert users.items() <= contents(out).items()
