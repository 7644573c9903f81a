"""The image that the cut applies to: smoothed as its noise requires, and then sharpened."""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import Rows, row_blocks, with_overlap
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.arrays.smoothing import smoothed_rows
from fiji_porosity.core.contrast.levels import Levels

# An unsharp mask gives narrow pores back the depth that blur took. The amount is ImageJ's default
# weight of 0.6. The sigma, in pixels, was chosen on known truth.
_UNSHARP_SIGMA, _UNSHARP_AMOUNT = 2.0, 1.5
# Steeper walls, in contrasts a pixel, need less, and those as steep as the second need none.
_SHARP_WALLS = (0.24, 0.4)
# Greys are first limited to these heights above the resin, in contrasts, so that a dead pixel or a
# heavy particle gets no wider halo than a pore or clinker.
_LIMITS = (-0.5, 1.4)
_MOST_KEPT_PIXELS = 2**24


def sharpened(image: MaskedImage, levels: Levels) -> MaskedImage:
    """In the image's own type. A stitched scan is filtered whenever it is read, to save memory."""
    on_demand = _Sharpened(**vars(image), original=image, levels=levels)
    if image.pixels.size > _MOST_KEPT_PIXELS:
        return on_demand
    blocks = [on_demand[rows] for rows in row_blocks(*image.shape)]
    return replace(image, pixels=np.concatenate(blocks))


def pores_of(sharp: MaskedImage, threshold: float) -> Rows:
    """Those of a stitched scan are found whenever they are read, as its sharpened greys are."""
    pores = _AtOrBelow(sharp, threshold)
    return pores if isinstance(sharp, _Sharpened) else pack(pores)


@dataclass(frozen=True, eq=False)
class _AtOrBelow:
    image: MaskedImage
    threshold: float

    @property
    def shape(self) -> tuple[int, ...]:
        return self.image.shape

    def __getitem__(self, rows: slice) -> np.ndarray:
        return self.image.at_or_below(self.threshold, rows)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Sharpened(MaskedImage):
    original: MaskedImage
    levels: Levels

    def __getitem__(self, rows: slice) -> np.ndarray:
        levels = self.levels
        wide = math.hypot(levels.smoothing, _UNSHARP_SIGMA)
        window, own = with_overlap(rows, math.ceil(3 * wide), self.shape[0])
        part = self.original.part(window)
        limits = [levels.grey_at(height) for height in _LIMITS]
        greys = part.pixels.astype(np.result_type(self.dtype, np.float32))
        part = replace(part, pixels=greys.clip(*limits, out=greys))
        # Without pores there is nothing to restore, and mottling would pass for them.
        most = _UNSHARP_AMOUNT if levels.shows_pores else 0.0
        amount = float(np.interp(levels.wall_gradient, _SHARP_WALLS, (most, 0)))
        fine, coarse = (smoothed_rows(part, sigma, own) for sigma in (levels.smoothing, wide))
        sharp = np.asarray(cv2.addWeighted(fine, 1 + amount, coarse, -amount, 0))
        if part.count < part.pixels.size:
            sharp[np.isnan(sharp)] = 0
        if self.dtype.kind != "f":
            whole = np.iinfo(self.dtype)
            np.rint(sharp.clip(whole.min, whole.max, out=sharp), out=sharp)
        sharp, recorded = sharp.astype(self.dtype, copy=False), self.original[rows]
        # Bright solids get their greys back, or the limit would be a spike in the histogram.
        top, hydrates = (_in_range(grey, self.dtype) for grey in (limits[1], levels.hydrates))
        bright = np.flatnonzero((recorded > top) & (sharp > hydrates))
        sharp.put(bright, recorded.take(bright))
        return sharp


def _in_range(grey: float, dtype: np.dtype) -> np.generic:
    """In the image's type, which is compared many times as fast."""
    ends = np.finfo(dtype) if dtype.kind == "f" else np.iinfo(dtype)
    return np.asarray(np.clip(grey, float(ends.min), float(ends.max))).astype(dtype).flat[0]
