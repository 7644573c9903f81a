"""Aggregate: the large parts of a field that are smoother than its paste, and not resin."""

import numpy as np

from fiji_porosity.core.arrays.morphology import components, dilated, opened
from fiji_porosity.core.arrays.sampling import grid_sample
from fiji_porosity.core.mortar.grains.candidates import Grain, smooth_grains
from fiji_porosity.core.mortar.grains.edge import draw_grain
from fiji_porosity.core.mortar.grains.sieve import Sieve
from fiji_porosity.core.mortar.grains.stone import find_stone
from fiji_porosity.core.mortar.grains.texture import measure_texture, resized

# In working pixels. A wider dark spot in a grain is a void.
_WIDEST_PIT = 12
# In working pixels. A smooth grain so near to stone is one of its minerals.
_BESIDE_STONE = 30
# The least grain spans at least so many working pixels.
_LEAST_WORKING_GRAIN = 30
# With less left over, the one grain is as likely a dense paste, and its pits are the pores.
_LEAST_PASTE = 0.02


def find_grains(
    pixels: np.ndarray, valid: np.ndarray, typical: np.ndarray, diameter: float, *, strict: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The aggregate, and the paste that may be aggregate too.

    Only `valid` pixels are looked at, and the paste is sought among the `typical` ones. `diameter`
    is the least grain in pixels. With `strict` the user chose it, and it holds for every grey.
    """
    values = pixels.astype(np.float32)
    if not valid.all():
        known = grid_sample(values)[grid_sample(valid)]
        values[~valid] = np.median(known) if known.size else 0
    texture = measure_texture(values, valid, typical, diameter / _LEAST_WORKING_GRAIN)
    if texture is None:
        return np.zeros(pixels.shape, bool), np.zeros(pixels.shape, bool)

    shape = texture.grey.shape
    sieve = Sieve(texture, diameter / texture.scale, strict)
    candidates = smooth_grains(texture)
    sand = [each for each in candidates if sieve.is_sure(each)]
    stone, possible = find_stone(texture, _union(sand, shape), sieve.least_stone)
    if stone.any() or sieve.make_a_mortar(sand):
        near = dilated(stone, _BESIDE_STONE)
        rest = [each for each in candidates if not (sieve.is_sure(each) or each.lies_in(near))]
        lesser, rejected = sieve.sorted_beside(sand, rest)
        sand += lesser
        possible = _parts_over(possible & ~_union(sand, shape), 0.9 * sieve.large)
        possible |= _union(rejected, shape)
    else:
        sand, possible = [], _parts_over(possible, sieve.least_stone)

    paste = opened(texture.valid & ~stone & ~_union(sand, shape), _WIDEST_PIT)
    if np.count_nonzero(paste) < _LEAST_PASTE * np.count_nonzero(texture.valid):
        return np.zeros(pixels.shape, bool), np.zeros(pixels.shape, bool)

    for grain in sand:
        stone[grain.window] |= grain.tips
    found = resized(stone, pixels.shape).view(np.uint8)
    height, width = np.divide(pixels.shape, shape)
    for grain in sand:
        corner = complex(grain.window[1].start, grain.window[0].start)
        draw_grain(found, values, grain.mask, corner, complex(width, height))
    resin = opened(texture.grey <= texture.resin_below, _WIDEST_PIT / 2)
    grains = found.view(bool) & valid & ~resized(resin, pixels.shape)
    return grains, resized(possible, pixels.shape) & valid & ~grains


def _union(grains: list[Grain], shape: tuple[int, ...]) -> np.ndarray:
    mask = np.zeros(shape, bool)
    for grain in grains:
        mask[grain.window] |= grain.mask
    return mask


def _parts_over(mask: np.ndarray, diameter: float) -> np.ndarray:
    kept = np.zeros_like(mask)
    for window, body in components(mask, np.pi / 4 * diameter**2):
        kept[window] |= body
    return kept
