"""A part of a stitched scan that stands for all of it, and still shows the shapes of grains."""

from itertools import product

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.arrays.sampling import evenly_spaced

# Three megapixels hold thousands of grains, and take about 150 MB to judge.
_SIDE, _MOST_TILES = 512, 12
# Rows that do not count, so that no grain goes on in the next tile.
_GAP = 3


def bounded(image: MaskedImage, pores: np.ndarray) -> tuple[MaskedImage, np.ndarray]:
    """The image and its pores, or if it is large, evenly spread tiles of both in a column."""
    if image.pixels.size <= _MOST_TILES * _SIDE**2:
        return image, pores
    starts = (range(side.start, side.stop, _SIDE) for side in image.box())
    windows = [np.s_[y : y + _SIDE, x : x + _SIDE] for y, x in product(*starts)]
    counts = np.array([np.count_nonzero(image.counted(*window)) for window in windows])
    # Tiles that are nearly all aggregate would show little.
    fullest = np.flatnonzero(counts >= np.median(counts[counts > 0]))
    chosen = fullest[evenly_spaced(len(fullest), min(_MOST_TILES, len(fullest)))]
    shape = len(chosen) * (_SIDE + _GAP), _SIDE
    greys = np.full(shape, np.nan, np.result_type(image.dtype, np.float32))
    in_pores = np.zeros(shape, bool)
    for top, index in zip(range(0, shape[0], _SIDE + _GAP), chosen, strict=True):
        height, width = pores[windows[index]].shape
        place = np.s_[top : top + height, :width]
        greys[place], in_pores[place] = image.floats(*windows[index]), pores[windows[index]]
    return MaskedImage(greys).without(pack(greys, np.isnan)), in_pores
