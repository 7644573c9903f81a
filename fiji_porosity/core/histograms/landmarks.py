"""The shape of a histogram: where it starts, and which peak belongs to the hydrates."""

from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.grey_range import OUTLIER_SHARE
from fiji_porosity.core.arrays.peaks import find_peaks
from fiji_porosity.core.arrays.smoothing import smoothed_curve

__all__ = ["Peak", "Shape", "find_shape"]

# The numbers were chosen on the real pastes, with voids, lines and dead pixels painted in.
START_SHARE = 1e-4
# The peak of resin is small, and stands on the rising tail of the pores.
LEAST_PROMINENCE_IN_TAIL = 0.05
# Positions are parts of the way from the start to the main peak. The larger a peak is, the darker
# it must lie to be taken for resin: hydrates beside much clinker are not resin.
DARK_PEAK_POSITION = 0.6
RESIN_POSITION = 0.45
RESIN_MAJORITY, MAJORITY_POSITION = 0.38, 0.25
_LEAST_SOLID = 0.25  # of the pixels lie in peaks above that of resin
_LARGE_PEAK = 0.6  # of the largest
_GAP_BINS = 5  # empty, above a black line
# This share of pixels at the darkest value is more than the tip of the pores.
NOTABLE_CLIPPING = 0.005
# Noise alone leaves 0.3 % of a peak's dark half beyond this many half widths. Pores leave more.
TAIL_IN_HALF_WIDTHS = 2.5
OWN_TAIL_SHARE = 0.02
# Smoothing, in bins: enough to hide the comb that stretching the contrast leaves.
_LEAST_SIGMA, _SIGMAS_TO_THE_SPAN = 1.5, 60
# That span leaves out this share at each end, and a heavy particle can widen it only so far.
_SPAN_TAIL, _MOST_WIDENED = 0.01, 1.5


@dataclass(frozen=True)
class Peak:
    """A peak of the smoothed histogram. It owns the bins from the last valley to `valley`."""

    bin: int
    height: float
    valley: int
    share: float


@dataclass(frozen=True, eq=False)
class Shape:
    """What `find_shape` saw. All positions are bin numbers.

    Attributes
    ----------
    a, b
        Start of the histogram and peak of the hydrates.
    half_width, tail_end
        The hydrates' half width at half height on the dark side, and where the pores' tail ends.
    dark_peak
        The resin of voids or large pores, if it forms a peak.
    other_peaks
        Peaks that are neither that nor the hydrates'.
    smooth
        The smoothed counts.
    fit_counts
        The counts with the dark peak cut down, for the fit only.
    """

    a: int
    b: int
    half_width: int
    tail_end: int
    dark_peak: Peak | None
    other_peaks: tuple[Peak, ...]
    smooth: np.ndarray
    fit_counts: np.ndarray


def find_shape(counts: np.ndarray, *, a: int | None = None, b: int | None = None) -> Shape:
    """Find the landmarks of a histogram. Those that are given are kept."""
    occupied = counts.nonzero()[0]
    first, last = int(occupied[0]), int(occupied[-1])
    # Clipped pixels pile up in the outermost bins, and would pass for a peak.
    unclipped = counts.astype(np.float64)
    unclipped[first] = unclipped[last] = 0
    smooth = _smooth(unclipped)
    cumulative = counts.cumsum()
    start = _start(cumulative)

    peaks = _peaks_with_shares(smooth, cumulative, last)
    hydrates = _hydrate_peak(peaks, start) if b is None else _peak_that_owns(peaks, b)
    b = hydrates.bin if b is None else b
    limit = min(start + DARK_PEAK_POSITION * (b - start), hydrates.bin)
    dark = [peak for peak in peaks if peak.bin < limit and peak.valley < b]
    others = tuple(peak for peak in peaks if peak is not hydrates and peak not in dark)
    below_half = (smooth[: b + 1] <= smooth[b] / 2).nonzero()[0]
    half_width = b - int(below_half[-1]) if below_half.size else b - first
    tail_end = max(0, b - int(TAIL_IN_HALF_WIDTHS * half_width))

    dark_peak = dark[-1] if dark else _clipped_peak(counts, smooth, first, cumulative[-1])
    fit_counts = counts.astype(np.float64)
    if dark_peak is not None:
        valley = dark_peak.valley
        own_tail = cumulative[tail_end] - cumulative[valley]
        # A void or a black line comes on top of the paste's own tail of pores. It may be darker
        # than any of them, and must not drag the start along. Large pores are the tail itself.
        is_added = own_tail > OWN_TAIL_SHARE * (cumulative[b] - cumulative[valley])
        tail = _tail_continued(smooth, valley, tail_end) if is_added else np.full(valley, np.inf)
        fit_counts[:valley] = np.minimum(
            counts[:valley], _most_counts(tail, smooth, start, dark_peak)
        )
        start = _start(fit_counts.cumsum()) if is_added else start
    a = start if a is None else a
    return Shape(a, b, half_width, tail_end, dark_peak, others, smooth, fit_counts)


