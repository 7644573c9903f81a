"""All the fills of an image, as one mask."""

from typing import NamedTuple

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.specimen.blanks import boxes
from fiji_porosity.core.specimen.blanks.black_lines import black_lines
from fiji_porosity.core.specimen.blanks.boxes import Box
from fiji_porosity.core.specimen.blanks.corners import SlantedSide, corner_cuts
from fiji_porosity.core.specimen.blanks.rotated_bar import rotated_bar
from fiji_porosity.core.specimen.blanks.surround import Surround, find_surround

__all__ = ["Blanks", "find_blanks"]

# A fill's pixels all repeat a neighbour. With noise of 4 grey levels, about 0.15 do by chance.
_REPEATED = 0.3
# Less of a black line may be its ends alone. A mortar's mask leaves more of it.
_LINE_COUNTS = 0.2
_LEAST_TILE = 0.7  # of a whole tile, where neighbours overlap it


class Blanks(NamedTuple):
    mask: PackedMask
    patches: int  # pixels in boxes that lie where no tile of a mosaic could
    lines: list[Box]

    def reach_into(self, image: MaskedImage) -> bool:
        """Whether more than their margin lies among the pixels that count."""
        # After JPEG, a line's pixels no longer repeat each other.
        if any(image.counted(*line.window).mean() > _LINE_COUNTS for line in self.lines):
            return True
        part, repeats = image.counted_in(self.mask), 0
        for rows in row_blocks(*image.shape):
            block = image[rows]
            flat = np.zeros(block.shape, bool)
            flat[:, 1:] = block[:, 1:] == block[:, :-1]
            flat[1:] |= block[1:] == block[:-1]
            repeats += int(np.count_nonzero(flat & part[rows]))
        return repeats > _REPEATED * part.count


@np.errstate(all="ignore")  # the pixels may be infinite
def find_blanks(pixels: np.ndarray) -> Blanks | None:
    """The frames, rotation corners, blank tiles and black lines above the data bar, if any."""
    if min(pixels.shape) < boxes.SMALLEST_TILE:
        return None
    frame = boxes.inside_frame(pixels)
    inner = pixels[frame.window]
    cuts = list(corner_cuts(inner))
    if bar := rotated_bar(inner, cuts):
        cuts.append(bar)
    surround = find_surround(inner, cuts)
    outer: list[SlantedSide | Surround] = [*cuts, surround] if surround else [*cuts]
    tiles = [*boxes.blank_strips(inner), *boxes.blank_tiles(inner, outer)]
    lines = black_lines(inner)
    if inner.shape == pixels.shape and not (outer or tiles or lines):
        return None
    patches = sum(inner[tile.window].size for tile in tiles if _is_patch(tile, inner.shape))
    mask = _painted(pixels.shape, frame, outer, tiles + lines)
    return Blanks(mask, patches, [line.moved(frame.top, frame.left) for line in lines])


def _is_patch(box: Box, shape: tuple[int, ...]) -> bool:
    """Whether a box is off the edge, yet too near it for a whole tile to lie between."""
    size = min(box.bottom - box.top, box.right - box.left)
    return (
        0 < min(box.top, box.left, shape[0] - box.bottom, shape[1] - box.right) < _LEAST_TILE * size
    )


def _painted(
    shape: tuple[int, ...], frame: Box, cuts: list[SlantedSide | Surround], tiles: list[Box]
) -> PackedMask:
    inner_shape = frame.bottom - frame.top, frame.right - frame.left
    columns = np.arange(inner_shape[1], dtype=np.int32)

    def block(rows: slice) -> np.ndarray:
        blank = np.ones((rows.stop - rows.start, shape[1]), bool)
        first, end = np.clip((rows.start, rows.stop), frame.top, frame.bottom).tolist()
        inner = blank[first - rows.start : end - rows.start, frame.left : frame.right]
        inner[:] = False
        lines = np.arange(first, end, dtype=np.int32) - frame.top
        for cut in cuts:
            inner |= cut.covers(lines, columns, inner_shape)
        for top, bottom, left, right in tiles:
            inner[slice(*lines.searchsorted((top, bottom))), left:right] = True
        return blank

    return PackedMask.from_blocks(shape, block, 2**22)
