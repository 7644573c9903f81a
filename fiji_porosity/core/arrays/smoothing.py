"""A Gaussian filter that works in blocks of rows, and that no excluded pixel leaks into."""

import math
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.packed_mask import PackedMask

_CACHED_PIXELS = 2**18
_MOST_KEPT_PIXELS = 2**24


def kernel(sigma: float) -> np.ndarray:
    if not sigma:
        return np.array([0.0, 1.0, 0.0])
    radius = max(1, int(3 * sigma + 0.5))
    weights = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2)
    return weights / weights.sum()


@cache
def noise_left(sigma: float) -> float:
    """The share of white noise that smoothing leaves."""
    return float((kernel(sigma) ** 2).sum())


def sigma_that_leaves(share: float, most: float) -> float:
    """The least smoothing that leaves this share of the noise, in steps of 0.05 pixels."""
    if share >= 0.95:
        return 0.0
    steps = (step / 20 for step in range(6, math.ceil(20 * most)))
    return next((sigma for sigma in steps if noise_left(sigma) <= share), most)


def smoothed_rows(
    pixels: np.ndarray, included: PackedMask | None, rows: slice, sigma: float
) -> np.ndarray:
    """Some rows of the smoothed image, as floats with NaN at excluded pixels."""
    top, bottom, _ = rows.indices(len(pixels))
    real = np.result_type(pixels.dtype, np.float32)
    weights = kernel(sigma).astype(real)
    radius = len(weights) // 2
    window = slice(max(0, top - radius), bottom + radius)
    own = slice(top - window.start, bottom - window.start)
    counts = None if included is None else included[window]
    if counts is None or counts.all():
        return _filtered(pixels[window], weights)[own]
    # A mean of the included pixels alone.
    total = _filtered(np.where(counts, pixels[window], 0), weights)[own]
    total /= np.where(counts[own], _filtered(counts.view(np.uint8), weights)[own], np.nan)
    return total


@dataclass(frozen=True, eq=False)
class Smoothed:
    """Stands in for the smoothed image, in the type of the original: ``smoothed[rows]``."""

    pixels: np.ndarray
    included: PackedMask | None
    sigma: float

    @property
    def shape(self) -> tuple[int, ...]:
        return self.pixels.shape

    @property
    def dtype(self) -> np.dtype:
        return self.pixels.dtype

    def __getitem__(self, rows: slice) -> np.ndarray:
        smooth = smoothed_rows(self.pixels, self.included, rows, self.sigma)
        if self.included is not None:
            np.copyto(smooth, 0, where=~self.included[rows])
        if self.dtype.kind != "f":
            np.rint(smooth, out=smooth)
        return smooth.astype(self.dtype, copy=False)


def smoothed(
    pixels: np.ndarray, included: PackedMask | None, sigma: float
) -> np.ndarray | Smoothed:
    """A field is smoothed once. A stitched scan is smoothed whenever it is read, to save memory."""
    if not sigma:
        return pixels
    view = Smoothed(pixels, included, sigma)
    if pixels.size > _MOST_KEPT_PIXELS:
        return view
    kept = np.empty_like(pixels)
    for rows in row_blocks(len(pixels), pixels.shape[1], _CACHED_PIXELS):
        kept[rows] = view[rows]
    return kept


def _filtered(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    values = np.ascontiguousarray(values, weights.dtype)
    return cv2.sepFilter2D(values, -1, weights, weights, borderType=cv2.BORDER_REPLICATE)
