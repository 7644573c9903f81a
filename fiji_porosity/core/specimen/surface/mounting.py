"""The mounting resin as a part of an area: left out on request, and otherwise warned of."""

from dataclasses import replace

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import distance_inside
from fiji_porosity.core.arrays.packed_mask import PackedMask, pack
from fiji_porosity.core.arrays.sampling import irregular_stride
from fiji_porosity.core.specimen.area import Area, Part, find_area, fitting_mask
from fiji_porosity.core.specimen.surface.finding import find_outside
from fiji_porosity.core.specimen.surface.first_look import Greys, could_be_resin
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import surface as warn

__all__ = ["resin_left_in", "without_outside"]

# Resin is of one grey, so this much of it stands taller than the hydrates and may pass for them.
_MAIN_PEAK = 0.25
# Of the resin that is found. A mask drawn by hand misses less.
_LEFT_IN = 0.2
_SAMPLED_PIXELS, _FEWEST_SAMPLED = 100_000, 50
# In pixels. Nearer to the specimen, relief and charging brighten or shade the resin.
_BAND = 50


def without_outside(area: Area, outside: np.ndarray | str | None) -> Area:
    """The area less the mounting resin, and with its grey. A text stands for "auto"."""
    if outside is None:
        return area
    section = area.section
    mask = _found(area) if isinstance(outside, str) else _given(area, outside)
    area = area.without(Part.OUTSIDE, mask)
    if section.count and not area.section.count:
        raise PorosityError(
            "Nothing to measure: all of the field or of the selection is mounting resin. A mask "
            "given as outside must be 0 on the specimen."
        )
    resin, specimen = _sampled(section, mask)
    if min(resin.size, specimen.size) < _FEWEST_SAMPLED:
        return area
    low, high = np.quantile(resin, (0.25, 0.75))
    grey = float(resin[(low <= resin) & (resin <= high)].mean(dtype=float))
    greys = Greys(grey, float(np.quantile(specimen, 0.75)) - grey)
    if not isinstance(outside, str) and not could_be_resin(greys, specimen):
        return area.warning_of(warn.OUTSIDE_NOT_RESIN())
    is_clipped = low <= min(resin.min(), specimen.min())
    return area if is_clipped else replace(area, resin=grey)


def resin_left_in(area: Area) -> tuple[Area, tuple[str, ...]]:
    """The area as `outside=auto` would leave it, and a warning if that is not how it is."""
    resin = find_outside(area.section)
    if resin is None:
        return area, ()
    found = resin.count
    if area.has(Part.AGGREGATE) and area.grain_diameter is None:  # the user may have masked it
        resin = resin & ~area.rows_of(Part.AGGREGATE).with_height(area.rows)
    if resin.count <= _LEFT_IN * (found + area.left_out.get(Part.OUTSIDE, 0)):
        return area, ()
    share = resin.count / area.section.count
    kind = warn.MOSTLY_BESIDE if share > _MAIN_PEAK else warn.RESIN_AT_EDGE
    return area.without(Part.OUTSIDE, resin), (kind(percent=100 * share),)


def _found(area: Area) -> PackedMask:
    """The surface goes on beyond a selection, so the whole field is searched first."""
    section, shape = area.section, area.image.shape
    resin = None
    if section.count < section.pixels.size:
        whole = find_area(area.field, data_bar=len(area.field.pixels) - area.rows).image
        if whole.count > section.count:
            resin = find_outside(whole)
    if resin is None or not section.counted_in(resin).count:
        resin = find_outside(section) or resin
    return resin or pack(np.broadcast_to(False, shape))


def _given(area: Area, outside: np.ndarray) -> PackedMask:
    return pack(fitting_mask(outside, area.field, "outside")).with_height(area.rows)


def _sampled(image: MaskedImage, mask: PackedMask) -> tuple[np.ndarray, np.ndarray]:
    """Greys of the resin, away from the specimen, and greys of the specimen."""
    stride = irregular_stride(int((image.pixels.size / _SAMPLED_PIXELS) ** 0.5))
    rows, columns = (np.arange(0, side, stride) for side in image.shape)
    greys, is_resin = image.floats(rows, columns), mask.at(rows, columns)
    counted, distance = np.isfinite(greys), distance_inside(is_resin)
    least = min(_BAND / stride, distance[counted].max(initial=0) / 2)
    return greys[counted & (distance > least)], greys[counted & ~is_resin]
