"""Whether aggregate, voids or cracks were left in what is measured as paste."""

from collections.abc import Iterator

import numpy as np

from fiji_porosity.core.mortar import GRAIN_DIAMETER
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.core.specimen.chords import usual_chord
from fiji_porosity.core.specimen.smooth_patches import shows_grains
from fiji_porosity.warnings import mortar as warn

__all__ = ["mortar_warnings"]

# Voids and cracks are judged on a copy thinned to about so many pixels.
_MOST_PIXELS = 1_500_000
_NOTABLE_SHARE = 0.005
_VOID_IN_CHORDS = 5


def mortar_warnings(
    area: Area, options: Options, threshold: float, *, dark_peak: bool
) -> tuple[str, ...]:
    """`dark_peak` says that resin has a peak of its own in the histogram, as a void gives it."""
    pixel_size = options.pixel_size or area.field.pixel_size or 1
    warnings: tuple[str, ...] = ()
    if area.aggregate is None:
        diameter = (options.grain_diameter or GRAIN_DIAMETER) / pixel_size
        if shows_grains(area.specimen, area.included, diameter, threshold):
            warnings += (warn.AGGREGATE(),)
    if dark_peak:
        warnings += (*_void_warnings(area, options, threshold, pixel_size),)
    return warnings


def _void_warnings(
    area: Area, options: Options, threshold: float, pixel_size: float
) -> Iterator[str]:
    from fiji_porosity.core.specimen.wide_voids import find_wide_voids

    stride = 1 + int((area.specimen.size / _MOST_PIXELS) ** 0.5)
    pores = area.specimen[::stride, ::stride] <= threshold
    analysed = (
        np.ones_like(pores) if area.included is None else area.included[::stride][:, ::stride]
    )
    pores &= analysed
    diameter = max(
        options.void_diameter / pixel_size / stride, _VOID_IN_CHORDS * usual_chord(pores)
    )
    share = find_wide_voids(pores, analysed, min_diameter=diameter).sum() / analysed.sum()
    if share >= _NOTABLE_SHARE:
        advice = "To leave them out, use air_voids with void_shape=any."
        yield warn.VOID(bodies="voids hold", percent=100 * share, advice=advice)
