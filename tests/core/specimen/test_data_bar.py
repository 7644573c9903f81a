import tracemalloc

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from fiji_porosity.core.specimen.data_bar import find_data_bar
from fiji_porosity.files.reading import read
from tests.file_forms import BAR_STYLES, drawn_bar, painted_over, specimen, through_jpeg, with_bar
from tests.files.manifest import REAL_FILES
from tests.images import PASTES, real_image

FIELD = specimen(480, 640)
Y, X = np.mgrid[:480, :640]
AREAS_AT_THE_BOTTOM = {
    "disc": (Y - 480) ** 2 + (X - 320) ** 2 < 280**2,
    "wavy band": np.greater(Y, 410 + 10 * np.sin(X / 60)),
    "sloping band": np.greater(Y, 400 + X / 20),
    "rectangle": (Y > 400) & (X > 60) & (X < 540),
    "left side": X < 400,
    "outside an oval": ((Y - 240) / 240) ** 2 + ((X - 320) / 320) ** 2 > 1,
    "outside a small oval": ((Y - 240) / 170) ** 2 + ((X - 320) / 300) ** 2 > 1,
}


def real_8_bit(name):
    pixels = read(real_image(name)).pixels
    return (pixels >> 8).astype(np.uint8) if pixels.dtype == np.uint16 else pixels


def filled(area, level, noise):
    fill = np.random.default_rng(0).normal(level, noise, FIELD.shape)
    return np.where(area, np.clip(fill, 0, 255), FIELD).astype(np.uint8)


def assert_found_after_rescaling(pixels, rows, factor):
    size = (round(pixels.shape[1] * factor), round(len(pixels) * factor))
    resized = np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.BICUBIC))
    expected = rows * size[1] / len(pixels)
    assert int(expected + 0.3) <= find_data_bar(resized) <= (expected + 4 if rows else 0)


@pytest.mark.parametrize("name", REAL_FILES)
def test_real_files_from_pixels_alone(name):
    pixels, rows = real_8_bit(name), REAL_FILES[name][0]
    assert find_data_bar(pixels) == rows
    assert find_data_bar(pixels / np.float32(255)) == rows
    assert rows <= find_data_bar(through_jpeg(pixels, 75)) <= (rows + 3 if rows else 0)
    assert_found_after_rescaling(pixels, rows, 0.73)


@pytest.mark.parametrize("paste", PASTES)
@pytest.mark.parametrize("name", [name for name, (rows, _) in REAL_FILES.items() if rows])
def test_real_bars_under_and_over_real_pastes(name, paste):
    pixels, rows = real_8_bit(paste), REAL_FILES[name][0]
    bar = real_8_bit(name)[-rows:]
    bar = bar[:, np.linspace(0, bar.shape[1] - 1, pixels.shape[1]).astype(int)]
    assert find_data_bar(np.vstack([pixels, bar])) == rows
    assert rows <= find_data_bar(through_jpeg(painted_over(pixels, bar))) <= rows + 3


@pytest.mark.parametrize("style", BAR_STYLES)
@pytest.mark.parametrize("rows", [10, 33, 120])
@pytest.mark.parametrize("rows_short", [0, 1, 2])
def test_drawn_bars_are_exact(style, rows, rows_short):
    pixels = painted_over(FIELD, drawn_bar(rows, 640, style), rows_short)
    assert find_data_bar(pixels) == rows + rows_short


@pytest.mark.parametrize("style", BAR_STYLES)
def test_drawn_bars_after_jpeg_and_rescaling(style):
    pixels = with_bar(FIELD, 61, style)
    assert 61 <= find_data_bar(through_jpeg(pixels, 75)) <= 64
    for factor in (0.5, 1.5):
        assert_found_after_rescaling(pixels, 61, factor)


@pytest.mark.parametrize(
    ("dtype", "scale", "offset"),
    [
        ("u2", 257, 0),
        (">u2", 1, 30000),
        ("i1", 1, -128),
        ("i4", 1000, -5),
        ("u8", 2**50, 0),
        ("f2", 1, 0),
        ("f4", 1e-9, 0),
        ("f8", 1e200, -1e200),
    ],
)
def test_type_and_range_do_not_matter(dtype, scale, offset):
    pixels = (with_bar(FIELD, 40, "grey") * float(scale) + offset).astype(dtype)
    assert find_data_bar(pixels) == 40
    assert find_data_bar(pixels[:-40]) == 0


