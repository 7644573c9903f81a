"""The paste of a field: what is left when aggregate, air voids and cracks are taken out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fiji_porosity.core.arrays.morphology import dilated, opened
from fiji_porosity.core.field import Field
from fiji_porosity.core.mortar.grains.search import find_grains
from fiji_porosity.core.mortar.voids.air_voids import LEAST_DIAMETER, find_air_voids
from fiji_porosity.core.mortar.voids.cracks import find_cracks
from fiji_porosity.core.mortar.voids.wide_voids import find_wide_voids
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Area, Part, find_area
from fiji_porosity.core.specimen.surface.mounting import without_outside
from fiji_porosity.warnings import mortar as warn

AUTO = "auto"
# In µm: the sieve that parts sand from fines. Hardly any clinker is coarser.
GRAIN_DIAMETER = 63.0
# In pixels. Fewer have no texture to judge.
LEAST_GRAIN = 16
# A share of the paste. Less possible aggregate lowers a porosity of 10 % by under 0.2 points.
_NOTABLE_POSSIBLE = 0.02


def is_auto(aggregate: object) -> bool:
    return isinstance(aggregate, str) and aggregate.strip().lower() == AUTO


def find_paste(
    field: Field,
    options: Options,
    *,
    region: np.ndarray | None,
    aggregate: np.ndarray | str | None,
    outside: np.ndarray | str | None = None,
    pore_threshold: Callable[[Area], float],
) -> Area:
    """The analysed area. `aggregate` is a mask, a label image or "auto", as `outside` may be.

    `pore_threshold` gives the grey value at which voids and cracks are outlined.
    """
    if is_auto(aggregate):
        area = find_aggregate(field, options, region=region, outside=outside)
    else:
        area = find_area(
            field,
            data_bar=options.data_bar,
            region=region,
            aggregate=None if aggregate is None else np.asarray(aggregate),
            aggregate_label=options.aggregate_label,
            leave_out=lambda area: without_outside(area, outside),
        )
    if options.air_voids or options.cracks:
        area = _without_voids_and_cracks(area, options, pore_threshold(area))
    return area


def find_aggregate(
    field: Field,
    options: Options,
    *,
    region: np.ndarray | None = None,
    outside: np.ndarray | str | None = None,
) -> Area:
    """The area less the grains found in it.

    Grains are compared with the paste of the region, but followed beyond it, since their size
    and the ITZ around them do not end there.
    """
    area = find_area(field, data_bar=options.data_bar, region=region)
    area = whole = without_outside(area, outside)
    if region is not None:
        whole = find_area(field, data_bar=len(field.pixels) - area.rows)
        if area.has(Part.OUTSIDE):
            whole = whole.without(Part.OUTSIDE, area.rows_of(Part.OUTSIDE))
    pixel_size = options.pixel_size or field.pixel_size
    diameter = (options.grain_diameter or GRAIN_DIAMETER) / (pixel_size or 1)
    warnings = []
    if diameter < LEAST_GRAIN:
        diameter = LEAST_GRAIN
        warnings.append(warn.SMALL_GRAINS(diameter=diameter))
    if pixel_size is None:
        warnings.append(warn.GRAINS_IN_PIXELS(diameter=diameter))

    analysed = area.image.counted()
    grains, possible = find_grains(
        area.image.pixels,
        whole.image.counted(),
        analysed,
        diameter,
        strict=options.grain_diameter is not None,
    )
    possible &= analysed
    share = np.count_nonzero(possible) / (np.count_nonzero(analysed & ~grains) or 1)
    if share >= _NOTABLE_POSSIBLE:
        warnings.append(warn.MISSED_AGGREGATE(percent=100 * float(share)))
    area = area.without(Part.AGGREGATE, grains).marking(Part.POSSIBLE_AGGREGATE, possible)
    return replace(area, grain_diameter=diameter).warning_of(*warnings)


def _without_voids_and_cracks(area: Area, options: Options, threshold: float) -> Area:
    pixel_size = area.field.pixel_size
    pores, analysed = area.image.at_or_below(threshold), area.image.counted()
    diameter = options.void_diameter / (pixel_size or 1)
    voids = np.zeros_like(pores)
    warnings = []
    if options.air_voids:
        if pixel_size is None:
            warnings.append(warn.VOIDS_IN_PIXELS())
        if diameter < LEAST_DIAMETER:
            diameter = LEAST_DIAMETER
            warnings.append(warn.SMALL_VOIDS(diameter=diameter))
        voids = find_air_voids(pores, analysed, min_diameter=diameter)
    if options.cracks:
        if pixel_size is None:
            warnings.append(warn.CRACKS_IN_PIXELS())
        cracks = find_cracks(pores & ~voids, min_length=options.crack_length / (pixel_size or 1))
        if options.air_voids and options.void_shape == "any":
            # Where a crack runs through a void, the void keeps its own.
            cracks &= ~dilated(opened(pores, diameter / 2), diameter / 2)
        area = area.without(Part.CRACKS, cracks)
        analysed &= ~cracks
    if options.air_voids:
        if options.void_shape == "any":
            voids |= find_wide_voids(pores, analysed, min_diameter=diameter)
        area = area.without(Part.AIR_VOIDS, voids)
    return area.warning_of(*warnings)
