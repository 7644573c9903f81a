"""The grey values that occur and how often, counted in blocks and without sorting."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.arrays.rows import Rows

# Counting block by block keeps the working memory of a stitched scan to tens of megabytes.
BLOCK_PIXELS = 2**21
# Enough to keep 16-bit data exact in a wider type.
_CELLS = 2**17
_CACHED_VALUES = 2**17
_SAMPLED_VALUES = 2**13
_ROW, _EXACT_IN_FLOATS = 1024, 2**24


class Tally(NamedTuple):
    """Rising values, and the pixels above each one's predecessor up to and including itself."""

    values: np.ndarray
    weights: np.ndarray


def tally(pixels: Rows, included: PackedMask | None) -> Tally:
    """Exact up to 16 bits. Finer values are gathered in narrow cells, each under its greatest."""
    if pixels.dtype == np.uint8:
        counts = sum(map(_count_bytes, blocks(pixels, included)), np.zeros(256, np.int64))
        occupied = counts.nonzero()[0]
        return Tally(occupied.astype(np.uint8), counts[occupied])
    if pixels.dtype.kind in "iu" and pixels.dtype.itemsize <= 2:
        return Tally(*_tally_by_counting(blocks(pixels, included)))
    return _tally_by_cells(pixels, included)


def joined(tallies: Sequence[Tally]) -> Tally:
    """As if the fields were one image. However many they are, the result is of bounded size."""
    values, places = np.unique(np.concatenate([t.values for t in tallies]), return_inverse=True)
    weights = np.bincount(places, np.concatenate([each.weights for each in tallies]))
    stride = -(-len(values) // (2 * _CELLS))
    kept = np.append(np.arange(0, len(values) - 1, stride), len(values) - 1)
    return Tally(values[kept], np.diff(weights.cumsum()[kept], prepend=0).astype(np.int64))


def blocks(pixels: Rows, included: PackedMask | None) -> Iterator[np.ndarray]:
    """The included values, some at a time."""
    for rows in row_blocks(pixels.shape[0], pixels.shape[1], BLOCK_PIXELS):
        values = pixels[rows].ravel() if included is None else pixels[rows][included[rows]]
        if values.size:
            yield values


def _count_bytes(values: np.ndarray) -> np.ndarray:
    # OpenCV counts in place and on all cores, where np.bincount first widens bytes to 64 bits.
    # It shares out rows, and answers in floats, which are exact only so far.
    whole = values.size - values.size % _ROW
    counts = np.bincount(values[whole:], minlength=256)
    for start in range(0, whole, _EXACT_IN_FLOATS):
        rows = values[start : min(whole, start + _EXACT_IN_FLOATS)].reshape(-1, _ROW)
        counts += cv2.calcHist([rows], [0], None, [256], [0, 256]).ravel().astype(np.int64)
    return counts


def _tally_by_counting(blocks: Iterator[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Every value that occurs and its count, for integers of up to 16 bits."""
    offset = 2**15
    counts = np.zeros(offset + 2**16, np.int64)
    for block in blocks:
        counts += np.bincount(np.add(block, offset, dtype=np.intp), minlength=len(counts))
    occupied = np.flatnonzero(counts)
    return occupied - offset, counts[occupied]


def _tally_by_cells(pixels: Rows, included: PackedMask | None) -> Tally:
    least, first, last = _span_of_cells(pixels, included)
    real = np.result_type(pixels.dtype, np.float32).type
    # Halves, since the span of the largest floats would overflow.
    width = (last / 2 - first / 2) / (_CELLS - 1) * 2 or 1.0
    real = real if 1e-30 < width < 1e30 else np.float64
    counts, tops = np.zeros(_CELLS + 1, np.int64), np.full(_CELLS + 1, least)
    for block in blocks(pixels, included):
        for start in range(0, block.size, 2 * _CACHED_VALUES):
            values = block[start : start + 2 * _CACHED_VALUES]
            # Each step keeps the order of values, so a cell's top parts it exactly from the next.
            places = values.astype(real, copy=False).clip(real(first), real(last))
            places -= real(first)
            places /= real(width)
            cells = places.astype(np.intp)
            np.minimum(cells, _CELLS, out=cells)
            np.add.at(counts, cells, 1)
            np.maximum.at(tops, cells, values)
    occupied = (counts > 0).nonzero()[0]
    return Tally(tops[occupied], counts[occupied])


def _span_of_cells(pixels: Rows, included: PackedMask | None) -> tuple[np.generic, float, float]:
    """The least value, and a range that no far outlier has stretched."""
    stride = pixels.shape[0] * pixels.shape[1] // _SAMPLED_VALUES | 1
    parts = [(b.min(), b.max(), b[::stride].copy()) for b in blocks(pixels, included)]
    least, most = min(part[0] for part in parts), max(part[1] for part in parts)
    sample = np.sort(np.concatenate([part[2] for part in parts]))
    inner = sample[(sample > least) & (sample < most)]
    if inner.size < 10 or inner[0] == inner[-1]:
        return least, float(least), float(most)
    dark, bright = float(inner[inner.size // 2000]), float(inner[-1 - inner.size // 2000])
    margin = 2 * (bright - dark) or np.inf
    return least, max(float(least), dark - margin), min(float(most), bright + margin)
