from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fiji_porosity as fp
from fiji_porosity.batch.copies import Copies, FieldKey, fingerprint
from fiji_porosity.files.folders import ImageFile
from tests.batch.studies import mortar_sample, paste, sample, save, table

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
        fields[key] = fingerprint(pixels[: shape[0], : shape[1]])
    copies = Copies(fields)
    assert (copies.originals, copies.alike) == ({}, [])
