"""Any image as counts in about 256 bins, so that every bit depth is treated alike."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.errors import PorosityError

__all__ = ["Histogram", "build_histogram"]

# Counting block by block keeps the working memory of a stitched scan to tens of megabytes.
BLOCK_PIXELS = 2**21
USUAL_BINS = 256
MOST_BINS = 384
MOST_TALLIED_VALUES = 2**21
FEWEST_PIXELS = 1000
FEWEST_VALUES = 12


@dataclass(frozen=True, eq=False)
class Histogram:
    """Counts of analysed pixels in bins of one width.

    Attributes
    ----------
    counts
        Pixels in each bin.
    levels
        The brightest grey value of each bin, so that ``pixels <= levels[k]`` selects exactly
        the pixels of bins 0 to k.
    step
        Width of a bin in the image's units.
    """

    counts: np.ndarray
    levels: np.ndarray
    step: float

    def nearest_bin(self, grey: float) -> int:
        return int(np.abs(self.levels - grey).argmin())

    def covering(self, darkest: float, brightest: float) -> "Histogram":
        """The same histogram with empty bins added until it spans the two grey values."""
        before = max(0, round((self.levels[0] - darkest) / self.step))
        after = max(0, round((brightest - self.levels[-1]) / self.step))
        if before == after == 0:
            return self
        levels = np.concatenate(
            [
                self.levels[0] - self.step * np.arange(before, 0, -1),
                self.levels,
                self.levels[-1] + self.step * np.arange(1, after + 1),
            ]
        )
        if self.levels.dtype.kind == "i":
            levels = levels.round().astype(np.int64)
        return replace(self, counts=np.pad(self.counts, (before, after)), levels=levels)


def build_histogram(pixels: np.ndarray, included: PackedMask | None = None) -> Histogram:
    """Count the included pixels, or refuse if they cannot be a micrograph.

    8-bit data keep their 256 levels. Other data are binned over the range that they occupy.
    """
    _refuse_too_few_pixels(pixels.size if included is None else included.count)
    if pixels.dtype == np.uint8:
        counts = sum(map(_count_bytes, _blocks(pixels, included)), np.zeros(256, np.int64))
        _refuse_too_few_values(int(np.count_nonzero(counts)))
        return Histogram(counts, np.arange(256), 1)

    countable = pixels.dtype.kind in "iu" and pixels.itemsize <= 2
    if countable:
        values, weights = _tally_by_counting(_blocks(pixels, included))
    else:
        # 2**16 values a block keep 16-bit data exact in a wider type.
        per_block = min(2**16, MOST_TALLIED_VALUES // -(-pixels.size // BLOCK_PIXELS))
        values, weights = _tally_by_sorting(_blocks(pixels, included), per_block)
    _refuse_too_few_values(len(values))
    levels, step = _choose_levels(values, weights)
    if countable:
        at_or_below = weights.cumsum()[np.searchsorted(values, levels, "right") - 1]
    else:
        at_or_below = np.zeros(len(levels), np.int64)
        for block in _blocks(pixels, included):
            at_or_below += np.searchsorted(np.sort(block), levels, "right")
    wide = np.float64 if pixels.dtype.kind == "f" else np.int64
    return Histogram(np.diff(at_or_below, prepend=0), levels.astype(wide), step)


def _refuse_too_few_pixels(count: int) -> None:
    if count == 0:
        raise PorosityError(
            "No pixels to analyse: the selection is empty, or all of it lies on the data bar, "
            "on aggregate or on invalid pixels."
        )
    if count < FEWEST_PIXELS:
        raise PorosityError(
            f"Too few pixels: {count} cannot fill a histogram. Analyse a larger area, "
            f"{FEWEST_PIXELS} pixels at the very least."
        )


def _refuse_too_few_values(count: int) -> None:
    if count == 1:
        raise PorosityError("The image is blank: every analysed pixel has the same grey value.")
    if count == 2:
        raise PorosityError(
            "The image is a mask: it has only two grey levels. Measure the greyscale original."
        )
    if count < FEWEST_VALUES:
        raise PorosityError(
            f"Too few grey levels: the image has only {count}, like a label image or a blank "
            "frame. Measure the greyscale original."
        )


def _blocks(pixels: np.ndarray, included: PackedMask | None) -> Iterator[np.ndarray]:
    for rows in row_blocks(len(pixels), pixels.shape[1], BLOCK_PIXELS):
        values = pixels[rows].ravel() if included is None else pixels[rows][included[rows]]
        if values.size:
            yield values


def _count_bytes(values: np.ndarray) -> np.ndarray:
    # Pillow counts bytes in place, where np.bincount first widens them to 64 bits. Read as
    # RGBA, neighbours go to four separate tables and do not wait for the same counter.
    whole = values.size // 4
    counts = np.bincount(values[4 * whole :], minlength=256)
    if whole:
        image = Image.frombuffer("RGBA", (whole, 1), values, "raw", "RGBA", 0, 1)
        counts += np.array(image.histogram(), np.int64).reshape(4, 256).sum(axis=0)
    return counts


def _tally_by_counting(blocks: Iterator[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Every value that occurs and its count, for integers of up to 16 bits."""
    offset = 2**15
    counts = np.zeros(offset + 2**16, np.int64)
    for block in blocks:
        counts += np.bincount(np.add(block, offset, dtype=np.intp), minlength=len(counts))
    occupied = np.flatnonzero(counts)
    return occupied - offset, counts[occupied]


