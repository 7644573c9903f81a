"""Samples of the analysed pixels, whose size does not depend on the field's."""

from functools import cached_property, lru_cache

import numpy as np

from fiji_porosity.core.arrays.packed_mask import PackedMask

CELLS = 10  # along each side
SMALLEST_SIDE = 120
_GLANCED_ROWS, _GLANCED_COLUMNS = 4 * CELLS, 8 * CELLS
_FEWEST_GLANCED = 300
_TAIL = 0.003
_CLOSE_SIDE = 16 * CELLS


class View:
    """The box around the analysed pixels. In its samples, those that do not count are NaN.

    Attributes
    ----------
    rows, grid
        A few whole rows, and evenly spread pixels of them, in the image's units.
    dark, median, bright
        The grid's middle grey and its ends, without strays.
    """

    def __init__(self, pixels: np.ndarray, included: PackedMask | None) -> None:
        self._pixels, self._included = pixels, included
        self._top, self._left, self.shape = 0, 0, pixels.shape
        if included is not None:
            self._top, self._left, self.shape = _box(included)
        self._real = np.promote_types(pixels.dtype, np.float32)
        self.dark = self.median = self.bright = 0.0
        if min(self.shape) < SMALLEST_SIDE:
            return
        self.rows = self.stored(spread(self.shape[0], _GLANCED_ROWS))
        columns = spread(self.shape[1], _GLANCED_COLUMNS)
        self.grid = self.rows.take(columns, axis=1).astype(self._real)
        greys = np.sort(self.grid, axis=None)
        count = greys.size if included is None else int(greys.searchsorted(np.nan))
        if count >= _FEWEST_GLANCED:
            tail = int(_TAIL * count)
            self.dark, self.median, self.bright = map(
                greys.item, (tail, count // 2, count - 1 - tail)
            )

    @property
    def is_whole(self) -> bool:
        return self._included is None

    @property
    def span(self) -> float:
        """0 if there is too little to judge by."""
        return self.bright - self.dark

    @property
    def scaled_median(self) -> float:
        return (self.median - self.dark) / self.span

    def stored(self, rows: np.ndarray, columns: np.ndarray | None = None) -> np.ndarray:
        """Whole rows, or where they cross the columns, in the image's units."""
        if self._included is None:
            return (
                self._pixels[rows] if columns is None else _crossings(self._pixels, rows, columns)
            )
        rows = rows + self._top
        columns = self._left + (np.arange(self.shape[1]) if columns is None else columns)
        greys = _crossings(self._pixels, rows, columns).astype(self._real, copy=False)
        bits = _crossings(self._included.bits, rows, columns // 8)
        greys[bits & (128 >> columns % 8).astype(np.uint8) == 0] = np.nan
        return greys

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.scaled(self.stored(rows, columns))

    def scaled(self, greys: np.ndarray) -> np.ndarray:
        """On a scale from 0 at `dark` to 1 at `bright`, with strays brought near."""
        greys = greys.astype(self._real).clip(self.dark - self.span, self.bright + self.span)
        return ((greys - self.dark) / self.span).astype(np.float32, copy=False)

    @cached_property
    def close(self) -> np.ndarray:
        """A denser grid, scaled."""
        return self.at(spread(self.shape[0], _CLOSE_SIDE), spread(self.shape[1], _CLOSE_SIDE))


@lru_cache(64)
def spread(length: int, count: int) -> np.ndarray:
    """The middles of `count` equal parts. The array is shared, and must not be changed."""
    return np.arange(length, 2 * count * length, 2 * length) // (2 * count)


def quantiles(greys: np.ndarray, shares: tuple[float, ...], least: float = 1 / 3) -> np.ndarray:
    """Of the pixels that count, along the last axis. NaN where their share is under `least`."""
    greys = np.sort(greys)
    counts = np.count_nonzero(greys == greys, axis=-1, keepdims=True)
    found = np.take_along_axis(greys, (np.array(shares) * counts).astype(np.intp), -1)
    return np.where(counts > least * greys.shape[-1], found, np.nan)


def _crossings(values: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    # Whole rows are the quicker way, unless they are those of a stitched scan.
    if values.shape[1] <= min(4096, 20 * len(columns)):
        return values[rows].take(columns, axis=1)
    return values[rows[:, np.newaxis], columns]


def _box(included: PackedMask) -> tuple[int, int, tuple[int, int]]:
    in_any_row = np.bitwise_or.reduce(included.bits)
    columns = np.unpackbits(in_any_row, count=included.width).nonzero()[0]
    if not columns.size:
        return 0, 0, (0, 0)
    # The bits beyond the last column may be set.
    last = included.bits[:, -1] >> (-included.width % 8)
    rows = (included.bits[:, :-1].max(axis=1, initial=0) | last).nonzero()[0]
    top, left = int(rows[0]), int(columns[0])
    return top, left, (int(rows[-1]) + 1 - top, int(columns[-1]) + 1 - left)
