"""The width of a field's ordinary pores, from the lines that cut them."""

import numpy as np

__all__ = ["usual_chord"]

_LINES = 24


def usual_chord(pores: np.ndarray) -> float:
    """The median length, in pixels, for which a row stays in a pore. A few voids do not move it."""
    rows = pores[:: max(1, len(pores) // _LINES)]
    ends = np.flatnonzero(np.diff(rows, axis=1, prepend=False, append=False))
    chords = ends[1::2] - ends[::2]
    # Single pixels are mostly noise, at the rim of the very pores that are to be measured.
    chords = chords[chords > 1]
    return float(np.partition(chords, chords.size // 2)[chords.size // 2]) if chords.size else 2.0
