"""Cracks: dark bodies that run on much farther than they are wide, and than pores do by chance."""

import math

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fiji_porosity.core.arrays.morphology import as_bytes, components, dilated, distance_inside
from fiji_porosity.core.mortar.chords import usual_chord

_LEAST_ELONGATION = 6
# At about this porosity the pores alone form paths across a field.
_PERCOLATION = 0.55
# By chance, sparse pores run on for fewer than so many of their own chords.
_CHANCE_CHORDS = 12
# In pixels. Wider bodies are voids or cracks, and do not help the pores to form paths.
_WIDEST_PORE = 64


def find_cracks(pores: np.ndarray, *, min_length: float) -> np.ndarray:
    """The pores that belong to a crack whose ends are at least `min_length` pixels apart.

    A crack is made of stretches: paths through pores that keep within 45° of one direction.
    """
    cracks = np.zeros_like(pores)
    if not pores.any():
        return cracks
    widths = _widths(pores)
    room = 1 - np.count_nonzero(pores & (widths < _WIDEST_PORE)) / pores.size / _PERCOLATION
    if room <= 0:
        return cracks
    chord = usual_chord(pores)
    widths *= _LEAST_ELONGATION
    least = widths.clip(max(min_length / 2, _CHANCE_CHORDS * chord / room**2), out=widths)
    side_pore = int(2 * chord) + 4
    stretches = _lengths_down(pores, side_pore) >= least
    stretches |= _transposed(_lengths_down(_transposed(pores), side_pore)) >= least
    for turn in (np.s_[:], np.s_[::-1]):
        stretches |= _lengths_diagonally(pores[turn], side_pore)[turn] >= least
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


def _lengths_down(pores: np.ndarray, side_pore: int) -> np.ndarray:
    """The length of the longest path through each pixel, or 0 in the dead ends beside a path."""
    return _without_dead_ends(_runs_down(pores), _runs_down(pores[::-1])[::-1], side_pore)


def _lengths_diagonally(pores: np.ndarray, side_pore: int) -> np.ndarray:
    """As `_lengths_down`, for paths that lead down and to the right.

    The rows are shifted so that each anti-diagonal becomes a line. Unlike turning the image,
    that needs no interpolation, which differs between versions of OpenCV.
    """
    height, width = pores.shape
    if height > width:
        return _transposed(_lengths_diagonally(_transposed(pores), side_pore))
    lines = height + width
    shifted = np.pad(pores, ((0, 0), (0, height + 1))).ravel()[: height * lines]
    diagonals = _transposed(shifted.reshape(height, lines))

    def shifted_back(runs: np.ndarray) -> np.ndarray:
        rows = sliding_window_view(_transposed(runs).ravel(), width)
        return np.asarray(rows[:: lines + 1])

    down = shifted_back(_runs_diagonally(diagonals))
    up = shifted_back(_runs_diagonally(diagonals[::-1, ::-1])[::-1, ::-1])
    lengths = _without_dead_ends(down, up, round(side_pore * math.sqrt(2)))
    return np.asarray(lengths * np.float32(1 / math.sqrt(2)))


def _without_dead_ends(down: np.ndarray, up: np.ndarray, side_pore: int) -> np.ndarray:
    lengths = down + up
    longest_near = cv2.dilate(lengths, np.ones((2 * side_pore + 1,) * 2, np.uint8))
    lengths *= (np.minimum(down, up) >= side_pore) | (lengths + 2 >= longest_near)
    return np.asarray(lengths)


def _transposed(values: np.ndarray) -> np.ndarray:
    """A copy with whole rows in memory, which NumPy would take far longer to make."""
    if values.dtype == bool:
        return np.asarray(cv2.transpose(as_bytes(values))).view(bool)
    return np.asarray(cv2.transpose(np.ascontiguousarray(values)))


def _runs_diagonally(diagonals: np.ndarray) -> np.ndarray:
    """For how many anti-diagonals a path that steps down, right or both has come to each pixel."""
    runs = np.zeros((len(diagonals) + 2, diagonals.shape[1] + 1), np.uint16)
    for second, first, row, open_ in zip(runs, runs[1:], runs[2:, 1:], diagonals, strict=False):
        np.add(second[:-1], 1, out=row)
        np.maximum(row, first[:-1], out=row)
        np.maximum(row, first[1:], out=row)
        row += 1
        row *= open_
    return runs[2:, 1:]


def _runs_down(pores: np.ndarray) -> np.ndarray:
    """For how many rows a path that steps down, or diagonally down, has come to each pixel."""
    runs = np.zeros((len(pores) + 1, pores.shape[1] + 2), np.uint16)
    for above, row, open_ in zip(runs, runs[1:, 1:-1], pores, strict=False):
        np.maximum(above[:-2], above[2:], out=row)
        np.maximum(row, above[1:-1], out=row)
        row += 1
        row *= open_
    return runs[1:, 1:-1]
