"""The range of an image's greys, which a few extreme pixels cannot set."""

from typing import NamedTuple

import numpy as np

# Left out at each end. A heavy particle of 1 %, lettering and hot pixels together cover less.
OUTLIER_SHARE = 0.025


class GreyRange(NamedTuple):
    """The ends and the middle of the central 95 % of the greys.

    Scarce pores lie below `dark`, and scarce clinker above `bright`, so these are no phase's grey.
    """

    dark: float
    median: float
    bright: float

    @property
    def span(self) -> float:
        return self.bright - self.dark


def grey_range(sample: np.ndarray) -> GreyRange:
    """Of the values that are not NaN, or all 0 without any. They are sorted, so give a sample."""
    greys = np.sort(sample[~np.isnan(sample)])
    if not greys.size:
        return GreyRange(0.0, 0.0, 0.0)
    tail = int(OUTLIER_SHARE * greys.size)
    return GreyRange(*(float(greys[rank]) for rank in (tail, greys.size // 2, -1 - tail)))
