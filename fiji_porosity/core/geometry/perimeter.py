"""The perimeters of all pores at once, by the rule of ImageJ's Analyze Particles.

An outline runs along pixel edges and is shortened at its corners. Outlines are held as one array
of corners, each pointing to its neighbour, so that no Python loop runs over pores.
"""

import math

import numpy as np

__all__ = ["perimeters"]

_CUT_AT_A_CORNER = 2 - math.sqrt(2)

# The four pixels around a grid point make a code: 1 north-west, 2 north-east, 4 south-west and
# 8 south-east. An outline turns around the pixel that differs from the other three. Where two
# pores meet diagonally it turns twice, around each solid pixel, which keeps the pores joined.
_TURNS_AT_CODE = np.array([0, 1, 1, 0, 1, 0, 2, 1, 1, 2, 0, 1, 0, 1, 1, 0], np.uint8)
# Which pixel, numbered 0 to 3 in the same order; of two, the western one.
_PIXEL_AT_CODE = np.array([0, 0, 1, 0, 2, 0, 0, 3, 3, 2, 0, 2, 0, 1, 0, 0], np.uint8)


def perimeters(labels: np.ndarray, count: int) -> np.ndarray:
    """The outer perimeter, in pixels, of each 8-connected pore labelled 1 to `count`."""
    if count == 0:
        return np.zeros(0)
    y, x, south, east, convex = _corners(labels > 0)
    previous = _previous_corners(y, x, south, east, convex)
    side = np.abs(y - y[previous]) + np.abs(x - x[previous])
    first = _first_corners(previous)
    is_first = first == np.arange(first.size)

    # Along a staircase of one-pixel sides only every second corner is cut. ImageJ starts that
    # count afresh at the right-hand end of the top side, which is next in scan order to the first.
    is_cut = _steps_since(previous, (side > 1) | np.roll(is_first, 1)) % 2 == 0
    lengths = np.bincount(first, side - _CUT_AT_A_CORNER * is_cut)
    # An outline that starts with a convex corner surrounds a pore; the others surround holes.
    outer = np.flatnonzero(is_first & convex)
    result = np.zeros(count)
    result[labels[y[outer], x[outer]] - 1] = lengths[outer]
    return result


def _corners(pores: np.ndarray) -> tuple[np.ndarray, ...]:
    """Corners in scan order: place, side of the pixel turned around, and whether that is pore."""
    padded = np.pad(pores, 1).view(np.uint8)
    pairs = padded[:, :-1] + 2 * padded[:, 1:]
    codes = (pairs[:-1] + 4 * pairs[1:]).ravel()
    points = np.flatnonzero((codes != 0) & (codes != 15))
    points = np.repeat(points, _TURNS_AT_CODE[codes[points]])
    pixel = _PIXEL_AT_CODE[codes[points]]
    second = np.flatnonzero(points[1:] == points[:-1]) + 1
    pixel[second] = 3 - pixel[second]
    y, x = np.divmod(points, pairs.shape[1])
    return y, x, pixel >= 2, pixel % 2 == 1, (codes[points] >> pixel) % 2 == 1


def _previous_corners(
    y: np.ndarray, x: np.ndarray, south: np.ndarray, east: np.ndarray, convex: np.ndarray
) -> np.ndarray:
    """The corner before each one, going anticlockwise around a pore."""
    # In scan order, corners 0 and 1 end one horizontal side, 2 and 3 the next, and so on.
    order = np.arange(x.size)
    across = order ^ 1
    # The same holds down the columns, once two corners at one point are put north first.
    swapped = np.flatnonzero((y[:-1] == y[1:]) & (x[:-1] == x[1:]) & south[:-1])
    order[swapped], order[swapped + 1] = swapped + 1, swapped
    order = order[np.argsort(x.astype(np.min_scalar_type(x.max())), kind="stable")]
    down = np.empty_like(order)
    down[order] = order[across]
    return np.where((south == convex) == east, across, down)


def _first_corners(previous: np.ndarray) -> np.ndarray:
    """The first corner in scan order of each corner's outline. Each round doubles the stride."""
    first = np.arange(previous.size)
    while not np.array_equal(first, behind := first[previous]):
        first, previous = np.minimum(first, behind), previous[previous]
    return first


def _steps_since(previous: np.ndarray, is_start: np.ndarray) -> np.ndarray:
    """How many corners back the last start lies."""
    previous = np.where(is_start, np.arange(previous.size), previous)
    steps = (~is_start).astype(np.intp)
    while (further := steps[previous]).any():
        steps, previous = steps + further, previous[previous]
    return steps
