"""A glance for aggregate, on a lattice of a few thousand pixels, cheap enough for every field."""

import numpy as np

from fiji_porosity.core.arrays.packed_mask import PackedMask

__all__ = ["shows_grains"]

_POINTS = 6000


def shows_grains(
    pixels: np.ndarray, included: PackedMask | None, diameter: float, threshold: float
) -> bool:
    """Whether a square as wide as a grain is far smoother than the field, and brighter than pores."""
    stride = max(2, int((pixels.size / _POINTS) ** 0.5))
    side = max(6, round(diameter / stride))
    grey = pixels[::stride, ::stride].astype(np.float32)
    if min(grey.shape) <= side:
        return False
    steps = np.abs(grey[1:, 1:] - grey[:-1, :-1])
    smooth = (steps <= 0.5 * np.nanmean(steps)) & (grey[1:, 1:] > threshold)
    if included is not None:
        smooth &= included[::stride][1:, stride::stride]
    sums = smooth.cumsum(axis=0).cumsum(axis=1)
    squares = sums[side:, side:] - sums[:-side, side:] - sums[side:, :-side] + sums[:-side, :-side]
    return bool(squares.max(initial=0) >= 0.9 * side**2)
