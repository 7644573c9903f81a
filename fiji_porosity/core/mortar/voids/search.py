"""Air voids and cracks, tile by tile. Those too large for a tile are found in a reduced copy."""

from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.morphology import Window, components_holding, dilated, opened
from fiji_porosity.core.arrays.tiles import Tile, is_one_tile, searched_tiles
from fiji_porosity.core.mortar.seams import across_seams
from fiji_porosity.core.mortar.voids.air_voids import draw_voids, void_outlines
from fiji_porosity.core.mortar.voids.cracks import find_cracks
from fiji_porosity.core.mortar.voids.outline import Outline
from fiji_porosity.core.mortar.voids.wide_voids import find_wide_voids
from fiji_porosity.core.specimen.area import Area

# In pixels. Tiles overlap by enough to know a crack as wide as `_WIDE_CRACK` by its length.
_LEAST_OVERLAP, _WIDE_CRACK = 384, 40
# The reduced copy has every so many rows and columns. A wide crack spans 5 of them.
_STRIDE = 8


def find_voids_and_cracks(
    area: Area, threshold: float, diameter: float | None, length: float | None, *, any_shape: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The two masks. `diameter` and `length` are the least in pixels, or None to look for none."""
    shape = area.image.shape
    overlap = max(_LEAST_OVERLAP, 4 * (diameter or 0), 1.2 * (length or 0))
    large = (
        None if is_one_tile(shape) else _large_bodies(area, threshold, diameter, length, overlap)
    )

    def search(tile: Tile) -> tuple[np.ndarray, ...]:
        image = across_seams(area, tile.window)
        pores, analysed = image.at_or_below(threshold), image.counted()
        bubbles = cracks = wide = arms = np.zeros_like(pores)
        if diameter:
            outlines = void_outlines(pores, analysed, diameter)
            if large:
                outlines = [each for each in outlines if 2 * each.radius <= overlap]
                outlines += large.outlines_in(tile.window)
            bubbles = draw_voids(outlines, pores, diameter) & analysed
        if length:
            cracks = find_cracks(pores & ~bubbles, min_length=length)
            if large:
                cracks |= large.cracks_in(tile.window) & pores & ~bubbles
            if diameter and any_shape:
                # Where a crack runs through a void, the void keeps its own.
                cracks &= ~dilated(opened(pores, diameter / 2), diameter / 2)
        if diameter and any_shape:
            wide, arms = find_wide_voids(pores, analysed & ~cracks, diameter, tile.inner)
        return bubbles, cracks, wide, arms

    voids, cracks, wide_voids, arms = of_scan = [np.zeros(shape, bool) for _ in range(4)]
    for tile, found in searched_tiles(search, shape, overlap, "Finding voids and cracks"):
        for part, whole in zip(found, of_scan, strict=True):
            tile.add(part, whole)
    if diameter and any_shape:
        arms |= wide_voids
        voids |= components_holding(arms, wide_voids)
    return voids, cracks


@dataclass(frozen=True, eq=False)
class _LargeBodies:
    """`outlines` lie on the scan, and `cracks` on its reduced copy."""

    outlines: list[Outline]
    cracks: np.ndarray

    def outlines_in(self, window: Window) -> list[Outline]:
        corner = complex(window[1].start, window[0].start)
        return [each.moved(1, -corner) for each in self.outlines]

    def cracks_in(self, window: Window) -> np.ndarray:
        rows, columns = (np.arange(each.start, each.stop) // _STRIDE for each in window)
        return self.cracks.take(rows, axis=0).take(columns, axis=1)


def _large_bodies(
    area: Area, threshold: float, diameter: float | None, length: float | None, overlap: float
) -> _LargeBodies:
    image = across_seams(area, (np.s_[::_STRIDE],) * 2)
    pores = image.at_or_below(threshold)
    outlines, cracks = [], np.zeros_like(pores)
    if diameter:
        # A little less than the tiles find, so that no void falls between the two.
        outlines = void_outlines(pores, image.counted(), 0.8 * overlap / _STRIDE)
        pores &= ~draw_voids(outlines, pores, overlap / _STRIDE)
    if length:
        cracks = find_cracks(pores, min_length=length / _STRIDE)
        cracks = dilated(opened(cracks, _WIDE_CRACK / 2 / _STRIDE), 1.5)
    return _LargeBodies([each.moved(_STRIDE, 0) for each in outlines], cracks)
