"""Black that was added to a picture: lettering, a scale bar, dead pixels or dust.

Like clipped resin, it makes a heap at the start of the histogram. But the pixels around a pore are
dark too, since the beam blurs its wall, while those around ink are like any others.

Dust and resampled lines are blurred like pores. They show by their depth: all pores hold the same
resin, so many reach about the same grey, and a few bodies that lie well below that are no pores.
"""

import math

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks, with_overlap
from fiji_porosity.core.arrays.grey_range import OUTLIER_SHARE
from fiji_porosity.core.arrays.masked_image import BLOCK_PIXELS, MaskedImage
from fiji_porosity.core.arrays.morphology import as_bytes, dilated
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.histograms.diagnosis import has_tail_of_pores
from fiji_porosity.core.histograms.histogram import Histogram, checked_tally, histogram_of
from fiji_porosity.core.histograms.landmarks import START_SHARE
from fiji_porosity.core.histograms.tally import Tally

# All were chosen on lettering and dead pixels painted into pastes, and on pastes clipped at black.
# Where a heap ends, and where the greys end that it is compared with, as shares of the way from the
# start to the median. JPEG spreads a heap; without it, the heap is one value.
_HEAPS = ((0.1, 0.2), (0.0, 0.04))
_HEAP_TO_NEXT = 3
_LEAST_HEAP = 2 * START_SHARE
_REACH = 2  # pixels that a smoothed edge or JPEG blends with ink
# At that distance, the wall of a pore is under this share of the way from black to the median, and
# one pixel nearer it is under this share of that. Real pastes have 0.4 to 0.8, and 0.3 to 0.6.
_ON_A_WALL, _STILL_RISING = 0.8, 0.75
# Black in neighbouring squares of so many pixels is one body, since a letter may lie over a pore.
_ONE_WORD = 6
# Noise can hide the wall of a small pore. So where this share of the bodies with short outlines
# are pores, one dark ring around such a body is enough.
_MANY_PORES, _LONG_OUTLINE = 0.2, 50
# Blurred marks are at most so many bodies in a block, and lie this share of the way from the start
# to the median below the next one. Both were chosen on painted dust, and on tiles of real pastes.
_FEW_BODIES, _APART = 20, 0.07


def histogram_with_ink(image: MaskedImage, specimen: MaskedImage, tally: Tally) -> Histogram:
    """All the pixels, in the bins of the specimen and tally that `without_ink` gave."""
    clean = histogram_of(tally)
    if specimen is image:
        return clean
    ink, levels = np.zeros_like(clean.counts), clean.levels.copy()
    for rows in row_blocks(*image.shape):
        greys = image[rows][image.counted(rows) & ~specimen.counted(rows)]
        levels[-1] = max([levels[-1], *greys[greys > levels[-1]]])
        ink += np.bincount(levels.searchsorted(greys), minlength=len(levels))
    return Histogram(clean.counts + ink, levels, clean.step, ink)


def without_ink(image: MaskedImage) -> tuple[MaskedImage, Tally]:
    """The image less any ink and the pixels beside it, and the tally of what is left."""
    return _without_blurred_marks(*_without_sharp_marks(image, checked_tally(image)))


def _without_sharp_marks(image: MaskedImage, tally: Tally) -> tuple[MaskedImage, Tally]:
    values, counted = tally.values, tally.weights.cumsum()
    start, median = tally.greys_at(START_SHARE, 0.5)
    # Comb-like gaps must not make a heap, so the next value that occurs counts, unless it is far.
    near = values.searchsorted(start + _HEAPS[0][1] * (median - start), "right") - 1
    for ends in _HEAPS:
        black, above = (start + end * (median - start) for end in ends)
        last = (values.searchsorted((black, above), "right") - (1, 0)).clip(max=near)
        heap, with_next = counted[last] / image.count
        least = max(_LEAST_HEAP, _HEAP_TO_NEXT * (with_next - heap)) if with_next > heap else 0
        if least < heap < OUTLIER_SHARE and (marks := _marks(image, black, median)).count:
            specimen = image.without(marks)
            rest = checked_tally(specimen)
            # Fewer could not set the start, and may be the sharpest of many black pores.
            if heap - rest.weights[rest.values <= black].sum() / image.count > START_SHARE / 2:
                return specimen, rest
    return image, tally


