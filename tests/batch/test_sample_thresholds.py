import numpy as np
import pytest
from PIL import Image

import fiji_porosity as fp
from fiji_porosity.core.thresholds.methods import PAPER_METHODS
from tests.batch.studies import mortar, mortar_sample, paste, sample, save

DEPTHS = {
    "8-bit": lambda pixels: pixels,
    "16-bit": lambda pixels: pixels * np.uint16(200) + np.uint16(900),
    "32-bit": lambda pixels: pixels / np.float32(255),
}


def run(inputs, out, **options):
    options = {"threshold_per": "sample", "masks": False, "report": False} | options
    return fp.run_batch(inputs, out, **options)


def thresholds(result, method="regression2"):
    return {row["Threshold"] for row in result.rows if row["Method"] == method}


@pytest.mark.parametrize("depth", DEPTHS)
def test_tiles_get_the_threshold_of_their_image(tmp_path, depth):
    whole = DEPTHS[depth](fp.synthetic_field(3, shape=(400, 480), pore_diameter=9).field.pixels)
    for index, (y, x) in enumerate([(0, 0), (0, 240), (200, 0), (200, 240)]):
        save(tmp_path / "a" / f"{index}.tif", whole[y : y + 200, x : x + 240])
    result = run(tmp_path / "a", tmp_path / "out", method="all,contrast")
    for row, (method, alone) in zip(
        result.summary, fp.compare(whole, methods="all,contrast").items(), strict=True
    ):
        (shared,) = thresholds(result, method)
        if method in PAPER_METHODS:
            assert (shared, row["Mean_pct"]) == pytest.approx((alone.threshold, alone.porosity))
        else:
            assert shared == pytest.approx(alone.threshold, abs=float(np.ptp(whole)) / 200)
    assert "brightness" not in str(result)


def test_each_sample_has_its_own_threshold_whatever_the_number_of_jobs(tmp_path):
    sample(tmp_path / "in" / "a")
    for seed in (3, 4):
        save(tmp_path / "in" / "b" / f"{seed}.tif", paste(seed) // 2)
    steps = []
    one = run(tmp_path / "in", tmp_path / "out", jobs=1, progress=lambda *at: steps.append(at))
    assert len(thresholds(one)) == 2
    assert (steps[-1], steps) == ((10, 10), sorted(steps))
    assert run(tmp_path / "in", tmp_path / "out", jobs=3).rows == one.rows


def test_aggregate_is_not_in_the_pool(tmp_path):
    images, masks = mortar_sample(tmp_path, 2)
    pixels = np.hstack([mortar(seed).field.pixels for seed in range(2)])
    grains = np.hstack([mortar(seed).aggregate for seed in range(2)])
    result = run(images, tmp_path / "out", aggregate=masks)
    assert thresholds(result) == {fp.measure(pixels, aggregate=grains).threshold}


def test_copies_masks_and_broken_files_do_not_move_the_threshold(tmp_path):
    save(sample(tmp_path / "a") / "f4.tif", paste(3, 30.0))
    clean = run(tmp_path / "a", tmp_path / "out")
    for name in ("a.png", "b.bmp", "c.png"):
        Image.fromarray(paste(3, 30.0)).save(tmp_path / "a" / name)
    save(tmp_path / "a" / "d.tif", (paste(5) < 70) * np.uint8(255))
    (tmp_path / "a" / "e.tif").touch()
    result = run(tmp_path / "a", tmp_path / "out")
    assert thresholds(result) == thresholds(clean) | {None}
    assert (result.failed, result.summary[0]["Mean_pct"]) == (2, clean.summary[0]["Mean_pct"])


def test_a_field_of_another_depth_is_refused_even_if_it_comes_first(tmp_path):
    clean = run(sample(tmp_path / "a"), tmp_path / "out")
    save(tmp_path / "a" / "a.tif", paste(7) * np.uint16(257))
    first, *others = run(tmp_path / "a", tmp_path / "out").rows
    assert first["Error"].startswith("Mixed bit depths: this field is 16-bit")
    assert others == clean.rows


@pytest.mark.parametrize("options", [{}, {"method": "contrast"}, {"threshold": 70}])
@pytest.mark.parametrize("shift", [-12, 20])
def test_a_field_of_other_brightness_is_named(tmp_path, options, shift):
    save(sample(tmp_path / "a") / "odd.tif", (paste(5) + np.int16(shift)).clip(0, 255).astype("u1"))
    result = run(tmp_path / "a", tmp_path / "out", **options)
    assert [row["Image"] for row in result.rows if "brightness" in row["Warnings"]] == ["odd.tif"]
    assert "Fields differ in brightness: odd.tif. " in result.summary[0]["Warnings"]


def test_brightness_does_not_matter_to_thresholds_of_their_own(tmp_path):
    save(sample(tmp_path / "a") / "odd.tif", paste(5) + np.uint8(15))
    result = run(tmp_path / "a", tmp_path / "out", threshold_per="field")
    assert "brightness" not in str(result.warnings)


def test_a_stop_while_the_threshold_is_sought_keeps_the_samples_before(tmp_path):
    sample(tmp_path / "in" / "a", 2)
    sample(tmp_path / "in" / "b", 9, 14.0)
    steps = []
    watch = {"progress": lambda done, _: steps.append(done), "should_stop": lambda: steps[-1] > 4}
    result = run(tmp_path / "in", tmp_path / "out", jobs=1, **watch)
    assert (result.stopped, [row["N"] for row in result.summary]) == (True, [2, 0])
