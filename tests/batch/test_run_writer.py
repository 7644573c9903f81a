import errno
import json
import os
import re
import tempfile
from pathlib import Path

import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.batch.batch_options import BATCH_OPTIONS, BatchOptions
from fiji_porosity.batch.output import output_folder
from fiji_porosity.batch.output.run_writer import BATCH_COLUMNS, Outputs
from fiji_porosity.core.options import OPTIONS, Options
from fiji_porosity.files.folders import ImageFile, find_images
from fiji_porosity.tables import field_row
from tests.batch.studies import contents, mortar_sample, paste, sample, save, table

NO_REPORT = BatchOptions(report=False)


def finished(out, porosities, pixel_sizes=None):
    """The result of rows with these porosities, by sample."""
    images = {
        ImageFile(Path(name, f"f{index}.tif"), name): value
        for name, values in porosities.items()
        for index, value in enumerate(values)
    }
    outputs = Outputs(out, list(images), Options(), NO_REPORT)
    for image, value in images.items():
        size = (pixel_sizes or {}).get(image.sample)
        row = {"Method": "regression2", "Slice": 1, "Porosity_pct": value, "Pixel_um": size}
        outputs.add_rows(image, [row | {"Error": "" if value else "Blank"}])
    return outputs.finish()


def test_known_summary(tmp_path):
    finished(tmp_path, {"a": [5.1, 6.3, 7.0, 6.6, 5.8, 6.9], "one": [4.0], "none": [None]})
    six, one, none = table(tmp_path / "summary.csv")
    assert ",".join(six) == (
        "Sample,Method,N,Mean_pct,Variance,CI_low_pct,CI_high_pct,Min_pct,Max_pct,Fields_needed,"
        "Warnings,Pooled_pct,Pooled_CI_low_pct,Pooled_CI_high_pct"
    )
    numbers = [float(cell) for cell in list(six.values())[2:-4]]
    assert numbers == pytest.approx([6, 6.2833, 0.52567, 5.5225, 7.0442, 5.1, 7, 348], abs=1e-4)
    assert list(one.values())[2:] == ["1", "4", "", "", "", "4", "4", *[""] * 5]
    assert list(none.values())[2:-4] == ["0", *[""] * 7]


def test_every_pair_has_its_welch_interval(tmp_path):
    from scipy import stats

    values = {"a": [5.1, 6.3, 7.0, 6.6], "b": [8.0, 9.9, 8.4], "c": [4.0], "d": [None]}
    finished(tmp_path, values)
    rows = {row["Sample"] + row["Minus_sample"]: row for row in table(tmp_path / "differences.csv")}
    assert list(rows) == ["ab", "ac", "ad", "bc", "bd", "cd"]
    low, high = stats.ttest_ind(values["a"], values["b"], equal_var=False).confidence_interval()
    assert float(rows["ab"]["CI_low_pct"]) == pytest.approx(low)
    assert float(rows["ab"]["CI_high_pct"]) == pytest.approx(high)
    assert (rows["ac"]["Difference_pct"], rows["ac"]["CI_low_pct"]) == ("2.25", "")
    assert rows["ad"]["Difference_pct"] == ""


def test_an_outlier_is_flagged_and_kept(tmp_path):
    result = finished(tmp_path, {"a": [6.0, None, 6.2, 5.9, 6.1, 25.0, 6.3]})
    flags = [row["Outlier"] for row in table(tmp_path / "fields.csv")]
    assert flags == ["no", "", "no", "no", "no", "yes", "no"]
    assert (result.summary[0]["N"], result.summary[0]["Max_pct"]) == (6, 25)
    assert "Outliers: 1 of 7 (f5.tif)" in result.summary[0]["Warnings"]
    assert "Outliers" in str(result)


def test_samples_at_different_magnifications_are_warned_of(tmp_path):
    result = finished(tmp_path, {"a": [6, 7], "b": [6, 8]}, {"a": 0.2, "b": 0.5})
    assert "Samples differ in pixel size" in str(result)
    assert "Mixed pixel sizes" in result.differences[0]["Warnings"]