def _marks(image: MaskedImage, black: float, median: float) -> PackedMask:
    def block(rows: slice) -> np.ndarray:
        window, own = with_overlap(rows, _ONE_WORD, image.shape[0])
        return _marks_in(image.part(window), black, median)[own]

    return image.counted_in(PackedMask.from_blocks(image.shape, block))


def _marks_in(image: MaskedImage, black: float, median: float) -> np.ndarray:
    """The black bodies that lack the sloping wall of a pore, with the pixels beside them."""
    within = [image.at_or_below(black)]
    within += (dilated(within[0], reach) & image.counted() for reach in (_REACH - 1, _REACH))
    y, x = np.divmod(np.flatnonzero(within[-1]), image.shape[1])
    squares = np.zeros(np.array(image.shape) // _ONE_WORD + 1, np.uint8)
    squares[y // _ONE_WORD, x // _ONE_WORD] = 1
    count, labels = cv2.connectedComponents(squares)
    body = labels[y // _ONE_WORD, x // _ONE_WORD]
    heights = (image.pixels[y, x] - np.float64(black)) / (median - black)

    def ring(step: int) -> tuple[np.ndarray, np.ndarray]:
        """For each body, the mean height of the pixels on that ring, and their number."""
        on_ring = within[step][y, x] & ~within[step - 1][y, x]
        pixels = np.bincount(body[on_ring], minlength=count)
        return np.bincount(body[on_ring], heights[on_ring], count) / pixels.clip(1), pixels

    (inner, _), (outer, outline) = ring(1), ring(2)
    is_pore = (outer < _ON_A_WALL) & (inner < _STILL_RISING * outer)
    is_short = outline < _LONG_OUTLINE
    if np.count_nonzero(is_pore & is_short) > _MANY_PORES * np.count_nonzero(is_short[1:]):
        is_pore |= is_short & (inner < _ON_A_WALL)
    within[-1][y, x] = ~is_pore[body]
    return within[-1]


def _without_blurred_marks(image: MaskedImage, tally: Tally) -> tuple[MaskedImage, Tally]:
    start, limit, median = tally.greys_at(START_SHARE, OUTLIER_SHARE, 0.5)
    few = _FEW_BODIES * math.ceil(image.count / BLOCK_PIXELS)
    minima = _least_minima(image, limit, median, 2 * few + 1).clip(start)
    # The deepest pores of a small field are far apart too, so those after a gap must be crowded.
    after = np.arange(1, min(few + 1, len(minima) - few // 2))
    spreads = np.append(minima, limit).take(after + few, mode="clip") - minima[after]
    is_gap = minima[after] - minima[after - 1] > spreads.clip(_APART * (median - start))
    if not is_gap.any():
        return image, tally
    deepest_pore = minima[after[is_gap][-1]]

    def block(rows: slice) -> np.ndarray:
        window, own = with_overlap(rows, _REACH, image.shape[0])
        return dilated((image[window] < deepest_pore) & image.counted(window), _REACH)[own]

    specimen = image.without(PackedMask.from_blocks(image.shape, block))
    rest = checked_tally(specimen)
    # With no other pores to compare them with, they may be the only ones.
    return (specimen, rest) if has_tail_of_pores(histogram_of(rest)) else (image, tally)


def _least_minima(image: MaskedImage, limit: float, median: float, most: int) -> np.ndarray:
    """Of the darkest bodies that are no brighter than the limit, rising."""
    least = np.empty(0)
    for rows in row_blocks(image.shape[0], image.shape[1], BLOCK_PIXELS):
        squares = _band_minima(_band_minima(image.filled(rows, median)).T)
        is_dark = squares <= limit
        count, labels = cv2.connectedComponents(as_bytes(is_dark))
        minima = np.full(count, np.inf)
        np.minimum.at(minima, labels[is_dark], squares[is_dark].astype(np.float64))
        least = np.sort(np.append(least, minima[1:]))[:most]
    return least


def _band_minima(greys: np.ndarray) -> np.ndarray:
    """Down each column, in bands of as many rows as a square has."""
    minima = greys[::_ONE_WORD].copy()
    for first in range(1, _ONE_WORD):
        rows = greys[first::_ONE_WORD]
        np.minimum(minima[: len(rows)], rows, out=minima[: len(rows)])
    return minima
