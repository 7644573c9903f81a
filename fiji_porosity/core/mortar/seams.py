"""Grains, voids and cracks go on beneath a stitcher's black lines."""

from itertools import product

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import Window, opened
from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.specimen.area import Area, Part

# In pixels. Half of the widest line that is left out, with its blurred edges.
_REACH = 10


def across_seams(area: Area, window: Window) -> MaskedImage:
    """A part of the image, in which each thin blank has the greys of the nearest specimen."""
    image = area.image.part(*window)
    if not area.has(Part.BLANK):
        return image
    rows, columns = window
    blank = area.rows_of(Part.BLANK)[rows][:, columns]
    y, x = np.nonzero(blank & ~opened(blank, _REACH))
    if not y.size:
        return image
    pixels, counted = image.pixels.copy(), image.counted()
    # Along the rows first, so that the columns then fill the crossings.
    for down, across in ((0, 1), (1, 0)):
        known = counted.copy()
        for step, sign in product(range(1, _REACH + 1), (-1, 1)):
            source = (
                (y + down * sign * step).clip(0, known.shape[0] - 1),
                (x + across * sign * step).clip(0, known.shape[1] - 1),
            )
            found = known[source]
            pixels[y[found], x[found]] = pixels[source][found]
            counted[y[found], x[found]] = True
            y, x = y[~found], x[~found]
    return MaskedImage(pixels).without(pack(~counted))
