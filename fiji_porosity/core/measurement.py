"""From a field to results: the one path that Python, batch, menus, macros and previews share."""

from dataclasses import replace

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.fitting import Fitter, Shared
from fiji_porosity.core.options import Options
from fiji_porosity.core.result import Refusal, Result
from fiji_porosity.core.specimen.area import Area, find_area
from fiji_porosity.core.thresholds.diagnosis import porosity_warnings
from fiji_porosity.core.thresholds.methods import DEFAULT_METHOD, METHODS
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import mortar as warn


def measure_field(
    field: Field,
    options: Options,
    *,
    region: np.ndarray | None = None,
    aggregate: np.ndarray | None = None,
    defer_masks: bool = False,
    shared: Shared | None = None,
) -> dict[str, Result | Refusal]:
    """Run the options' methods on one histogram.

    A method that finds no threshold gives a `Refusal`. If none finds one, that is raised.
    With `defer_masks`, a mask is made only if it is used, so the pixels must not change till then.
    `shared` comes from a `SamplePool`, and holds the thresholds of the field's whole sample.
    """
    pixel_size = options.pixel_size or field.pixel_size
    area = analysed_area(field, options, region=region, aggregate=aggregate)
    fitter = Fitter(area, options, shared)

    outcomes: dict[str, Result | Refusal] = {}
    for name in options.methods:
        try:
            fit = fitter.fit(name)
        except PorosityError as error:
            outcomes[name] = Refusal(name, str(error))
            continue
        outcomes[name] = result = Result(
            method=name,
            convention=METHODS[name].convention(options.convention),
            pixel_size=pixel_size,
            warnings=(*area.warnings, *fit.warnings, *porosity_warnings(fit)),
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
    aggregate: np.ndarray | None = None,
) -> Area:
    """The pixels that count, once all that the options leave out is gone."""
    area = find_area(
        field,
        data_bar=options.data_bar,
        region=region,
        aggregate=aggregate,
        aggregate_label=options.aggregate_label,
    )
    if options.air_voids:
        area = _without_air_voids(area, options, options.pixel_size or field.pixel_size)
    return area


def _without_air_voids(area: Area, options: Options, pixel_size: float | None) -> Area:
    from fiji_porosity.core.specimen import air_voids  # needs SciPy, which is slow to load

    diameter = options.void_diameter / (pixel_size or 1)
    warnings = []
    if pixel_size is None:
        warnings.append(warn.VOIDS_IN_PIXELS())
    if diameter < air_voids.LEAST_DIAMETER:
        diameter = air_voids.LEAST_DIAMETER
        warnings.append(warn.SMALL_VOIDS(diameter=diameter))
    # One method finds the voids for all, so that every method reports the same air content.
    outline = Fitter(area, Options(a=options.a, b=options.b)).fit(DEFAULT_METHOD)
    voids = np.zeros(area.field.pixels.shape, bool)
    voids[: area.rows] = air_voids.find_air_voids(
        area.at_or_below(outline.threshold)[: area.rows],
        area.analysed()[: area.rows],
        min_diameter=diameter,
    )
    return replace(area, warnings=(*area.warnings, *warnings)).without_air_voids(voids)
