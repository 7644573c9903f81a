"""The paste of a field: what is left when aggregate, air voids and cracks are taken out.

Most fields need no finder, and some need SciPy, which is slow to load. So each
is imported where it is used.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.field import Field
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Area, find_area
from fiji_porosity.warnings import mortar as warn

__all__ = ["AUTO", "GRAIN_DIAMETER", "find_aggregate", "find_paste", "is_auto"]

AUTO = "auto"
# In µm: the sieve that parts sand from fines. Hardly any clinker is coarser.
GRAIN_DIAMETER = 63.0
# In pixels. Fewer have no texture to judge.
LEAST_GRAIN = 16
NOTABLE_DOUBT = 0.02


def is_auto(aggregate: object) -> bool:
    return isinstance(aggregate, str) and aggregate.strip().lower() == AUTO


def find_paste(
    field: Field,
    options: Options,
    *,
    region: np.ndarray | None,
    aggregate: np.ndarray | str | None,
    pore_threshold: Callable[[Area], float],
) -> Area:
    """The analysed area. `aggregate` is a mask, a label image or "auto".

    `pore_threshold` gives the grey value at which voids and cracks are outlined.
    """
    if is_auto(aggregate):
        area = find_aggregate(field, options, region=region)
    else:
        area = find_area(
            field,
            data_bar=options.data_bar,
            region=region,
            aggregate=None if aggregate is None else np.asarray(aggregate),
            aggregate_label=options.aggregate_label,
        )
    if options.air_voids or options.cracks:
        area = _without_voids_and_cracks(area, options, pore_threshold(area))
    return area


def find_aggregate(field: Field, options: Options, *, region: np.ndarray | None = None) -> Area:
    """The area less the grains found in it. See its `aggregate`, `doubtful` and `warnings`.

    Grains are compared with the paste of the region, but followed beyond it, since their size
    and the ITZ around them do not end there.
    """
    from fiji_porosity.core.mortar.grains.search import find_grains

    area = whole = find_area(field, data_bar=options.data_bar, region=region)
    if region is not None:
        whole = find_area(field, data_bar=len(field.pixels) - area.rows)
    pixel_size = options.pixel_size or field.pixel_size
    diameter = (options.grain_diameter or GRAIN_DIAMETER) / (pixel_size or 1)
    warnings = []
    if diameter < LEAST_GRAIN:
        diameter = LEAST_GRAIN
        warnings.append(warn.SMALL_GRAINS(diameter=diameter))
    if pixel_size is None:
        warnings.append(warn.GRAINS_IN_PIXELS(diameter=diameter))

    analysed = area.analysed()[: area.rows]
    grains, doubtful = find_grains(
        area.specimen,
        whole.analysed()[: area.rows],
        analysed,
        diameter,
        strict=options.grain_diameter is not None,
    )
    doubtful &= analysed
    share = np.count_nonzero(doubtful) / (np.count_nonzero(analysed & ~grains) or 1)
    if share >= NOTABLE_DOUBT:
        warnings.append(warn.MISSED_AGGREGATE(percent=100 * float(share)))
    return replace(
        area,
        warnings=(*area.warnings, *warnings),
        grain_diameter=diameter,
        doubtful=pack(_in_whole_image(doubtful, area)),
    ).without_aggregate(pack(_in_whole_image(grains, area)))


def _without_voids_and_cracks(area: Area, options: Options, threshold: float) -> Area:
    from fiji_porosity.core.mortar.voids.air_voids import LEAST_DIAMETER, find_air_voids

    pixel_size = options.pixel_size or area.field.pixel_size
    pores, analysed = area.at_or_below(threshold)[: area.rows], area.analysed()[: area.rows]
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
        from fiji_porosity.core.arrays.morphology import grown, opened
        from fiji_porosity.core.mortar.voids.cracks import find_cracks

        if pixel_size is None:
            warnings.append(warn.CRACKS_IN_PIXELS())
        cracks = find_cracks(pores & ~voids, min_length=options.crack_length / (pixel_size or 1))
        if options.air_voids and options.void_shape == "any":
            # Where a crack runs through a void, the void keeps its own.
            cracks &= ~grown(opened(pores, diameter / 2), diameter / 2)
        area = area.without_cracks(_in_whole_image(cracks, area))
        analysed &= ~cracks
    if options.air_voids:
        if options.void_shape == "any":
            from fiji_porosity.core.mortar.voids.wide_voids import find_wide_voids

            voids |= find_wide_voids(pores, analysed, min_diameter=diameter)
        area = area.without_air_voids(_in_whole_image(voids, area))
    return replace(area, warnings=(*area.warnings, *warnings))


def _in_whole_image(mask: np.ndarray, area: Area) -> np.ndarray:
    """A mask of the specimen, with the rows of the data bar added."""
    return np.pad(mask, ((0, len(area.field.pixels) - area.rows), (0, 0)))
