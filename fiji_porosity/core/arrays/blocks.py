"""Work through an image a few rows at a time, so that temporary arrays stay small."""

from typing import Protocol

import numpy as np


class Rows(Protocol):
    """An array, or something that makes its rows when they are asked for."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, rows: slice, /) -> np.ndarray: ...


def row_blocks(height: int, width: int, pixels: int = 2**18) -> list[slice]:
    """Blocks of whole rows with at most so many pixels each, or else of one row."""
    rows = max(1, pixels // width)
    return [slice(top, min(top + rows, height)) for top in range(0, height, rows)]


def with_overlap(rows: slice, overlap: int, height: int) -> tuple[slice, slice]:
    """The rows with the neighbours that a filter needs, and where they lie among those."""
    top, bottom, _ = rows.indices(height)
    first = max(0, top - overlap)
    return slice(first, min(height, bottom + overlap)), slice(top - first, bottom - first)
