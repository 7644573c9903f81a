"""The width of a field's ordinary pores, from the lines that cut them."""

import numpy as np

LINES = 24


def usual_chord(pores: np.ndarray, share: float = 0.5) -> float:
    """The length in pixels that this share of the cuts keep within. A few voids do not move it."""
    rows = pores[:: max(1, len(pores) // LINES)]
    ends = np.flatnonzero(np.diff(rows, axis=1, prepend=False, append=False))
    chords = ends[1::2] - ends[::2]
    # Single pixels are mostly noise, at the rim of the very pores that are to be measured.
    chords = chords[chords > 1]
    rank = int(share * chords.size)
    return float(np.partition(chords, rank)[rank]) if chords.size else 2.0
