"""The noise of an image, from second differences in both directions (Immerkær, 1996).

They cancel shading and straight edges, and pass little but noise.
"""

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.sampling import evenly_spaced

_SAMPLED_ROWS, _SAMPLED_COLUMNS = 64, 160
# The filter multiplies white noise by 6. The smaller half of |a normal value| has this mean.
_GAIN, _MEAN_OF_SMALLER_HALF = 6, 0.325


def noise_level(image: MaskedImage, gap: int = 1) -> float:
    """The standard deviation of the noise, or 0 if there is nothing to judge it by.

    JPEG and denoising remove what neighbours show, and leave what shows with a `gap` of 2.
    """
    spans = zip(image.box(), (_SAMPLED_ROWS, _SAMPLED_COLUMNS), strict=True)
    rows, columns = (_middles(span, count, gap) for span, count in spans)
    steps = gap * np.arange(-1, 2)[:, np.newaxis]
    greys = image.floats((rows + steps).ravel(), (columns + steps).ravel()).astype(np.float64)
    greys = greys.reshape(3, len(rows), 3, len(columns))
    residue = np.abs(np.diff(np.diff(greys, 2, axis=0), 2, axis=2)).ravel() / _GAIN
    residue = np.sort(residue[np.isfinite(residue)])
    # The corners of pores fill the larger half. A median would move in steps of a grey level.
    smaller = residue[: len(residue) // 2 + 1]
    return float(smaller.mean()) / _MEAN_OF_SMALLER_HALF if smaller.size else 0.0


def _middles(span: slice, count: int, gap: int) -> np.ndarray:
    length = span.stop - span.start - 2 * gap
    if length < 1:
        return np.arange(0)
    return span.start + gap + evenly_spaced(length, min(count, length))