@pytest.mark.parametrize("style", ["black", "grey", "framed white"])
def test_full_range_bar_under_a_narrow_band(style):
    bar = drawn_bar(40, 640, style).astype(np.uint16) * 257
    assert find_data_bar(np.vstack([FIELD.astype(np.uint16) + 20000, bar])) == 40


def test_nan_and_infinity_are_passed_over():
    pixels = with_bar(FIELD, 40).astype(np.float32)
    pixels[::7, ::5], pixels[3::11, 1::9] = np.nan, np.inf
    assert find_data_bar(pixels) == 40
    pixels[-60:] = np.nan
    assert find_data_bar(pixels) == 0


@pytest.mark.parametrize("level", [0, 255])
def test_blank_padding_is_a_bar(level):
    assert find_data_bar(np.pad(FIELD, ((0, 90), (0, 0)), constant_values=level)) == 90


@pytest.mark.parametrize("period", range(4, 17))
def test_evenly_spaced_ticks_do_not_hide_a_bar(period):
    bar = np.zeros((40, 640), np.uint8)
    bar[4:-4, ::period] = 255
    assert find_data_bar(np.vstack([FIELD, bar])) == 40


def test_bar_in_two_tones():
    assert find_data_bar(with_bar(with_bar(FIELD, 30, "black"), 25, "white")) == 55


@pytest.mark.parametrize("area", AREAS_AT_THE_BOTTOM)
@pytest.mark.parametrize(("level", "noise"), [(0, 0), (255, 0), (20, 0), (0, 5), (25, 12)])
def test_voids_and_grains_are_not_bars(area, level, noise):
    pixels = filled(AREAS_AT_THE_BOTTOM[area], level, noise)
    assert find_data_bar(pixels) == 0
    assert find_data_bar(through_jpeg(pixels)) == 0


@pytest.mark.parametrize(("level", "noise"), [(20, 0), (20, 2), (0, 5), (30, 15)])
def test_resin_with_a_straight_edge_is_not_a_bar(level, noise):
    assert find_data_bar(filled(Y > 400, level, noise)) == 0


@pytest.mark.parametrize(
    ("area", "level", "noise"), [(AREAS_AT_THE_BOTTOM["rectangle"], 0, 0), (Y > 400, 12, 5)]
)
def test_void_above_a_black_bar_stays_specimen(area, level, noise):
    assert find_data_bar(with_bar(filled(area, level, noise), 50)) == 50


@pytest.mark.parametrize("seed", range(8))
def test_smooth_and_low_contrast_fields_have_no_bar(seed):
    field = specimen(seed=seed)
    for pixels in (field, ndimage.gaussian_filter(field, 8), field // 32, field // 100, field > 80):
        assert find_data_bar(pixels) == 0


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("step", [1, 16])
def test_values_laid_out_from_a_histogram_have_no_bar(order, step):
    values = np.sort(np.clip(FIELD // step * step, 40, 190), axis=None)
    assert find_data_bar(values[::order].reshape(FIELD.shape)) == 0


def test_any_array_gives_a_possible_height():
    rng = np.random.default_rng(0)
    for _ in range(400):
        height, width = rng.integers(1, 90, 2)
        pixels = np.repeat(rng.choice([0, 1, 255, np.nan, np.inf], (height, 1)), width, axis=1)
        pixels[rng.integers(height) :] = rng.choice([0, 255])
        pixels[rng.random(pixels.shape) < rng.random() ** 3] = 7
        assert 0 <= find_data_bar(pixels) <= 0.4 * height


def test_memory_stays_small_on_a_stitched_scan():
    pixels = np.tile(specimen(1000, 500), (20, 10))
    pixels[-2000:] = np.tile(drawn_bar(2000, 500), 10)
    tracemalloc.start()
    rows = find_data_bar(pixels)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert rows == 2000
    assert peak < pixels.nbytes / 10
