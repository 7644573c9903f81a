"""A glance for aggregate, on a lattice of one pixel in a few hundred: cheap enough for any field.

The lattice names the calmest squares. A closer look at those few then decides.
"""

import numpy as np

from fiji_porosity.core.arrays.packed_mask import PackedMask

__all__ = ["shows_grains"]

# A square also spans an eighth of the field, within these limits in pixels. At the magnifications
# that people choose, dense hydrates and slag are smooth over less than that.
_SIDES = (85, 160)
_STEPS_TO_A_SIDE = 5
_MOST_LOOKS = 4
# Shares of the paste's own unevenness: on the lattice, noise included, and on a closer look.
_CALM, _SMOOTH = 0.36, 0.2
_ROUGH = 0.7
_BLOCK = 3


def shows_grains(
    pixels: np.ndarray, included: PackedMask | None, diameter: float, threshold: float
) -> bool:
    """Whether a square that fits a grain is far smoother than paste, and not resin or clinker."""
    side = max(diameter / 2, min(max(_SIDES[0], min(pixels.shape) / 8), _SIDES[1]))
    stride = round(side / _STEPS_TO_A_SIDE)
    if min(pixels.shape) <= (_STEPS_TO_A_SIDE + 1) * stride:
        return False
    grey = pixels[::stride, ::stride].astype(np.float32)
    if included is not None:
        grey[~included[::stride][:, ::stride]] = np.nan
    steps = np.abs(grey[1:, 1:] - grey[:-1, 1:]) + np.abs(grey[1:, 1:] - grey[1:, :-1])
    unevenness = _square_sums(steps)
    known = unevenness.ravel() if included is None else unevenness[np.isfinite(unevenness)]
    if not known.size:
        return False
    of_paste = _quantile(known[::3], 0.8)
    if 3 * of_paste < known.max():  # a grain fills most of the field
        of_paste = float(known.max()) / 2
    if not known.min() < _CALM * of_paste:
        return False

    # Hydrates with no texture of their own are calm by chance, wherever pores happen to be few.
    middles = steps[2 : 2 + len(unevenness), 2 : 2 + unevenness.shape[1]]
    of_hydrates = _quantile(middles[unevenness >= _ROUGH * of_paste], 0.15)
    unevenness[~(_square_sums((grey[1:, 1:] <= threshold).view(np.uint8)) <= 2)] = np.nan
    unevenness[np.isnan(unevenness)] = np.inf
    clinker = _quantile(grey[np.isfinite(grey)], 0.997)
    step = of_paste / (2 * _STEPS_TO_A_SIDE**2)
    reach = _STEPS_TO_A_SIDE * stride
    for _ in range(_MOST_LOOKS):
        row, column = divmod(int(unevenness.argmin()), unevenness.shape[1])
        if not unevenness[row, column] < _CALM * of_paste:
            break
        calm = _quantile(steps[row : row + _STEPS_TO_A_SIDE, column:][:, :_STEPS_TO_A_SIDE], 0.5)
        top, left = row * stride, column * stride
        level, spread = _level_and_spread(pixels[top : top + reach, left : left + reach])
        if spread < _SMOOTH * step and level < clinker - step and calm < of_hydrates:
            return True
        unevenness[max(0, row - 4) : row + 5, max(0, column - 4) : column + 5] = np.inf
    return False


def _square_sums(values: np.ndarray) -> np.ndarray:
    for _ in range(2):
        count = len(values) - _STEPS_TO_A_SIDE + 1
        sums = values[:count] + values[1 : count + 1]
        for shift in range(2, _STEPS_TO_A_SIDE):
            sums += values[shift : count + shift]
        values = sums.T
    return values


def _quantile(values: np.ndarray, share: float) -> float:
    rank = int(share * (values.size - 1))
    return float(np.partition(values, rank, axis=None)[rank])


def _level_and_spread(square: np.ndarray) -> tuple[float, float]:
    """The median grey, and how far from it nearly all lie once noise is averaged away."""
    step = max(_BLOCK, len(square) // 24)
    end = len(square) - _BLOCK + 1
    shifts = [slice(shift, end + shift, step) for shift in range(_BLOCK)]
    rows = np.asarray(np.sum([square[shift] for shift in shifts], axis=0, dtype=np.float32))
    blocks = np.sum([rows[:, shift] for shift in shifts], axis=0) / _BLOCK**2
    level = _quantile(blocks, 0.5)
    return level, _quantile(np.abs(blocks - level), 0.85)
