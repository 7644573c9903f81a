"""The peaks of a smoothed histogram."""

import numpy as np

# A peak stands this far above its valley, as a share of its own height. Less is a shoulder.
LEAST_PROMINENCE = 0.2
# Standard deviations of a count, whose variance is the count itself.
_COUNTING_NOISE = 2


def find_peaks(
    curve: np.ndarray, in_dark_tail: float = LEAST_PROMINENCE
) -> tuple[list[int], list[int]]:
    """The bins of the peaks that stand clear of their neighbours, and of the valleys between.

    `in_dark_tail` is the least prominence of a peak below one that is over twice as high.
    """
    heights, inner = curve.tolist(), curve[1:-1]
    maxima = ((inner > curve[:-2]) & (inner >= curve[2:])).nonzero()[0] + 1
    tops: list[int] = []
    valleys: list[int] = []
    for top in maxima.tolist() or [int(curve.argmax())]:
        while tops:
            valley = tops[-1] + int(curve[tops[-1] : top].argmin())
            lower = min(heights[tops[-1]], heights[top])
            is_in_tail = heights[tops[-1]] < heights[top] / 2
            prominence = in_dark_tail if is_in_tail else LEAST_PROMINENCE
            if lower - heights[valley] > max(prominence * lower, _COUNTING_NOISE * lower**0.5):
                valleys.append(valley)
                break
            top = max(tops.pop(), top, key=heights.__getitem__)
            del valleys[len(tops) - 1 :]
        tops.append(top)
    return tops, valleys
