"""A quick check for voids, on a coarse grid."""

import math

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import dilated
from fiji_porosity.core.arrays.sampling import quantile
from fiji_porosity.core.arrays.windows import disc_counts
from fiji_porosity.core.mortar.chords import LINES, chords_of

# In simulated pastes, fine or coarse, no pore is 4 times as wide as the longer cuts through pores.
_VOID_IN_CHORDS = 4.5
# In pixels. A longer cut may go through the void itself, and says nothing of the other pores.
_LONGEST_CHORD = 100
_RADIUS = 3  # points of the grid


def widest_capillary(lines: np.ndarray) -> float:
    """The width in pixels beyond which a dark body is not one of the pores on these lines."""
    chords = chords_of(lines)
    chords = chords[chords < _LONGEST_CHORD]
    return _VOID_IN_CHORDS * quantile(chords, 0.8) if chords.size >= LINES else 0.0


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
