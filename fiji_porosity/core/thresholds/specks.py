"""How much of a mask is specks of noise, from a few rows of it."""

from collections.abc import Iterator

import numpy as np

from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.warnings import thresholds as warn

_SAMPLED_PIXELS = 20_000
_FEWEST_ROWS = 12
_FEWEST_PORE_PIXELS = 100
# The share of pore pixels that are alone in their row is about that of the area in specks of up to
# four pixels. Clean real pastes have up to 0.15, and a noisy one 0.4 or more.
_MUCH = 0.32


class SpeckGauge:
    def __init__(self, pixels: np.ndarray, included: PackedMask | None) -> None:
        count = pixels.size if included is None else included.count
        step = max(1, min(count // _SAMPLED_PIXELS, len(pixels) // _FEWEST_ROWS))
        rows = slice(step // 2, None, step)
        self._greys = pixels[rows].ravel()
        self._counts = None
        if included is not None:
            counts = included[rows].ravel()
            self._counts = counts[:-2] & counts[1:-1] & counts[2:]

    def warnings(self, threshold: float) -> Iterator[str]:
        dark = self._greys <= threshold
        pores = dark[1:-1] if self._counts is None else dark[1:-1] & self._counts
        count, alone = np.count_nonzero(pores), np.count_nonzero(pores > (dark[:-2] | dark[2:]))
        if count >= _FEWEST_PORE_PIXELS and alone > _MUCH * count:
            yield warn.NOISE(percent=10 * round(10 * alone / count))
