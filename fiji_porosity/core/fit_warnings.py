"""Warnings about a threshold, once it has been found."""

from collections.abc import Iterator

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.fit import Fit
from fiji_porosity.core.histograms.diagnosis import grey_text
from fiji_porosity.core.histograms.histogram import Histogram
from fiji_porosity.core.histograms.landmarks import NOTABLE_CLIPPING
from fiji_porosity.warnings import thresholds as warn

_SAMPLED_PIXELS = 20_000
_FEWEST_ROWS = 12
_FEWEST_PORE_PIXELS = 100
# The share of pore pixels that are alone in their row is about that of the area in specks of up to
# four pixels. Clean real pastes have up to 0.15, and a noisy one 0.4 or more.
_MOST_ALONE = 0.32
# In percent, and a judgement. Only the contrast method can measure a young paste.
IMPLAUSIBLE_POROSITY, IMPLAUSIBLE_WHEN_YOUNG = 40, 50
_NEAR_START = 0.1  # of the way from a to b; a judgement
# Two grey levels are worth this share of the porosity, and so many points. On pastes: under 0.25.
UNSTEADY, UNSTEADY_POINTS = 0.4, 0.3


def noise_warnings(image: MaskedImage, threshold: float) -> Iterator[str]:
    """Of a mask that is largely specks of noise, judged from a few of its rows."""
    step = max(1, min(image.count // _SAMPLED_PIXELS, image.shape[0] // _FEWEST_ROWS))
    rows = slice(step // 2, None, step)
    dark, counted = image.at_or_below(threshold, rows).ravel(), image.counted(rows).ravel()
    pores = dark[1:-1] & counted[:-2] & counted[2:]
    count, alone = np.count_nonzero(pores), np.count_nonzero(pores > (dark[:-2] | dark[2:]))
    if count >= _FEWEST_PORE_PIXELS and alone > _MOST_ALONE * count:
        yield warn.NOISE(percent=10 * round(10 * alone / count))


def steadiness_warnings(fit: Fit) -> Iterator[str]:
    """Only levels that occur count, so that stretching the contrast changes nothing."""
    counts, end, pores = fit.counts, fit.construction.bin + 1, fit.pore_pixels
    change = sum(int(side[side > 0][:2].sum()) for side in (counts[:end][::-1], counts[end:])) / 2
    if change > UNSTEADY * pores and change > UNSTEADY_POINTS / 100 * fit.analysed_pixels:
        yield warn.UNSTEADY(percent=100 * change / max(1, pores))


def ink_warnings(recorded: Histogram, threshold: float) -> Iterator[str]:
    """Ink moves no threshold, but it stays in the count, since it may be pores that were drawn."""
    if recorded.ink is None:
        return
    at, clean = recorded.nearest_bin(threshold), recorded.without_ink()
    added = recorded.cumulative[at] / recorded.total - clean.cumulative[at] / clean.total
    if added >= NOTABLE_CLIPPING:
        yield warn.BLACK_MARKS(points=100 * added)


def given_threshold_warnings(fit: Fit) -> Iterator[str]:
    if not fit.a + _NEAR_START * (fit.b - fit.a) < fit.threshold < fit.b:
        threshold, a, b = map(grey_text, (fit.threshold, fit.a, fit.b))
        yield warn.ODD_THRESHOLD(threshold=threshold, a=a, b=b)


def porosity_warnings(fit: Fit) -> Iterator[str]:
    if fit.porosity > (IMPLAUSIBLE_WHEN_YOUNG if fit.resin is not None else IMPLAUSIBLE_POROSITY):
        yield warn.IMPLAUSIBLE(percent=fit.porosity)