def test_a_macro_gets_the_same_files_as_a_batch(tmp_path):
    study = sample(tmp_path / "in" / "a").parent
    sample(study / "b", 2)
    fp.run_batch(study, tmp_path / "batch", report=False)
    images = find_images([study])
    outputs = Outputs(tmp_path / "macro", images, Options(), NO_REPORT)
    for image in images:
        result = fp.measure(image.path)
        # As ImageJ holds them: every number a float, and NaN where there is nothing.
        row = {
            name: cell
            if cell and isinstance(cell, str)
            else float("nan" if cell in (None, "") else cell)
            for name, cell in field_row(image.name, 1, result).items()
        }
        outputs.add_rows(image, [row])
        outputs.note_pixels(image, 1, [result], Options())
        outputs.save_mask(image, 1, result.method, result.mask, result.pixel_size)
    assert outputs.finish().failed == 0
    assert contents(tmp_path / "macro") == contents(tmp_path / "batch")


def test_a_macros_own_columns_follow_ours(tmp_path):
    image = ImageFile(Path("a/f.tif"), "a")
    outputs = Outputs(tmp_path, [image], Options(), NO_REPORT)
    outputs.add_rows(image, [{"Age": 28} | field_row("f.tif", 1, fp.measure(paste(), "triangle"))])
    assert [row["Method"] for row in outputs.finish().summary] == ["triangle"]
    (row,) = table(tmp_path / "fields.csv")
    assert list(row) == [*BATCH_COLUMNS, "Age"]


@pytest.mark.parametrize("is_windows", [False, True])
def test_mask_names_never_collide(tmp_path, monkeypatch, is_windows):
    if is_windows:
        monkeypatch.setattr(output_folder, "LONGEST_PATH", len(str(tmp_path)) + 62)
    names = ["f1.tif", "f1.png", "F1.TIF", "f1_tif.tif", "f1_triangle.tif", "b_f1.tif", "f1_2.tif"]
    names += ["é.tif", "e\u0301.tif", "ż" * 120 + "1.tif", "ż" * 120 + "2.tif"]
    samples = ("a", "A", "a_b", "a/b", ".a")
    # Where paths ignore case, f1.tif and F1.TIF are one file, and a folder lists it once.
    paths = {Path(f"{n}", name): each for n, each in enumerate(samples) for name in names}
    images = [ImageFile(path, each) for path, each in paths.items()]
    outputs = Outputs(tmp_path, images, Options(), NO_REPORT)
    saved = [
        outputs.save_mask(image, slice, method, np.eye(2, dtype=bool), None)
        for image in images
        for slice, method in ((1, "triangle"), (2, "triangle"), (1, "moments"))
    ]
    assert len({path.name.casefold() for path in saved}) == len(saved)
    outputs.finish()
    assert sorted(saved) == sorted((tmp_path / "masks").glob("[!.]*"))


def test_version_and_options_are_saved(tmp_path):
    fp.run_batch(sample(tmp_path / "a"), tmp_path / "out", method="overflow", lower="20-50")
    record = json.loads((tmp_path / "out" / "fiji-porosity.json").read_text())
    assert (record["format"], record["version"]) == (1, fp.__version__)
    assert record["options"].keys() == {*OPTIONS, *BATCH_OPTIONS} - {"jobs"}
    assert (record["options"]["lower"], record["status"]) == ([20, 50], "complete")


@pytest.fixture
def earlier(tmp_path):
    """A study, and the results of a run that wrote every kind of file but ITZ tables."""
    sample(tmp_path / "in" / "a")
    sample(tmp_path / "in" / "b")
    fp.run_batch(tmp_path / "in", tmp_path / "out", pore_sizes=True)
    return tmp_path / "in", tmp_path / "out"


def test_a_second_run_leaves_nothing_stale_and_takes_nothing_else(earlier):
    study, out = earlier
    (out / "notes.csv").write_text("mine")
    (out / "masks" / "notes.txt").write_text("mine")
    fp.run_batch(study / "a" / "f2.tif", out, method="triangle", report=False)
    assert contents(out).keys() == {
        *("fields.csv", "summary.csv", "fiji-porosity.json", "masks/f2_triangle.tif"),
        *("notes.csv", "masks/notes.txt"),
    }


def test_a_run_that_dies_costs_no_earlier_results_and_is_no_obstacle(earlier):
    study, out = earlier
    images, before = find_images([study]), contents(out)
    Outputs(out, images, Options(), NO_REPORT).save_mask(images[0], 1, "moments", np.eye(3), None)
    assert before.items() <= contents(out).items()
    fp.run_batch(study, out, masks=False, report=False)
    assert {path.name for path in out.iterdir()} == {
        *("fields.csv", "summary.csv", "differences.csv", "fiji-porosity.json")
    }