def _start(cumulative: np.ndarray) -> int:
    # More than one pixel, so that a dead pixel cannot set the start of a small selection either.
    return int(cumulative.searchsorted(max(1.5, START_SHARE * cumulative[-1])))


def _smooth(counts: np.ndarray) -> np.ndarray:
    cumulative = counts.cumsum()
    shares = np.array([_SPAN_TAIL, 1 - OUTLIER_SHARE, 1 - _SPAN_TAIL])
    dark, usual, bright = cumulative.searchsorted(shares * cumulative[-1])
    span = min(bright - dark, _MOST_WIDENED * (usual - dark))
    return smoothed_curve(counts, max(_LEAST_SIGMA, span / _SIGMAS_TO_THE_SPAN))


def _peaks_with_shares(smooth: np.ndarray, cumulative: np.ndarray, last: int) -> list[Peak]:
    """The peaks that stand clear of their neighbours, from dark to bright."""
    tops, valleys = find_peaks(smooth, LEAST_PROMINENCE_IN_TAIL)
    peaks, below = [], 0.0
    for top, valley in zip(tops, [*valleys, last - 1], strict=True):
        up_to = float(cumulative[valley] / cumulative[-1])
        peaks.append(Peak(top, float(smooth[top]), valley, up_to - below))
        below = up_to
    return [peak for peak in peaks if peak.share >= START_SHARE]


def _hydrate_peak(peaks: list[Peak], start: int) -> Peak:
    """The darkest large peak that is not resin. Sand or clinker may be taller."""
    solid = [peak for peak in peaks if not _is_resin(peak, peaks, start)]
    largest = max(peak.share for peak in solid)
    return next(peak for peak in solid if peak.share >= _LARGE_PEAK * largest)


def _is_resin(peak: Peak, peaks: list[Peak], start: int) -> bool:
    brighter = [other for other in peaks if other.bin > peak.bin]
    if sum(other.share for other in brighter) < _LEAST_SOLID:
        return False
    main = max(brighter, key=lambda other: other.share)
    position = RESIN_POSITION if peak.share < RESIN_MAJORITY else MAJORITY_POSITION
    return peak.bin - start < position * (main.bin - start)


def _peak_that_owns(peaks: list[Peak], position: int) -> Peak:
    return next((peak for peak in peaks if position <= peak.valley), peaks[-1])


def _clipped_peak(counts: np.ndarray, smooth: np.ndarray, first: int, total: int) -> Peak | None:
    """The darkest bin, if it is a peak of its own: a clipped void, a black line or a border."""
    valley = min(first + 1, len(counts) - 1)
    excess = counts[first] - max(counts[valley], smooth[valley])
    is_detached = excess > START_SHARE * total > counts[valley : valley + _GAP_BINS].sum()
    if excess < NOTABLE_CLIPPING * total and not is_detached:
        return None
    return Peak(first, float(counts[first]), valley, float(counts[first] / total))


def _most_counts(tail: np.ndarray, smooth: np.ndarray, start: int, dark_peak: Peak) -> np.ndarray:
    """The most that the fit may see in the bins that the dark peak hides."""
    if dark_peak.share < NOTABLE_CLIPPING:
        # So small a peak may be the tip of the pores. Only what lies beyond their tail goes.
        return np.where(tail > 0, np.inf, 0)
    # A large peak raises its own valley. Cut level with that, it would still tilt the lines.
    valley = dark_peak.valley
    rise = (np.arange(valley) - start + 1) / max(1, valley - start + 1)
    return np.minimum(tail, smooth[valley] * rise.clip(0, 1))


def _tail_continued(smooth: np.ndarray, valley: int, tail_end: int) -> np.ndarray:
    """The bins below the valley, as the visible tail points to them."""
    # In real pastes, the cube root of the tail is about straight.
    visible = np.cbrt(smooth[valley : (valley + 3 * tail_end) // 4 + 2])
    slope = ((visible[1:] - visible[0]) / np.arange(1, len(visible))).max(initial=0)
    return np.clip(visible[0] - slope * np.arange(valley, 0, -1), 0, None) ** 3
