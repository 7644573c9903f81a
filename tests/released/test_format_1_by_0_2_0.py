"""format-1-by-0.2.0/ is what 3978e1a wrote with these fields and options.

Only the samples' folders in fiji-porosity.json were changed afterwards.
"""

import re
import shutil
from pathlib import Path

import pytest
import tifffile

import fiji_porosity as fp
from tests.batch.studies import contents, table

STORED = Path(__file__).with_name("format-1-by-0.2.0")
OPTIONS = {"method": "regression2,contrast", "phases": True, "w_c": 0.5, "itz": True}
OPTIONS |= {"decimal_comma": True, "pixel_size": 1, "report": False}


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    study = tmp_path_factory.mktemp("study")
    for seed, name in enumerate(["mortar-a", "mortar-a", "mortar-b"]):
        drawn = fp.synthetic_field(seed, shape=(360, 480), aggregate=25, pixel_size=1)
        (study / name).mkdir(exist_ok=True)
        tifffile.imwrite(study / name / f"f{seed}.tif", drawn.field.pixels)
    return sorted(study.iterdir())


@pytest.fixture
def out(tmp_path):
    return shutil.copytree(STORED, tmp_path / "out")


def rounded(cell):
    """Student's quantile may differ in its last digit."""
    return round(float(cell.replace(",", ".")), 9) if re.fullmatch(r"-?\d+,\d+", cell) else cell


def test_the_stored_aggregate_gives_the_stored_cells_of_the_papers_method(samples, out):
    assert not fp.run_batch(samples, out, aggregate=out / "aggregate", **OPTIONS).failed
    assert contents(out).keys() == contents(STORED).keys()
    assert contents(out / "aggregate") == contents(STORED / "aggregate")
    for name in ("fields.csv", "itz_fields.csv", "itz_summary.csv"):
        for old, new in zip(table(STORED / name, ";"), table(out / name, ";"), strict=True):
            assert list(new)[: len(old)] == list(old)
            if old["Method"] != "contrast":
                assert [rounded(new[column]) for column in old] == [*map(rounded, old.values())]


def test_finding_aggregate_again_keeps_an_edited_mask_and_knows_the_others_as_ours(samples, out):
    edited = out / "aggregate" / "mortar-a" / "f0_aggregate.tif"
    tifffile.imwrite(edited, fp.read(edited).pixels[::-1])
    users = edited.read_bytes()
    result = fp.run_batch(samples, out, aggregate="auto", **OPTIONS)
    assert contents(out).keys() == contents(STORED).keys()
    assert edited.read_bytes() == users
    said = " ".join([*result.warnings, *(row["Warnings"] for row in result.summary)])
    assert "f0" in said
    assert "f1" not in said


def test_another_run_removes_the_stored_tables_and_masks(samples, out):
    fp.run_batch(samples[1], out, masks=False, report=False)
    ours = {name for name in contents(out) if not name.startswith("aggregate/")}
    assert ours == {"fiji-porosity.json", "fields.csv", "summary.csv"}
