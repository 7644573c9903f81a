"""The one finder of mounting resin, behind both `outside=auto` and the warning."""

import cv2
import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import dilated, eroded
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.arrays.sampling import quantile
from fiji_porosity.core.specimen.surface.bodies import mounting_resin
from fiji_porosity.core.specimen.surface.cells import Cells, reduced
from fiji_porosity.core.specimen.surface.first_look import Greys, could_be_resin, first_look
from fiji_porosity.core.specimen.surface.outline import RADIUS, open_resin, without_mouths

__all__ = ["find_outside"]

# In pixels. The blurred edge is darker than most thresholds, and would count as pore.
_MARGIN = 1.5
# The shares below lie between those of surfaces and of good fields in benchmarks/surface.py.
# The resin's mottling, over the contrast and over the specimen's mottling.
_EVEN, _SMOOTHER = 0.06, 0.7
_MOTTLE = 11  # cells across, at most
# A bright particle in a dense paste covers less of the field.
_LEAST_SPECIMEN = 0.07
# Dust and lettering that are this share of the contrast above the resin cover less of the field.
_SOLID, _MOST_LOOSE = 0.8, 0.03
# Hydrates lie over half-way from resin to clinker. From dark sand, they lie under this share.
_LEAST_CONTRAST = 0.3
# Even an empty crack is only about one contrast darker than resin. Beside dark sand, pores are
# further down than that, and unlike lettering they lie near this share of the specimen or more.
_FAR_DARKER, _WIDESPREAD = 1.25, 0.15


def find_outside(image: MaskedImage) -> PackedMask | None:
    """The mounting resin, or None if the field shows no surface."""
    with np.errstate(all="ignore"):  # the greys may be near the limits of their type
        greys = first_look(image)
        if greys is None:
            return None
        cells = reduced(image, greys)
    resin = mounting_resin(open_resin(cells.greys))
    if not _is_resin_beside_specimen(cells, resin):
        return None
    resin = without_mouths(resin, cells.greys)
    return image.counted_in(cells.enlarged(resin, image.shape, _MARGIN))


def _is_resin_beside_specimen(cells: Cells, resin: np.ndarray) -> bool:
    """Hydrates among bright grains are dark too, and sand is even too. Only resin is both."""
    outside, inside = resin & cells.counted, ~resin & cells.counted
    if not outside.any() or inside.sum() < _LEAST_SPECIMEN * cells.counted.sum():
        return False
    greys = cells.greys
    grey = quantile(greys[outside], 0.25)  # much of a narrow rim of resin may be a bright band
    found = Greys(grey, quantile(greys[inside], 0.5) - grey)
    loose = np.count_nonzero(greys[outside] > grey + _SOLID * found.contrast)
    return bool(
        loose < _MOST_LOOSE * np.count_nonzero(cells.counted)
        and _is_even(greys, outside, inside, found)
        and _is_darkest(greys, inside, found)
    )


def _is_even(greys: np.ndarray, outside: np.ndarray, inside: np.ndarray, found: Greys) -> bool:
    """Mottling is coarser than noise and finer than shading."""
    mottling = cv2.absdiff(cv2.blur(greys, (3, 3)), cv2.medianBlur(greys, _MOTTLE))
    most = min(_EVEN * found.contrast, _SMOOTHER * quantile(mottling[inside], 0.75))
    clear = eroded(~inside, _MOTTLE // 3) & outside  # of the specimen, which would show
    return bool(clear.any()) and quantile(mottling[clear], 0.5) <= most


def _is_darkest(greys: np.ndarray, inside: np.ndarray, found: Greys) -> bool:
    specimen = greys[inside]
    far_darker = inside & (cv2.medianBlur(greys, 3) < found.resin - _FAR_DARKER * found.contrast)
    return (
        found.contrast > _LEAST_CONTRAST * (quantile(specimen, 0.9) - found.resin)
        and could_be_resin(found, specimen)
        and bool(dilated(far_darker, 2 * RADIUS)[inside].mean() < _WIDESPREAD)
    )
