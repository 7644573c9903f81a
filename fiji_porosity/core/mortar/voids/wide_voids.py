"""Voids of any shape: the dark bodies that a wide disc fits into."""

import numpy as np

from fiji_porosity.core.arrays.morphology import (
    components,
    components_holding,
    dilated,
    distance_inside,
    holes,
    opened,
    with_margin,
)
from fiji_porosity.core.arrays.windows import majority
from fiji_porosity.core.mortar.chords import usual_chord

_RIM = 2  # pixels of blur at a wall
# More holes than this share of a body make a sponge: very porous paste, and no void.
_MOST_DEBRIS = 0.15


def find_wide_voids(pores: np.ndarray, analysed: np.ndarray, *, min_diameter: float) -> np.ndarray:
    """Each body of pores that is `min_diameter` pixels wide somewhere, with its arms and debris.

    A body ends where it narrows to the width of the capillary pores, which stay. One that the
    frame cuts is taken to go on beyond it.
    """
    pores = pores & analysed
    body = majority(pores, 3)
    neck = float(np.clip(0.75 * usual_chord(pores), 2, max(2, min_diameter / 4)))
    voids = np.zeros_like(pores)
    for window, part in components(opened(body, neck), min_diameter**2 / 8):
        window, part = with_margin(window, part, int(neck) + _RIM + 2, pores.shape)
        part = _with_debris(part, min_diameter / 2) & analysed[window]
        if distance_inside(part).max() >= min_diameter / 2:
            # The disc that parted it from the capillaries also rounded its corners.
            part |= components_holding(
                dilated(part, neck / 2 + _RIM) & (pores[window] | part), part
            )
            voids[window] |= _with_debris(part, min_diameter / 2)
    return voids & analysed


def _with_debris(body: np.ndarray, largest: float) -> np.ndarray:
    """The body with its holes filled, up to a diameter, and while they are a small part of it."""
    debris = holes(body, largest)
    is_sponge = np.count_nonzero(debris) >= _MOST_DEBRIS * np.count_nonzero(body)
    return body if is_sponge else body | debris
