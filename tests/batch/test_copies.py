from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fiji_porosity as fp
from fiji_porosity.batch.copies import Copies, FieldKey, fingerprint
from fiji_porosity.core.specimen.area import find_area
from fiji_porosity.files.folders import ImageFile
from tests.batch.studies import SHAPE, mortar_sample, paste, sample, save, table

EXPORTS = {
    "a.bmp": lambda path, pixels: Image.fromarray(pixels).save(path),
    "a.jpg": lambda path, pixels: Image.fromarray(pixels).save(path, quality=60),
    "rgb.png": lambda path, pixels: Image.fromarray(pixels).convert("RGB").save(path),
    "half.png": lambda path, pixels: Image.fromarray(pixels).reduce(2).save(path),
    "f2 - Copy.tif": save,
    "x16.tif": lambda path, pixels: save(path, pixels * np.uint16(257)),
    "x32.tif": lambda path, pixels: save(path, pixels / np.float32(255)),
    "x gamma.tif": lambda path, pixels: save(path, (255 * (pixels / 255) ** 0.6).astype("u1")),
    "x clipped.tif": lambda path, pixels: save(path, (1.6 * pixels - 60).clip(0, 255).astype("u1")),
    "x cropped.tif": lambda path, pixels: save(path, pixels[:-30]),
}


def run(inputs, out, **options):
    return fp.run_batch(inputs, out, masks=False, report=False, **options)


def numbers(result):
    return [row | {"Warnings": ""} for row in result.summary]


@pytest.mark.parametrize("name", EXPORTS)
def test_a_copy_keeps_its_row_and_changes_no_statistic(tmp_path, name):
    once = run(sample(tmp_path / "a"), tmp_path / "out")
    EXPORTS[name](tmp_path / "a" / name, paste(1))
    twice = run(tmp_path / "a", tmp_path / "out")
    assert numbers(twice) == numbers(once)
    assert {row["Image"]: row["Copy_of"] for row in twice.rows if row["Copy_of"]} == {
        name: "f2.tif"
    }
    assert f"Copies of fields: {name} of f2.tif" in str(twice)


def test_a_copy_is_not_pooled_in_profiles_or_pore_sizes(tmp_path):
    images, masks = mortar_sample(tmp_path, 2)
    options = {"aggregate": masks, "itz": True, "pore_sizes": True}
    run(images, tmp_path / "once", **options)
    (images / "m9.tif").write_bytes((images / "m0.tif").read_bytes())
    (masks / "m9.tif").write_bytes((masks / "m0_mask.tif").read_bytes())
    run(images, tmp_path / "twice", **options)
    for name in ("itz_summary.csv", "pore_sizes.csv"):
        assert table(tmp_path / "twice" / name) == table(tmp_path / "once" / name)


def scanned_again(pixels, seed):
    noise = np.random.default_rng(seed).normal(0, 3, pixels.shape)
    return (pixels + noise).clip(0, 255).astype(np.uint8)


def test_slices_that_are_alike_all_count(tmp_path):
    slices = [scanned_again(paste(), seed) for seed in range(3)]
    stack = run(save(tmp_path / "a" / "s.tif", np.stack([*slices, slices[0]])), tmp_path / "out")
    assert [row["Copy_of"] for row in stack.rows] == ["", "", "", "s.tif"]
    for index, pixels in enumerate(slices):
        save(tmp_path / "b" / f"{index}.tif", pixels)
    files = run(tmp_path / "b", tmp_path / "out")
    assert files.summary[0]["N"] == 3
    assert "Fields of one place: 0.tif and 1.tif" in str(files)


def test_a_field_in_two_samples_is_named_and_counts_in_both(tmp_path):
    save(tmp_path / "in" / "b" / "g.tif", paste(2))
    result = run(sample(tmp_path / "in" / "a").parent, tmp_path / "out")
    assert [row["N"] for row in result.summary] == [3, 1]
    assert "a: Field in two samples: f3.tif is b/g.tif" in str(result)


