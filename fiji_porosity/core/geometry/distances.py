"""Exact Euclidean distances from a mask, a few rows at a time.

A whole map of them would take ten times the memory of a stitched scan. As in Felzenszwalb and
Huttenlocher (2012), distances are found along the columns first, and then along each row.
"""

from collections.abc import Iterator

import numpy as np

from fiji_porosity.core.arrays.blocks import Rows, row_blocks

__all__ = ["distances_from"]


def distances_from(mask: Rows, height: int, reach: float) -> Iterator[tuple[slice, np.ndarray]]:
    """Blocks of the first `height` rows, and each pixel's distance from the mask's nearest pixel.

    A distance beyond `reach` may be too long, or infinite.
    """
    for rows, upright in _along_columns(mask, height):
        yield rows, np.array([_along_row(row, reach) for row in upright])


def _along_columns(mask: Rows, height: int) -> Iterator[tuple[slice, np.ndarray]]:
    width = mask.shape[1]
    blocks = row_blocks(height, width)
    # For each block, the first row beneath it at which each column meets the mask.
    beneath = [np.full(width, np.inf, np.float32)]
    for rows in blocks[:0:-1]:
        block = mask[rows]
        first = (rows.start + block.argmax(axis=0)).astype(np.float32)
        beneath.append(np.where(block.any(axis=0), first, beneath[-1]))
    above = np.full((1, width), -np.inf)
    for rows in blocks:
        block, y = mask[rows], np.arange(rows.start, rows.stop)[:, np.newaxis]
        above = np.maximum.accumulate(np.where(block, y, above[-1]))
        below = np.minimum.accumulate(np.where(block, y, beneath.pop())[::-1])[::-1]
        yield rows, np.minimum(y - above, below - y)


def _along_row(upright: np.ndarray, reach: float) -> np.ndarray:
    """The nearest columns are the corners of a convex hull, which isotonic regression finds."""
    from scipy.optimize import isotonic_regression

    columns = np.flatnonzero(upright <= reach)
    if not columns.size:
        return upright
    x, squares = np.arange(len(upright)), upright[columns] ** 2
    slopes = gaps = np.diff(columns)
    if gaps.size:
        slopes = isotonic_regression(np.diff(squares + columns**2) / gaps, weights=gaps).x
    nearest = slopes.searchsorted(2 * x)
    return np.asarray(np.sqrt(squares[nearest] + (x - columns[nearest]) ** 2))
