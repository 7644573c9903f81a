"""The grey values that occur and how often, counted in blocks and without sorting."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage

# Enough to keep 16-bit data exact in a wider type.
_CELLS = 2**17
_CACHED_VALUES = 2**18
_SAMPLED_VALUES = 2**13
_ROW = 1024


class Tally(NamedTuple):
    """Rising values, and the pixels above each one's predecessor up to and including itself."""

    values: np.ndarray
    weights: np.ndarray

    def greys_at(self, *shares: float) -> list[float]:
        """The values at which these shares of the pixels have been counted."""
        counted = self.weights.cumsum()
        return list(self.values[counted.searchsorted(counted[-1] * np.array(shares))].tolist())


def tally(image: MaskedImage) -> Tally:
    """Exact up to 16 bits. Finer values are gathered in narrow cells, each under its greatest."""
    if image.dtype == np.uint8:
        counts = sum(map(_count_bytes, image.values()), np.zeros(256, np.int64))
        occupied = counts.nonzero()[0]
        return Tally(occupied.astype(np.uint8), counts[occupied])
    if image.dtype.kind in "iu" and image.dtype.itemsize <= 2:
        return _tally_by_counting(image.values())
    return _tally_by_cells(image)


def joined(tallies: Sequence[Tally]) -> Tally:
    """As if the fields were one image. However many they are, the result is of bounded size."""
    values, positions = np.unique(np.concatenate([t.values for t in tallies]), return_inverse=True)
    weights = np.bincount(positions, np.concatenate([each.weights for each in tallies]))
    stride = -(-len(values) // (2 * _CELLS))
    kept = np.append(np.arange(0, len(values) - 1, stride), len(values) - 1)
    return Tally(values[kept], np.diff(weights.cumsum()[kept], prepend=0).astype(np.int64))


def _count_bytes(values: np.ndarray) -> np.ndarray:
    # OpenCV counts in place and on all cores, where np.bincount first widens bytes to 64 bits.
    # It shares out rows, and its floats are exact for a block's pixels.
    whole = values.size - values.size % _ROW
    counts = np.bincount(values[whole:], minlength=256)
    if whole:
        rows = values[:whole].reshape(-1, _ROW)
        counts += cv2.calcHist([rows], [0], None, [256], [0, 256]).ravel().astype(np.int64)
    return counts


def _tally_by_counting(blocks: Iterator[np.ndarray]) -> Tally:
    """Every value that occurs and its count, for integers of up to 16 bits."""
    offset = 2**15
    counts = np.zeros(offset + 2**16, np.int64)
    for block in blocks:
        counts += np.bincount(np.add(block, offset, dtype=np.intp), minlength=len(counts))
    occupied = np.flatnonzero(counts)
    return Tally(occupied - offset, counts[occupied])


def _tally_by_cells(image: MaskedImage) -> Tally:
    least, first, last = _span_of_cells(image)
    real = np.result_type(image.dtype, np.float32).type
    # Halves, since the span of the largest floats would overflow.
    width = (last / 2 - first / 2) / (_CELLS - 1) * 2 or 1.0
    real = real if 1e-30 < width < 1e30 else np.float64
    counts, tops = np.zeros(_CELLS + 1, np.int64), np.full(_CELLS + 1, least)
    for block in image.values():
        for start in range(0, block.size, _CACHED_VALUES):
            values = block[start : start + _CACHED_VALUES]
            # Each step keeps the order of values, so a cell's top parts it exactly from the next.
            positions = values.astype(real, copy=False).clip(real(first), real(last))
            positions -= real(first)
            positions /= real(width)
            cells = positions.astype(np.intp)
            np.minimum(cells, _CELLS, out=cells)
            np.add.at(counts, cells, 1)
            np.maximum.at(tops, cells, values)
    occupied = (counts > 0).nonzero()[0]
    return Tally(tops[occupied], counts[occupied])


def _span_of_cells(image: MaskedImage) -> tuple[np.generic, float, float]:
    """The least value, and a range that no far outlier has stretched."""
    stride = image.pixels.size // _SAMPLED_VALUES | 1
    parts = [(b.min(), b.max(), b[::stride].copy()) for b in image.values()]
    least, most = min(part[0] for part in parts), max(part[1] for part in parts)
    sample = np.sort(np.concatenate([part[2] for part in parts]))
    inner = sample[(sample > least) & (sample < most)]
    if inner.size < 10 or inner[0] == inner[-1]:
        return least, float(least), float(most)
    dark, bright = float(inner[inner.size // 2000]), float(inner[-1 - inner.size // 2000])
    margin = 2 * (bright - dark) or np.inf
    return least, max(float(least), dark - margin), min(float(most), bright + margin)
