"""A quick check for aggregate, on a grid of one pixel in a few hundred: cheap enough for any field.

The grid finds the smoothest squares, and their full pixels then decide. The numbers were set by
trial on the real concretes, and on the real and simulated pastes, of tests/core/mortar.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.sampling import quantile
from fiji_porosity.core.arrays.windows import square_sums
from fiji_porosity.core.mortar.extremes import extremes

# A square also spans an eighth of the field, within these limits in pixels. At the magnifications
# that people choose, dense hydrates and slag are smooth over less than that.
_SIDES = (85, 160)
_STEPS_TO_A_SIDE = 5
_MOST_SQUARES = 4
# Shares of the paste's own roughness: on the grid, noise included, and in the full pixels.
_SMOOTH_ON_GRID, _SMOOTH = 0.36, 0.2
_ROUGH = 0.7  # surely paste
# Featureless hydrates are smooth by chance wherever pores are few. So patches of 9 pixels in a
# grain must be smoother than the paste's smoothest fifth. Noise alone gives 1.1 ± 0.04 of that.
_PATCH, _PATCHES, _AMONG_HYDRATES, _SMOOTHER = 9, 150, 0.2, 0.95
_BLOCK = 3  # pixels that are averaged against noise


def shows_grains(image: MaskedImage, diameter: float, threshold: float) -> bool:
    """Whether a square that fits a grain is far smoother than paste, and not resin or clinker."""
    side = max(diameter / 2, min(max(_SIDES[0], min(image.shape) / 8), _SIDES[1]))
    stride = round(side / _STEPS_TO_A_SIDE)
    if min(image.shape) <= (_STEPS_TO_A_SIDE + 1) * stride:
        return False
    grey = image.floats(np.s_[::stride], np.s_[::stride])
    if _rough_and_smooth(grey) is None:
        return False
    # A heavy particle or lettering may have made all the paste seem smooth.
    darkest, clinker = extremes(grey)
    if (found := _rough_and_smooth(grey.clip(darkest, clinker, out=grey))) is None:
        return False

    roughness, of_paste = found
    rough_squares = np.argwhere(roughness >= _ROUGH * of_paste)
    rough_squares = rough_squares[:: max(1, len(rough_squares) // _PATCHES)]
    of_hydrates = quantile(_spreads(image.pixels, (rough_squares + 3) * stride), _AMONG_HYDRATES)
    roughness[~(_square_sums(grey[1:, 1:] <= threshold) <= 2)] = np.nan
    roughness[np.isnan(roughness)] = np.inf
    step = of_paste / (2 * _STEPS_TO_A_SIDE**2)
    reach = _STEPS_TO_A_SIDE * stride
    for _ in range(_MOST_SQUARES):
        row, column = divmod(int(roughness.argmin()), roughness.shape[1])
        if not roughness[row, column] < _SMOOTH_ON_GRID * of_paste:
            break
        top, left = row * stride, column * stride
        square = image.pixels[top : top + reach, left : left + reach]
        level, spread = _level_and_spread(square)
        if spread < _SMOOTH * step and level < clinker - step:
            patches = np.argwhere(np.ones((8, 8))) * (reach - _PATCH) // 7
            if quantile(_spreads(square, patches), 0.5) < _SMOOTHER * of_hydrates:
                return True
        roughness[max(0, row - 4) : row + 5, max(0, column - 4) : column + 5] = np.inf
    return False


def _rough_and_smooth(grey: np.ndarray) -> tuple[np.ndarray, float] | None:
    """The roughness of each square and that of the paste, or None if no square is far smoother."""
    steps = np.abs(grey[1:, 1:] - grey[:-1, 1:]) + np.abs(grey[1:, 1:] - grey[1:, :-1])
    roughness = _square_sums(steps)
    known = roughness[np.isfinite(roughness)]
    if not known.size:
        return None
    of_paste = quantile(known[::3], 0.8)
    if 3 * of_paste < known.max():  # a grain fills most of the field
        of_paste = float(known.max()) / 2
    return (roughness, of_paste) if known.min() < _SMOOTH_ON_GRID * of_paste else None


def _square_sums(values: np.ndarray) -> np.ndarray:
    """Of the squares that lie wholly in the grid."""
    half = _STEPS_TO_A_SIDE // 2
    return square_sums(values, _STEPS_TO_A_SIDE)[half:-half, half:-half]


def _spreads(pixels: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """The standard deviation in the patch at each top left corner."""
    patches = sliding_window_view(pixels, (_PATCH, _PATCH))[*corners.T, ::2, ::2]
    return np.asarray(patches.std(axis=(1, 2)))


def _level_and_spread(square: np.ndarray) -> tuple[float, float]:
    """The median grey, and how far from it nearly all lie once noise is averaged away."""
    step = max(_BLOCK, len(square) // 24)
    blocks = square_sums(square.astype(np.float32), _BLOCK)[1:-1:step, 1:-1:step] / _BLOCK**2
    level = quantile(blocks, 0.5)
    return level, quantile(np.abs(blocks - level), 0.85)
