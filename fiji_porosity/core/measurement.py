"""From a field to results: the one path that Python, batch, menus, macros and previews share."""

from functools import partial

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.fit_warnings import porosity_warnings
from fiji_porosity.core.fitter import Fitter, Shared
from fiji_porosity.core.mortar import find_paste
from fiji_porosity.core.mortar.leftovers import mortar_warnings
from fiji_porosity.core.options import Options
from fiji_porosity.core.precedence import as_measured
from fiji_porosity.core.result import Refusal, Result
from fiji_porosity.core.specimen.appearance.judging import appearance_warnings
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.core.specimen.surface.mounting import resin_left_in
from fiji_porosity.core.thresholds.methods import CONTRAST, DEFAULT_METHOD, METHODS
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings.kind import without_repeats


def measure_field(
    field: Field,
    options: Options,
    *,
    region: np.ndarray | None = None,
    aggregate: np.ndarray | str | None = None,
    outside: np.ndarray | str | None = None,
    defer_masks: bool = False,
    shared: Shared | None = None,
) -> dict[str, Result | Refusal]:
    """Run the options' methods on one histogram.

    A method that finds no threshold gives a `Refusal`. If none finds one, that is raised.
    With `defer_masks`, a mask is made only if it is used, so the pixels must not change till then.
    `shared` comes from a `SamplePool`, and holds the thresholds of the field's whole sample.
    """
    area = analysed_area(field, options, region=region, aggregate=aggregate, outside=outside)
    fitter = Fitter(area, options, shared)
    # Mounting resin would pass for a void or an uneven field, so the other checks go without it.
    specimen, resin = (area, ()) if isinstance(outside, str) else resin_left_in(area)
    looks = resin or appearance_warnings(fitter.inkless)
    grains: tuple[str, ...] | None = None

    outcomes: dict[str, Result | Refusal] = {}
    for name in options.methods:
        try:
            fit = fitter.fit(name)
        except PorosityError as error:
            outcomes[name] = Refusal(name, " ".join((str(error), *resin)))
            continue
        # Unless resin has a peak, the threshold hardly matters, and one look serves all methods.
        if fit.has_dark_peak:
            not_paste = mortar_warnings(specimen, options, fit.threshold, dark_peak=True)
        elif grains is None:
            not_paste = grains = mortar_warnings(specimen, options, fit.threshold, dark_peak=False)
        else:
            not_paste = grains
        # The resin's warning comes again, to replace any of its name that knows no remedy.
        doubts = without_repeats(
            (*looks, *not_paste, *fit.warnings, *porosity_warnings(fit), *resin)
        )
        outcomes[name] = result = Result(
            method=name,
            convention=METHODS[name].convention(options.convention),
            pixel_size=area.field.pixel_size,
            warnings=(*area.warnings, *doubts),
            fit=fit,
            area=area,
        )
        if not defer_masks:
            _ = result.mask
    if all(outcome.error for outcome in outcomes.values()):
        raise PorosityError(outcomes[options.methods[-1]].error)
    return outcomes


def analysed_area(
    field: Field,
    options: Options,
    *,
    region: np.ndarray | None = None,
    aggregate: np.ndarray | str | None = None,
    outside: np.ndarray | str | None = None,
) -> Area:
    """The pixels that count, once all that the options leave out is gone."""
    field, region = as_measured(field, options, region, aggregate)
    outline = partial(_outline_threshold, options=options)
    return find_paste(
        field, options, region=region, aggregate=aggregate, outside=outside, pore_threshold=outline
    )


def _outline_threshold(area: Area, options: Options) -> float:
    """One threshold outlines voids and cracks, so that every method reports the same air."""
    fitter = Fitter(area, Options(a=options.a, b=options.b))
    try:
        return fitter.fit(DEFAULT_METHOD).threshold
    except PorosityError:
        if options.threshold is not None:
            return options.threshold
        if CONTRAST not in options.methods:
            raise
        return fitter.fit(CONTRAST).threshold
