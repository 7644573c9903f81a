"""The greys of the darkest pores and of clinker, which lettering or one bright particle cannot set.

In a mortar both may be too scarce for `grey_range`. But unlike a blemish they recur all over the
paste, so each block of the field is asked for its own extremes.
"""

import numpy as np

from fiji_porosity.core.arrays.sampling import row_quantiles

# A scale bar with its letters reaches into up to 6 of these 8 x 8 blocks, and a particle into 4.
# Paste along one side of a field fills 8.
_BLOCKS, _BLEMISHED = 8, 7 / 64
# Within a block. On good fields, these give about the whole field's 0.2 and 99 %.
_SHARES = (0.002, 0.985)


def extremes(sample: np.ndarray) -> tuple[float, float]:
    """Of a grid of greys, with NaN where they do not count. Both are NaN if too few do."""
    known = ~np.isnan(sample)
    if not known.all():
        sample = sample[np.ix_(known.any(axis=1), known.any(axis=0))]
    height, width = (side // _BLOCKS for side in sample.shape)
    if not height * width:
        return np.nan, np.nan
    blocks = sample[: _BLOCKS * height, : _BLOCKS * width].reshape(_BLOCKS, height, _BLOCKS, width)
    dark, bright = row_quantiles(blocks.swapaxes(1, 2).reshape(_BLOCKS**2, -1), _SHARES, 0).T
    darkest, brightest = row_quantiles(np.array([dark, -bright]), (_BLEMISHED,), 0).ravel()
    return float(darkest), -float(brightest)
