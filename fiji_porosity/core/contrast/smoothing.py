"""A Gaussian filter that works in blocks of rows, and that no excluded pixel leaks into."""

import math
from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.packed_mask import PackedMask

# Blocks that stay in the processor's cache make NumPy several times as fast as SciPy's filter.
_CACHED_PIXELS = 2**16
_MOST_KEPT_PIXELS = 2**24


def kernel(sigma: float) -> np.ndarray:
    if not sigma:
        return np.array([0.0, 1.0, 0.0])
    radius = max(1, int(3 * sigma + 0.5))
    weights = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2)
    return weights / weights.sum()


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
    height, width = pixels.shape
    top, bottom, _ = rows.indices(height)
    real = np.result_type(pixels.dtype, np.float32)
    weights = kernel(sigma).astype(real)
    radius = len(weights) // 2
    smooth = np.empty((bottom - top, width), real)
    for part in row_blocks(bottom - top, width, max(_CACHED_PIXELS, 8 * radius * width)):
        first, last = top + part.start - radius, top + part.stop + radius
        window = slice(max(0, first), min(height, last))
        beyond = window.start - first, last - window.stop
        counts = None if included is None else included[window]
        if counts is None or counts.all():
            smooth[part] = _filtered(pixels[window], weights, beyond)
            continue
        # A mean of the included pixels alone.
        total = _filtered(np.where(counts, pixels[window], 0), weights, beyond)
        own = counts[radius - beyond[0] :][: len(total)]
        smooth[part] = total / np.where(own, _filtered(counts, weights, beyond), np.nan)
    return smooth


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
    for rows in row_blocks(*pixels.shape):
        kept[rows] = view[rows]
    return kept


def _filtered(values: np.ndarray, weights: np.ndarray, beyond: tuple[int, int]) -> np.ndarray:
    """`values` has a margin of rows, but for those `beyond` the frame, where its edge repeats."""
    radius, (above, below) = len(weights) // 2, beyond
    height, width = len(values) + above + below, values.shape[1] + 2 * radius
    padded = np.empty((height, width), weights.dtype)
    own = padded[above : height - below]
    own[:, radius:-radius], own[:, :radius], own[:, -radius:] = (
        values,
        values[:, :1],
        values[:, -1:],
    )
    padded[:above], padded[height - below :] = own[0], own[-1]
    down = _along(padded.ravel(), weights, width)
    across = _along(down, weights, 1, out=padded.ravel())
    return across[: len(down)].reshape(-1, width)[:, : -2 * radius]


def _along(
    flat: np.ndarray, weights: np.ndarray, step: int, out: np.ndarray | None = None
) -> np.ndarray:
    """Filter a flattened image, in which neighbours lie `step` apart."""
    radius = len(weights) // 2
    size = len(flat) - 2 * radius * step
    out = np.empty(size, flat.dtype) if out is None else out
    total = np.multiply(flat[radius * step :][:size], weights[radius], out=out[:size])
    pair = np.empty_like(total)
    for place in range(radius):
        np.add(flat[place * step :][:size], flat[(2 * radius - place) * step :][:size], out=pair)
        pair *= weights[place]
        total += pair
    return out
