"""Operations on masks that take as long for a wide disc as for a narrow one."""

from collections.abc import Iterator

import cv2
import numpy as np

__all__ = ["Window", "bodies", "depth", "grown", "holding", "opened", "widened"]

Window = tuple[slice, slice]


def depth(mask: np.ndarray) -> np.ndarray:
    """Each pixel's distance from the nearest one outside the mask, which goes on past the frame."""
    return np.asarray(cv2.distanceTransform(_as_bytes(mask), cv2.DIST_L2, cv2.DIST_MASK_5))


def grown(mask: np.ndarray, radius: float) -> np.ndarray:
    return depth(~mask) <= radius if mask.any() else mask.copy()


def opened(mask: np.ndarray, radius: float) -> np.ndarray:
    """The parts of the mask that a disc fits into."""
    return grown(depth(mask) > radius, radius + 0.5) & mask


def bodies(mask: np.ndarray, least_area: float = 0) -> Iterator[tuple[Window, np.ndarray]]:
    """Each connected part of the mask: the window around it, and its pixels there."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(_as_bytes(mask))
    for label in np.flatnonzero(stats[1:, cv2.CC_STAT_AREA] >= least_area) + 1:
        left, top, width, height = stats[label, :4].tolist()
        window = slice(top, top + height), slice(left, left + width)
        yield window, labels[window] == label


def holding(mask: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """The connected parts of the mask that hold a seed."""
    count, labels = cv2.connectedComponents(_as_bytes(mask))
    kept = np.zeros(count, bool)
    kept[labels[seeds & mask]] = True
    return kept.take(labels)


def widened(
    window: Window, body: np.ndarray, margin: int, shape: tuple[int, ...]
) -> tuple[Window, np.ndarray]:
    """The same body in a window with a margin, as far as an image of this shape has room."""
    rows, columns = (
        slice(max(0, part.start - margin), min(side, part.stop + margin))
        for part, side in zip(window, shape, strict=True)
    )
    padding = [
        (old.start - new.start, new.stop - old.stop)
        for old, new in zip(window, (rows, columns), strict=True)
    ]
    return (rows, columns), np.pad(body, padding)


def _as_bytes(mask: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(mask).view(np.uint8)
