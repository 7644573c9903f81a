"""What a run says of its fields follows from what a macro really measured."""

import json

import numpy as np
import pytest

import fiji_porosity as fp
from tests.batch.studies import paste, sample, save, table
from tests.batch.test_brightness import changed, two_samples
from tests.imagej.commands.test_folders import BATCH_MACRO, options_for, written
from tests.imagej.driver import literal

OWN_STEPS = "// Your own steps go here"


@pytest.mark.parametrize("more", [{"threshold": "70"}, {"b": "122"}, {"clinker_threshold": "190"}])
def test_a_macro_run_warns_of_brightness_as_a_batch_does(ij, tmp_path, more):
    study = two_samples(tmp_path / "in", lambda seed: changed(paste(seed), "flatter"))
    save(study / "a" / "odd.tif", changed(paste(8), "brighter"))
    fp.run_batch(study, tmp_path / "python", report=False, **more)
    ij.macro(BATCH_MACRO, options_for(study, tmp_path / "macro", **more))
    assert written(tmp_path / "macro") == written(tmp_path / "python")
    assert "odd.tif" in table(tmp_path / "macro" / "summary.csv")[0]["Warnings"]
    assert "in brightness" in table(tmp_path / "macro" / "differences.csv")[0]["Warnings"]
    record = json.loads((tmp_path / "macro" / "fiji-porosity.json").read_bytes())
    assert record["libraries"]["NumPy"] == np.__version__


@pytest.mark.parametrize(("grey", "is_shared"), [("70", True), ("70 + 6 * i", False)])
def test_a_grey_that_the_macro_gives_counts_where_fields_share_it(ij, tmp_path, grey, is_shared):
    save(sample(tmp_path / "a") / "odd.tif", changed(paste(5), "brighter"))
    steps = f'command = "Pores by Fixed Threshold"; commandOptions = "threshold=" + ({grey}); //'
    ij.macro(BATCH_MACRO.replace(OWN_STEPS, steps), options_for(tmp_path / "a", tmp_path / "out"))
    assert ("brightness" in table(tmp_path / "out" / "summary.csv")[0]["Warnings"]) == is_shared


@pytest.mark.parametrize(
    ("options", "label"),
    [
        ("b=122", "Pores by Triangle"),
        ("resin=14", "Pores by Contrast"),
        ("clinker_threshold=190", "Cement Phases"),
    ],
)
def test_a_slice_of_other_contrast_is_named(ij, options, label):
    ij.run(ij.open([paste(0), changed(paste(1), "flatter"), paste(2)]), options, label)
    assert ["Other brightness" in row["Warnings"] for row in ij.rows()] == [False, True, False]


def test_the_areas_that_a_macro_selects_in_one_picture_all_count(ij, tmp_path):
    for name in "abc":
        save(tmp_path / "in" / f"{name}.tif", paste())
    steps = "makeRectangle(150 * (i % 2), 0, 90 + 60 * (1 - i % 2), 200); //"
    ij.macro(BATCH_MACRO.replace(OWN_STEPS, steps), options_for(tmp_path / "in", tmp_path / "out"))
    rows = table(tmp_path / "out" / "fields.csv")
    assert [row["Copy_of"] for row in rows] == ["", "", "a.tif"]
    (summary,) = table(tmp_path / "out" / "summary.csv")
    pooled = 100 * sum(int(row["Pore_px"]) for row in rows[:2]) / paste().size
    assert float(summary["Pooled_pct"]) == pytest.approx(pooled)


def test_so_do_the_selections_that_were_saved_with_it(ij, tmp_path):
    (tmp_path / "in").mkdir()
    oval = "makeOval(30, 20, 180, 160);"
    areas = {"a": oval, "b": f'{oval} run("Make Inverse");', "c": oval}
    steps = (
        f'{area} saveAs("Tiff", {literal(tmp_path / "in" / name)});' for name, area in areas.items()
    )
    ij.macro(
        f"setBatchMode(true); open({literal(save(tmp_path / 's.tif', paste()))}); {''.join(steps)}"
    )
    result = fp.run_batch(tmp_path / "in", tmp_path / "out", report=False)
    assert [row["Copy_of"] for row in result.rows] == ["", "", "a.tif"]
    assert "one place" not in str(result)
