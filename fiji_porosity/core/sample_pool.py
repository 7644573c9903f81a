"""One threshold from all the fields of a sample, as if they were one image."""

from dataclasses import dataclass, replace

import numpy as np

from fiji_porosity.core.contrast.levels import Levels, find_levels
from fiji_porosity.core.contrast.survey import Survey, pooled, survey_field
from fiji_porosity.core.field import Field
from fiji_porosity.core.fit import Fit
from fiji_porosity.core.fitter import Shared, thresholder_for
from fiji_porosity.core.histograms import diagnosis
from fiji_porosity.core.histograms.histogram import histogram_of
from fiji_porosity.core.histograms.ink import without_ink
from fiji_porosity.core.histograms.tally import Tally, joined
from fiji_porosity.core.measurement import analysed_area
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.core.thresholds.methods import CONTRAST, FIXED, METHODS
from fiji_porosity.errors import PorosityError

_MOST_KEPT_APART = 16


@dataclass(frozen=True, eq=False)
class Contribution:
    """What a pool keeps of one field. It holds no image."""

    tally: Tally
    survey: Survey | None
    resins: tuple[float, ...]  # the grey of each field's mounting resin


class SamplePool:
    """Add each field, then give what `finish` returns to `measure_field`. Memory is bounded."""

    def __init__(self, options: Options, *, phases: bool = False) -> None:
        # The clinker's threshold comes from the greys that the contrast method finds.
        self._options = (
            replace(options, method=f"{options.method},{CONTRAST}") if phases else options
        )
        self._parts: list[Contribution] = []

    def add(self, field: Field, **masks: np.ndarray | str | None) -> None:
        self.include(self.look(analysed_area(field, self._options, **masks)))  # type: ignore[arg-type]

    def look(self, area: Area) -> Contribution:
        """The slow half of `add`, which threads may run together."""
        inkless, tally = without_ink(area.image)
        diagnosis.refuse_a_mask(histogram_of(tally))
        needs_survey = CONTRAST in self._options.methods
        resins = () if area.resin is None else (area.resin,)
        return Contribution(tally, survey_field(inkless) if needs_survey else None, resins)

    def include(self, part: Contribution) -> None:
        own = part.tally.values.dtype
        if self._parts and own != (others := self._parts[0].tally.values.dtype):
            raise mixed_depths(own, others)
        self._parts.append(part)
        if len(self._parts) > _MOST_KEPT_APART:
            self._parts = [self._joined()]

    def finish(self) -> Shared:
        methods = [name for name in self._options.methods if name != FIXED]
        if not self._parts:
            return {}
        whole = self._joined()
        shared: dict[str, Fit | Levels | str] = {}
        for name in methods:
            try:
                shared[name] = self._find(name, whole)
            except PorosityError as error:
                shared[name] = f"{error} This concerns all the fields of the sample together."
        return shared

    def _find(self, name: str, whole: Contribution) -> Fit | Levels:
        options = self._options
        if name == CONTRAST and whole.survey:
            resin = options.resin
            if resin is None and whole.resins:
                resin = float(np.median(whole.resins))
            return find_levels(whole.survey, resin=resin, b=options.b)
        eight_bit = whole.tally.values.dtype == np.uint8
        thresholder = thresholder_for(histogram_of(whole.tally), options, eight_bit=eight_bit)
        return thresholder.fit(METHODS[name])

    def _joined(self) -> Contribution:
        surveys = [part.survey for part in self._parts if part.survey]
        tally = joined([part.tally for part in self._parts])
        resins = tuple(grey for part in self._parts for grey in part.resins)
        return Contribution(tally, pooled(surveys) if surveys else None, resins)


def mixed_depths(own: np.dtype, shared: np.dtype) -> PorosityError:
    return PorosityError(
        f"Mixed bit depths: this field is {_depth(own)} and the sample's threshold is for "
        f"{_depth(shared)} fields. Keep each depth in a folder of its own, do not convert a field "
        "in a macro, or use threshold_per=field."
    )


def _depth(dtype: np.dtype) -> str:
    kind = {"f": " floating-point", "i": " signed"}.get(dtype.kind, "")
    return f"{8 * dtype.itemsize}-bit{kind}"