def _tally_by_sorting(blocks: Iterator[np.ndarray], most: int) -> tuple[np.ndarray, np.ndarray]:
    """Values and their weights, thinned to `most` a block. Both extremes are kept."""
    kept_values, kept_weights = [], []
    for block in blocks:
        values, counts = np.unique(block, return_counts=True)
        stride = -(-len(values) // most)
        kept = np.append(np.arange(0, len(values) - 1, stride), len(values) - 1)
        kept_values.append(values[kept])
        kept_weights.append(np.diff(counts.cumsum()[kept], prepend=0))
    values, positions = np.unique(np.concatenate(kept_values), return_inverse=True)
    return values, np.bincount(positions, np.concatenate(kept_weights))


def _choose_levels(values: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, float]:
    """The top value of each bin, and the bins' width."""
    wide = values.astype(np.float64)
    body = wide[_without_far_outliers(wide, weights)]
    span = body[-1] - body[0]
    # Data scaled up from fewer bits occupy a lattice. Bins that follow it have no false gaps.
    gaps = np.diff(body)
    spacing = span / np.round(gaps / np.median(gaps)).sum()
    step = spacing if span / spacing <= MOST_BINS else spacing * round(span / spacing / USUAL_BINS)
    edges = body[0] + spacing / 2 + step * np.arange(np.ceil((span - spacing / 2) / step) + 1)
    tops = np.searchsorted(wide, edges, "right") - 1
    empty = np.diff(tops, prepend=-1) == 0
    levels = values[tops]
    levels[empty] = np.maximum(edges[empty] - spacing / 2, wide[tops[empty]])
    levels[-1] = values[-1]
    if values[0] < body[0]:
        # An empty stretch keeps dead pixels and black corners apart from the specimen.
        margin = len(levels) // 4
        below = np.maximum(body[0] - step * np.arange(margin, 0, -1), wide[wide < body[0]][-1])
        levels = np.concatenate([below.astype(levels.dtype), levels])
    return levels, float(step)


def _without_far_outliers(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Which values set the range. A dead or saturated pixel must not squeeze a narrow band."""
    inner = weights[1:-1].cumsum()
    dark, bright = values[1:-1][np.searchsorted(inner, inner[-1] * np.array([0.001, 0.999]))]
    margin = (bright - dark) / 2
    near = (values >= dark - margin) & (values <= bright + margin)
    return near if np.count_nonzero(near) >= FEWEST_VALUES else np.ones_like(near)
