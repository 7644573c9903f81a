"""Cracks: dark bodies that run on much farther than they are wide, and than pores do by chance."""

import math

import cv2
import numpy as np

from fiji_porosity.core.arrays.morphology import components, dilated, distance_inside
from fiji_porosity.core.mortar.chords import usual_chord

_LEAST_ELONGATION = 6
# At about this porosity the pores alone form paths across a field.
_PERCOLATION = 0.55
# By chance, sparse pores run on for fewer than so many of their own chords.
_CHANCE_CHORDS = 12


def find_cracks(pores: np.ndarray, *, min_length: float) -> np.ndarray:
    """The pores that belong to a crack whose ends are at least `min_length` pixels apart.

    A crack is made of stretches: paths through pores that keep within 45° of one direction.
    """
    cracks = np.zeros_like(pores)
    room = 1 - np.count_nonzero(pores) / pores.size / _PERCOLATION
    if room <= 0 or not pores.any():
        return cracks
    chord = usual_chord(pores)
    least = np.maximum(
        _LEAST_ELONGATION * _widths(pores), max(min_length / 2, _CHANCE_CHORDS * chord / room**2)
    )
    stretches = np.zeros_like(pores)
    for angle in (0, 45, 90, 135):
        stretches |= _run_lengths(pores, angle, int(2 * chord) + 4) >= least
    stretches &= pores
    for window, body in components(dilated(stretches, 2)):
        points = cv2.findNonZero((body & stretches[window]).view(np.uint8))
        if 2 * cv2.minEnclosingCircle(points)[1] + 1 >= min_length:
            cracks[window] |= body & pores[window]
    return cracks


def _widths(pores: np.ndarray) -> np.ndarray:
    """For each pore pixel, about the diameter of the widest disc in the pores that covers it."""
    depths, widths = distance_inside(pores), np.zeros(pores.shape, np.float32)
    radius, deepest = 4.0, min(float(depths.max()), max(pores.shape))
    while radius < deepest:
        widths[dilated(depths > radius, 1.5 * radius)] = 2.4 * radius
        radius *= 1.5
    return widths


def _run_lengths(pores: np.ndarray, angle: int, side_pore: int) -> np.ndarray:
    """The length of the longest path through each pixel, or 0 in the dead ends beside a path."""
    height, width = pores.shape
    cos, sin = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle)))
    size = round(width * cos + height * sin), round(width * sin + height * cos)
    turn = cv2.getRotationMatrix2D(((width - 1) / 2, (height - 1) / 2), angle, 1)
    turn[:, 2] += (size[0] - width) / 2, (size[1] - height) / 2
    # Interpolation widens a hairline a little, so that turning does not break it.
    turned = cv2.warpAffine(255 * pores.view(np.uint8), turn, size) > 50
    down, up = _runs_down(turned), _runs_down(turned[::-1])[::-1]
    lengths = down + up
    longest_near = cv2.dilate(lengths, np.ones((2 * side_pore + 1,) * 2, np.uint8))
    lengths[(np.minimum(down, up) < side_pore) & (lengths + 2 < longest_near)] = 0
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    return np.asarray(cv2.warpAffine(lengths, turn, (width, height), flags=flags))


def _runs_down(pores: np.ndarray) -> np.ndarray:
    """For how many rows a path that steps down, or diagonally down, has come to each pixel."""
    runs = np.zeros((len(pores) + 1, pores.shape[1] + 2), np.uint16)
    for above, row, open_ in zip(runs, runs[1:, 1:-1], pores, strict=False):
        np.maximum(above[:-2], above[2:], out=row)
        np.maximum(row, above[1:-1], out=row)
        row += 1
        row *= open_
    return runs[1:, 1:-1]
