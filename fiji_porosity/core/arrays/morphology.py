"""Morphology of masks, by discs. It stays quick however wide the disc is."""

from collections.abc import Iterator

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks, with_overlap

Window = tuple[slice, slice]
# Up to this radius, sliding a disc is quicker than measuring distances.
_SMALL = 8
# Labels take 4 bytes a pixel, so a stitched scan is labelled in blocks.
_LABELLED_PIXELS = 2**22


def distance_inside(mask: np.ndarray) -> np.ndarray:
    """Each pixel's distance from the nearest one outside the mask, which goes on past the frame."""
    return np.asarray(cv2.distanceTransform(as_bytes(mask), cv2.DIST_L2, cv2.DIST_MASK_5))


def dilated(mask: np.ndarray, radius: float) -> np.ndarray:
    if radius <= _SMALL:
        return np.asarray(cv2.dilate(as_bytes(mask), disc(radius))).view(bool)
    return distance_inside(~mask) <= radius if mask.any() else mask.copy()


def eroded(mask: np.ndarray, radius: float) -> np.ndarray:
    return ~dilated(~mask, radius)


def opened(mask: np.ndarray, radius: float) -> np.ndarray:
    """The parts of the mask that a disc fits into."""
    return dilated(eroded(mask, radius), radius + 0.5) & mask


def without_specks(mask: np.ndarray) -> np.ndarray:
    """Without the specks and lines that hold no square of 3 x 3 pixels."""
    return dilated(eroded(mask, 1.5), 1.5)


def closed(mask: np.ndarray, radius: float) -> np.ndarray:
    """The mask, with the gaps and bays that a disc does not fit into."""
    return ~opened(~mask, radius)


def holes(mask: np.ndarray, largest: float) -> np.ndarray:
    """What the mask encloses, in parts with no more area than a disc of that diameter."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(as_bytes(~mask), connectivity=4)
    small = stats[:, cv2.CC_STAT_AREA] <= np.pi / 4 * largest**2
    small[0] = small[labels[[0, -1]]] = small[labels[:, [0, -1]]] = False
    return np.asarray(small.take(labels))


def components(mask: np.ndarray, least_area: float = 0) -> Iterator[tuple[Window, np.ndarray]]:
    """Each connected part of the mask: the window around it, and its pixels there."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(as_bytes(mask))
    for label in np.flatnonzero(stats[1:, cv2.CC_STAT_AREA] >= least_area) + 1:
        left, top, width, height = stats[label, :4].tolist()
        window = slice(top, top + height), slice(left, left + width)
        yield window, labels[window] == label


def components_holding(mask: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """The connected parts of the mask that hold a seed."""
    kept = seeds & mask
    blocks = row_blocks(mask.shape[0], mask.shape[1], _LABELLED_PIXELS)
    waiting = set(range(len(blocks)))
    while waiting:
        number = waiting.pop()
        rows, _ = with_overlap(blocks[number], 1, len(mask))
        count, labels = cv2.connectedComponents(as_bytes(mask[rows]))
        is_held = np.zeros(count, bool)
        is_held[labels[kept[rows]]] = True
        held = is_held.take(labels)
        for neighbour, row in ((number - 1, 0), (number + 1, -1)):
            if 0 <= neighbour < len(blocks) and (held[row] != kept[rows][row]).any():
                waiting.add(neighbour)
        kept[rows] = held
    return np.asarray(kept)


def with_margin(
    window: Window, body: np.ndarray, margin: int, shape: tuple[int, ...]
) -> tuple[Window, np.ndarray]:
    """The same body in a window with a margin, as far as an image of this shape has room."""
    rows, columns = (
        slice(max(0, part.start - margin), min(side, part.stop + margin))
        for part, side in zip(window, shape, strict=True)
    )
    padded = np.zeros((rows.stop - rows.start, columns.stop - columns.start), bool)
    top, left = window[0].start - rows.start, window[1].start - columns.start
    padded[top : top + body.shape[0], left : left + body.shape[1]] = body
    return (rows, columns), padded


def within(outer: Window, inner: Window) -> Window:
    """A window on a window, as one on the whole image."""
    rows, columns = (
        slice(big.start + small.start, big.start + small.stop)
        for big, small in zip(outer, inner, strict=True)
    )
    return rows, columns


def disc(radius: float) -> np.ndarray:
    steps = np.arange(-int(radius), int(radius) + 1)
    return np.asarray(np.hypot(steps, steps[:, None]) <= radius, np.uint8)


def as_bytes(mask: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(mask).view(np.uint8)
