"""A quick look along the field's edge for a stretch that is dark and even, as resin is.

It runs on every field, so it reads only a coarse grid. Only what passes is outlined.
"""

from typing import NamedTuple

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.specimen.blanks.walls import from_each_side

__all__ = ["Greys", "could_be_resin", "first_look"]

SMALLEST_SIDE = 120  # pixels
_POINTS = 40  # along each side of the grid
_AVERAGED = 4  # pixels in each point, against noise
_INSET = 3  # pixels, since a scan's first lines are often faulty
# Resin in a corner that is 4 % of the field lines 22 points. Two of these may be dust or a scratch.
_RUN, _STRAYS = 14, 2
_STRETCHES = (np.arange(4 * _POINTS)[:, np.newaxis] + np.arange(_RUN)) % (4 * _POINTS)
_FEWEST_SOLID = 40  # points
# The spread of the stretch's greys, as a share of the contrast.
_EVEN = 0.3
# Only empty cracks and lettering are darker than resin, but all the pores are darker than sand.
# Each pair is a depth below the resin in contrasts, and the share of greys that may lie deeper.
_MOST_DARKER = (0.35, 0.08), (1.5, 0.01)


class Greys(NamedTuple):
    """The grey of the resin, and how far above it the specimen's solids lie."""

    resin: float
    contrast: float


def first_look(image: MaskedImage) -> Greys | None:
    """The greys of what may be mounting resin, or None if the edge shows none."""
    grid = _grid(image)
    if grid is None:
        return None
    stretches = np.sort(_rim(grid)[_STRETCHES])[:, _STRAYS:-_STRAYS]
    low, *_, high = stretch = stretches[np.fmin(stretches[:, -1], np.inf).argmin()].tolist()
    resin = stretch[len(stretch) // 2]

    # Shaded resin may be brighter too, but it differs little from one point to the next.
    points, spread = grid[1:, 1:], high - low
    steps = np.minimum(np.abs(points - grid[1:, :-1]), np.abs(points - grid[:-1, 1:]))
    rough = np.sort(points[(steps > spread) & (points > high + spread)])
    if len(rough) < _FEWEST_SOLID:
        return None
    # Scratches and blurred pores come nowhere near the solids.
    solids = rough[rough.searchsorted(resin + (rough[-len(rough) // 8] - resin) / 3) :]
    found = Greys(resin, solids.item(len(solids) // 2) - resin)
    return found if spread < _EVEN * found.contrast and could_be_resin(found, grid) else None


def could_be_resin(found: Greys, greys: np.ndarray) -> bool:
    """Whether hardly any of these greys are darker, since resin backscatters least."""
    count = np.count_nonzero(~np.isnan(greys))
    return found.contrast > 0 and all(
        np.count_nonzero(greys < found.resin - depth * found.contrast) <= share * count
        for depth, share in _MOST_DARKER
    )


def _grid(image: MaskedImage) -> np.ndarray | None:
    """Points from edge to edge of the pixels that count. Those that do not are NaN."""
    rows, columns = image.box()
    if min(rows.stop - rows.start, columns.stop - columns.start) < SMALLEST_SIDE:
        return None
    beside = np.arange(_AVERAGED)[:, np.newaxis]
    greys = image.floats(_spread(rows, 1), (_spread(columns, _AVERAGED) + beside).ravel())
    return np.asarray((greys / _AVERAGED).reshape(_POINTS, _AVERAGED, _POINTS).sum(axis=1))


def _spread(span: slice, width: int) -> np.ndarray:
    first, last = span.start + _INSET, span.stop - _INSET - width
    return np.asarray(first + np.arange(_POINTS) * (last - first) // (_POINTS - 1))


def _rim(grid: np.ndarray) -> np.ndarray:
    """The outermost points that count, once around."""
    sides = np.stack(from_each_side(grid))
    outermost = np.isnan(sides).argmin(axis=1)
    top, bottom, left, right = sides[np.arange(4)[:, np.newaxis], outermost, np.arange(_POINTS)]
    return np.concatenate((top, right, bottom[::-1], left[::-1]))
