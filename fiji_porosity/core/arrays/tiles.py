"""Work through a stitched scan in overlapping tiles, so that memory does not grow with it."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from typing import TypeVar

import numpy as np

from fiji_porosity.core.arrays.morphology import Window, within
from fiji_porosity.core.arrays.progress import report_progress

_Found = TypeVar("_Found")
# In pixels. The search for aggregate takes about 40 bytes a pixel, so under a gigabyte at a time.
_WHOLE_SIDE, _TILE_SIDE, _THREADS = 3600, 3000, 2
# The share of the overlap that is not trusted, since the tile's edge cuts what lies there.
_MARGIN = 1 / 8


@dataclass(frozen=True)
class Tile:
    """`window` lies on the scan. `inner` lies on the tile, and keeps away from where it was cut."""

    window: Window
    inner: Window

    def add(self, found: np.ndarray, scan: np.ndarray) -> None:
        """Add a mask of the tile to one of the scan. What either of two tiles finds is found."""
        scan[within(self.window, self.inner)] |= found[self.inner]


def is_one_tile(shape: tuple[int, ...]) -> bool:
    return max(shape) <= _WHOLE_SIDE


def searched_tiles(
    search: Callable[[Tile], _Found], shape: tuple[int, ...], overlap: float, step: str
) -> Iterator[tuple[Tile, _Found]]:
    """Neighbours share at least `overlap` pixels. `step` names the work in reports of progress."""
    if is_one_tile(shape):
        whole = slice(0, shape[0]), slice(0, shape[1])
        yield Tile(whole, whole), search(Tile(whole, whole))
        return
    grid = product(*(_spans(length, math.ceil(min(overlap, length))) for length in shape))
    tiles = [Tile((rows[0], columns[0]), (rows[1], columns[1])) for rows, columns in grid]
    threads = ThreadPoolExecutor(_THREADS, "fiji-porosity-tile")
    try:
        findings = threads.map(search, tiles)
        for done, tile in enumerate(tiles):
            report_progress(step, done, len(tiles))
            yield tile, next(findings)
        report_progress(step, len(tiles), len(tiles))
    finally:
        threads.shutdown(cancel_futures=True)


def _spans(length: int, overlap: int) -> Iterator[tuple[slice, slice]]:
    count = max(1, math.ceil((length - overlap) / max(_TILE_SIDE - overlap, 2 * overlap)))
    margin = int(_MARGIN * overlap)
    for number in range(count):
        start = (length - overlap) * number // count
        stop = (length - overlap) * (number + 1) // count + overlap
        inner = slice(margin * (start > 0), stop - start - margin * (stop < length))
        yield slice(start, stop), inner