@pytest.mark.parametrize("fault", [{"data_bar": 900}, {"should_stop": lambda: True}])
def test_a_run_that_measures_nothing_replaces_nothing(earlier, fault):
    study, out = earlier
    before = contents(out)
    result = fp.run_batch(study, out, **fault)
    assert (result.saved, result.report, contents(out)) == (False, None, before)
    assert "Earlier results kept" in str(result)
    assert "Results:" not in str(result)


@pytest.mark.parametrize("is_stopped", [True, False])
def test_a_run_that_falls_short_keeps_what_it_replaces(earlier, is_stopped):
    study, out = earlier
    before, steps = contents(out), []
    save(study.parent / "sand" / "a" / "f1.tif", 0 * paste())
    stop = {"progress": lambda done, _: steps.append(done), "should_stop": lambda: steps[-1] > 0}
    fault = stop if is_stopped else {"aggregate": study.parent / "sand"}
    result = fp.run_batch(study, out, method="triangle", jobs=1, **fault)
    assert 0 < result.measured < 6
    assert table(out / "fields.csv")[0]["Method"] == "triangle"
    assert "Earlier results moved" in str(result)
    fp.run_batch(study, out, report=False)
    assert contents(out / "earlier-run-1") == before
    assert not (out / "earlier-run-2").exists()


def test_errors_replace_earlier_errors(tmp_path):
    for rows in (900, 901):
        assert fp.run_batch(sample(tmp_path / "a", 1), tmp_path / "out", data_bar=rows).saved
    assert "901" in table(tmp_path / "out" / "fields.csv")[0]["Error"]


def test_a_mask_edited_during_the_run_costs_neither_run(earlier):
    study, out = earlier
    before = {}

    def edit(done, total):
        if done == 0:
            save(out / "masks" / "a_f1_regression2.tif", np.eye(9, dtype=np.uint8))
            before.update({name: data for name, data in contents(out).items() if name[0] != "."})

    with pytest.raises(fp.PorosityError, match=r"A file of yours.*results are in .*new-run-1"):
        fp.run_batch(study, out, method="triangle", progress=edit)
    assert before.items() <= contents(out).items()
    rows = table(out / "new-run-1" / "fields.csv")
    assert [(out / "new-run-1" / "masks" / row["Mask"]).exists() for row in rows] == [True] * 6


def test_a_full_disk_costs_no_earlier_results(earlier, monkeypatch):
    study, out = earlier
    before = contents(out)
    fill_disk(monkeypatch, lambda path: path.suffix == ".tif")
    with pytest.raises(fp.PorosityError, match=r"rows so far are in .*new-run-1"):
        fp.run_batch(study, out, jobs=1)
    assert before.items() <= contents(out).items()
    assert table(out / "new-run-1" / "fields.csv")[0]["Porosity_pct"]


def test_long_names_are_cut_to_fit_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(output_folder, "LONGEST_PATH", limit := len(str(tmp_path)) + 90)
    for seed in range(3):
        save(tmp_path / "a" / f"{'x😀' * 30}{seed}.tif", paste(seed))
    rows = fp.run_batch(tmp_path / "a", tmp_path / "out", report=False).rows
    paths = [tmp_path / "out" / "masks" / row["Mask"] for row in rows]
    assert all(path.exists() and len(str(path).encode("utf-16-le")) <= 2 * limit for path in paths)
    assert [row["Mask"].partition("~")[0][-1] for row in rows] == ["0", "1", "2"]
    with pytest.raises(fp.PorosityError, match="The path is too long"):
        fp.run_batch(tmp_path / "a", tmp_path / ("deep" * 12))


def test_every_table_can_have_decimal_commas(tmp_path):
    images, masks = mortar_sample(tmp_path, 2)
    options = {"aggregate": masks, "itz": True, "pore_sizes": True, "report": False}
    points = fp.run_batch(images, tmp_path / "points", **options).out
    commas = fp.run_batch(images, tmp_path / "commas", decimal_comma=True, **options).out
    assert len(list(points.glob("*.csv"))) == 6
    for path in points.glob("*.csv"):
        assert table(commas / path.name, ";") == [
            {
                name: cell.replace(".", ",") if re.fullmatch(r"[-\d.e]+", cell) else cell
                for name, cell in row.items()
            }
            for row in table(path)
        ]


