"""A part of the field that was imaged otherwise: a tile of a mosaic, or shading.

Grains, sand and voids differ from their surroundings too. But they are smoother than paste, they
move only some of its greys, and the beam blurs their outlines.
"""

import numpy as np

from fiji_porosity.core.arrays.sampling import evenly_spaced, row_quantiles
from fiji_porosity.core.specimen.appearance.seams import Seam, find_seams
from fiji_porosity.core.specimen.appearance.view import CELLS, View

# Steps and ranges of grey are shares of the field's span.
_DARKER, _BRIGHTER, _ODD_LINE, _MOST_OFF = 0.075, 0.09, 0.1, 0.15
_SEAM_STEP, _SHADING_STEP = 0.045, 0.12
_SHADING_OF_RANGE = 0.33
_CLINKER_STEP = 0.2  # its large grains are as rough as paste
_RESIN = 0.05
_LEAST_RANGE = 0.13  # of a paste, from its darkest tenth to its brightest
_ODD_RANGE, _OTHER_TEXTURE = 2.2, 1.7  # ratios of two ranges
_SHARES = (0.1, 0.25, 0.5, 0.75, 0.9)
_COARSE_SHARES = (1 / 8, 3 / 8, 5 / 8)  # on the dark side, where clinker has no say
_LONG_SEAM = _WIDE_PART = 160  # pixels
_DEPTH = 0.15  # of the field, compared on either side of a seam

# Weights that give the mean of each square of four cells, and of each row and column of cells.
_SINGLE, _ALL = np.eye(CELLS, dtype=np.float32), np.full(CELLS, 1 / CELLS, np.float32)
_PAIRS = (_SINGLE[:-1] + _SINGLE[1:]) / 2
_SQUARES = np.kron(_PAIRS, _PAIRS)
_LINES = np.vstack([np.kron(_SINGLE, _ALL), np.kron(_ALL, _SINGLE)])


def is_uneven(view: View) -> bool:
    if not _has_odd_part(view.grid, view.span):
        return False
    # The denser grid leaves less to chance, so a little less will do.
    if not _has_odd_part(view.close, 0.9):
        return False
    return _is_shaded(view) or any(_parts_differ(view, seam) for seam in find_seams(view))


def _has_odd_part(grid: np.ndarray, span: float) -> bool:
    """Whether a square of cells is darker or brighter than the rest, or a line of them unlike."""
    blocks = grid.reshape(CELLS, -1, CELLS, grid.shape[1] // CELLS).swapaxes(1, 2)
    cells = blocks.reshape(CELLS**2, -1)
    cells = row_quantiles(cells, _COARSE_SHARES)
    cells = np.where(np.isnan(cells), row_quantiles(grid.ravel(), _COARSE_SHARES, least=0), cells)
    greys = cells[:, 1]
    usual = np.sort(greys).item(CELLS**2 // 2)
    # One cell of clinker or void must not carry its whole group.
    greys = np.minimum(np.maximum(greys - usual, -_MOST_OFF * span), _MOST_OFF * span)
    squares = np.sort(_SQUARES.dot(greys))
    if squares.item(0) < -_DARKER * span or squares.item(-1) > _BRIGHTER * span:
        return True
    lines, ranges = _LINES.dot(greys).tolist(), _LINES.dot(cells[:, 2] - cells[:, 0]).tolist()
    return max(lines) - min(lines) > _ODD_LINE * span or max(ranges) > _ODD_RANGE * min(ranges)


def _is_shaded(view: View) -> bool:
    """Whether two ninths of the field hold the same greys but for a step."""
    greys = view.close[::2, ::2]
    side = len(greys) // 3
    windows = np.lib.stride_tricks.sliding_window_view(greys, (side, side))
    windows = windows[:: side // 3 + 1, :: side // 3 + 1].reshape(-1, side**2)
    parts = row_quantiles(windows, _SHARES, least=0.7)
    is_paste = (parts[:, -1] - parts[:, 0] > _LEAST_RANGE) & (parts[:, 0] > _RESIN)
    parts = parts[is_paste & (parts[:, 2] < view.scaled_median + _CLINKER_STEP)]
    steps = parts[:, np.newaxis] - parts
    least, most = steps.min(axis=2), steps.max(axis=2)
    # Small parts differ more by chance, and so do those with a wide range of greys.
    needed = _SHADING_STEP * max(1, 3 * _WIDE_PART / min(view.shape))
    needed = np.maximum(needed, _SHADING_OF_RANGE * (parts[:, -1] - parts[:, 0]))
    return bool(((least > needed) & (most < 1.35 * least)).any())


def _parts_differ(view: View, seam: Seam) -> bool:
    """A mosaic's seams are no fault in themselves."""
    is_long = seam.end - seam.first > max(_LONG_SEAM, view.shape[not seam.is_upright] / 4)
    if not seam.is_sharp and not is_long:
        return False
    width = view.shape[seam.is_upright]
    depth = int(_DEPTH * width) if seam.sign else width
    start, end = max(0, seam.position - depth), min(width, seam.position + depth)
    before = _along(view, seam, start + evenly_spaced(seam.position - start, 30))
    after = _along(view, seam, seam.position + evenly_spaced(end - seam.position, 30))
    if not seam.sign:
        is_wide = min(seam.position, width - seam.position) > _WIDE_PART
        return is_wide and _pictures_differ(before, after)
    before, after = row_quantiles(np.reshape((before, after), (2, -1)), _SHARES)
    narrow, wide = sorted((before[-1] - before[0], after[-1] - after[0]))
    # One step may be clipped, or held by a cluster of pores or grains.
    least, low, step, high, _ = np.sort(seam.sign * (after - before))
    if not (low > max(_SEAM_STEP, 0.35 * high) and wide < 3 * narrow):
        return False
    jumps = seam.sign * np.diff(_along(view, seam, seam.position + np.arange(-3, 3)))
    jumps = jumps[np.isfinite(jumps).all(axis=1)]
    if len(jumps) < 40:
        return False
    far_left, left, jump, right, far_right = jumps.mean(axis=0)
    jump = min(jump, 1.1 * np.median(jumps[:, 2]))  # a seam steps on every line
    if far_left + left + jump + right + far_right < 0.4 * step:  # a crack, or a grain's rim
        return False
    if seam.is_sharp and jump - max(0, left + right) > max(_SEAM_STEP, 0.55 * step):
        return True
    # Rescaling spreads a seam over two or three pixels. All else must then be beyond doubt.
    is_even = least > max(1.8 * _SEAM_STEP, 0.65 * high)
    return bool(is_even and is_long and left + jump + right - far_left - far_right > 0.75 * step)


def _pictures_differ(one: np.ndarray, other: np.ndarray) -> bool:
    """In brightness or in texture, and all along the joint, as no grain would."""
    thirds = row_quantiles(np.reshape((one, other), (2, 3, -1)), _SHARES)
    for first, second in (thirds, thirds[::-1]):
        wide, narrow = (each[:, :2:-1] - each[:, :2] for each in (first, second))
        is_rougher = (wide > _OTHER_TEXTURE * narrow).all(axis=1).sum() > 1 and (
            wide > narrow
        ).all()
        if is_rougher or (first - second > _SEAM_STEP)[:, :4].all():
            return True
    return False


def _along(view: View, seam: Seam, positions: np.ndarray) -> np.ndarray:
    lines = seam.first + evenly_spaced(seam.end - seam.first, 120)
    return view.at(lines, positions) if seam.is_upright else view.at(positions, lines).T
