"""A fill all around a picture of any outline, as Clear Outside leaves it."""

from typing import NamedTuple

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.specimen.blanks.corners import SlantedSide
from fiji_porosity.core.specimen.blanks.walls import Fill, from_each_side

_FLAT_CORNER = 8  # pixels each way
_SAMPLED_LINES = 64
_LEAST_SHARE = 0.002  # of the field, beyond what the cuts take
_ABRUPT = 0.8  # a wall's first pixel over its fourth, as distances from the fill


class Surround(NamedTuple):
    """How deep the fill reaches from each side, at each column or row."""

    top: np.ndarray
    bottom: np.ndarray
    left: np.ndarray
    right: np.ndarray

    def covers(self, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
        down = rows[:, np.newaxis]
        covered = (down < self.top[columns]) | (down >= shape[0] - self.bottom[columns])
        return covered | (columns < self.left[down]) | (columns >= shape[1] - self.right[down])


def find_surround(pixels: np.ndarray, cuts: list[SlantedSide]) -> Surround | None:
    value = pixels[0, 0]
    for corner in (pixels[::-1, ::-1], pixels[::-1], pixels[:, ::-1], pixels):
        if corner[0, 0] != value or (corner[:_FLAT_CORNER, :_FLAT_CORNER] != value).any():
            return None
    fill = Fill.of(float(value), pixels)
    rows, columns = (np.linspace(0, side - 1, _SAMPLED_LINES).astype(int) for side in pixels.shape)
    distances = fill.distances(pixels[np.ix_(rows, columns)])
    tolerance = fill.tolerance(distances)
    is_left = distances == 0
    for cut in cuts:
        is_left &= ~cut.covers(rows, columns, pixels.shape)
    if is_left.mean() < _LEAST_SHARE:
        return None

    depths, firsts, fourths = [], [], []
    for lines in from_each_side(pixels):
        depth = _depths(lines, fill, tolerance)
        walls = ((depth > 0) & (depth < len(lines) - 3)).nonzero()[0]
        firsts.append(fill.distances(lines[depth[walls], walls]))
        fourths.append(fill.distances(lines[depth[walls] + 3, walls]))
        depths.append(depth)
    # The beam blurs the wall of a void that is clipped to black.
    if np.concatenate(firsts).sum() <= _ABRUPT * np.concatenate(fourths).sum():
        return None
    surround = Surround(*depths)
    is_new = is_left & surround.covers(rows, columns, pixels.shape)
    return surround if is_new.mean() >= _LEAST_SHARE else None


def _depths(lines: np.ndarray, fill: Fill, tolerance: float) -> np.ndarray:
    depths = np.full(lines.shape[1], len(lines), np.int32)
    for block in row_blocks(len(lines), lines.shape[1], 2**18):
        (unreached,) = (depths == len(lines)).nonzero()
        is_specimen = fill.distances(lines[block][:, unreached]) > tolerance
        reached = is_specimen.any(axis=0)
        depths[unreached[reached]] = block.start + is_specimen.argmax(axis=0)[reached]
    return depths