@pytest.mark.parametrize(
    "name",
    ["fields.csv", "summary.csv", "report.html", "masks/f1.tif", "masks", "fiji-porosity.json"],
)
def test_the_users_files_are_never_replaced(tmp_path, name):
    mine = tmp_path / "out" / name
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    with pytest.raises(fp.PorosityError, match="A file of yours is in the way"):
        fp.run_batch(sample(tmp_path / "a", 1), tmp_path / "out")
    assert contents(tmp_path / "out") == {name: b"mine"}


def test_a_refused_run_loses_nothing(earlier, monkeypatch):
    study, out = earlier
    before = contents(out)
    for inputs, options in (
        (study / "gone", {}),
        (study, {"method": "otsu"}),
        (study, {"colour": "red"}),
        (study, {"itz": True}),
        (study, {"aggregate": study / "gone"}),
        (study, {"aggregate": out / "masks"}),
        (study, {"aggregate": study / "b", "itz": True, "strip": 9, "reach": 2}),
    ):
        with pytest.raises(fp.PorosityError):
            fp.run_batch(inputs, out, **options)

    def as_with_excel(path, mode="r", *others, opener=Path.open, **named):
        if path.name == "summary.csv" and "+" in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        return opener(path, mode, *others, **named)

    monkeypatch.setattr(Path, "open", as_with_excel)
    with pytest.raises(fp.PorosityError, match=r"locked: .*summary\.csv .*Excel"):
        fp.run_batch(study, out)
    assert contents(out) == before


def test_a_mask_that_the_user_has_edited_is_kept(earlier):
    study, out = earlier
    save(out / "masks" / "a_f1_regression2.tif", np.eye(9, dtype=np.uint8))
    before = contents(out)
    with pytest.raises(fp.PorosityError, match="a_f1_regression2"):
        fp.run_batch(study, out)
    assert contents(out) == before


def test_a_record_cannot_name_other_files_for_removal(earlier):
    study, out = earlier
    record = json.loads((out / "fiji-porosity.json").read_text())
    record["files"].append("../in/a/f1.tif")
    (out / "fiji-porosity.json").write_text(json.dumps(record))
    assert fp.run_batch(study, out, report=False).failed == 0


@pytest.mark.parametrize("out", [".", "results"])
def test_the_output_may_be_in_the_input(tmp_path, out):
    before = contents(sample(tmp_path))
    first, second = (fp.run_batch(tmp_path, tmp_path / out) for _ in range(2))
    assert first.rows == second.rows
    assert len(second.rows) == 3
    assert before.items() <= contents(tmp_path).items()


def test_an_output_that_cannot_be_a_folder(tmp_path):
    for out in ("f1.tif", "f1.tif/out"):
        with pytest.raises(fp.PorosityError, match="Cannot write"):
            fp.run_batch(sample(tmp_path, 1), tmp_path / out)


def fill_disk(monkeypatch, is_refused):
    def replace(source, target, move=Path.replace):
        if is_refused(target):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return move(source, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_a_full_disk_stops_the_run_and_keeps_the_rows(tmp_path, monkeypatch):
    fill_disk(monkeypatch, lambda path: path.suffix == ".tif" and "f1_" not in path.name)
    out = tmp_path / "out"
    with pytest.raises(fp.PorosityError, match=r"The disk is full.*rows so far"):
        fp.run_batch(sample(tmp_path / "a", 12), out, jobs=1, pore_sizes=True)
    rows = table(out / "fields.csv")
    assert 2 <= len(rows) < 12
    assert all(row["Porosity_pct"] for row in rows)
    assert [row["Mask"] for row in rows[:2]] == ["f1_regression2.tif", ""]
    assert "Incomplete run" in table(out / "summary.csv")[0]["Warnings"]
    assert not list(out.rglob("*.part"))


def test_rows_that_do_not_fit_go_to_another_disk(tmp_path, monkeypatch):
    fill_disk(monkeypatch, lambda path: path.name == "fields.csv")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(fp.PorosityError, match="The disk is full") as refusal:
        fp.run_batch(sample(tmp_path / "a"), tmp_path / "out")
    assert len(table(Path(re.search("saved as (.*).$", str(refusal.value))[1]))) == 3
