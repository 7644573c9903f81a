"""The batch, Porosity of Folder and the bundled macro write the same files."""

import threading
import time
from contextlib import suppress

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.starting.macros import read_macro
from tests.batch.studies import table
from tests.file_forms import FORMS, with_bar
from tests.imagej.driver import literal

BATCH_MACRO = read_macro("batch_porosity")


@pytest.fixture
def study(synthetic, tmp_path):
    first, second = tmp_path / "in" / "w c 0.48", tmp_path / "in" / "mix ]b"
    first.mkdir(parents=True)
    second.mkdir()
    tifffile.imwrite(first / "f10.tif", with_bar(synthetic))
    tifffile.imwrite(first / "f2.tif", np.stack([synthetic, synthetic // 2]), imagej=True)
    FORMS["tiled.tif"](first / "próbka [1].v2.TIF", synthetic[:300])
    FORMS["signed.tif"](second / "=1+1.tif", synthetic[50:])
    FORMS["float.tif"](second / "f1.tif", synthetic[:, 50:])
    FORMS["shuffled palette.png"](second / "f1.png", synthetic[:, :400])
    (first / "Thumbs.db").write_bytes(b"no image")
    return tmp_path / "in"


def options_for(study, out, **more):
    return join_options({"input": str(study), "output": str(out), **more})


def written(folder):
    paths = [*folder.glob("*.csv"), *folder.glob("masks/*"), *folder.glob("aggregate/*/*")]
    return {path.relative_to(folder): path.read_bytes() for path in paths}


@pytest.mark.parametrize("more", [{}, {"method": "all"}, {"method": "triangle", "data_bar": "40"}])
def test_three_routes_write_the_same_bytes(ij, study, tmp_path, more):
    fp.run_batch(study, tmp_path / "python", report=False, **more)
    ij.macro(BATCH_MACRO, options_for(study, tmp_path / "by macro", **more))
    assert ij.images() == []
    options = options_for(study, tmp_path / "by command", **more)
    ij.macro(f'run("Clear Results"); run("Porosity of Folder", {literal(options)});')
    expected = written(tmp_path / "python")
    assert len(ij.rows()) == len(expected) - 3 == (35 if more.get("method") == "all" else 7)
    assert written(tmp_path / "by macro") == expected
    assert written(tmp_path / "by command") == expected
    assert (tmp_path / "by command" / "report.html").is_file()


@pytest.mark.parametrize(
    "more",
    [
        {"method": "regression2,contrast", "threshold_per": "sample"},
        {"threshold": "70", "decimal_comma": "true"},
        {"w_c": "w c 0.48=0.48,mix ]b=0.4", "threshold_per": "sample"},
        {"phases": "true", "clinker_threshold": "190", "threshold": "70"},
        {"aggregate": "auto", "grain_diameter": "60", "method": "contrast"},
    ],
    ids=" ".join,
)
def test_the_routes_agree_on_each_further_option(ij, study, tmp_path, more):
    """The study has mixed bit depths, so some of these refuse some fields, and must do so alike."""
    fp.run_batch(study, tmp_path / "python", report=False, **more)
    with suppress(fp.PorosityError):
        ij.macro(BATCH_MACRO, options_for(study, tmp_path / "macro", **more))
    options = options_for(study, tmp_path / "menu", no_report=None, keep_going=None, **more)
    ij.macro(f'run("Porosity of Folder", {literal(options)});')
    expected = written(tmp_path / "python")
    assert len(expected) > 5
    assert written(tmp_path / "macro") == expected
    assert written(tmp_path / "menu") == expected


def test_a_macros_own_steps_are_not_passed_off_as_pooled(ij, synthetic, tmp_path):
    (tmp_path / "in").mkdir()
    for number, tile in enumerate(np.split(synthetic, 2)):
        tifffile.imwrite(tmp_path / "in" / f"f{number}.tif", tile)
    steps = 'run("Duplicate...", "title=copy"); if (i == 1) run("Smooth"); //'
    changed = BATCH_MACRO.replace("// Your own steps go here", steps)
    ij.macro(changed, options_for(tmp_path / "in", tmp_path / "out", threshold_per="sample"))
    rows = table(tmp_path / "out" / "fields.csv")
    assert {float(row["Threshold"]) for row in rows} == {fp.measure(synthetic).threshold}
    assert ["of the saved files" in row["Warnings"] for row in rows] == [False, True]


def test_bad_files_get_rows_and_the_macro_ends_in_failure(ij, study, synthetic, tmp_path):
    sample = study / "w c 0.48"
    (sample / "f3.tif").write_bytes((sample / "f10.tif").read_bytes()[:9000])
    tifffile.imwrite(sample / "f4.tif", np.zeros_like(synthetic))
    fp.run_batch(study, tmp_path / "python", report=False)
    with pytest.raises(fp.PorosityError):
        ij.macro(BATCH_MACRO, options_for(study, tmp_path / "macro"))
    assert written(tmp_path / "macro") == written(tmp_path / "python")
    failed = [row["Image"] for row in table(tmp_path / "macro" / "fields.csv") if row["Error"]]
    assert failed == ["f3.tif", "f4.tif"]
    with pytest.raises(fp.PorosityError, match="2 of the rows"):
        ij.macro(f'run("Porosity of Folder", {literal(options_for(study, tmp_path / "menu"))});')


def test_aggregate_masks_are_matched_by_name(ij, mortar, tmp_path):
    study = tmp_path / "mortar"
    (study / "sand").mkdir(parents=True)
    for name in ("m1.tif", "m2.tif"):
        tifffile.imwrite(study / name, mortar.field.pixels)
    tifffile.imwrite(study / "sand" / "m1.tif", mortar.aggregate * np.uint8(255))
    fp.run_batch(study, tmp_path / "python", report=False, aggregate=study / "sand")
    with pytest.raises(fp.PorosityError):
        ij.macro(BATCH_MACRO, options_for(study, tmp_path / "macro", aggregate=str(study / "sand")))
    assert written(tmp_path / "macro") == written(tmp_path / "python")
    with_mask, without = table(tmp_path / "macro" / "fields.csv")
    assert float(with_mask["Aggregate_pct"]) == pytest.approx(100 * mortar.aggregate.mean())
    assert without["Error"]


def test_a_changed_macro_measures_and_saves_its_changes(ij, study, tmp_path):
    changed = BATCH_MACRO.replace("// Your own steps go here, for example:", "").replace(
        "Ext.saveField();", 'setResult("Age_days", nResults - 1, 28); Ext.saveField();'
    )
    ij.macro(changed, options_for(study / "w c 0.48", tmp_path / "out"))
    row = table(tmp_path / "out" / "fields.csv")[2]
    assert (row["Image"], row["Age_days"]) == ("f10.tif", "28")
    assert float(row["Porosity_pct"]) != fp.measure(study / "w c 0.48" / "f10.tif").porosity


def test_a_macro_that_dies_keeps_its_rows_and_says_so(ij, study, tmp_path):
    dying = BATCH_MACRO.replace("showProgress(i,", 'if (i == 2) exit("enough"); showProgress(i,')
    with pytest.raises(fp.PorosityError):
        ij.macro(dying, options_for(study, tmp_path / "out"))
    for thread in threading.enumerate():
        if "_watch" in thread.name:
            thread.join(30)
    assert len(table(tmp_path / "out" / "fields.csv")) == 2
    assert "Incomplete run" in table(tmp_path / "out" / "summary.csv")[0]["Warnings"]


def test_esc_stops_the_folder_command_and_keeps_its_rows(ij, synthetic, tmp_path):
    (tmp_path / "in").mkdir()
    for number in range(400):
        tifffile.imwrite(tmp_path / "in" / f"f{number}.tif", synthetic)

    def press_escape():
        deadline = time.monotonic() + 60
        while len(list(tmp_path.glob("out/masks/*.tif"))) < 5 and time.monotonic() < deadline:
            time.sleep(0.005)
        java.IJ.setKeyDown(java.KeyEvent.VK_ESCAPE)

    threading.Thread(target=press_escape).start()
    options = options_for(tmp_path / "in", tmp_path / "out", no_report=None)
    ij.macro(f'run("Porosity of Folder", {literal(options)});')
    assert 0 < len(ij.rows()) == len(table(tmp_path / "out" / "fields.csv")) < 400


@pytest.mark.parametrize(
    ("more", "cause"), [({"method": "otsu"}, "method must be"), ({"metod": "x"}, "Unknown option")]
)
def test_a_bad_option_stops_the_macro_before_anything_is_written(ij, study, tmp_path, more, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        ij.macro(BATCH_MACRO, options_for(study, tmp_path / "out", **more))
    assert not (tmp_path / "out").exists()
