"""A threshold with its construction, in the image's units, so that no plot fits anything again."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fiji_porosity.core.arrays.blocks import Rows
from fiji_porosity.core.histograms.curve import Construction, Curve
from fiji_porosity.core.histograms.histogram import Histogram


@dataclass(frozen=True)
class FittedLine:
    """``percent = intercept + slope * grey``, made for the grey values in `section`."""

    section: tuple[float, float]
    slope: float
    intercept: float

    def at(self, grey: float) -> float:
        return self.intercept + self.slope * grey


@dataclass(frozen=True, eq=False)
class Fit:
    """How a method arrived at its threshold.

    Attributes
    ----------
    resin, threshold_range, smoothing
        For the contrast method: the resin's grey, how far down and up the threshold could as
        well lie, and the sigma of the Gaussian filter before it, in pixels.
    pores
        The mask, where the threshold is one of filtered pixels. The histogram is then theirs too.
    has_dark_peak
        Whether resin has a peak of its own, as a void or wide pores give it.
    """

    threshold: float
    a: float
    b: float
    warnings: tuple[str, ...]
    histogram: Histogram
    curve: Curve
    construction: Construction
    resin: float | None = None
    threshold_range: tuple[float, float] | None = None
    smoothing: float = 0.0
    pores: Rows | None = None
    has_dark_peak: bool = False

    @classmethod
    def at(cls, histogram: Histogram, position: int, threshold: float, **rest: Any) -> Self:
        """For a threshold that no rule drew on this histogram. It ends the bin at `position`."""
        counts = histogram.counts.astype(float)
        a, b = histogram.nearest_bin(rest["a"]), histogram.nearest_bin(rest["b"])
        curve = Curve(counts, counts.cumsum(), a, b)
        found = Construction(position)
        return cls(threshold, histogram=histogram, curve=curve, construction=found, **rest)

    @property
    def levels(self) -> np.ndarray:
        """The grey value of each bin."""
        last = self.histogram.levels[-2] + self.histogram.step
        # The last bin also holds far outliers, which must not stretch a plot's axis.
        return np.append(self.histogram.levels[:-1], min(last, self.histogram.levels[-1]))

    @property
    def counts(self) -> np.ndarray:
        """Analysed pixels in each bin."""
        return self.histogram.counts

    @property
    def cumulative(self) -> np.ndarray:
        """Percent of the analysed pixels at or below each level."""
        return 100 * self.histogram.cumulative / self.analysed_pixels

    @property
    def fitted_cumulative(self) -> np.ndarray:
        """The curve that the method saw. It differs from `cumulative` across a dark peak."""
        return 100 * self.curve.cumulative / self.analysed_pixels

    @property
    def lines(self) -> tuple[FittedLine, ...]:
        """The method's lines along the cumulative curve, the darker first."""
        levels, scale = self.levels, 100 / self.analysed_pixels
        lines = []
        for line in self.construction.lines:
            last = min(line.last, len(levels) - 1)
            slope = scale * line.slope / self.histogram.step
            intercept = scale * line.at(last) - slope * float(levels[last])
            lines.append(
                FittedLine((levels[line.first].item(), levels[last].item()), slope, intercept)
            )
        return tuple(lines)

    @property
    def scores(self) -> tuple[np.ndarray, np.ndarray] | None:
        """Grey values and the distance or error at each, for methods that try every level."""
        scores, first = self.construction.scores, self.construction.first_scored
        return None if scores is None else (self.levels[first : first + len(scores)], scores)

    @property
    def analysed_pixels(self) -> int:
        return self.histogram.total

    @property
    def pore_pixels(self) -> int:
        return self.histogram.cumulative.item(self.construction.bin)

    @property
    def porosity(self) -> float:
        return 100 * self.pore_pixels / self.analysed_pixels

    @property
    def sensitivity(self) -> float:
        """Half the change in porosity from two bins below the threshold to two above."""
        position = self.construction.bin
        within = self.counts[max(0, position - 1) : position + 3].sum()
        return 50 * int(within) / self.analysed_pixels

    @property
    def porosity_range(self) -> tuple[float, float] | None:
        if self.threshold_range is None:
            return None
        # A whole grey value stands for all that round to it.
        levels = self.histogram.levels + (0.5 if self.histogram.levels.dtype.kind == "i" else 0)
        low, high = np.interp(self.threshold_range, levels, self.cumulative, left=0).tolist()
        return min(low, self.porosity), max(high, self.porosity)
