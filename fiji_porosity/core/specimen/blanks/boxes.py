"""Fills with level and upright sides: frames, blank tiles and the ragged edges of a mosaic."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiji_porosity.core.arrays.windows import runs_of
from fiji_porosity.core.specimen.blanks.corners import SlantedSide
from fiji_porosity.core.specimen.blanks.surround import Surround
from fiji_porosity.core.specimen.blanks.walls import (
    REACH,
    Fill,
    find_wall,
    flat_lines,
    from_each_side,
)

_GRID = 16  # pixels between those that are looked at first
SMALLEST_TILE = 48
_LONG_STRIP = 200  # along the image's edge, a fill this long may be as thin as it likes
_RINGING = 28  # grey levels
_TOUCHED = 0.3  # of a wall, at least. JPEG leaves half of a black fill's last line black
_WALLED = 0.8  # of the outline
_PARTLY_WALLED, _LONG_WALL = 0.25, 120  # where the rest may open onto other blank tiles


class Box(NamedTuple):
    top: int
    bottom: int
    left: int
    right: int

    @property
    def window(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def grown(self, side: int, lines: int) -> "Box":
        """Sides count in the order of the fields."""
        ends = list(self)
        ends[side] += lines if side % 2 else -lines
        return Box(*ends)

    def moved(self, down: int, across: int) -> "Box":
        return Box(self.top + down, self.bottom + down, self.left + across, self.right + across)

    def beyond(self, side: int, pixels: np.ndarray) -> np.ndarray:
        """The lines that lead away from one side."""
        rows, columns = self.window
        lines = pixels[:, columns] if side < 2 else pixels[rows].T
        return lines[self[side] :] if side % 2 else lines[: self[side]][::-1]


def inside_frame(pixels: np.ndarray) -> Box:
    """What is left within any frames. Each may have its own grey, and lie on any of the sides."""
    box = Box(0, pixels.shape[0], 0, pixels.shape[1])
    while True:
        before = box
        for side in range(4):
            if lines := _frame_lines(from_each_side(pixels[box.window])[side]):
                box = box.grown(side, -lines)
        if box == before:
            return _inside_compressed_frame(pixels, box) if pixels.dtype == np.uint8 else box


def _inside_compressed_frame(pixels: np.ndarray, box: Box) -> Box:
    """JPEG leaves no line flat in a frame that is thinner than its blocks."""
    inner = pixels[box.window]
    if min(inner.shape) < SMALLEST_TILE:
        return box
    if inner.shape == pixels.shape:  # else a side that filled a block has given the frame away
        rim = [inner.item(y, x) for y in (0, -1) for x in (0, inner.shape[1] // 2, -1)]
        if max(rim) - min(rim) > _RINGING:
            return box
    for side, lines in enumerate(from_each_side(inner)):
        dark, grey, bright = np.quantile(lines[0], (0.05, 0.5, 0.95)).tolist()
        if bright - dark <= min(_RINGING, abs(np.median(lines[REACH]) - grey)):
            wall = find_wall(lines, Fill.of(grey, inner))
            box = box.grown(side, -wall.depth if wall.cover >= _WALLED else 0)
    return box


def _frame_lines(lines: np.ndarray) -> int:
    value = lines[0, 0]
    if value != lines[0, -1] or value != lines[0, lines.shape[1] // 2]:
        return 0
    flat = flat_lines(lines, value)
    if not 0 < flat <= len(lines) - SMALLEST_TILE:
        return 0
    # Where the frame is wide, most of a line belongs to its other sides.
    ends = (lines[flat :: max(1, len(lines) // 32)] != value).any(axis=0).nonzero()[0]
    wall = find_wall(lines[flat:, ends[0] : ends[-1] + 1], Fill.of(float(value), lines[flat:]))
    return flat + wall.depth if wall.cover >= _PARTLY_WALLED else 0


def blank_tiles(pixels: np.ndarray, cuts: list[SlantedSide | Surround]) -> Iterator[Box]:
    """The rectangles of fill that the cuts have left."""
    points = _flat_points(pixels)
    for cut in cuts:
        rows, columns = (_GRID * np.arange(1, count + 1) for count in points.shape)
        points &= ~cut.covers(rows, columns, pixels.shape)
    while points.flat[first := int(points.argmax())]:
        points.flat[first] = False
        row, column = (_GRID * each for each in divmod(first, points.shape[1]))
        seed = Box(row, row + 2 * _GRID + 1, column, column + 2 * _GRID + 1)
        flat = _flat_box(pixels, seed, (2, 3, 0, 1))
        if flat is None:
            continue
        top, bottom, left, right = (-(-end // _GRID) for end in flat)
        points[top : bottom - 2, left : right - 2] = False
        is_large = min(flat.bottom - flat.top, flat.right - flat.left) >= SMALLEST_TILE
        if is_large and (tile := _walled(pixels, flat)):
            yield tile


def blank_strips(pixels: np.ndarray) -> Iterator[Box]:
    """The rectangles of fill along the edges, where the tiles of a mosaic are not in line."""
    for side, lines in enumerate(from_each_side(pixels)):
        shortest = max(SMALLEST_TILE, min(_LONG_STRIP, lines.shape[1] // 8))
        step = shortest // 8
        edge = lines[0, ::step]
        equal = edge[1:] == edge[:-1]
        if not runs_of(equal, 7).any():
            continue
        across = (len(lines) - 1, len(lines)) if side % 2 else (0, 1)
        tried: set[Box] = set()
        # One flat run may hold strips of several depths, so every part of it is a seed.
        for index in (2 * runs_of(equal, 4)[::2].nonzero()[0]).tolist():
            along = index * step, (index + 4) * step
            seed = Box(*across, *along) if side < 2 else Box(*along, *across)
            flat = _flat_box(pixels, seed, (side ^ 1, side ^ 2, side ^ 3), deepest=_GRID * 4)
            if flat is None or flat in tried:
                continue
            tried.add(flat)
            length = flat.right - flat.left if side < 2 else flat.bottom - flat.top
            if length >= shortest and (strip := _walled(pixels, flat)):
                yield strip


def _flat_points(pixels: np.ndarray) -> np.ndarray:
    """On a coarse grid, where 3 x 3 points have one value."""
    grid = pixels[::_GRID, ::_GRID].copy()
    across = grid[:, 1:] == grid[:, :-1]
    across = across[:, 1:] & across[:, :-1]
    down = grid[1:, 1:-1] == grid[:-1, 1:-1]
    return across[:-2] & across[1:-1] & across[2:] & down[1:] & down[:-1]


def _flat_box(
    pixels: np.ndarray, box: Box, sides: tuple[int, ...], deepest: int | None = None
) -> Box | None:
    """A flat box, grown on one side after another for as long as it stays flat.

    None if it is not flat, or would grow by `deepest` on the first side.
    """
    value = pixels[box.top, box.left]
    if (pixels[box.window] != value).any():
        return None
    for side in sides:
        lines = flat_lines(box.beyond(side, pixels)[:deepest], value)
        if lines == deepest:
            return None
        box, deepest = box.grown(side, lines), None
    return box


def _walled(pixels: np.ndarray, flat: Box) -> Box | None:
    """The box up to its walls, if it has them. In a void, only its corners touch the rim."""
    fill = Fill.of(float(pixels[flat.top, flat.left]), pixels)
    box, outline, walled = flat, 0, [0.0]
    for side in range(4):
        lines = flat.beyond(side, pixels)
        if len(lines):
            wall = find_wall(lines, fill)
            box = box.grown(side, wall.depth)
            outline += lines.shape[1]
            # The rim of a clipped crack or a long pore reaches the box here and there only.
            touched = float(np.mean(lines[0] != fill.value))
            cover = wall.cover if touched > _TOUCHED * wall.cover else touched
            walled.append(lines.shape[1] * cover)
    needed = _PARTLY_WALLED if max(walled) >= _LONG_WALL else _WALLED
    return box if sum(walled) > needed * outline else None
