from functools import cache

import numpy as np
import pytest
import tifffile
from PIL import Image

import fiji_porosity as fp
from fiji_porosity.batch.output import output_folder
from fiji_porosity.cli import main
from tests.batch.studies import contents, paste, save, table

NUMBERS = ("Image", "Slice", "Porosity_pct", "Aggregate_pct", "Error")


@cache
def mortar(seed):
    return fp.synthetic_field(seed, shape=(360, 440), porosity=8, aggregate=30).field.pixels


def run(inputs, out, aggregate="auto", **options):
    options = {"masks": False, "report": False, "grain_diameter": 15} | options
    return fp.run_batch(inputs, out, aggregate=aggregate, **options)


def numbers(result):
    return [[row[name] for name in NUMBERS] for row in result.rows]


@pytest.fixture
def study(tmp_path):
    for seed, name in enumerate(("a/f1.tif", "a/f2.tif", "b/f1.tif")):
        save(tmp_path / "in" / name, mortar(seed))
    return tmp_path / "in", tmp_path / "out"


def test_the_flag_gives_the_numbers_of_measure(study):
    images, out = study
    flags = ["--aggregate", "auto", "--grain-diameter", "15", "--itz", "--no-report"]
    assert main(["batch", str(images / "b"), "--out", str(out), *flags]) == 0
    alone = fp.measure(images / "b" / "f1.tif", aggregate="auto", grain_diameter=15)
    assert alone.aggregate_share > 15
    assert float(table(out / "fields.csv")[0]["Porosity_pct"]) == alone.porosity
    assert float(table(out / "summary.csv")[0]["Aggregate_pct"]) == alone.aggregate_share
    saved = tifffile.imread(out / "aggregate" / "b" / "f1_aggregate.tif")
    assert np.array_equal(saved, 255 * alone.aggregate)


@pytest.mark.parametrize("is_windows", [False, True])
def test_the_saved_masks_give_the_same_numbers_again(study, monkeypatch, is_windows):
    images, out = study
    if is_windows:
        monkeypatch.setattr(output_folder, "LONGEST_PATH", len(str(out)) + 70)
    save(images / "a" / "stack.tif", np.stack([mortar(3), 0 * mortar(3), mortar(4)]))
    save(images / "a" / "f1_seg.tif", mortar(5))
    save(images / "a" / f"{'no sand ' * 9}.tif", paste())
    Image.fromarray(mortar(6)).save(images / "b" / "f1.png")
    found = run(images, out)
    masks = contents(out / "aggregate")
    again = run(images, out, out / "aggregate")
    assert (numbers(again), found.failed) == (numbers(found), 1)
    assert contents(out / "aggregate") == masks


@pytest.mark.parametrize("name", ["f1_aggregate.tif", "f1_aggregate.png", "f1.tif"])
def test_an_edited_mask_is_used_and_outlasts_every_run(study, name):
    images, out = study
    found = run(images, out)
    mask = tifffile.imread(out / "aggregate" / "a" / "f1_aggregate.tif")
    mask[:60] = 255
    Image.fromarray(mask).save(edited := out / "aggregate" / "a" / name)
    before = edited.read_bytes()
    assert "Edited masks not used: your masks of a/f1.tif" in str(
        run(images, out, grain_diameter=20)
    )
    run(images / "b", out, None)
    run(images, out)
    assert edited.read_bytes() == before
    first, *others = run(images, out, out / "aggregate").rows
    assert first["Aggregate_pct"] == pytest.approx(100 * np.mean(mask > 0))
    assert [row["Porosity_pct"] for row in others] == [r["Porosity_pct"] for r in found.rows[1:]]


def test_found_masks_inside_the_input_are_not_fields(study):
    images, _ = study
    assert numbers(run(images, images)) == numbers(run(images, images))


def test_the_users_own_folder_named_aggregate_is_left_alone(study):
    images, out = study
    save(out / "aggregate" / "a" / "f1_aggregate.tif", 0 * mortar(0))
    with pytest.raises(fp.PorosityError, match="A file of yours is in the way"):
        run(images, out)
