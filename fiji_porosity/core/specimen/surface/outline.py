"""How far a disc can roll in from beyond the frame. Pores and cracks are too narrow for it.

The numbers were chosen on the scenes of benchmarks/surface.py. Lengths are in cells.
"""

import cv2
import numpy as np

from fiji_porosity.core.arrays.morphology import (
    closed,
    components,
    components_holding,
    dilated,
    distance_inside,
    eroded,
    opened,
)
from fiji_porosity.core.arrays.windows import square_sums
from fiji_porosity.core.specimen.surface.cells import CONTRAST, RESIN

__all__ = ["RADIUS", "open_resin", "without_inlets", "without_mouths"]

# On a field of 450 to 880 rows, the disc is 32 pixels wide.
RADIUS, _WIDE_RADIUS, _LARGEST_RADIUS = 8, 32, 64
_THINNEST_RESIN = 3  # a faulty line along the frame is thinner
# Shares of the contrast. The first is solid wherever it lies. A step up by the second is solid too,
# which finds a dark, leached layer and passes over a bright band in the resin, as that is gradual.
_SOLID, _STEP = 0.65, 0.4
# A scratch is under this half-width, unless solids crowd this share of its surroundings.
_SCRATCH, _CROWDED = 3, 0.3
_DUST = (3 * RADIUS) ** 2
# Lettering or a loose grain is smaller than a square with this share of the field's shorter side.
# Near the surface it must also be this much brighter than resin, or it is a flake of the specimen.
_LOOSE, _FOREIGN = 0.2, 1.35
_MOUTH = 280  # the disc's radius over the pores' share and their area per length of wall
_DEEP = 2.5  # an inlet's depth over its half-width


def open_resin(greys: np.ndarray) -> np.ndarray:
    """The cells that are no solid, pore or crack: mounting resin, and voids."""
    loose = (_LOOSE * min(greys.shape)) ** 2
    resin = _rolled(~_specimen(greys, loose), RADIUS, beyond=RADIUS - _THINNEST_RESIN + 1)
    # The inside of a dark grain has no step, but it is nowhere as dark as resin.
    is_dark = greys < RESIN + _STEP * CONTRAST
    resin = components_holding(resin, eroded(resin & is_dark, RADIUS / 2))
    filled = np.ones_like(resin)
    for window, body in components(~resin, loose):
        filled[window] &= ~body
    return filled


def without_inlets(resin: np.ndarray) -> np.ndarray:
    """Less the cracks and voids that the disc fits into, but that are deeper than wide."""
    wide = _rolled(resin, _WIDE_RADIUS)
    if not wide.any():
        return resin
    depth, half_width = distance_inside(~wide), distance_inside(resin)
    kept = resin.copy()
    for window, inlet in components(resin & ~wide, RADIUS**2):
        if depth[window][inlet].max() > _DEEP * half_width[window][inlet].max():
            kept[window] &= ~inlet
    return kept


def without_mouths(resin: np.ndarray, greys: np.ndarray) -> np.ndarray:
    """Less the mouths of pores, which would otherwise be missing from the first strip.

    In a dense paste, a dip in the surface is roughness. In a porous one it is mostly a cut pore, so
    the disc grows with the share and the width of the pores beneath the surface.
    """
    beneath = dilated(resin, 2 * RADIUS) & ~resin
    pores = beneath & (cv2.medianBlur(greys, 3) < RESIN + CONTRAST / 2)
    area, walls = int(pores.sum()), int((pores & ~eroded(pores, 1)).sum())
    radius = int(_MOUTH * area / int(beneath.sum()) * area / max(1, walls))
    return _rolled(resin, min(radius, _LARGEST_RADIUS)) if radius > RADIUS else resin


def _rolled(free: np.ndarray, radius: int, beyond: int | None = None) -> np.ndarray:
    """What a disc can cover, if its centre may lie so far beyond the frame, or else anywhere."""
    pad = beyond or radius
    return opened(np.pad(free, pad, constant_values=True), radius)[pad:-pad, pad:-pad]


def _specimen(greys: np.ndarray, loose: float) -> np.ndarray:
    """The solids with their fine pores closed, and without the resin's scratches and dust."""
    smooth = np.maximum(cv2.medianBlur(greys, 3), RESIN)
    square = np.ones((2 * RADIUS + 1,) * 2, np.uint8)
    is_step = smooth - cv2.erode(smooth, square) > _STEP * CONTRAST
    solid = is_step | (smooth > RESIN + _SOLID * CONTRAST)
    is_crowded = square_sums(solid.astype(np.float32), len(square)) > _CROWDED * square.size
    bodies = opened(closed(solid, _SCRATCH), _SCRATCH) | is_crowded & closed(solid, _SCRATCH + 2)
    specimen = np.zeros_like(solid)
    for window, body in components(bodies, _DUST):
        own = smooth[window][body & solid[window]]
        if np.count_nonzero(body) > loose or np.median(own) < RESIN + _FOREIGN * CONTRAST:
            specimen[window] |= body
    return specimen
