"""A stitcher's black lines are no specimen, and cracks are."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.disturbances import as_bytes, as_jpeg
from fiji_porosity.core.specimen.blanks.black_lines import black_lines


def seamed(pixels, width, black=0):
    """With a whole level line, and two upright ones that are not in line."""
    seams = np.zeros(pixels.shape, bool)
    seams[170 : 170 + width] = seams[:170, 203 : 203 + width] = True
    seams[170:300, 241 : 241 + width] = True
    return np.where(seams, np.uint8(black), pixels), seams


def assert_left_out(pixels, seams, **masks):
    left_out = ~fp.measure(pixels, **masks).area.analysed()
    assert left_out[seams].mean() > 0.99
    left_out &= ~masks.get("aggregate", np.False_)
    assert np.count_nonzero(left_out & ~seams) < 0.1 * np.count_nonzero(seams)


@pytest.mark.parametrize("width", [1, 2, 6, 20])
@pytest.mark.parametrize("black", [0, 16])
@pytest.mark.parametrize("quality", [None, 90, 60])
def test_lines_are_left_out(synthetic, width, black, quality):
    pixels, seams = seamed(synthetic, width, black)
    assert_left_out(as_jpeg(pixels, quality) if quality else pixels, seams)


@pytest.mark.parametrize(
    "convert",
    [lambda p: p.astype(">u2") * 8 + 900, lambda p: p / 255, lambda p: p.astype("i4") - 99],
)
def test_in_any_number_type(synthetic, convert):
    pixels, seams = seamed(synthetic, 2)
    assert_left_out(convert(pixels), seams)


def test_in_a_compressed_mortar_with_its_mask(mortar):
    pixels, seams = seamed(mortar.field.pixels, 1, 16)
    assert_left_out(as_jpeg(pixels, 85), seams, aggregate=mortar.aggregate)


@pytest.mark.parametrize("size", [(430, 323), (620, 465)])
def test_rescaled_lines(synthetic, size):
    pixels, seams = (np.array(Image.fromarray(each).resize(size)) for each in seamed(synthetic, 5))
    assert fp.measure(pixels).area.analysed()[seams].mean() < 0.1


def test_in_real_pastes(paste):
    pixels, seams = seamed(paste, 3)
    assert_left_out(pixels, seams)
    assert_left_out(as_jpeg(pixels, 75), seams)


@pytest.mark.parametrize("width", [2, 4, 12])
@pytest.mark.parametrize(("blur", "wander", "clip"), [(0.8, 0, 0), (1.2, 0, 25), (0, 3, 25)])
def test_cracks_stay_specimen(synthetic, width, blur, wander, clip):
    y, x = np.indices(synthetic.shape)
    depth = y - 170 + wander * np.sin(x / 15)
    crack = ndimage.gaussian_filter(1.0 * ((depth >= 0) & (depth < width)), blur)
    resin = np.random.default_rng(0).normal(14, 4, crack.shape)
    pixels = as_bytes((1 - crack) * synthetic + crack * resin - clip)
    assert black_lines(pixels) == black_lines(pixels.T) == []
