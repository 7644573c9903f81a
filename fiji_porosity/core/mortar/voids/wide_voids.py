"""Voids of any shape: the dark bodies that a wide disc fits into."""

import numpy as np

from fiji_porosity.core.arrays.morphology import (
    Window,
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


def find_wide_voids(
    pores: np.ndarray, analysed: np.ndarray, min_diameter: float, inner: Window
) -> tuple[np.ndarray, np.ndarray]:
    """Each body of pores that is `min_diameter` pixels wide somewhere, with its arms and debris.

    A body ends where it narrows to the width of the capillary pores, which stay. One that the
    frame cuts is taken to go on beyond it. The second mask has the narrower bodies that leave the
    `inner` part of a tile, since they may be arms of a void in the next.
    """
    pores = pores & analysed
    body = majority(pores, 3)
    neck = float(np.clip(0.75 * usual_chord(pores), 2, max(2, min_diameter / 4)))
    voids, arms, is_inner = np.zeros((3, *pores.shape), bool)
    is_inner[inner] = True
    for window, part in components(opened(body, neck), min_diameter**2 / 8):
        window, part = with_margin(window, part, int(neck) + _RIM + 2, pores.shape)
        part = _with_debris(part, min_diameter / 2) & analysed[window]
        is_wide = ((distance_inside(part) >= min_diameter / 2) & is_inner[window]).any()
        if is_wide or (part & ~is_inner[window]).any():
            # The disc that parted it from the capillaries also rounded its corners.
            part |= components_holding(
                dilated(part, neck / 2 + _RIM) & (pores[window] | part), part
            )
            (voids if is_wide else arms)[window] |= _with_debris(part, min_diameter / 2)
    return voids & analysed, arms & analysed


def _with_debris(body: np.ndarray, largest: float) -> np.ndarray:
    """The body with its holes filled, up to a diameter, and while they are a small part of it."""
    debris = holes(body, largest)
    is_sponge = np.count_nonzero(debris) >= _MOST_DEBRIS * np.count_nonzero(body)
    return body if is_sponge else body | debris