@pytest.mark.parametrize("shape", [(200, 240), (40, 240), (200, 20), (3, 3)])
def test_shading_frames_and_scan_lines_make_no_fields_alike(shape):
    fields, rng = {}, np.random.default_rng(0)
    shading = np.hypot(*np.ogrid[-100:100, -120:120]) / 3 + rng.normal(0, 9, (200, 1))
    for index in range(40):
        pixels = np.rot90(paste(index // 2), 2 * index) - shading
        pixels[3:30, 3:] = pixels[3:, 3:40] = 0
        key = FieldKey(ImageFile(Path(f"{index}.{'png' if index % 3 else 'tif'}"), "a"), 1)
        fields[key] = fingerprint(find_area(fp.Field(pixels[: shape[0], : shape[1]]), data_bar=0))
    copies = Copies(fields)
    assert (copies.originals, copies.alike) == ({}, [])


def masked(folder, areas):
    """One picture under each name, with all but an area of it masked as aggregate."""
    for name, area in areas.items():
        sand = np.ones(SHAPE, np.uint8)
        sand[area] = 0
        save(folder / "sand" / f"{Path(name).stem}.tif", sand)
        (folder / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(paste()).save(folder / "in" / name)
    return {"inputs": folder / "in", "out": folder / "out", "aggregate": folder / "sand"}


LEFT, RIGHT, MOST, ALL = np.s_[:, :120], np.s_[:, 120:], np.s_[:, :220], np.s_[:, 1:]


@pytest.mark.parametrize("per", ["field", "sample"])
@pytest.mark.parametrize("second", ["b.tif", "b.png", "b.jpg"])
@pytest.mark.parametrize(
    ("areas", "count", "said"),
    [
        ((LEFT, RIGHT), 2, []),
        ((np.s_[:100], np.s_[100:]), 2, []),
        ((LEFT, LEFT), 1, ["Copies of fields"]),
        ((LEFT, ALL), 2, ["Fields of one place"]),
        ((MOST, ALL), 2, ["Fields of one place"]),
    ],
)
def test_a_copy_has_the_same_analysed_pixels(tmp_path, areas, count, said, second, per):
    study = masked(tmp_path, dict(zip(("a.tif", second), areas, strict=True)))
    result = run(**study, threshold_per=per)
    assert result.summary[0]["N"] == count
    assert [
        name for name in ("Copies of fields", "Fields of one place") if name in str(result)
    ] == said


def test_each_area_of_one_picture_joins_the_samples_threshold(tmp_path):
    rows = run(**masked(tmp_path, {"a.tif": LEFT, "b.tif": RIGHT}), threshold_per="sample").rows
    assert {row["Threshold"] for row in rows} == {fp.measure(paste()).threshold}


def test_two_samples_may_be_two_areas_of_one_picture(tmp_path):
    assert "two samples" not in str(run(**masked(tmp_path, {"x/a.tif": LEFT, "y/b.tif": RIGHT})))


def test_an_area_that_was_also_saved_by_itself_is_a_copy(tmp_path):
    study = masked(tmp_path, {"a.tif": RIGHT})
    save(tmp_path / "in" / "cut.tif", paste()[RIGHT])
    save(tmp_path / "sand" / "cut.tif", np.zeros((200, 120), np.uint8))
    assert [row["Copy_of"] for row in run(**study).rows] == ["", "a.tif"]


def test_the_upper_half_of_a_field_is_no_copy_of_it(tmp_path):
    save(tmp_path / "a" / "whole.tif", paste())
    save(tmp_path / "a" / "half.tif", paste()[:100])
    result = run(tmp_path / "a", tmp_path / "out")
    assert (result.summary[0]["N"], "Fields of one place" in str(result)) == (2, True)


def test_a_copy_without_a_scale_is_one_though_other_aggregate_is_found(tmp_path):
    pixels = fp.synthetic_field(2, shape=(400, 480), aggregate=30, air_voids=4).field.pixels
    save(tmp_path / "a" / "m.tif", pixels)
    Image.fromarray(pixels).save(tmp_path / "a" / "m.jpg", quality=70)
    jpeg, tiff = run(tmp_path / "a", tmp_path / "out", aggregate="auto", air_voids=True).rows
    assert jpeg["Analysed_px"] != tiff["Analysed_px"]
    assert jpeg["Copy_of"] == "m.tif"
