"""Gaussian filters, for a curve and for an image. No pixel that does not count leaks into one."""

import math

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import with_overlap
from fiji_porosity.core.arrays.masked_image import ALL, MaskedImage


def smoothed_curve(counts: np.ndarray, sigma: float) -> np.ndarray:
    """A histogram, which is taken to be 0 beyond its ends."""
    radius = int(4 * sigma)
    return np.convolve(counts, _kernel(sigma, radius))[radius : radius + len(counts)]


def gaussian(values: np.ndarray, sigma: float) -> np.ndarray:
    """An array in which every pixel counts, as float32."""
    return _filtered(values, _kernel(sigma).astype(np.float32))


def smoothed_rows(image: MaskedImage, sigma: float, rows: slice = ALL) -> np.ndarray:
    """Some rows of the smoothed image, as floats with NaN at the pixels that do not count."""
    weights = _kernel(sigma).astype(np.result_type(image.dtype, np.float32))
    window, own = with_overlap(rows, len(weights) // 2, image.shape[0])
    counted = image.counted(window)
    if counted.all():
        return _filtered(image[window], weights)[own]
    total = _filtered(np.where(counted, image[window], 0), weights)[own]
    total /= np.where(counted[own], _filtered(counted, weights)[own], np.nan)
    return total


def noise_left(sigma: float) -> float:
    """The share of white noise that smoothing leaves."""
    return float((_kernel(sigma) ** 2).sum())


def sigma_that_leaves(share: float, most: float) -> float:
    """The least smoothing that leaves this share of the noise, in steps of 0.05 pixels."""
    if share >= 0.95:
        return 0.0
    steps = (step / 20 for step in range(6, math.ceil(20 * most)))
    return next((sigma for sigma in steps if noise_left(sigma) <= share), most)


def _kernel(sigma: float, radius: int | None = None) -> np.ndarray:
    if not sigma:
        return np.ones(1)
    radius = radius or max(1, int(3 * sigma + 0.5))
    return np.asarray(cv2.getGaussianKernel(2 * radius + 1, sigma)).ravel()


def _filtered(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    values = np.ascontiguousarray(values, weights.dtype)
    return cv2.sepFilter2D(values, -1, weights, weights, borderType=cv2.BORDER_REPLICATE)
