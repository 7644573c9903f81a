import numpy as np
import pytest
from scipy import ndimage

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.arrays.peaks import find_peaks
from fiji_porosity.core.arrays.windows import majority, runs_of, square_sums


@pytest.mark.parametrize("share", [0, 0.3])
def test_a_masked_image_acts_like_an_array_with_nan(share):
    rng = np.random.default_rng(0)
    pixels, excluded = rng.integers(0, 255, (40, 53), np.uint8), rng.random((40, 53)) < share
    image, expected = (
        MaskedImage(pixels).without(pack(excluded)),
        np.where(excluded, np.nan, pixels),
    )
    rows, columns = np.array([3, 0, 39]), np.array([52, 7, 8, 8])
    np.testing.assert_array_equal(image.floats(rows, columns), expected[rows][:, columns])
    np.testing.assert_array_equal(image.part(np.s_[2::3], np.s_[5:]).floats(), expected[2::3, 5:])
    np.testing.assert_array_equal(image.at_or_below(99), expected <= 99)
    np.testing.assert_array_equal(np.concatenate([*image.values()]), pixels[~excluded])
    assert image.count == np.count_nonzero(~excluded)


@pytest.mark.parametrize("sigma", [1, 4, 15])
def test_noise_is_found_beside_shading_edges_and_excluded_pixels(sigma):
    y, x = np.mgrid[:300, :400]
    pixels = 0.2 * y + 90 * (x % 50 > 20) + np.random.default_rng(0).normal(0, sigma, x.shape)
    image = MaskedImage(np.where(x < 250, pixels, 0)).without(pack(x >= 250))
    assert noise_level(image) == pytest.approx(sigma, rel=0.05)


def test_a_shoulder_is_no_peak():
    grey = np.arange(200)
    curve = sum(
        h * np.exp(-(((grey - at) / 8) ** 2)) for at, h in ((50, 900), (66, 500), (150, 200))
    )
    tops, valleys = find_peaks(curve)
    assert tops == [50, 150]
    assert 90 < valleys[0] < 125


def test_window_sums_are_those_of_scipy_and_keep_nan_in_its_place():
    values = np.random.default_rng(0).random((30, 40), np.float32)
    expected = 25 * ndimage.uniform_filter(values, 5, mode="nearest")
    np.testing.assert_allclose(square_sums(values, 5), expected, rtol=1e-5)
    mask = values > 0.5
    np.testing.assert_array_equal(majority(mask, 3), ndimage.median_filter(mask, 3, mode="nearest"))
    values[10, 10] = np.nan
    assert np.isnan(square_sums(values, 5)).sum() == 25
    assert runs_of(np.array([1, 1, 1, 0, 1, 1], bool), 2).tolist() == [1, 1, 0, 0, 1]
