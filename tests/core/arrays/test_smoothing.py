import numpy as np
import pytest
from scipy import ndimage

from fiji_porosity.core.arrays import smoothing
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.packed_mask import pack


@pytest.mark.parametrize("sigma", [0.5, 0.8, 2.0])
@pytest.mark.parametrize("dtype", ["u1", "i2", "u2", "i4", "f4", "f8"])
def test_any_rows_are_those_of_scipys_filter(sigma, dtype):
    pixels = np.random.default_rng(0).integers(0, 200, (50, 37)).astype(dtype)
    expected = ndimage.gaussian_filter(pixels.astype(float), sigma, mode="nearest", truncate=3)
    for rows in (slice(None), slice(0, 3), slice(20, 31), slice(48, 50)):
        found = smoothing.smoothed_rows(MaskedImage(pixels), sigma, rows)
        np.testing.assert_allclose(found, expected[rows], atol=1e-3)


def test_excluded_pixels_neither_leak_in_nor_darken_their_neighbours():
    included = np.random.default_rng(0).random((40, 40)) > 0.3
    pixels = np.where(included, 100, np.nan)
    found = smoothing.smoothed_rows(MaskedImage(pixels).without(~pack(included)), 1.5)
    np.testing.assert_allclose(found, pixels)


@pytest.mark.parametrize("share", [0.15, 0.4, 0.7])
def test_the_chosen_sigma_leaves_about_the_share_of_noise_that_was_asked_for(share):
    noise = np.random.default_rng(0).standard_normal((300, 300))
    sigma = smoothing.sigma_that_leaves(share, 3)
    assert 0.8 * share < smoothing.smoothed_rows(MaskedImage(noise), sigma).std() < share + 0.01
