"""Reasons to distrust a threshold, once it has been found."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.fit import Fit
from fiji_porosity.core.histograms.diagnosis import grey_text
from fiji_porosity.warnings import thresholds as warn

_SAMPLED_PIXELS = 20_000
_FEWEST_ROWS = 12
_FEWEST_PORE_PIXELS = 100
# The share of pore pixels that are alone in their row is about that of the area in specks of up to
# four pixels. Clean real pastes have up to 0.15, and a noisy one 0.4 or more.
_MUCH = 0.32
# Only the contrast method can measure a young paste.
IMPLAUSIBLE_POROSITY, IMPLAUSIBLE_WHEN_YOUNG = 40, 50
# Two grey levels are worth this share of the porosity, and so many points. On pastes: under 0.25.
UNSTEADY, UNSTEADY_POINTS = 0.4, 0.3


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


def steadiness_warnings(fit: Fit) -> Iterator[str]:
    """Only levels that occur count, so that stretching the contrast changes nothing."""
    counts, end, pores = fit.counts, fit.construction.bin + 1, fit.pore_pixels
    sides = reversed(counts[:end]), counts[end:]
    change = sum(int(count) for side in sides for count in islice(filter(None, side), 2)) / 2
    if change > UNSTEADY * pores and change > UNSTEADY_POINTS / 100 * fit.analysed_pixels:
        yield warn.UNSTEADY(percent=100 * change / max(1, pores))


def given_threshold_warnings(fit: Fit) -> Iterator[str]:
    if not fit.a + 0.1 * (fit.b - fit.a) < fit.threshold < fit.b:
        threshold, a, b = map(grey_text, (fit.threshold, fit.a, fit.b))
        yield warn.ODD_THRESHOLD(threshold=threshold, a=a, b=b)


def porosity_warnings(fit: Fit) -> Iterator[str]:
    if fit.porosity > (IMPLAUSIBLE_WHEN_YOUNG if fit.resin is not None else IMPLAUSIBLE_POROSITY):
        yield warn.IMPLAUSIBLE(percent=fit.porosity)
