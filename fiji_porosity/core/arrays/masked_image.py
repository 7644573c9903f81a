"""An image of which only some pixels count. Its users need not ask whether all of them do."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.packed_mask import PackedMask, pack

Lines = slice | np.ndarray
ALL = slice(None)
# Keeps the working memory of a stitched scan to tens of megabytes.
BLOCK_PIXELS = 2**21


@dataclass(frozen=True, eq=False)
class MaskedImage:
    """``image[rows]`` gives the greys of some rows, whether they count or not.

    Rows and columns are slices or lists of numbers. Two lists give the pixels where they cross.
    """

    pixels: np.ndarray
    _counted: PackedMask | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.pixels.shape

    @property
    def dtype(self) -> np.dtype:
        return self.pixels.dtype

    @property
    def count(self) -> int:
        return self.pixels.size if self._counted is None else self._counted.count

    def __getitem__(self, rows: slice) -> np.ndarray:
        return self.pixels[rows]

    def counted(self, rows: Lines = ALL, columns: Lines = ALL) -> np.ndarray:
        """True where a pixel counts."""
        if self._counted is None:
            return np.ones(self._greys(rows, columns).shape, bool)
        if isinstance(rows, np.ndarray) and isinstance(columns, np.ndarray):
            return self._counted.at(rows, columns)
        return self._counted[rows][:, columns]

    def floats(self, rows: Lines = ALL, columns: Lines = ALL) -> np.ndarray:
        """A copy of the greys, with NaN at the pixels that do not count."""
        greys = self._greys(rows, columns).astype(np.result_type(self.dtype, np.float32))
        if self._counted is not None:
            greys[~self.counted(rows, columns)] = np.nan
        return greys

    def filled(self, rows: slice, grey: float) -> np.ndarray:
        """The greys, with this one at the pixels that do not count."""
        if self._counted is None:
            return self[rows]
        return np.where(self._counted[rows], self[rows], self.dtype.type(grey))

    def values(self) -> Iterator[np.ndarray]:
        """The greys that count, some at a time."""
        for rows in row_blocks(self.shape[0], self.shape[1], BLOCK_PIXELS):
            greys = self[rows].ravel() if self._counted is None else self[rows][self._counted[rows]]
            if greys.size:
                yield greys

    def at_or_below(self, grey: float, rows: slice = ALL) -> np.ndarray:
        """True where a pixel counts and is no brighter than the grey."""
        dark = self[rows] <= grey
        return dark if self._counted is None else dark & self._counted[rows]

    def box(self) -> tuple[slice, slice]:
        """The least rows and columns that hold all the pixels that count."""
        rows, columns = self.lines()
        return _span(rows), _span(columns)

    def lines(self) -> tuple[np.ndarray, np.ndarray]:
        """The numbers of the rows, and of the columns, in which any pixel counts."""
        if self._counted is None:
            return np.arange(self.shape[0]), np.arange(self.shape[1])
        rows, columns = (np.zeros(side, bool) for side in self.shape)
        for block in row_blocks(*self.shape):
            counted = self._counted[block]
            rows[block] = counted.any(axis=1)
            columns |= counted.any(axis=0)
        return np.flatnonzero(rows), np.flatnonzero(columns)

    def counted_in(self, mask: PackedMask) -> PackedMask:
        return mask if self._counted is None else mask & self._counted

    def without(self, mask: PackedMask) -> Self:
        if not self.counted_in(mask).count:
            return self
        return replace(self, _counted=self.counted_in(~mask))

    def part(self, rows: slice, columns: slice = ALL) -> "MaskedImage":
        counted = None if self._counted is None else pack(self.counted(rows, columns))
        return MaskedImage(self.pixels[rows, columns], counted)

    def _greys(self, rows: Lines, columns: Lines) -> np.ndarray:
        if isinstance(rows, np.ndarray) and isinstance(columns, np.ndarray):
            if 10 * len(columns) > self.shape[1]:  # whole rows are then the quicker to copy
                return self.pixels[rows].take(columns, axis=1)
            rows = rows[:, np.newaxis]
        return self.pixels[rows, columns]


def _span(lines: np.ndarray) -> slice:
    return slice(int(lines[0]), int(lines[-1]) + 1) if lines.size else slice(0, 0)
