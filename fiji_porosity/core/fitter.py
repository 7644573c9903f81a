"""Any method's threshold for one area. The methods share what they can."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from fiji_porosity.core.contrast.levels import Levels
from fiji_porosity.core.contrast.segmentation import contrast_fit
from fiji_porosity.core.fit import Fit
from fiji_porosity.core.fit_warnings import (
    given_threshold_warnings,
    ink_warnings,
    noise_warnings,
    steadiness_warnings,
)
from fiji_porosity.core.histograms import diagnosis
from fiji_porosity.core.histograms.histogram import Histogram, checked_tally, parted_at
from fiji_porosity.core.histograms.ink import histogram_with_ink, without_ink
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.core.thresholds.methods import CONTRAST, FIXED, METHODS
from fiji_porosity.core.thresholds.thresholder import Given, Thresholder
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings.files import BURNT_TEXT

# By method, what was found in all the fields of a sample, or why nothing was.
Shared = Mapping[str, Fit | Levels | str]


def thresholder_for(histogram: Histogram, options: Options, *, eight_bit: bool) -> Thresholder:
    diagnosis.refuse_far_values(histogram, options.greys, eight_bit=eight_bit)
    given = Given(options.convention, options.a, options.b, options.lower, options.upper)
    return Thresholder(histogram, given, eight_bit=eight_bit)


class Fitter:
    def __init__(self, area: Area, options: Options, shared: Shared | None = None) -> None:
        self._area, self._options, self._shared = area, options, shared or {}
        # Where the file itself tells of lettering, the user is asked to cut it off.
        image, is_told = area.image, BURNT_TEXT.is_among(area.warnings)
        self.inkless, tally = (image, checked_tally(image)) if is_told else without_ink(image)
        self._histogram = histogram_with_ink(image, self.inkless, tally)

    def fit(self, name: str) -> Fit:
        fit = self._found(name)
        more = [*ink_warnings(self._histogram, fit.threshold)]
        if name != CONTRAST:
            more += *noise_warnings(self._area.image, fit.threshold), *steadiness_warnings(fit)
        return replace(fit, warnings=(*fit.warnings, *more)) if more else fit

    def _found(self, name: str) -> Fit:
        shared = self._shared.get(name)
        if isinstance(shared, str):
            raise PorosityError(shared)
        if name == CONTRAST:
            assert not isinstance(shared, Fit)
            return contrast_fit(self._area, self.inkless, self._histogram, self._options, shared)
        if name == FIXED:
            return self._fixed()
        if isinstance(shared, Fit):
            return self._at(shared.threshold, (*shared.warnings, *self._thresholder.warnings))
        return self._thresholder.fit(METHODS[name])

    def _fixed(self) -> Fit:
        threshold = self._options.threshold
        assert threshold is not None
        fit = self._at(threshold, diagnosis.recording_warnings(self._histogram))
        return replace(fit, warnings=(*given_threshold_warnings(fit), *fit.warnings))

    def _at(self, threshold: float, warnings: tuple[str, ...]) -> Fit:
        """The field's own landmarks stay, and show whether it is as bright as the others."""
        area, (a, b) = self._area, self._thresholder.landmarks
        histogram, position = parted_at(self._histogram, threshold, area.image)
        dark_peak = self._thresholder.has_dark_peak
        return Fit.at(
            histogram, position, threshold, a=a, b=b, warnings=warnings, has_dark_peak=dark_peak
        )

    @cached_property
    def _thresholder(self) -> Thresholder:
        eight_bit = self._area.image.dtype == np.uint8
        return thresholder_for(self._histogram, self._options, eight_bit=eight_bit)
