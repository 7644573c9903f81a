"""Which bodies of resin lie beyond the surface, and which are voids that the frame cuts."""

import numpy as np

from fiji_porosity.core.arrays.morphology import components, components_holding, eroded
from fiji_porosity.core.specimen.blanks.walls import from_each_side
from fiji_porosity.core.specimen.surface.outline import without_inlets

__all__ = ["mounting_resin"]

# The length of frame that resin lines: a share of the shorter side, and at least so many cells.
# A straight surface that cuts 4 % off a corner leaves 0.57 or more.
_LINED, _LINED_CELLS = 0.5, 100
# Area over the square of that length. Behind a straight surface it cannot exceed 1/8. A quarter
# of a disc has 0.2, and half of one 0.39.
_BULGING = 0.16
# Where grains reach the frame, the resin is in pieces. Together they line most of a side.
_MOST_OF_A_SIDE = 0.7
# Where this share of the specimen is wide pores, they line the frame by chance, but no whole side.
_WIDE_PORES, _WHOLE_SIDE = 0.08, 0.98
# A void's wall turns by this many radians or more, and keeps to a circle within this share of
# its distance from a straight line, for each radian.
_ARC, _OFF_CIRCLE = 0.6, 0.16


def mounting_resin(resin: np.ndarray) -> np.ndarray:
    """Of all the open resin, the bodies that line enough of the frame."""
    least = max(_LINED * min(resin.shape), _LINED_CELLS)
    rim = np.pad(np.zeros(np.subtract(resin.shape, 2), bool), 1, constant_values=True)
    walls = resin & ~eroded(resin, 1)
    bodies, flat = resin.copy(), np.zeros_like(resin)
    for window, body in components(resin):
        lined = np.count_nonzero(body & rim[window])
        if _is_round(body, body & walls[window]):
            bodies[window] &= ~body
        elif lined >= least and np.count_nonzero(body) < _BULGING * lined**2:
            flat[window] |= body

    found = components_holding(bodies, flat | _lined_sides(bodies, _MOST_OF_A_SIDE, least))
    if not found.any():
        return found
    found = without_inlets(found)
    if np.count_nonzero(bodies & ~found) > _WIDE_PORES * np.count_nonzero(~found):
        return components_holding(found, _lined_sides(found, _WHOLE_SIDE, least))
    return found


def _lined_sides(resin: np.ndarray, share: float, least: float) -> np.ndarray:
    """The frame's cells, on each side that resin lines for this share and this length."""
    lined = np.zeros_like(resin)
    for side, marked in zip(from_each_side(resin), from_each_side(lined), strict=True):
        if np.count_nonzero(side[0]) >= max(share * len(side[0]), least):
            marked[0, 1:-1] = True
    return lined


def _is_round(body: np.ndarray, wall: np.ndarray) -> bool:
    """Whether the wall is an arc with the resin inside it. Around a core, the resin is outside."""
    points = np.argwhere(wall).astype(float)
    if len(points) < _LINED_CELLS / 4:
        return False
    middle = points.mean(axis=0)
    points -= middle
    # A circle's equation is linear in its centre (Kåsa, 1976).
    centre = np.linalg.lstsq(2 * points, (points**2).sum(axis=1), rcond=None)[0]
    radii = np.hypot(*(points - centre).T)
    radius = np.median(radii)
    across, along = np.sqrt(np.linalg.eigvalsh(np.cov(points.T)).clip(0))
    arc = np.sqrt(12) * along / radius
    if arc < _ARC or np.median(np.abs(radii - radius)) > _OFF_CIRCLE * arc * across:
        return False
    return bool(np.hypot(*(np.argwhere(body) - middle - centre).T).mean() < radius)
