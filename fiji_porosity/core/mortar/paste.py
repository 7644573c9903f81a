"""The paste of a field: what is left when aggregate, air voids and cracks are taken out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.field import Field
from fiji_porosity.core.mortar.grains.search import find_grains
from fiji_porosity.core.mortar.voids.air_voids import LEAST_DIAMETER
from fiji_porosity.core.mortar.voids.search import find_voids_and_cracks
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Area, Part, find_area
from fiji_porosity.core.specimen.surface.mounting import without_outside
from fiji_porosity.errors import plain_memory_error
from fiji_porosity.warnings import mortar as warn

AUTO = "auto"
# In µm: the sieve that parts sand from fines. Hardly any clinker is coarser.
GRAIN_DIAMETER = 63.0
# In pixels. Fewer have no texture to judge.
LEAST_GRAIN = 16
# A share of the area. An error of less moves a porosity of 10 % by under 0.2 points.
_NOTABLE = 0.02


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


@plain_memory_error()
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

    grains = find_grains(whole, area.image, diameter, strict=options.grain_diameter is not None)
    before = max(1, area.image.count)
    area = area.without(Part.AGGREGATE, grains.aggregate)
    possible = area.image.counted_in(pack(grains.possible))
    if grains.may_be_paste and (share := area.left_out[Part.AGGREGATE] / before) >= _NOTABLE:
        warnings.append(warn.PASTE_AS_AGGREGATE(percent=100 * share))
    elif (share := possible.count / max(1, area.image.count)) >= _NOTABLE:
        warnings.append(warn.MISSED_AGGREGATE(percent=100 * share))
    area = area.marking(Part.POSSIBLE_AGGREGATE, possible)
    return replace(area, grain_diameter=diameter).warning_of(*warnings)


def _without_voids_and_cracks(area: Area, options: Options, threshold: float) -> Area:
    pixel_size = area.field.pixel_size
    diameter = length = None
    warnings = []
    if options.air_voids:
        diameter = options.void_diameter / (pixel_size or 1)
        if pixel_size is None:
            warnings.append(warn.VOIDS_IN_PIXELS())
        if diameter < LEAST_DIAMETER:
            diameter = LEAST_DIAMETER
            warnings.append(warn.SMALL_VOIDS(diameter=diameter))
    if options.cracks:
        length = options.crack_length / (pixel_size or 1)
        if pixel_size is None:
            warnings.append(warn.CRACKS_IN_PIXELS())
    voids, cracks = find_voids_and_cracks(
        area, threshold, diameter, length, any_shape=options.void_shape == "any"
    )
    if options.cracks:
        area = area.without(Part.CRACKS, area.image.counted_in(pack(cracks)))
    if options.air_voids:
        area = area.without(Part.AIR_VOIDS, area.image.counted_in(pack(voids)))
    return area.warning_of(*warnings)
