import gc
import json
import subprocess
import sys
import threading
import weakref

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.batch.measuring import analysis, scheduling
from fiji_porosity.core import recovery
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.core.thresholds.methods import PAPER_METHODS
from tests.batch.studies import contents, mortar, mortar_sample, paste, sample, save, table


@pytest.fixture(params=["whole", "by slice"])
def stacks(request, monkeypatch):
    """Small stacks are one task, and large ones are shared among the threads."""
    if request.param == "by slice":
        monkeypatch.setattr(scheduling, "_LARGE_FILE_BYTES", 0)


def test_rows_and_masks_are_those_of_measure(tmp_path):
    result = fp.run_batch(sample(tmp_path / "a"), tmp_path / "out", method="all", data_bar=7)
    rows = table(tmp_path / "out" / "fields.csv")
    assert [row["Method"] for row in rows] == list(PAPER_METHODS) * 3
    for row in rows:
        alone = fp.measure(tmp_path / "a" / row["Image"], row["Method"], data_bar=7)
        assert float(row["Porosity_pct"]) == alone.porosity
        assert float(row["Threshold"]) == alone.threshold
        assert (tifffile.imread(result.out / "masks" / row["Mask"]) == 255 * alone.mask).all()
    assert (result.failed, result.stopped, result.report.name) == (0, False, "report.html")


def test_every_file_is_the_same_for_any_number_of_jobs(tmp_path, stacks):
    sample(tmp_path / "in" / "a", 6)
    save(tmp_path / "in" / "b" / "stack.tif", np.stack([paste(seed) for seed in range(6)]))
    for jobs in (1, 5):
        fp.run_batch(tmp_path / "in", tmp_path / str(jobs), jobs=jobs, pore_sizes=True)
    assert contents(tmp_path / "1") == contents(tmp_path / "5")


def test_bad_files_get_a_row_and_the_run_goes_on(tmp_path):
    folder = sample(tmp_path / "a", 2)
    (folder / "=empty.tif").touch()
    (folder / "cut.tif").write_bytes((folder / "f1.tif").read_bytes()[:9000])
    (folder / "text.png").write_text("not a picture")
    save(folder / "blank.tif", np.zeros((99, 99), np.uint8))
    result = fp.run_batch(folder, tmp_path / "out")
    bad = [row for row in table(result.out / "fields.csv") if row["Error"]]
    assert [row["Image"] for row in bad] == ["'=empty.tif", "blank.tif", "cut.tif", "text.png"]
    assert {row["Porosity_pct"] + row["Threshold"] + row["Mask"] for row in bad} == {""}
    assert (result.failed, result.summary[0]["N"]) == (4, 2)


def test_any_exception_is_only_that_files_error(tmp_path, monkeypatch):
    def measure(field, *others, measure_field=analysis.measure_field, **named):
        if field.name == "f2.tif":
            raise ZeroDivisionError("a fault")
        return measure_field(field, *others, **named)

    monkeypatch.setattr(analysis, "measure_field", measure)
    rows = fp.run_batch(sample(tmp_path / "a"), tmp_path / "out").rows
    assert ["ZeroDivisionError" in row["Error"] for row in rows] == [False, True, False]


def test_a_damaged_or_blank_slice_costs_no_other(tmp_path, stacks):
    path = tmp_path / "stack.tif"
    pages = np.stack([paste(0), paste(1), paste(2), 0 * paste(0), paste(3)])
    tifffile.imwrite(path, pages, compression="zlib", photometric="minisblack")
    with tifffile.TiffFile(path) as file:
        offset = file.pages[1].dataoffsets[0]
    with path.open("r+b") as stream:
        stream.seek(offset)
        stream.write(bytes(99))
    rows = fp.run_batch(path, tmp_path / "out").rows
    assert [row["Slice"] for row in rows] == [1, 2, 3, 4, 5]
    assert [bool(row["Error"]) for row in rows] == [False, True, False, True, False]
    assert rows[4]["Porosity_pct"] == fp.measure(paste(3)).porosity
    assert len(list((tmp_path / "out" / "masks").iterdir())) == 3


