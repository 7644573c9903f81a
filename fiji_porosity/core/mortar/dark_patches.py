"""A quick check for voids, on a coarse grid."""

import math

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import dilated
from fiji_porosity.core.arrays.windows import disc_counts
from fiji_porosity.core.mortar.chords import LINES, usual_chord

# In simulated pastes, fine or coarse, no pore is 4 times as wide as the longer cuts through pores.
_VOID_IN_CHORDS = 4.5
_SURELY_A_VOID = 100  # pixels
_RADIUS = 3  # points of the grid


def widest_capillary(image: MaskedImage, threshold: float) -> float:
    """The width in pixels beyond which a dark body is not one of this field's ordinary pores."""
    pores = image.at_or_below(threshold, np.s_[:: max(1, image.shape[0] // LINES)])
    return min(_VOID_IN_CHORDS * usual_chord(pores, 0.8), _SURELY_A_VOID)


def void_share(image: MaskedImage, threshold: float, width: float) -> float:
    """About how much of the pixels lies in dark bodies that are `width` pixels wide."""
    every = np.s_[:: math.ceil(width / (2 * _RADIUS))]
    grid = image.part(every, every)
    dark = grid.at_or_below(threshold)
    # Two points may be debris or noise.
    middles = dark & (disc_counts(~dark, _RADIUS + 0.2) <= 2)
    if not middles.any():
        return 0.0
    return np.count_nonzero(dark & (dilated(middles, _RADIUS + 2.2))) / grid.count
