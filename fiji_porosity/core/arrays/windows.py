"""Sums over a window around each pixel."""

import cv2
import numpy as np

from fiji_porosity.core.arrays.morphology import as_bytes, disc


def square_sums(values: np.ndarray, side: int) -> np.ndarray:
    """Over squares with an odd side. The frame's pixels are repeated; NaN stays in its squares."""
    values = as_bytes(values) if values.dtype == bool else values
    ones = np.ones(side, np.float32)
    return np.asarray(cv2.sepFilter2D(values, -1, ones, ones, borderType=cv2.BORDER_REPLICATE))


def disc_counts(mask: np.ndarray, radius: float) -> np.ndarray:
    """How many pixels of the mask lie within the radius, up to 255. It is mirrored at the frame."""
    return np.asarray(cv2.filter2D(as_bytes(mask), -1, disc(radius).astype(np.float32)))


def majority(mask: np.ndarray, side: int) -> np.ndarray:
    """What most of each square is. This removes specks and thin channels."""
    return square_sums(mask, side) > side**2 // 2


def runs_of(line: np.ndarray, length: int) -> np.ndarray:
    """Where a run of so many True values starts."""
    totals = np.append(0, line.cumsum())
    return totals[length:] - totals[:-length] == length