def test_mixed_pixel_sizes_are_warned_of_everywhere(tmp_path):
    save(sample(tmp_path / "a") / "f9.tif", paste(), pixel_size=0.2)
    result = fp.run_batch(tmp_path / "a", tmp_path / "out")
    assert "Mixed pixel sizes" in str(result)
    assert "Mixed pixel sizes" in table(result.out / "summary.csv")[0]["Warnings"]
    assert "Mixed pixel sizes" in result.report.read_text("utf-8")


def test_callbacks_run_on_the_callers_thread(tmp_path):
    calls, threads = [], set()
    fp.run_batch(
        sample(tmp_path / "a"),
        tmp_path / "out",
        progress=lambda *call: calls.append(call) or threads.add(threading.current_thread()),
        should_stop=lambda: threads.add(threading.current_thread()),
    )
    assert list(dict.fromkeys(calls)) == [(0, 3), (1, 3), (2, 3), (3, 3)]
    assert threads == {threading.current_thread()}


@pytest.mark.parametrize("how", ["should_stop", KeyboardInterrupt, RuntimeError])
def test_a_stopped_run_keeps_its_rows_and_says_so(tmp_path, how):
    folder, out, seen = sample(tmp_path / "a", 12), tmp_path / "out", []

    def progress(done, total):
        seen.append(done)
        if done == 2 and how != "should_stop":
            raise how

    def run():
        return fp.run_batch(folder, out, jobs=1, progress=progress, should_stop=lambda: 2 in seen)

    if how == "should_stop":
        assert run().stopped
        assert "This report is incomplete" in (out / "report.html").read_text("utf-8")
    else:
        with pytest.raises(how):
            run()
    rows = table(out / "fields.csv")
    assert 2 <= len(rows) < 12
    assert [row["Image"] for row in rows] == [f"f{n + 1}.tif" for n in range(len(rows))]
    assert {row["Mask"] for row in rows} == {path.name for path in (out / "masks").iterdir()}
    assert "Incomplete run" in table(out / "summary.csv")[0]["Warnings"]
    assert json.loads((out / "fiji-porosity.json").read_text())["status"] == "incomplete"


def test_a_large_stack_can_be_stopped_at_any_slice(tmp_path, monkeypatch):
    monkeypatch.setattr(scheduling, "_LARGE_FILE_BYTES", 0)
    path = save(tmp_path / "stack.tif", np.stack([paste()] * 30))
    for polls in range(6):
        answers = iter([False] * polls + [True])
        result = fp.run_batch(path, tmp_path / "out", jobs=3, should_stop=answers.__next__)
        assert result.stopped
        assert [row["Slice"] for row in result.rows] == list(range(1, len(result.rows) + 1))


@pytest.mark.parametrize(("budget", "most"), [(10**9, 3), (1, 1)])
def test_few_fields_are_in_memory_at_once(tmp_path, monkeypatch, budget, most):
    monkeypatch.setattr(scheduling, "_LARGE_FILE_BYTES", 0)
    monkeypatch.setattr(scheduling, "_PIXELS_AT_ONCE", budget)
    seen, alive = [], []

    def measure(field, *others, measure_field=analysis.measure_field, **named):
        seen.append(weakref.ref(field.pixels))
        alive.append(sum(pixels() is not None for pixels in seen))
        return measure_field(field, *others, **named)

    monkeypatch.setattr(analysis, "measure_field", measure)
    gc.disable()  # pixels must not wait for the collector
    try:
        fp.run_batch(sample(tmp_path / "a", 12), tmp_path / "out", jobs=3, pore_sizes=True)
    finally:
        gc.enable()
    assert len(alive) == 12
    assert max(alive) <= most


