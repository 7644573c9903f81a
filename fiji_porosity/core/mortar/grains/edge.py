"""The last few pixels of a grain's outline, on which the first strip of an ITZ profile depends.

Hydrates beside a grain often have its very grey, so the edge shows only here and there. The outline
is therefore kept smooth, and moved to where the grey first departs from the grain's own nearby.
Blur spreads an edge to both sides alike, so it ends where that departure is half complete.
"""

import cv2
import numpy as np

# In working pixels: the heights above the outline that are looked at, and those surely inside.
_STEP = 0.5
_HEIGHTS = np.arange(-9, 7, _STEP)
_INSIDE = _HEIGHTS < -4
_SPACING = 1.5
# Room to carry a grain on beyond the frame, so that the frame is not taken for its edge.
_MARGIN = 16
# In points of the outline: how far along it positions and greys are averaged. A small grain's
# outline turns faster, and gets less.
_ALONG, _FEWEST_TO_A_SIGMA = 7.0, 28
# A grey so many of the grain's own standard deviations away counts against, by at most so much.
_UNLIKE, _MOST_AGAINST = 2, 3
_NEAR = 3


def draw_grain(
    canvas: np.ndarray, pixels: np.ndarray, grain: np.ndarray, corner: complex, scale: complex
) -> None:
    """Add one grain to the mask `canvas`.

    `grain` is its rough mask in working pixels, whose first lies at `corner`, given as x + iy.
    `scale` holds the width and the height of a working pixel in the same way.
    """
    carried_on = np.pad(grain, _MARGIN, mode="edge").view(np.uint8)
    outlines, _ = cv2.findContours(carried_on, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    polygons = []
    for outline in (each[:, 0] for each in outlines if len(each) > 20):
        x, y = (outline + 0.5 - _MARGIN + (corner.real, corner.imag)).T
        points = x * scale.real - 0.5 + 1j * (y * scale.imag - 0.5)
        polygons.append(_refined(pixels, points, scale.real))
    if polygons:
        _fill(canvas, polygons)


def _fill(canvas: np.ndarray, polygons: list[np.ndarray]) -> None:
    """The pixels whose centres lie inside. OpenCV's filling differs between its versions."""
    start, end = np.concatenate(polygons), np.concatenate([np.roll(each, -1) for each in polygons])
    first, last = np.sort(np.ceil([start.imag, end.imag]).clip(0, len(canvas)), axis=0).astype(int)
    sides = np.repeat(np.arange(len(start)), last - first)
    if not sides.size:
        return
    y = first[sides] + np.arange(len(sides)) - np.searchsorted(sides, sides)
    start, step = start[sides], (end - start)[sides]
    x = np.ceil(start.real + step.real * (y - start.imag) / step.imag)
    x = x.clip(0, canvas.shape[1]).astype(int)
    crossings = np.zeros((np.ptp(y) + 1, np.ptp(x) + 1), bool)
    np.logical_xor.at(crossings, (y - y.min(), x - x.min()), True)
    inside = np.logical_xor.accumulate(crossings[:, :-1], axis=1)
    canvas[y.min() : y.max() + 1, x.min() : x.max()] |= inside


def _refined(pixels: np.ndarray, points: np.ndarray, scale: float) -> np.ndarray:
    for find_edge in (*[_first_departure] * 3, _half_way):
        points = _smoothed(_evenly(points, _SPACING * scale))
        outward = scale * _outward(points)
        greys = _greys_at(pixels, points[:, None] + outward[:, None] * _HEIGHTS)
        departure = greys - _along(np.median(greys[:, _INSIDE], axis=1), 10)[:, None]
        in_frame = _is_within(points, pixels.shape)
        if not in_frame.any():
            break
        points = points + outward * in_frame * find_edge(departure, in_frame)
    return points


def _first_departure(departure: np.ndarray, in_frame: np.ndarray) -> np.ndarray:
    """The heights that enclose the most of the grain's grey, and the least of any other."""
    spread = 1.5 * np.median(np.abs(departure[in_frame][:, _INSIDE]))
    spread = max(spread, 0.04 * np.abs(departure[in_frame]).max(), 1e-30)
    gain = np.maximum(1 - (departure / (_UNLIKE * spread)) ** 2, -_MOST_AGAINST)
    best = _along(gain.cumsum(axis=1), _sigma(gain)).argmax(axis=1)
    return _along(_HEIGHTS[best].clip(-5, 4), 1.5)


def _half_way(departure: np.ndarray, in_frame: np.ndarray) -> np.ndarray:
    """The heights at which the departure, less the grain's own noise, is half of that beyond."""
    power = _along(np.square(departure, dtype=float) * in_frame[:, None], _sigma(in_frame))
    power -= np.median(power[:, _INSIDE], axis=1)[:, None]
    near = np.abs(_HEIGHTS) <= _NEAR
    rise = np.maximum.accumulate(np.sqrt(power[:, near].clip(0)), axis=1)
    share = rise / np.maximum(rise[:, -1:], 1e-30)
    # Counting the heights that are short of half-way gives the crossing between two of them.
    short = ((0.5 - share) / 0.3 + 0.5).clip(0, 1).sum(axis=1)
    weight = rise[:, -1] + 1e-30
    return np.asarray(_along(weight * (_STEP * (short - 0.5) - _NEAR), 3) / _along(weight, 3))


def _greys_at(pixels: np.ndarray, points: np.ndarray) -> np.ndarray:
    height, width = pixels.shape
    greys = []
    # In stretches, since OpenCV takes neither an image nor a list with a side over 32,767.
    for part in np.array_split(points, 1 + len(points) // 2000):
        x, y = part.real.clip(0, width - 1), part.imag.clip(0, height - 1)
        left, top = int(x.min()), int(y.min())
        window = pixels[top : int(y.max()) + 2, left : int(x.max()) + 2]
        # OpenCV 4 rounds positions to 1/32 of a pixel, and OpenCV 5 does not.
        positions = (np.float32(np.rint(32 * each) / 32) for each in (x - left, y - top))
        greys.append(
            cv2.remap(window, *positions, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        )
    return np.concatenate(greys)


def _is_within(points: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    x, y = points.real, points.imag
    return np.asarray((x > -3) & (y > -3) & (x < shape[1] + 2) & (y < shape[0] + 2))


def _evenly(points: np.ndarray, spacing: float) -> np.ndarray:
    closed = np.append(points, points[0])
    way = np.append(0, np.abs(np.diff(closed)).cumsum())
    stops = np.linspace(0, way[-1], max(8, round(way[-1] / spacing)), endpoint=False)
    return np.asarray(np.interp(stops, way, closed))


def _smoothed(points: np.ndarray) -> np.ndarray:
    """Smoothing what smoothing took away, and giving it back, keeps the outline from shrinking."""
    once = _along(points, _sigma(points))
    return np.asarray(once + _along(points - once, _sigma(points)))


def _outward(points: np.ndarray) -> np.ndarray:
    ahead = _along(np.roll(points, -1) - np.roll(points, 1), 2)
    return np.asarray(1j * ahead / np.maximum(np.abs(ahead), 1e-9))


def _sigma(outline: np.ndarray) -> float:
    return min(_ALONG, len(outline) / _FEWEST_TO_A_SIGMA)


def _along(values: np.ndarray, sigma: float) -> np.ndarray:
    """Smoothed along the first axis, which goes round the outline."""
    if values.dtype.kind == "c":
        return np.asarray(_along(values.real, sigma) + 1j * _along(values.imag, sigma))
    reach = int(3 * sigma) + 1
    wrapped = values.take(np.arange(-reach, len(values) + reach), axis=0, mode="wrap")
    rows = np.ascontiguousarray(wrapped.reshape(len(wrapped), -1).T)
    smooth = cv2.GaussianBlur(rows, (2 * reach + 1, 1), sigma)[:, reach:-reach]
    return np.asarray(smooth.T.reshape(values.shape))
