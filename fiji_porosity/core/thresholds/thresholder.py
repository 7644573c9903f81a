"""From a histogram to a threshold: landmarks, checks, a method's rule, and back to grey values."""

from dataclasses import dataclass, replace

import numpy as np

from fiji_porosity.core.fit import Fit
from fiji_porosity.core.histograms import diagnosis
from fiji_porosity.core.histograms.curve import Curve, Section
from fiji_porosity.core.histograms.diagnosis import grey_text
from fiji_porosity.core.histograms.histogram import Histogram
from fiji_porosity.core.histograms.landmarks import find_shape
from fiji_porosity.core.thresholds import published
from fiji_porosity.core.thresholds.methods import Method
from fiji_porosity.errors import PorosityError


@dataclass(frozen=True)
class Given:
    """The user's own choices for the paper's methods, as the options of the same names."""

    convention: str
    a: float | None
    b: float | None
    lower: tuple[float, float] | None
    upper: tuple[float, float] | None


class Thresholder:
    """A histogram with its landmarks, ready for any number of methods."""

    def __init__(self, histogram: Histogram, given: Given, *, eight_bit: bool) -> None:
        self._given = given
        self._eight_bit = eight_bit
        diagnosis.refuse_a_mask(histogram)
        greys = given.a, given.b, *(given.lower or ()), *(given.upper or ())
        self._histogram = histogram = histogram.covering([g for g in greys if g is not None])
        self._given_a = None if given.a is None else histogram.nearest_bin(given.a)
        self._given_b = None if given.b is None else histogram.nearest_bin(given.b)
        self._specimen = specimen = histogram.without_ink()
        self._shape = find_shape(specimen.counts, a=self._given_a, b=self._given_b)
        self.warnings = diagnosis.histogram_warnings(specimen, self._shape)
        self.has_dark_peak = diagnosis.has_dark_peak(specimen, self._shape)
        self._whole_curve = self._curve_of(specimen.counts)

    @property
    def landmarks(self) -> tuple[float, float]:
        return self._greys(self._whole_curve)

    def fit(self, method: Method) -> Fit:
        histogram, warnings = self._histogram, self.warnings
        assert method.robust is not None
        if self._given.b is None:
            diagnosis.refuse_resin_as_peak(self._specimen, self._shape)
        if method.published is not None and self._given.convention == "published":
            rule, curve = method.published, self._published_curve()
            warnings += (*diagnosis.published_warnings(histogram, self._shape, curve.a, curve.b),)
        else:
            rule, curve = method.robust, self._robust_curve(method)
        diagnosis.refuse_close_landmarks(histogram, curve.a, curve.b)
        found = rule(curve)

        a, b = self._greys(curve)
        if not (curve.a <= found.bin <= curve.b and a <= histogram.levels[found.bin] <= b):
            raise PorosityError(
                f"No threshold: {method.label} lands outside a = {grey_text(a)} to "
                f"b = {grey_text(b)}. Check a, b and any sections on the plot."
            )
        threshold, dark_peak = histogram.levels.item(found.bin), self.has_dark_peak
        return Fit(threshold, a, b, warnings, histogram, curve, found, has_dark_peak=dark_peak)

    def _greys(self, curve: Curve) -> tuple[float, float]:
        levels, given = self._histogram.levels, self._given
        return (
            levels[curve.a].item() if given.a is None else given.a,
            levels[curve.b].item() if given.b is None else given.b,
        )

    def _robust_curve(self, method: Method) -> Curve:
        shape, curve = self._shape, self._whole_curve
        if method.takes_sections:
            # Sections step around a dark peak, so they are fitted to the curve as it is.
            return replace(
                curve,
                half_width=shape.half_width,
                dark_peak=shape.dark_peak.bin if shape.dark_peak else 0,
                lower=self._section(self._given.lower),
                upper=self._section(self._given.upper),
            )
        return self._curve_of(shape.fit_counts)

    def _curve_of(self, counts: np.ndarray) -> Curve:
        # No rule depends on the curve's height. Raised, it meets the true curve in a plot.
        b, cumulative = self._shape.b, counts.cumsum(dtype=float)
        cumulative += self._histogram.cumulative[b] - cumulative[b]
        return Curve(counts.astype(float), cumulative, self._shape.a, b)

    def _published_curve(self) -> Curve:
        if not self._eight_bit:
            raise PorosityError(
                "The published convention takes 8-bit images only. Use the robust convention."
            )
        a, b = published.landmarks(self._histogram.counts)
        return replace(
            self._curve_of(self._histogram.counts),
            a=a if self._given_a is None else self._given_a,
            b=b if self._given_b is None else self._given_b,
        )

    def _section(self, ends: tuple[float, float] | None) -> Section | None:
        if ends is None:
            return None
        return self._histogram.nearest_bin(ends[0]), self._histogram.nearest_bin(ends[1])
