"""How far a disc can roll in from beyond the frame. Pores and cracks are too narrow for it."""

import cv2
import numpy as np

from fiji_porosity.core.arrays.morphology import (
    as_bytes,
    closed,
    components,
    components_holding,
    distance_inside,
    eroded,
    opened,
)
from fiji_porosity.core.arrays.windows import square_sums
from fiji_porosity.core.specimen.surface.cells import CONTRAST, RESIN

__all__ = ["open_resin", "without_inlets"]

# In cells. On a field of 800 rows, the disc is 32 pixels wide.
RADIUS = 8
# As shares of the contrast: what is solid wherever it lies, and what is if resin lies close by.
# The second finds a leached layer, which is dark, and passes over a bright band, which is gradual.
_SOLID, _STANDS_OUT = 0.65, 0.35
_SCRATCH, _PORE = 3, 3  # half-widths in cells
_CROWDED = 0.3
_DUST = (3 * RADIUS) ** 2  # cells
# Lettering or a loose grain is smaller than a square with this share of the field's shorter side.
_LOOSE = 0.2
_THINNEST = 3  # cells


def open_resin(greys: np.ndarray) -> np.ndarray:
    """The cells that are no solid, pore or crack: mounting resin, and voids."""
    solid = _solids(greys)
    beyond = RADIUS - _THINNEST + 1
    resin = opened(np.pad(~solid, beyond, constant_values=True), RADIUS)
    resin = resin[beyond:-beyond, beyond:-beyond]
    # The inside of a dark grain stands out from nothing, but it is nowhere as dark as resin.
    is_dark = greys < RESIN + _STANDS_OUT * CONTRAST
    resin = components_holding(resin, eroded(resin & is_dark, RADIUS / 2))
    return ~_larger_than(~resin, (_LOOSE * min(greys.shape)) ** 2)


def without_inlets(resin: np.ndarray) -> np.ndarray:
    """Less the cracks and voids that the disc fits into, but that are deeper than wide."""
    if not resin.any():
        return resin
    radius = 4 * RADIUS
    wide = opened(np.pad(resin, radius, constant_values=True), radius)[
        radius:-radius, radius:-radius
    ]
    if not wide.any():
        return resin
    depth, half_width = distance_inside(~wide), distance_inside(resin)
    kept = resin.copy()
    for window, inlet in components(resin & ~wide, RADIUS**2):
        if depth[window][inlet].max() > 2.5 * half_width[window][inlet].max():
            kept[window] &= ~inlet
    return kept


def _solids(greys: np.ndarray) -> np.ndarray:
    """The specimen with its fine pores closed, and without the resin's scratches and dust."""
    smooth = np.maximum(cv2.medianBlur(greys, 3), RESIN)
    square = np.ones((2 * RADIUS + 1,) * 2, np.uint8)
    stands_out = smooth - cv2.erode(smooth, square) > _STANDS_OUT * CONTRAST
    solid = stands_out | (smooth > RESIN + _SOLID * CONTRAST)
    is_crowded = square_sums(solid.astype(np.float32), len(square)) > _CROWDED * square.size
    return _larger_than(
        opened(closed(solid, _PORE), _SCRATCH) | is_crowded & closed(solid, 5), _DUST
    )


def _larger_than(mask: np.ndarray, area: float) -> np.ndarray:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(as_bytes(mask))
    return np.asarray((stats[:, cv2.CC_STAT_AREA] > area).take(labels) & mask)
