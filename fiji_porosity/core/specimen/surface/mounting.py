"""The mounting resin as a part of an area: left out on request, and otherwise warned of."""

from dataclasses import replace

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import distance_inside
from fiji_porosity.core.arrays.packed_mask import PackedMask, pack
from fiji_porosity.core.arrays.sampling import irregular_stride
from fiji_porosity.core.specimen.area import NOTABLE_ANNOTATION, Area, Part, find_area, fitting_mask
from fiji_porosity.core.specimen.surface.finding import find_outside
from fiji_porosity.core.specimen.surface.first_look import Greys, could_be_resin
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import surface as warn
from fiji_porosity.warnings.specimen import PATCH

__all__ = ["resin_left_in", "without_outside"]

# Resin is of one grey, so this much of it stands taller than the hydrates and may pass for them.
_MAIN_PEAK = 0.25
# Of the resin that is found. A mask drawn by hand misses less.
_LEFT_IN = 0.2
_SAMPLED_PIXELS, _FEWEST_SAMPLED = 100_000, 50
# In pixels. Nearer to the specimen, relief and charging brighten or shade the resin.
_BAND = 50
_BLACK = 0.05  # of the specimen's usual grey


def without_outside(area: Area, outside: np.ndarray | str | None) -> Area:
    """The area less the mounting resin, and with its grey. A text stands for "auto"."""
    if outside is None:
        return area
    section = area.section
    is_flat = _has_flat_resin(area)
    mask = _found(area, is_flat) if isinstance(outside, str) else _given(area, outside)
    area = area.without(Part.OUTSIDE, mask)
    if is_flat and (mask & area.rows_of(Part.BLANK).with_height(area.rows)).count:
        area, section = _with_flat_resin_as_outside(area), MaskedImage(section.pixels)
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


def _found(area: Area, in_blanks: bool) -> PackedMask:
    """The surface goes on beyond a selection, so the whole field is searched first."""
    section, shape = area.section, area.image.shape
    resin = None
    if section.count < section.pixels.size:
        whole = find_area(area.field, data_bar=len(area.field.pixels) - area.rows).image
        if in_blanks:
            resin = find_outside(MaskedImage(whole.pixels))
        if resin is None and whole.count > section.count:
            resin = find_outside(whole)
    if resin is None or not section.counted_in(resin).count:
        resin = find_outside(section) or resin
    return resin or pack(np.broadcast_to(False, shape))


def _has_flat_resin(area: Area) -> bool:
    """Whether the blanks may be resin that JPEG has flattened. A frame is black, or else bright."""
    if not area.has(Part.BLANK):
        return False
    rows, columns = _grid(area.image)
    greys = area.image.pixels[np.ix_(rows, columns)]
    blank, rest = (
        greys[area.rows_of(Part.BLANK).at(rows, columns)],
        area.section.floats(rows, columns),
    )
    if not blank.size or np.isnan(rest).all():
        return False
    usual = np.nanmedian(rest)
    return bool(_BLACK * usual < np.median(blank) < usual)


def _with_flat_resin_as_outside(area: Area) -> Area:
    blank = area.rows_of(Part.BLANK)
    rest = blank & ~area.rows_of(Part.OUTSIDE)
    moved = min(blank.count - rest.count, area.left_out[Part.BLANK])
    left_out = {
        **area.left_out,
        Part.BLANK: area.left_out[Part.BLANK] - moved,
        Part.OUTSIDE: area.left_out[Part.OUTSIDE] + moved,
    }
    warnings = area.warnings
    if rest.count <= NOTABLE_ANNOTATION * area.image.pixels.size:
        warnings = tuple(each for each in warnings if not PATCH.is_among([each]))
    return replace(area.marking(Part.BLANK, rest), left_out=left_out, warnings=warnings)


def _given(area: Area, outside: np.ndarray) -> PackedMask:
    return pack(fitting_mask(outside, area.field, "outside")).with_height(area.rows)


def _sampled(image: MaskedImage, mask: PackedMask) -> tuple[np.ndarray, np.ndarray]:
    """Greys of the resin, away from the specimen, and greys of the specimen."""
    rows, columns = _grid(image)
    greys, is_resin = image.floats(rows, columns), mask.at(rows, columns)
    counted, distance = np.isfinite(greys), distance_inside(is_resin)
    least = min(_BAND * len(rows) / image.shape[0], distance[counted].max(initial=0) / 2)
    return greys[counted & (distance > least)], greys[counted & ~is_resin]


def _grid(image: MaskedImage) -> list[np.ndarray]:
    stride = irregular_stride(int((image.pixels.size / _SAMPLED_PIXELS) ** 0.5))
    return [np.arange(0, side, stride) for side in image.shape]
