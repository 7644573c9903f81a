"""Contrast, a fixed threshold, one threshold for a stack, and Check Recovery, from macros."""

import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands import COMMANDS
from fiji_porosity.imagej.starting.bundled import script_files
from fiji_porosity.tables import field_row, recovery_cells


def test_each_command_has_a_script_that_runs_it():
    scripts = {path.stem.replace("_", " "): path.read_text() for path in script_files()}
    assert scripts.keys() == COMMANDS.keys()
    assert all(text.endswith(f'run_script("{label}")\n') for label, text in scripts.items())


def test_contrast_gives_its_range_its_smoothed_mask_and_plots(ij):
    pixels = fp.synthetic_field(2, shape=(360, 480), noise=15).field.pixels
    ij.run(ij.open(pixels), "resin=20 mask plot", "Pores by Contrast")
    expected = fp.measure(pixels, "contrast", resin=20)
    (row,) = ij.rows()
    assert row == field_row("field", 1, expected)
    assert row["Range_low_pct"] < row["Porosity_pct"] < row["Range_high_pct"]
    assert row["Smoothing_px"] > 0
    assert np.array_equal(ij.pixels(ij.image("pores")) == 255, expected.mask)
    assert ij.image("Contrast of").getProperty(java.Plot.PROPERTY_KEY) is not None


def test_a_fixed_threshold_must_be_given(ij, synthetic):
    with pytest.raises(fp.PorosityError, match="needs threshold"):
        ij.run(ij.open(synthetic), label="Pores by Fixed Threshold")


def test_compare_takes_a_list_of_methods(ij, synthetic):
    ij.run(
        ij.open(synthetic), "method=regression2,contrast,fixed threshold=70", "Compare Pore Methods"
    )
    expected = fp.compare(synthetic, methods=["regression2", "contrast", "fixed"], threshold=70)
    assert ij.rows() == [field_row("field", 1, each) for each in expected.values()]


@pytest.mark.parametrize("given", [{"method": "contrast"}, {"threshold": 70}])
def test_pore_sizes_by_the_new_methods(ij, synthetic, given):
    ((key, value),) = given.items()
    ij.run(ij.open(synthetic), f"{key}={value} results no_plot", "Pore Sizes")
    sizes = fp.pore_sizes(fp.measure(synthetic, **given))
    assert [row["Area"] for row in ij.rows()] == sizes.area.tolist()


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_tiles_in_a_stack_get_the_whole_images_threshold(ij, synthetic, dtype):
    pixels = synthetic.astype(dtype) * dtype(1 if dtype == np.uint8 else 200)
    image = ij.open([np.zeros_like(pixels[:120]), *np.split(pixels, 3)])
    ij.run(image, "threshold_per=sample")
    whole = fp.measure(pixels)
    blank, *rows = ij.rows()
    assert "blank" in blank["Error"]
    assert {row["Threshold"] for row in rows} == {whole.threshold}
    assert sum(row["Pore_px"] for row in rows) == whole.pore_pixels
    image.setSlice(3)
    ij.run(image, "threshold_per=sample current_slice")
    assert ij.rows()[4:] == [rows[1]]


@pytest.mark.parametrize(
    ("options", "label"),
    [("threshold_per=sample", "Pores by Contrast"), ("threshold=70", "Pores by Fixed Threshold")],
)
def test_a_slice_of_other_brightness_is_named(ij, synthetic, options, label):
    slices = [synthetic, synthetic[::-1], synthetic.clip(0, 225) + 30, synthetic[:, ::-1]]
    ij.run(ij.open(slices), options, label)
    assert ["brightness" in row["Warnings"] for row in ij.rows()] == [False, False, True, False]


def test_check_recovery_gives_pythons_share_and_leaves_the_pixels(ij, synthetic):
    image = ij.open(synthetic)
    ij.run(image, "method=regression2,contrast seed=4 painted", "Check Recovery")
    for row, method in zip(ij.rows(), ("regression2", "contrast"), strict=True):
        expected = fp.recovery(synthetic, method, seed=4)
        assert row == field_row("field", 1, fp.measure(synthetic, method)) | recovery_cells(
            expected
        )
        copy = ij.image(f"painted-{method}")
        assert np.array_equal(ij.pixels(copy), expected.result.field.pixels)
        assert np.array_equal(ij.overlay_mask(copy), expected.result.mask)
    assert np.array_equal(ij.pixels(image), synthetic)


def test_the_overlay_of_a_colour_hyperstack_shows_in_every_channel(ij, synthetic):
    image = ij.open([synthetic] * 3 + [synthetic[::-1]] * 3)
    image.setDimensions(3, 2, 1)
    image.setOpenAsHyperStack(True)
    ij.run(image)
    items = image.getOverlay().toArray()
    assert [(item.getCPosition(), item.getZPosition()) for item in items] == [(0, 1), (0, 2)]


def test_what_is_not_specimen_shows_in_the_overlay(ij, synthetic):
    image = ij.open(np.pad(synthetic, 30, constant_values=128))
    ij.run(image)
    left_out = ij.overlay_mask(image, "not analysed")
    assert left_out[:30].all()
    assert left_out.size - left_out.sum() == ij.rows()[0]["Analysed_px"]
