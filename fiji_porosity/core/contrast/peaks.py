"""The greys of the phases: peaks in the histogram of flat pixels, where mixed ones fade."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fiji_porosity.core.arrays.peaks import find_peaks
from fiji_porosity.core.arrays.smoothing import smoothed_curve
from fiji_porosity.core.contrast.survey import Survey

_BINS = 200
_SMOOTHING_BINS = 2.2
_FLAT_SHARE = 0.3
# Beside much smooth resin and clinker, mottled hydrates must still count as flat.
_FLAT_OF_RANGE = 0.025
_LEAST_FLAT_SHARE, _SUBSTANTIAL = 0.002, 0.02
# As a share of the largest peak.
_LARGE = 0.4


@dataclass(frozen=True)
class PhasePeak:
    """One phase.

    Attributes
    ----------
    grey, width
        The top of the peak, and its standard deviation as judged from the dark side.
    spread
        The width less what smoothing the histogram added to it.
    flat_share, share
        Its share of the flat pixels, and of all pixels between the valleys on either side.
    """

    grey: float
    width: float
    spread: float
    flat_share: float
    share: float


def phase_peaks(survey: Survey) -> list[PhasePeak]:
    """From dark to bright."""
    dark, span = _range(survey)
    start, step = dark - 0.1 * span, 1.2 * span / _BINS
    bins = ((survey.greys - start) / step).clip(0, _BINS - 1).astype(np.intp)
    weights = _flatness(survey, span)
    counts, flat_counts = np.bincount(bins, None, _BINS), np.bincount(bins, weights, _BINS)
    flat_counts[[0, -1]] = 0
    curve = smoothed_curve(flat_counts, _SMOOTHING_BINS)

    peaks = []
    for first, end in pairwise([0, *find_peaks(curve)[1], _BINS]):
        centre, width = _centre_and_width(curve, first, end)
        flat_share = float(flat_counts[first:end].sum() / flat_counts.sum())
        share = float(counts[first:end].sum() / counts.sum())
        grey, spread = start + (centre + 0.5) * step, max(0, width**2 - _SMOOTHING_BINS**2) ** 0.5
        peaks.append(PhasePeak(grey, width * step, spread * step, flat_share, share))
    return [peak for peak in peaks if peak.flat_share >= _LEAST_FLAT_SHARE]


def flatness(survey: Survey) -> np.ndarray:
    """For each pixel of the survey, from 1 where it is level to 0 on a wall or a speck."""
    return _flatness(survey, _range(survey)[1])


def hydrates_peak(peaks: list[PhasePeak], survey: Survey, floor: float) -> PhasePeak:
    """The darkest large peak that is not resin. `floor` is the grey of the darkest pores."""
    hydrates = _darkest_large(peaks)
    while brighter := [peak for peak in peaks if peak.grey > hydrates.grey]:
        following = _darkest_large(brighter)
        if not _is_resin(hydrates, following, floor, survey):
            break
        hydrates = following
    return hydrates


def resin_peak(peaks: list[PhasePeak], floor: float, hydrates: float) -> PhasePeak | None:
    limit = floor + 0.3 * (hydrates - floor)
    dark = [p for p in peaks if p.grey < limit and min(p.share, p.flat_share) >= _SUBSTANTIAL]
    return max(dark, key=lambda peak: peak.flat_share, default=None)


def _range(survey: Survey) -> tuple[float, float]:
    dark, bright = np.quantile(_some(survey.greys), [0.002, 0.998]).tolist()
    return dark, bright - dark or survey.brightest - survey.darkest


def _flatness(survey: Survey, span: float) -> np.ndarray:
    unevenness = survey.slopes + survey.bends
    flat = max(float(np.quantile(_some(unevenness), _FLAT_SHARE)), _FLAT_OF_RANGE * span)
    return (1 - (unevenness / (1.5 * flat)) ** 2).clip(0)


def _some(values: np.ndarray) -> np.ndarray:
    return values[:: max(1, len(values) // 10_000)]


def _darkest_large(peaks: list[PhasePeak]) -> PhasePeak:
    """Clinker or sand may be the larger."""
    peaks = [peak for peak in peaks if peak.flat_share >= _SUBSTANTIAL] or peaks
    largest = max(peak.share for peak in peaks)
    return next(peak for peak in peaks if peak.share >= _LARGE * largest)


def _is_resin(peak: PhasePeak, following: PhasePeak, floor: float, survey: Survey) -> bool:
    """Resin has no pores below it, and lies far from the next phase."""
    gap = following.grey - peak.grey
    if peak.grey - floor > 0.45 * gap:
        return False
    share = float(np.mean(survey.greys < peak.grey + gap / 2))
    if share > 0.55:
        # Mostly resin, or a paste without pores? Only nearness to black can tell.
        return peak.grey < 0.4 * following.grey
    brightest = float(np.quantile(survey.greys[::8], 0.99))
    return share < 0.35 or gap > 0.42 * (brightest - peak.grey)


def _centre_and_width(curve: np.ndarray, first: int, end: int) -> tuple[float, float]:
    """In bins. The centre is that of the peak's upper part, which is steadier than its tip."""
    own = curve[first:end]
    top = int(own.argmax())
    upper = (own - 0.7 * own[top]).clip(0)
    centre = float(upper @ np.arange(len(own)) / upper.sum())
    half = np.interp(own[top] / 2, np.maximum.accumulate(own[: top + 1]), np.arange(top + 1))
    return first + centre, max(1.0, (centre - float(half)) / 1.177)
