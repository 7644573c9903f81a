"""Straight black lines, as a stitcher leaves them between tiles, or a lost scan line.

A crack can be as dark. But it is not level or upright to the pixel, and the beam blurs its walls.
"""

from collections.abc import Iterator

import numpy as np

from fiji_porosity.core.arrays.grey_range import grey_range
from fiji_porosity.core.arrays.sampling import grid_sample
from fiji_porosity.core.specimen.blanks.boxes import SMALLEST_TILE, Box

# A line is judged on a piece that spans six samples, so it is found from 96 pixels of length.
_STEP, _SAMPLES = 16, 6
_PIECE = _STEP * (_SAMPLES - 1) + 1
# These three were chosen on lines painted into real pastes and saved as JPEG of quality 50 to 95.
_DARK = 0.3  # of the way from the dark end of the greys to their median
_MOSTLY = 0.9  # of a line's pixels are dark
_DEEP = 4.0  # a wall's height over the line's own scatter
# The height of a wall's first line over that of its third. A blur of one pixel leaves 0.3.
_ABRUPT = 0.8


def black_lines(pixels: np.ndarray) -> list[Box]:
    greys = grey_range(grid_sample(pixels, 1000))
    level = greys.dark + _DARK * (greys.median - greys.dark)
    if not np.isfinite(level):
        return []
    dark = pixels.dtype.type(level)
    upright = (Box(*box[2:], *box[:2]) for box in _level_lines(pixels.T, dark))
    return [*_level_lines(pixels, dark), *upright]


def _level_lines(pixels: np.ndarray, dark: np.generic) -> Iterator[Box]:
    reached: dict[int, int] = {}
    for top, left in _dark_pieces(pixels, dark):
        if left + _PIECE > reached.get(top, 0) and (line := _line_at(pixels, dark, top, left)):
            reached[top] = line.right
            yield line


def _dark_pieces(pixels: np.ndarray, dark: np.generic) -> list[list[int]]:
    """The row and first column of each piece that is dark, below one that is not."""
    is_dark = pixels[:, ::_STEP].T.copy() <= dark
    for shift in (1, 2, _SAMPLES - 4):
        is_dark = is_dark[shift:] & is_dark[:-shift]
    is_first = is_dark[:, 1:] > is_dark[:, :-1]
    samples, above = np.divmod(np.flatnonzero(is_first), is_first.shape[1])
    corners = np.column_stack((above + 1, _STEP * samples))
    if len(corners):
        pieces = np.lib.stride_tricks.sliding_window_view(pixels, _PIECE, axis=1)
        corners = corners[(pieces[tuple(corners.T)] <= dark).mean(axis=1) > _MOSTLY]
    return list(corners.tolist())


def _line_at(pixels: np.ndarray, dark: np.generic, top: int, left: int) -> Box | None:
    piece = pixels[:, left : left + _PIECE]
    is_line = (piece[top : top + SMALLEST_TILE + 1] <= dark).mean(axis=1) > _MOSTLY
    bottom = top + int(is_line.argmin())
    if bottom == top or top < 4 or bottom > len(pixels) - 4:
        return None
    middle = piece[(top + bottom) // 2]
    grey = np.sort(middle)[_PIECE // 2]
    scatter = np.abs(middle - np.float64(grey)).mean()
    around = piece[top - 4 : bottom + 4]
    blended = []
    for wall in (around[5::-1], around[-6:]):
        inner, last, first, second, third, fourth = wall.mean(axis=1, dtype=np.float64) - grey
        rise, height = first - last, third
        is_blended = scatter == 0 and rise < _ABRUPT * height
        if is_blended:
            # Rescaling blends one line with a fill. With noise, that could be a crack's wall.
            rise, height = max(first - abs(inner), second - last), fourth
        is_specimen = wall[2].min() < wall[2].max()
        if not (is_specimen and rise > max(_ABRUPT * height, _DEEP * scatter, float(dark) - grey)):
            return None
        blended.append(int(is_blended))
    band = pixels[top:bottom]
    filled = np.count_nonzero(band <= dark if scatter else band == grey, axis=0)
    is_fill = filled > np.median(filled[left : left + _PIECE]) / 2
    # JPEG lifts a pixel here and there, but not three in a row.
    is_end = ~(is_fill[:-2] | is_fill[1:-1] | is_fill[2:])
    ends = np.r_[-3, np.flatnonzero(is_end), len(is_fill)]
    after = ends.searchsorted(left + _PIECE // 2)
    return Box(top - blended[0], bottom + blended[1], int(ends[after - 1]) + 3, int(ends[after]))
