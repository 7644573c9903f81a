"""The one finder of mounting resin, behind both `outside=auto` and the warning."""

import cv2
import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.arrays.sampling import quantile
from fiji_porosity.core.specimen.surface.bodies import mounting_resin
from fiji_porosity.core.specimen.surface.cells import Cells, reduced
from fiji_porosity.core.specimen.surface.first_look import Greys, could_be_resin, first_look
from fiji_porosity.core.specimen.surface.outline import RADIUS, open_resin

__all__ = ["find_outside"]

# In pixels. The blurred edge is darker than most thresholds, and would count as pore.
_MARGIN = 1.0
# The resin's mottling, as a share of the contrast and of the specimen's mottling.
_EVEN, _SMOOTHER = 0.07, 0.75
# A bright particle in a dense paste covers less of the field.
_LEAST_SPECIMEN = 0.07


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
    return image.counted_in(cells.enlarged(resin, image.shape, _MARGIN))


def _is_resin_beside_specimen(cells: Cells, resin: np.ndarray) -> bool:
    """Hydrates among bright grains are dark too, and sand is even too. Only resin is both."""
    outside, inside = resin & cells.counted, ~resin & cells.counted
    if not outside.any() or inside.sum() < _LEAST_SPECIMEN * cells.counted.sum():
        return False
    greys = cells.greys
    grey = quantile(greys[outside], 0.25)
    found = Greys(grey, quantile(greys[inside], 0.5) - grey)
    mottling = cv2.absdiff(cv2.blur(greys, (3, 3)), cv2.medianBlur(greys, 2 * RADIUS + 5))
    most = min(_EVEN * found.contrast, _SMOOTHER * quantile(mottling[inside], 0.75))
    return quantile(mottling[outside], 0.5) <= most and could_be_resin(found, greys[inside])
