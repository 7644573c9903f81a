"""The field reduced to cells, so that outlining takes little memory however large the scan is."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import Window, as_bytes
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.specimen.surface.first_look import Greys

__all__ = ["CONTRAST", "RESIN", "Cells", "reduced"]

# The cells' greys are bytes, with the resin at RESIN and the solids CONTRAST above it.
RESIN, CONTRAST = 110, 70
# Cells along the shorter side, unless they would be over so many pixels wide; and most in all.
_ALONG_SHORT_SIDE, _WIDEST, _MOST = 440, 4, 4_000_000


@dataclass(frozen=True, eq=False)
class Cells:
    """Squares of `side` pixels, over the `box` around the pixels that count.

    A cell that does not count has the grey of the nearest that does, so the edge of a selection or
    of a rotated picture is no different from the frame.
    """

    greys: np.ndarray
    counted: np.ndarray
    side: int
    box: Window

    def enlarged(self, mask: np.ndarray, shape: tuple[int, ...], margin: float) -> PackedMask:
        """A mask of cells as one of pixels with a smooth outline, wider by `margin` pixels."""
        inside, beyond = (
            cv2.distanceTransform(as_bytes(each), cv2.DIST_L1, 3, dstType=cv2.CV_8U)
            for each in (mask, ~mask)
        )
        top, left = (span.start - 0.5 + self.side / 2 for span in self.box)

        def block(rows: slice) -> np.ndarray:
            places = (np.array([rows.start, rows.stop]) - top) / self.side + (-2, 3)
            first, end = np.clip(places.astype(int), (0, 1), (len(mask) - 1, len(mask))).tolist()
            depth = inside[first:end].astype(np.float32) - beyond[first:end]
            depth -= np.sign(depth) / 2
            to_cells = np.array([[1, 0, -left], [0, 1, rows.start - top - first * self.side]])
            depth = cv2.warpAffine(
                cv2.blur(depth, (3, 3)),
                to_cells / self.side,
                (shape[1], rows.stop - rows.start),
                flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
                borderMode=cv2.BORDER_REPLICATE,
            )
            return np.asarray(depth * self.side > -margin)

        return PackedMask.from_blocks(shape, block)


def reduced(image: MaskedImage, greys: Greys) -> Cells:
    rows, columns = box = image.box()
    height, width = rows.stop - rows.start, columns.stop - columns.start
    side = min(math.ceil(min(height, width) / _ALONG_SHORT_SIDE), _WIDEST)
    side = max(side, math.ceil(math.sqrt(height * width / _MOST)))
    values = np.empty((height // side, width // side), np.uint8)
    counted = np.empty(values.shape, bool)
    for block in row_blocks(len(values), width * side):
        pixels = image.floats(
            slice(rows.start + block.start * side, rows.start + block.stop * side),
            slice(columns.start, columns.start + values.shape[1] * side),
        )
        low, high = (greys.resin + (end - RESIN) / CONTRAST * greys.contrast for end in (0, 255))
        pixels = ((pixels.clip(low, high) - low) / (high - low) * 255).astype(np.float32)
        means = cv2.resize(pixels, values[block].shape[::-1], interpolation=cv2.INTER_AREA)
        counted[block] = ~np.isnan(means)
        values[block] = np.nan_to_num(means).round()
    return Cells(_filled(values, counted), counted, side, box)


def _filled(values: np.ndarray, counted: np.ndarray) -> np.ndarray:
    if counted.all() or not counted.any():
        return values
    _, nearest = cv2.distanceTransformWithLabels(
        as_bytes(~counted), cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    return np.asarray(values[counted][nearest - 1])
