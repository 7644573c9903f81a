"""Whether aggregate or voids were left in what is measured as paste.

These run on every field, so they read only a coarse grid of its pixels.
"""

from collections.abc import Iterator
from functools import partial

from fiji_porosity.core.mortar.chords import pores_on_lines
from fiji_porosity.core.mortar.dark_patches import void_share, widest_capillary
from fiji_porosity.core.mortar.paste import GRAIN_DIAMETER
from fiji_porosity.core.mortar.smooth_patches import shows_grains
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Area, Part
from fiji_porosity.warnings import mortar as warn

# Shares of the analysed pixels. A body under void_diameter may be a hollow shell, and needs more.
_NOTABLE_VOIDS, _NOTABLE_SMALL_VOIDS = 0.005, 0.02
# A share of the pores. Fields of one paste differ by more, and a young paste has such wide pores.
_NOTABLE_AMONG_PORES = 0.06
_LEAST_WIDTH = 24  # pixels


def mortar_warnings(
    area: Area, options: Options, threshold: float, *, dark_peak: bool
) -> tuple[str, ...]:
    """`dark_peak` says that resin has a peak of its own in the histogram, as a void gives it."""
    pixel_size = area.field.pixel_size or 1
    warnings: tuple[str, ...] = ()
    if not area.has(Part.AGGREGATE):
        diameter = (options.grain_diameter or GRAIN_DIAMETER) / pixel_size
        if shows_grains(area.image, diameter, threshold):
            warnings += (warn.AGGREGATE(),)
    if dark_peak:
        warnings += (*_void_warnings(area, options, threshold, pixel_size),)
    return warnings


def _void_warnings(
    area: Area, options: Options, threshold: float, pixel_size: float
) -> Iterator[str]:
    share_wider_than = partial(void_share, area.image, threshold)
    lines = pores_on_lines(area.image, threshold)
    porosity = lines.mean() * area.image.pixels.size / area.image.count
    width = max(widest_capillary(lines), _LEAST_WIDTH)
    share = share_wider_than(width)
    if share < max(_NOTABLE_VOIDS, _NOTABLE_AMONG_PORES * porosity):
        return
    changes = []
    if not options.air_voids:
        changes.append("air_voids")
    if options.void_shape != "any":
        changes.append("void_shape=any")
    diameter = options.void_diameter / pixel_size
    if diameter > width and share_wider_than(diameter) < share / 2:
        if share < _NOTABLE_SMALL_VOIDS:
            return
        changes.append(f"void_diameter={float(f'{0.9 * width * pixel_size:.2g}'):g}")
    advice = f"use {' with '.join(changes[:2])}" if changes else "select around them"
    if len(changes) > 2:
        advice += f" and {changes[2]}"
    yield warn.VOID(percent=100 * share, advice=advice)
