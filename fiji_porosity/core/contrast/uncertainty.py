"""How far down and up the cut could as well lie. The constants were chosen on known truth."""

from itertools import islice

import numpy as np

from fiji_porosity.core.arrays.blocks import Rows
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import without_specks
from fiji_porosity.core.contrast.levels import Levels
from fiji_porosity.core.contrast.survey import tile_windows

# Mottling hardly reaches so many widths below the hydrates' peak. Darker pixels may be faint pores.
_MOTTLING_WIDTHS = 3.5
# How far the range reaches each way, and at most upwards over faint pores, in contrasts.
_REACH, _MOST_REACH = 0.09, 0.22
# Around wide pores with blurred walls, such pixels are only the blur. Each pair runs from there to
# where they may be pores: the gradient at the walls, and the narrow share of the pores.
_WALL_GRADIENTS, _NARROW_SHARES = (0.13, 0.18), (0.5, 0.7)
_JUDGED_TILES = 6  # more would only cost time
# Where pores are not resolved, the range spans these heights.
_UNRESOLVED = (0.0, 0.9)
# A clipped resin may lie 0.3 contrasts below its estimate, which moves the cut half as far.
_CLIPPED_REACH = 0.15
# The product of the range's two sides, over the dark pixels beside the pores, all in points. With
# resolved pores it stays under this, and fields that read over 2 points low exceed it.
_FAINT_PORES, _NOTABLE_POINTS = 1.15, 2.2


def cut_range(levels: Levels, image: MaskedImage, pores: Rows) -> tuple[float, float]:
    if not levels.is_resolved:
        low, high = map(levels.grey_at, _UNRESOLVED)
        return low, high
    may_be_pores = float(np.interp(levels.wall_gradient, _WALL_GRADIENTS, (0, 1)))
    if may_be_pores < 1:
        narrow = float(np.interp(_narrow_share(image, pores), _NARROW_SHARES, (0, 1)))
        may_be_pores = max(may_be_pores, narrow)
    clear = (levels.hydrates - _MOTTLING_WIDTHS * levels.width - levels.cut) / levels.contrast
    up = max(_REACH, min(clear, may_be_pores * _MOST_REACH))
    down = _REACH + (_CLIPPED_REACH if levels.resin.clipped_percent else 0)
    return levels.cut - down * levels.contrast, levels.cut + up * levels.contrast


def has_faint_pores(levels: Levels, porosity: float, porosity_range: tuple[float, float]) -> bool:
    """Whether more pixels lie near the cut than blurred walls and mottling explain."""
    down, up = porosity - porosity_range[0], porosity_range[1] - porosity
    return up > _NOTABLE_POINTS and down * up > _FAINT_PORES * (levels.dark_percent - porosity)


def _narrow_share(image: MaskedImage, pores: Rows) -> float:
    """The share of the pores' area that no square of 3 by 3 pixels covers."""
    area = wide = 0
    for rows, columns in islice(tile_windows(image), _JUDGED_TILES):
        tile = pores[rows][:, columns]
        area += int(np.count_nonzero(tile))
        wide += int(np.count_nonzero(without_specks(tile)))
    return 1 - wide / area if area else 0.0
