"""Black that was added to a picture: lettering, a scale bar or dead pixels.

Like clipped resin, it makes a heap at the start of the histogram. But the pixels around a pore are
dark too, since the beam blurs its wall, while those around ink are like any others.
"""

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks, with_overlap
from fiji_porosity.core.arrays.grey_range import OUTLIER_SHARE
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import dilated
from fiji_porosity.core.arrays.packed_mask import PackedMask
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
# The pixels at that distance that are above the image's lower quartile. By chance, 0.75 are.
# Around the black holes of the noisiest real paste at hand, 0.41 are.
_ORDINARY = 0.45


def histogram_with_ink(image: MaskedImage) -> Histogram:
    """All the pixels, in the bins that they would have without the ink."""
    specimen, tally = without_ink(image)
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
    tally = checked_tally(image)
    values, counted = tally.values, tally.weights.cumsum()
    ranks = counted.searchsorted(image.count * np.array([START_SHARE, 0.25, 0.5]))
    start, quartile, median = values[ranks].tolist()
    for ends in _HEAPS:
        black, above = (start + end * (median - start) for end in ends)
        # Comb-like gaps must not make a heap, so the next value that occurs always counts.
        last = values.searchsorted((black, above), "right") - (1, 0)
        heap, with_next = counted.take(last, mode="clip") / image.count
        if max(_LEAST_HEAP, _HEAP_TO_NEXT * (with_next - heap)) < heap < OUTLIER_SHARE:
            specimen = image.without(_near(image, black, _REACH))
            inner = image.without(_near(image, black, _REACH - 1))
            around = _count_above(inner, quartile) - _count_above(specimen, quartile)
            if around > _ORDINARY * (inner.count - specimen.count):
                return specimen, checked_tally(specimen)
    return image, tally


def _near(image: MaskedImage, black: float, reach: int) -> PackedMask:
    def block(rows: slice) -> np.ndarray:
        window, own = with_overlap(rows, reach, image.shape[0])
        return dilated(image.at_or_below(black, window), reach)[own]

    return PackedMask.from_blocks(image.shape, block)


def _count_above(image: MaskedImage, grey: float) -> int:
    return sum(int(np.count_nonzero(block > grey)) for block in image.values())
