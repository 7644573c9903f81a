"""A part of the field that was imaged otherwise: a tile of a mosaic, or shading.

Grains, sand and voids differ from their surroundings too. But they are smoother than paste, they
move only some of its greys, and the beam blurs their outlines.

The numbers were chosen on tiles and shading painted into real and simulated pastes. Steps and
ranges of grey are shares of the field's span.
"""

import numpy as np

from fiji_porosity.core.arrays.sampling import evenly_spaced, quantile, row_quantiles
from fiji_porosity.core.specimen.appearance.seams import Seam, find_seams
from fiji_porosity.core.specimen.appearance.shading import is_shaded
from fiji_porosity.core.specimen.appearance.view import Overview, in_cells

_CELLS = 10  # along each side
_CELL_SHARES = (1 / 8, 3 / 8, 5 / 8)  # on the dark side, where clinker has no say
_ODD_SQUARE, _ODD_LINE, _MOST_OFF = 0.075, 0.1, 0.15
_ODD_RANGE, _OTHER_TEXTURE, _GRAIN_TEXTURE = 2.2, 1.7, 3  # ratios of two ranges

_SHARES = (0.1, 0.25, 0.5, 0.75, 0.9)
_DEPTH = 0.15  # of the field, compared on either side of a seam
_SAMPLED_ALONG, _SAMPLED_ACROSS, _FEWEST_LINES = 120, 30, 40
_LONG_SEAM = _WIDE_PART = 160  # pixels
_SHARP_STEP, _BLURRED_STEP = 0.045, 0.08
_LIKE_STEPS, _EQUAL_STEPS = 0.35, 0.65  # a small step of the quantiles over a large one
# The change across one, three and five pixels at a seam, over the step between its two sides.
_IN_ONE, _IN_THREE, _IN_FIVE = 0.55, 0.75, (0.4, 2.5)

# Weights that give the mean of each square of four cells, and of each row and column of cells.
_SINGLE, _ALL = np.eye(_CELLS, dtype=np.float32), np.full(_CELLS, 1 / _CELLS, np.float32)
_PAIRS = (_SINGLE[:-1] + _SINGLE[1:]) / 2
_SQUARES = np.kron(_PAIRS, _PAIRS)
_LINES = np.vstack([np.kron(_SINGLE, _ALL), np.kron(_ALL, _SINGLE)])


def is_uneven(view: Overview) -> bool:
    # The search for seams takes three times as long as all the rest of a measurement.
    if not _has_odd_part(view.grid / view.span):
        return False
    return is_shaded(view) or any(_parts_differ(view, seam) for seam in find_seams(view))


def _has_odd_part(grid: np.ndarray) -> bool:
    """Whether a square of cells is darker or brighter than the rest, or a line of them unlike."""
    cells = row_quantiles(in_cells(grid, _CELLS), _CELL_SHARES)
    cells = np.where(np.isnan(cells), row_quantiles(grid.ravel(), _CELL_SHARES, least=0), cells)
    # One cell of clinker or void must not carry its whole group.
    greys = (cells[:, 1] - quantile(cells[:, 1], 0.5)).clip(-_MOST_OFF, _MOST_OFF)
    ranges = _LINES @ (cells[:, 2] - cells[:, 0])
    return bool(
        np.abs(_SQUARES @ greys).max() > _ODD_SQUARE
        or np.ptp(_LINES @ greys) > _ODD_LINE
        or ranges.max() > _ODD_RANGE * ranges.min()
    )


def _parts_differ(view: Overview, seam: Seam) -> bool:
    """A mosaic's seams are no fault in themselves."""
    is_long = seam.end - seam.first > max(_LONG_SEAM, view.shape[not seam.is_upright] / 4)
    if not seam.is_sharp and not is_long:
        return False
    width = view.shape[seam.is_upright]
    depth = int(_DEPTH * width) if seam.sign else width
    start, end = max(0, seam.position - depth), min(width, seam.position + depth)
    before, after = (
        _along(view, seam, first + evenly_spaced(last - first, _SAMPLED_ACROSS))
        for first, last in ((start, seam.position), (seam.position, end))
    )
    if not seam.sign:
        is_wide = min(seam.position, width - seam.position) > _WIDE_PART
        return is_wide and _pictures_differ(before, after)
    before, after = row_quantiles(np.reshape((before, after), (2, -1)), _SHARES)
    narrow, wide = sorted((before[-1] - before[0], after[-1] - after[0]))
    # One step may be clipped, or held by a cluster of pores or grains.
    least, low, step, high, _ = np.sort(seam.sign * (after - before))
    if not (low > max(_SHARP_STEP, _LIKE_STEPS * high) and wide < _GRAIN_TEXTURE * narrow):
        return False
    jumps = seam.sign * np.diff(_along(view, seam, seam.position + np.arange(-3, 3)))
    jumps = jumps[np.isfinite(jumps).all(axis=1)]
    if len(jumps) < _FEWEST_LINES:
        return False
    far_left, left, jump, right, far_right = jumps.mean(axis=0)
    jump = min(jump, np.median(jumps[:, 2]))  # a seam steps on every line
    # A crack or a grain's rim steps back at once, and a scale bar steps much too far.
    if not _IN_FIVE[0] < (far_left + left + jump + right + far_right) / step < _IN_FIVE[1]:
        return False
    if seam.is_sharp and jump - max(0, left + right) > max(_SHARP_STEP, _IN_ONE * step):
        return True
    # Rescaling spreads a seam over two or three pixels. All else must then be beyond doubt.
    is_even = least > max(_BLURRED_STEP, _EQUAL_STEPS * high)
    in_three = left + jump + right - far_left - far_right
    return bool(is_even and is_long and in_three > _IN_THREE * step)


def _pictures_differ(one: np.ndarray, other: np.ndarray) -> bool:
    """In brightness or in texture, and all along the joint, as no grain would."""
    thirds = row_quantiles(np.reshape((one, other), (2, 3, -1)), _SHARES)
    for first, second in (thirds, thirds[::-1]):
        wide, narrow = (each[:, :2:-1] - each[:, :2] for each in (first, second))
        is_rougher = (wide > _OTHER_TEXTURE * narrow).all(axis=1).sum() > 1
        if (is_rougher and (wide > narrow).all()) or (first - second > _SHARP_STEP)[:, :4].all():
            return True
    return False


def _along(view: Overview, seam: Seam, positions: np.ndarray) -> np.ndarray:
    lines = seam.first + evenly_spaced(seam.end - seam.first, _SAMPLED_ALONG)
    return view.at(lines, positions) if seam.is_upright else view.at(positions, lines).T
