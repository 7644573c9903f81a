"""The greys of the phases: peaks in the histogram of flat pixels, where mixed ones fade.

The constants were chosen on known truth. docs/contrast.md says what each rule earns.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fiji_porosity.core.arrays.grey_range import grey_range
from fiji_porosity.core.arrays.peaks import find_peaks
from fiji_porosity.core.arrays.sampling import quantile
from fiji_porosity.core.arrays.smoothing import smoothed_curve
from fiji_porosity.core.contrast.survey import Samples

# The histogram covers twice the range of the greys, and is smoothed by 2 % of that range.
_BINS, _SMOOTHING_BINS = 300, 3
# A pixel's weight falls to 0 where its gradient plus its Laplacian reach their median.
_FLAT_QUANTILE = 0.5
# As a share of the range. Beside much smooth resin and clinker, mottled hydrates must stay flat.
_LEAST_FLAT_LIMIT = 0.05
# A phase has this share of all pixels, and of the flat ones.
LEAST_SHARE = 0.01
# The hydrates have at least this share of the pixels of the largest phase, such as sand.
_LARGE = 0.4
# The darkest pores lie no further below a peak of resin than this share of the step to the next
# phase. Unfilled holes in a real C3S paste lie at 0.3.
RESIN_REACH = 0.4
# A dark phase with more of the pixels is the hydrates of a paste without pores, unless it is
# also nearer to black than this share of the next phase's grey.
MOST_RESIN, _NEAR_BLACK = 0.55, 0.4
# One with over the first share is resin only if the next phase lies this share of the way to the
# brightest. Otherwise the two are solids, such as hydrates and slag.
_SOME_RESIN, _WIDE_GAP = 0.35, 0.42
_HALF_WIDTH_IN_SIGMAS = 1.177


@dataclass(frozen=True)
class PhasePeak:
    """One phase.

    Attributes
    ----------
    grey, width
        The top of the peak, and its standard deviation as judged from the dark side.
    flat_share, share
        Its share of the flat pixels, and of all pixels between the valleys on either side.
    """

    grey: float
    width: float
    flat_share: float
    share: float

    @property
    def least_share(self) -> float:
        return min(self.flat_share, self.share)


def phase_peaks(samples: Samples) -> list[PhasePeak]:
    """From dark to bright. There is at least one."""
    greys = grey_range(samples.greys[::4])
    span = greys.span or float(np.ptp(samples.greys)) or 1.0
    start, step = greys.dark - span / 2, 2 * span / _BINS
    bins = ((samples.greys - start) / step).clip(0, _BINS - 1).astype(np.intp)
    unevenness = samples.gradients + np.abs(samples.laplacians)
    limit = max(quantile(unevenness[::4], _FLAT_QUANTILE), _LEAST_FLAT_LIMIT * span)
    weights = 1 - np.minimum(unevenness / limit, 1) ** 2
    counts, flat_counts = np.bincount(bins, None, _BINS), np.bincount(bins, weights, _BINS)
    flat_counts[[0, -1]] = 0
    curve = smoothed_curve(flat_counts, _SMOOTHING_BINS)

    peaks = []
    for first, end in pairwise([0, *find_peaks(curve)[1], _BINS]):
        centre, width = _centre_and_width(curve[first:end])
        flat_share = float(flat_counts[first:end].sum() / flat_counts.sum())
        share = float(counts[first:end].sum() / counts.sum())
        grey = start + (first + centre + 0.5) * step
        peaks.append(PhasePeak(grey, width * step, flat_share, share))
    return [peak for peak in peaks if peak.least_share >= LEAST_SHARE] or peaks


def hydrates_peak(peaks: list[PhasePeak], samples: Samples, darkest: float) -> PhasePeak:
    """The darkest large peak that is not resin. `darkest` is the grey of the darkest pores."""
    hydrates = _darkest_large(peaks)
    while brighter := [peak for peak in peaks if peak.grey > hydrates.grey]:
        following = _darkest_large(brighter)
        if not _is_resin(hydrates.grey, following.grey, darkest, samples):
            break
        hydrates = following
    return hydrates


def resin_peak(peaks: list[PhasePeak], darkest: float, hydrates: float) -> PhasePeak | None:
    """The one that wide pores make, if any."""
    dark = [
        peak
        for peak in peaks
        if peak.grey < hydrates and peak.grey - darkest < RESIN_REACH * (hydrates - peak.grey)
    ]
    return max(dark, key=lambda peak: peak.flat_share, default=None)


def _darkest_large(peaks: list[PhasePeak]) -> PhasePeak:
    largest = max(peak.share for peak in peaks)
    return next(peak for peak in peaks if peak.share >= _LARGE * largest)


def _is_resin(grey: float, following: float, darkest: float, samples: Samples) -> bool:
    """Resin has no pores below it, and lies far from the next phase."""
    gap = following - grey
    if grey - darkest > RESIN_REACH * gap:
        return False
    share = float(np.mean(samples.greys < grey + gap / 2))
    if share > MOST_RESIN:
        return grey < _NEAR_BLACK * following
    return share < _SOME_RESIN or gap > _WIDE_GAP * (grey_range(samples.greys[::4]).bright - grey)


def _centre_and_width(curve: np.ndarray) -> tuple[float, float]:
    """In bins. The centre is that of the peak's upper half, which is steadier than its tip."""
    top = int(curve.argmax())
    upper = (curve - curve[top] / 2).clip(0)
    centre = float(upper @ np.arange(len(curve)) / upper.sum())
    half = np.interp(curve[top] / 2, np.maximum.accumulate(curve[: top + 1]), np.arange(top + 1))
    return centre, max(1.0, (centre - float(half)) / _HALF_WIDTH_IN_SIGMAS)
