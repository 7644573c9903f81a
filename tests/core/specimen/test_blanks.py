"""Frames, rotation corners and blank tiles are left out, and what is merely flat is not."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.disturbances import as_bytes, as_jpeg, with_void
from fiji_porosity.core.specimen.area import Part
from fiji_porosity.core.specimen.blanks.fills import find_blanks
from fiji_porosity.warnings import specimen as warn

GREYS = (0, 40, 124, 255)


def rotated(pixels, angle, grey, resample=Image.Resampling.BILINEAR):
    return np.array(Image.fromarray(pixels).rotate(angle, resample, expand=True, fillcolor=grey))


def assert_same_paste(altered, clean, points=0.0):
    result, expected = fp.measure(altered), fp.measure(clean)
    assert result.porosity == pytest.approx(expected.porosity, abs=points)
    assert result.warnings == expected.warnings


@pytest.mark.parametrize("grey", GREYS)
@pytest.mark.parametrize("widths", [1, 25, 200, ((30, 0), (0, 0)), ((0, 90), (7, 0))])
def test_a_frame_changes_nothing(synthetic, grey, widths):
    assert_same_paste(np.pad(synthetic, widths, constant_values=grey), synthetic, 0.01)


@pytest.mark.parametrize(
    "convert", [lambda p: p.astype(">u2") * 200, lambda p: p / 255, lambda p: p.astype("i4") - 99]
)
def test_frames_within_frames_in_any_number_type(synthetic, convert):
    framed = np.pad(np.pad(synthetic, 6), 30, constant_values=255)
    assert_same_paste(convert(framed), convert(synthetic), 0.01)


@pytest.mark.parametrize("grey", [0, 30, 255])
@pytest.mark.parametrize("width", [2, 4, 7, 21])
def test_a_frame_in_a_jpeg(synthetic, grey, width):
    pixels = as_jpeg(np.pad(synthetic, width, constant_values=grey), 85)
    assert_same_paste(pixels, pixels[width:-width, width:-width], 0.1)


@pytest.mark.parametrize("grey", GREYS)
@pytest.mark.parametrize("angle", [1, -8, 45, 110])
def test_the_corners_of_a_rotation(synthetic, grey, angle):
    pixels = rotated(synthetic, angle, grey)
    is_picture = rotated(np.full_like(synthetic, 255), angle, 0) == 255
    analysed = fp.measure(pixels).area.analysed()
    assert np.count_nonzero(analysed & ~is_picture) < 0.002 * synthetic.size
    assert np.count_nonzero(analysed) > 0.96 * synthetic.size


@pytest.mark.parametrize("angle", [3, -20, 45])
def test_what_a_rotation_has_blended_with_its_fill_is_left_out(synthetic, angle):
    # Enlarged afterwards, the picture's edge is blended over more than a pixel.
    picture, whole = (
        ndimage.zoom(rotated(each, angle, 0), 1.5, order=1)
        for each in (synthetic, np.full_like(synthetic, 255))
    )
    assert whole[fp.measure(picture).area.analysed()].min() > 230


@pytest.mark.parametrize("grey", GREYS)
@pytest.mark.parametrize("blank", [[(1, 1)], [(0, 0), (0, 1), (1, 0)], [(2, 0), (1, 2)]])
def test_blank_tiles(synthetic, grey, blank):
    tile = synthetic[:200, :240]
    mosaic = np.tile(tile, (3, 3))
    for row, column in blank:
        mosaic[200 * row :, 240 * column :][:200, :240] = grey
    assert_same_paste(mosaic, tile, 0.2)


@pytest.mark.parametrize("grey", GREYS)
@pytest.mark.parametrize("waves", [0, 15])
def test_what_was_cleared_outside_an_outline(synthetic, grey, waves):
    y, x = np.ogrid[-180:180, -240:240]
    inside = np.hypot(x, y) < 155 + waves * np.sin(5 * np.arctan2(y, x))
    result = fp.measure(np.where(inside, synthetic, np.uint8(grey)))
    assert result.porosity == pytest.approx(fp.measure(synthetic, region=inside).porosity, abs=0.3)
    assert not (result.area.analysed() & ~inside).any()


@pytest.mark.parametrize("method", ["overflow", "moments", "contrast"])
def test_every_method_leaves_a_frame_out_and_records_it(synthetic, method):
    result = fp.measure(np.pad(synthetic, ((20, 0), (20, 20))), method)
    assert result.porosity == pytest.approx(fp.measure(synthetic, method).porosity, abs=0.3)
    assert result.area.mask(Part.BLANK).sum() == result.mask.size - synthetic.size


def test_real_pastes(paste):
    assert find_blanks(paste) is None
    assert_same_paste(np.pad(paste, 20), paste, 0.01)
    assert_same_paste(rotated(paste, 15, 255, Image.Resampling.NEAREST), paste, 0.3)


@pytest.mark.parametrize("seed", range(4))
def test_pores_and_voids_clipped_to_black_stay_specimen(seed):
    field = fp.synthetic_field(seed, shape=(360, 480), porosity=30, pore_diameter=30, air_voids=12)
    pixels = as_bytes(field.field.pixels - 60.0)
    assert np.mean(pixels == 0) > 0.25
    assert find_blanks(pixels) is None


def test_a_black_void_in_every_corner_stays_specimen(synthetic):
    y, x = np.ogrid[-180:180, -240:240]
    solid = ndimage.gaussian_filter(1.0 * (np.hypot(abs(x) - 240, abs(y) - 180) > 60), 2)
    assert find_blanks(as_bytes(solid * synthetic - 20)) is None
    assert find_blanks(with_void(synthetic, 0.3, grey=0, noise=0)[0]) is None


def test_a_flat_box_where_no_tile_could_lie_is_left_out_and_named(synthetic):
    pixels = synthetic.copy()
    pixels[40:160, 40:160] = 0
    result = fp.measure(pixels)
    assert warn.PATCH.is_among(result.warnings)
    assert not result.mask[40:160, 40:160].any()


@pytest.mark.parametrize("blur", [0, 1.5])
def test_a_long_black_pore_and_a_black_crack_stay_specimen(paste, blur):
    y, x = np.indices(paste.shape)
    rough = 50 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=paste.shape), 8)
    for void in (np.hypot((x - 300) / 250, (y - 260) / 45) < 1, abs(x - 300 + y / 20 + rough) < 35):
        solid = ndimage.gaussian_filter(1.0 * ~void, blur)
        assert find_blanks(as_bytes(solid * (paste + 20.0) - 20)) is None
