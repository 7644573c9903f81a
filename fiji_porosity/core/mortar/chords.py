"""The width of a field's ordinary pores, from the lines that cut them."""

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.sampling import quantile

LINES = 24


def pores_on_lines(image: MaskedImage, threshold: float) -> np.ndarray:
    """The pores on some evenly spaced rows."""
    return image.at_or_below(threshold, np.s_[:: max(1, image.shape[0] // LINES)])


def chords_of(lines: np.ndarray) -> np.ndarray:
    """The length in pixels of each cut through a pore."""
    ends = np.flatnonzero(np.diff(lines, axis=1, prepend=False, append=False))
    chords = ends[1::2] - ends[::2]
    # Single pixels are mostly noise, at the rim of the very pores that are to be measured.
    return np.asarray(chords[chords > 1])


def usual_chord(pores: np.ndarray) -> float:
    """The median chord, which a few voids do not move."""
    chords = chords_of(pores[:: max(1, len(pores) // LINES)])
    return quantile(chords, 0.5) if chords.size else 2.0
