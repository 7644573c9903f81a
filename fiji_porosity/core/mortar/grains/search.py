"""Aggregate: the large parts of a field that are smoother than its paste, and not resin."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import components, dilated, opened
from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.arrays.sampling import evenly_spaced
from fiji_porosity.core.arrays.tiles import Tile, is_one_tile, searched_tiles
from fiji_porosity.core.mortar.grains.candidates import Grain, smooth_grains
from fiji_porosity.core.mortar.grains.edge import draw_grain
from fiji_porosity.core.mortar.grains.sieve import Sieve, least_stone
from fiji_porosity.core.mortar.grains.stone import broad_roughness_of_paste, find_stone
from fiji_porosity.core.mortar.grains.texture import (
    Conversion,
    Paste,
    Texture,
    conversion_for,
    measure_texture,
    resized,
)
from fiji_porosity.core.mortar.seams import across_seams
from fiji_porosity.core.specimen.area import Area

# In working pixels. A wider dark spot in a grain is a void.
_WIDEST_PIT = 12
# In working pixels. A smooth grain so near to stone is one of its minerals.
_BESIDE_STONE = 30
# The least grain spans at least so many working pixels.
_LEAST_WORKING_GRAIN = 30
# With less left over, the one grain is as likely a dense paste, and its pits are the pores.
_LEAST_PASTE = 0.02
# Real sand fills 0.9 to 0.99 of its convex hull. Smooth paste, which wraps around pores and
# clinker, filled 0.66 to 0.9 in denoised and in flattened copies of the real pastes.
_CONVEX = 0.9
# Of a mortar, sand is a third or more. So much of what lies beside stone must be found to be sand.
_SAND_BESIDE_STONE = 0.05
# The paste of a scan is judged on so many patches, with sides of so many pixels.
_PATCHES, _PATCH = 64, 320


@dataclass(frozen=True, eq=False)
class Grains:
    """Masks of the aggregate, and of the paste that may be aggregate too.

    `may_be_paste` says that what was taken is smooth, but is not shaped like sand.
    """

    aggregate: np.ndarray
    possible: np.ndarray
    may_be_paste: bool = False


def find_grains(whole: Area, typical: MaskedImage, diameter: float, *, strict: bool) -> Grains:
    """Grains are looked for in the whole area, and compared with the paste of `typical`.

    `diameter` is the least grain in pixels. With `strict` the user chose it, and it holds for
    every grey.
    """
    shape = typical.shape
    none = Grains(np.zeros(shape, bool), np.zeros(shape, bool))
    sample = typical if is_one_tile(shape) else _patches_of(typical)
    conversion = conversion_for(sample, diameter / _LEAST_WORKING_GRAIN)
    if conversion is None:
        return none
    paste, of_scan = (None, 0.0) if sample is typical else _paste_of(sample, conversion)
    least = diameter / conversion.scale

    def search(tile: Tile) -> tuple[np.ndarray, np.ndarray, Counter[str]]:
        image = across_seams(whole, tile.window)
        greys, valid = conversion.greys_of(image), image.counted()
        texture = measure_texture(greys, valid, typical.counted(*tile.window), conversion, paste)
        if texture is None or not texture.valid.any():
            return np.zeros_like(valid), np.zeros_like(valid), Counter()
        sand, stone, perhaps, areas = _sorted(Sieve(texture, least, strict), of_scan)
        found = _drawn(texture, sand, stone, greys)
        return found & valid, resized(perhaps, valid.shape) & valid, areas

    aggregate, possible = np.zeros(shape, bool), np.zeros(shape, bool)
    areas: Counter[str] = Counter()
    # Of a grain that a tile's edge cuts, each tile then holds enough to know it by.
    overlap = 1.5 * least_stone(least) * conversion.scale
    for tile, (found, perhaps, own) in searched_tiles(search, shape, overlap, "Finding aggregate"):
        tile.add(found, aggregate)
        tile.add(perhaps, possible)
        areas += own
    if areas["paste"] < _LEAST_PASTE * areas["specimen"]:
        return none
    possible[aggregate] = False
    lacks_sand = areas["convex"] < _SAND_BESIDE_STONE * (areas["specimen"] - areas["stone"])
    may_be_paste = areas["concave"] > 2 * areas["convex"] or (areas["stone"] > 0 and lacks_sand)
    return Grains(aggregate, possible, may_be_paste)


def _patches_of(image: MaskedImage) -> MaskedImage:
    """Evenly spread parts of a scan, side by side as one small image."""
    rows, columns = image.lines()
    if not rows.size:
        return image.part(slice(1), slice(1))
    down = round((_PATCHES * rows.size / columns.size) ** 0.5)
    down = min(max(down, 1), _PATCHES)
    greys = image.floats(_bands(rows, down), _bands(columns, _PATCHES // down))
    return MaskedImage(greys).without(pack(np.isnan(greys)))


def _bands(lines: np.ndarray, count: int) -> np.ndarray:
    if lines.size <= count * _PATCH:
        return lines
    middles = evenly_spaced(lines.size, count)
    return np.asarray(lines[(middles[:, None] + np.arange(_PATCH) - _PATCH // 2).ravel()])


def _paste_of(sample: MaskedImage, conversion: Conversion) -> tuple[Paste | None, float]:
    counted = sample.counted()
    texture = measure_texture(conversion.greys_of(sample), counted, counted, conversion)
    return (texture.paste, broad_roughness_of_paste(texture)) if texture else (None, 0)


def _sorted(
    sieve: Sieve, of_scan: float
) -> tuple[list[Grain], np.ndarray, np.ndarray, Counter[str]]:
    """The sand, the stone, the possible aggregate, and the area of each kind of thing."""
    areas: Counter[str] = Counter()
    texture = sieve.texture
    shape, stone_size = texture.grey.shape, least_stone(sieve.least)
    candidates = smooth_grains(texture)
    sand = [each for each in candidates if sieve.is_sure(each)]
    stone, possible = find_stone(texture, _union(sand, shape), stone_size, of_scan)
    if stone.any() or sieve.make_a_mortar(sand):
        for grain in sand:
            areas["convex" if grain.solidity >= _CONVEX else "concave"] += int(grain.mask.sum())
        near = dilated(stone, _BESIDE_STONE)
        rest = [each for each in candidates if not (sieve.is_sure(each) or each.lies_in(near))]
        lesser, rejected = sieve.sorted_beside(sand, rest)
        sand += lesser
        possible = _parts_over(possible & ~_union(sand, shape), 0.9 * sieve.large)
        possible |= _union(rejected, shape)
    else:
        sand, possible = [], _parts_over(possible, stone_size)
    paste = opened(texture.valid & ~stone & ~_union(sand, shape), _WIDEST_PIT)
    for kind, mask in (("specimen", texture.valid), ("stone", stone), ("paste", paste)):
        areas[kind] += int(np.count_nonzero(mask))
    return sand, stone, possible, areas


def _drawn(texture: Texture, sand: list[Grain], stone: np.ndarray, greys: np.ndarray) -> np.ndarray:
    """The aggregate at the full size of `greys`, less any voids in it."""
    for grain in sand:
        stone[grain.window] |= grain.tips
    found = resized(stone, greys.shape)
    height, width = np.divide(greys.shape, stone.shape)
    for grain in sand:
        corner = complex(grain.window[1].start, grain.window[0].start)
        draw_grain(found, greys, grain.mask, corner, complex(width, height))
    resin = opened(texture.grey <= texture.paste.resin_below, _WIDEST_PIT / 2)
    return np.asarray(found & ~resized(resin, greys.shape))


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