def test_tables_alone_load_no_plotting_and_need_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, fiji_porosity as fp\n"
        "result = fp.run_batch(sys.argv[1], sys.argv[2], masks=False, report=False)\n"
        "slow = {'matplotlib', 'jinja2', 'jpype', 'scyjava'}\n"
        "print(len(result.rows), slow & set(sys.modules))"
    )
    command = [sys.executable, script, sample(tmp_path / "a"), tmp_path / "out"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "3 set()\n"


def test_aggregate_alone_leaves_the_denominator(tmp_path):
    images, masks = mortar_sample(tmp_path)
    (masks / "m1_mask.tif").unlink()
    save(masks / "m2_mask.tif", mortar(2).aggregate[1:].astype(np.uint8))
    good, missing, wrong = fp.run_batch(tmp_path, tmp_path / "out", aggregate=masks).rows
    alone = fp.measure(images / "m0.tif", aggregate=mortar(0).aggregate)
    assert (good["Porosity_pct"], good["Aggregate_pct"]) == (alone.porosity, alone.aggregate_share)
    assert missing["Error"].startswith("No aggregate mask")
    assert wrong["Error"].startswith("Wrong mask")


def test_tables_alone_make_no_mask_and_have_the_same_numbers(tmp_path, monkeypatch):
    folder = sample(tmp_path / "a")
    expected = fp.run_batch(folder, tmp_path / "all", method="all").rows
    monkeypatch.delattr(Area, "at_or_below")
    rows = fp.run_batch(folder, tmp_path / "tables", method="all", masks=False, report=False).rows
    assert rows == [row | {"Mask": ""} for row in expected]


@pytest.mark.parametrize("options", [{"method": ["contrast", "moments"]}, {"threshold": 70}])
def test_masks_profiles_and_pore_sizes_have_the_pores_of_any_method(tmp_path, options):
    noisy = fp.synthetic_field(1, shape=(300, 360), noise=16, pore_diameter=9, aggregate=25)
    save(tmp_path / "a" / "f.tif", noisy.field.pixels)
    save(tmp_path / "sand" / "f.tif", noisy.aggregate.astype("uint8"))
    more = {"aggregate": tmp_path / "sand", "itz": True, "pore_sizes": True, "recovery": True}
    result = fp.run_batch(tmp_path / "a", tmp_path / "out", **options, **more)
    row, name = result.rows[0], result.rows[0]["Method"]
    given = {"aggregate": noisy.aggregate, "threshold": options.get("threshold")}
    alone = fp.measure(noisy.field, name, **given)
    assert (name, alone.smoothing > 0) in [("contrast", True), ("fixed", False)]
    assert np.array_equal(fp.read(result.out / "masks" / row["Mask"]).pixels > 0, alone.mask)
    strips = [each for each in table(result.out / "itz_fields.csv") if each["Method"] == name]
    assert [int(each["Pore_px"]) for each in strips] == [*fp.itz_profile(alone).pore_pixels]
    pores = [each for each in table(result.out / "pores.csv") if each["Method"] == name]
    assert len(pores) == fp.pore_sizes(alone).area.size
    assert result.summary[0]["Recovery"] == fp.recovery(noisy.field, name, **given).share
    ends = [result.summary[0].get(f"Range_{end}_pct") for end in ("low", "high")]
    assert ends == [*(alone.porosity_range or (None, None))]


def test_a_field_with_no_room_for_painted_pores_keeps_its_porosity(tmp_path, monkeypatch):
    save(tmp_path / "a" / "f.tif", paste())
    monkeypatch.setattr(recovery, "RADII", (150,))
    (row,) = fp.run_batch(tmp_path / "a", tmp_path / "out", threshold=70, recovery=True).rows
    assert (row["Error"], row["Recovery"]) == ("", None)
    assert "Recovery not tested: No room" in row["Warnings"]
