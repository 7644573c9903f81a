"""The last few pixels of a grain's outline, on which the first strip of an ITZ profile depends.

Blur spreads an edge to both sides alike. So the edge lies where the grey, averaged along the
outline, has gone half-way from the grain's own to that of what lies beside it.
"""

import cv2
import numpy as np

__all__ = ["draw_grain"]

# In working pixels: the heights above the rough outline that are looked at, and how far along the
# outline its points and their greys are averaged.
_HEIGHTS = np.arange(-6, 6.5, 0.5, dtype=np.float32)
_INSIDE = 5
_ALONG_OUTLINE, _ALONG_GREYS, _ALONG_SHIFTS = 3, 5, 4
_FRACTION_BITS = 4


def draw_grain(
    canvas: np.ndarray, pixels: np.ndarray, grain: np.ndarray, corner: complex, scale: complex
) -> None:
    """Set the pixels of one grain, holes included, to 1.

    `grain` is its rough mask in working pixels, whose first lies at `corner`, given as x + iy.
    `scale` holds the width and the height of a working pixel in the same way.
    """
    outlines, _ = cv2.findContours(grain.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    for outline in outlines:
        rough = outline[:, 0] + (corner.real, corner.imag)
        points = (rough + 0.5) * (scale.real, scale.imag) - 0.5
        size = np.array(pixels.shape[::-1])
        at_frame = (points < scale.real) | (points > size - 1 - scale.real)
        edge = _refined(pixels, points, at_frame.any(axis=1), scale.real)
        edge = np.where(at_frame, np.where(points < scale.real, -1, size), edge)
        corners = np.rint(edge * 2**_FRACTION_BITS).astype(np.int32)
        cv2.fillPoly(canvas, [corners], 1, shift=_FRACTION_BITS)


def _refined(pixels: np.ndarray, points: np.ndarray, fixed: np.ndarray, scale: float) -> np.ndarray:
    for _ in range(2):
        points = _along(points, _ALONG_OUTLINE)
        ahead = _along(np.roll(points, -1, axis=0) - np.roll(points, 1, axis=0), 1)
        outward = ahead[:, ::-1] * (-1, 1) / np.maximum(np.hypot(*ahead.T), 1e-6)[:, None]
        greys = _greys_at(pixels, points[:, None] + outward[:, None] * scale * _HEIGHTS[:, None])
        shift, weight = _half_way(greys)
        weight = np.where(fixed, 0, weight) + 1e-9
        shift = _along(shift * weight, _ALONG_SHIFTS) / _along(weight, _ALONG_SHIFTS)
        points = points + outward * scale * shift[:, None]
    # A filled polygon includes the pixels that its sides pass through.
    return np.asarray(points - 0.5 * outward)


def _half_way(greys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row of greys across the outline, the height of the edge and how clear it is."""
    own = _along(np.median(greys[:, :_INSIDE], axis=1), _ALONG_GREYS)
    unlike = _along(np.abs(greys - own[:, None]), _ALONG_GREYS)
    unlike -= unlike[:, :_INSIDE].min(axis=1, keepdims=True)
    contrast = unlike[:, _INSIDE:].max(axis=1)
    top = _INSIDE + unlike[:, _INSIDE:].argmax(axis=1)
    rising = np.arange(len(_HEIGHTS)) <= top[:, None]
    share = unlike / np.maximum(contrast, 1e-9)[:, None]
    # Counting the heights that are short of half-way gives the crossing, also on a ragged rise.
    short = (((0.5 - share) / 0.3 + 0.5).clip(0, 1) * rising).sum(axis=1)
    step = _HEIGHTS[1] - _HEIGHTS[0]
    return _HEIGHTS[0] + step * (short - 0.5), contrast


def _greys_at(pixels: np.ndarray, points: np.ndarray) -> np.ndarray:
    from scipy import ndimage

    where = points[..., 1], points[..., 0]
    return np.asarray(ndimage.map_coordinates(pixels, where, order=1, mode="nearest"))


def _along(values: np.ndarray, sigma: float) -> np.ndarray:
    from scipy import ndimage

    return np.asarray(ndimage.gaussian_filter1d(values, sigma, axis=0, mode="wrap"))
