"""The selection that ImageJ saves in a TIFF, as the pixels that ImageJ takes to be inside it."""

import struct
from dataclasses import replace

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.field import Field
from fiji_porosity.warnings import files as warn

# Kind; top, left, bottom, right; points; floats of a composite's path; options; corner radius.
_HEADER = struct.Struct(">6xBx4hH18xi10xH2xH8x")
_RECTANGLE, _OVAL, _POLYGONS = 1, 2, (0, 7, 8)
_SPLINE, _SUBPIXEL = 1, 128
_MOVE, _LINE, _CLOSE = 0, 1, 4
_NUDGE = 1e-8  # ImageJ gives a pixel whose centre is on an edge to the area on its left


def with_selection(field: Field, encoded: bytes) -> Field:
    """Lines and points have no area, and so change nothing."""
    if not encoded:
        return field
    try:
        inside = _inside(encoded, field.pixels.shape)
    except (ValueError, IndexError, struct.error):
        return replace(field, warnings=(*field.warnings, warn.SELECTION_UNREAD()))
    return field if inside is None or inside.all() else replace(field, selection=inside)


def _inside(data: bytes, shape: tuple[int, ...]) -> np.ndarray | None:
    kind, top, left, bottom, right, points, floats, options, corner = _HEADER.unpack_from(data)
    if floats > 0:
        return _filled(_outlines(np.frombuffer(data, ">f4", floats, _HEADER.size)), shape)
    if kind not in (_RECTANGLE, _OVAL, *_POLYGONS):
        return None
    if options & _SPLINE or (kind == _RECTANGLE and corner):
        raise ValueError("curves")
    if kind in _POLYGONS:
        points = points or struct.unpack_from(">i", data, 18)[0]
        if options & _SUBPIXEL:
            corners = np.frombuffer(data, ">f4", 2 * points, _HEADER.size + 4 * points)
            return _filled([corners.reshape(2, -1).T], shape)
        corners = np.frombuffer(data, ">u2", 2 * points, _HEADER.size)
        return _filled([corners.reshape(2, -1).T + np.array([left, top])], shape)
    # The bounds have 16 bits, and those beyond 32,767 come out negative.
    top, left, bottom, right = (n + 2**16 * (n < -5000) for n in (top, left, bottom, right))
    if bottom <= top or right <= left:
        raise ValueError("no bounds")
    down = (np.arange(shape[0]) + 0.5 - (top + bottom) / 2) ** 2 / ((bottom - top) / 2) ** 2
    across = (np.arange(shape[1]) + 0.5 - (left + right) / 2) ** 2 / ((right - left) / 2) ** 2
    if kind == _RECTANGLE:
        return np.logical_and.outer(down < 1, across < 1)
    return np.vstack([np.add.outer(down[rows], across) <= 1 for rows in row_blocks(*shape)])


def _outlines(path: np.ndarray) -> list[np.ndarray]:
    outlines: list[list[np.ndarray]] = []
    at = 0
    while at < len(path):
        step = path[at]
        if step not in (_MOVE, _LINE, _CLOSE):
            raise ValueError("curves")
        if step == _MOVE:
            outlines.append([])
        if step != _CLOSE:
            outlines[-1].append(path[at + 1 : at + 3])
        at += 1 if step == _CLOSE else 3
    return [np.array(outline) for outline in outlines]


def _filled(outlines: list[np.ndarray], shape: tuple[int, ...]) -> np.ndarray:
    """A pixel is inside if an odd number of edges lie to the left of its centre."""
    height, width = shape
    crossings = np.zeros((height, width + 1), bool)
    for outline in outlines:
        corners = outline.astype(float)
        if not np.isfinite(corners).all():
            raise ValueError("damaged")
        for (x1, y1), (x2, y2) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            first, last = np.clip(np.floor([min(y1, y2) + 0.5, max(y1, y2) + 0.5]), 0, height)
            if first < last:
                rows = np.arange(int(first), int(last))
                x = x1 + (rows + 0.5 - y1) * (x2 - x1) / (y2 - y1)
                crossings[rows, np.clip(x + 0.5 + _NUDGE, 0, width).astype(int)] ^= True
    return np.logical_xor.accumulate(crossings, axis=1)[:, :width]
