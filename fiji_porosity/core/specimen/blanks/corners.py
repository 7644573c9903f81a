"""Fills with a slanted side, as a rotation leaves them in the corners."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiji_porosity.core.specimen.blanks.walls import REACH, Fill, find_wall, from_each_side

_SAMPLED_LINES = 128  # along each side
_FLAT_RUN = 24  # pixels from a corner, along one edge at least
_SHORTEST, _SHORTEST_SHARE = 48, 0.11  # in pixels, and of the image's shorter side
_STEEPEST = 1.2  # a steeper wall is found from the next side
_STRAIGHT = 1.5  # pixels
_LEAD = 3  # lines before the fitted wall at which the search for it starts
_MARGIN = 1.5  # lines behind a wall that interpolation may have blended with the fill
_MOST_WALLS = 4  # seen from one side
_MOST_LETTERING = 0.04  # of the fill
_LEAST_COVER = 0.5


class SlantedSide(NamedTuple):
    """Everything less than ``depth + slope * position`` from one side of the image."""

    side: int
    depth: float
    slope: float

    def covers(self, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
        across, along = rows[:, np.newaxis], columns[np.newaxis]
        if self.side >= 2:
            across, along = along, across
        if self.side % 2:
            across = shape[self.side // 2] - 1 - across
        return across < np.ceil(self.depth + self.slope * along).astype(across.dtype)


def corner_cuts(pixels: np.ndarray) -> Iterator[SlantedSide]:
    for value in _corner_values(pixels):
        fill = Fill.of(value, pixels)
        for side, lines in enumerate(from_each_side(pixels)):
            for depth, slope in _slanted_walls(lines, fill):
                yield SlantedSide(side, depth, slope)


def _corner_values(pixels: np.ndarray) -> set[float]:
    values = set()
    for corner in (pixels, pixels[::-1], pixels[:, ::-1], pixels[::-1, ::-1]):
        value = corner[0, 0]
        for edge in (corner[0], corner[:, 0]):
            if (edge[: _FLAT_RUN + 1] == value).all():
                values.add(float(value))
    return {value for value in values if np.isfinite(value)}


def _slanted_walls(lines: np.ndarray, fill: Fill) -> Iterator[tuple[float, float]]:
    step = max(1, lines.shape[1] // _SAMPLED_LINES)
    positions = np.arange(0, lines.shape[1], step)
    distances = fill.distances(lines[:, ::step])
    is_specimen = distances > fill.tolerance(distances[::8])
    depths = is_specimen.argmax(axis=0)
    unexplained = depths > 0
    shortest = max(_SHORTEST, _SHORTEST_SHARE * min(lines.shape))
    for _ in range(_MOST_WALLS):
        found = _best_line(positions[unexplained], depths[unexplained])
        if found is None:
            return
        depth, slope = found
        wall_at = depth + slope * positions
        on_wall = unexplained & (np.abs(depths - wall_at) <= _STRAIGHT)
        unexplained &= ~on_wall
        span = positions[on_wall]
        if span.size < shortest / step:
            return
        before = np.arange(len(lines))[:, np.newaxis] < wall_at - _STRAIGHT
        # Some lettering may lie on the fill, but not the specimen that a void's tangent cuts off.
        if np.count_nonzero(before & is_specimen) > _MOST_LETTERING * np.count_nonzero(before):
            continue
        along = np.linspace(span[0], span[-1], 256).astype(int)
        across = (
            np.rint(depth + slope * along).astype(int) + np.arange(REACH)[:, np.newaxis] - _LEAD
        )
        strip = lines[across.clip(0, len(lines) - 1), along]
        wall = find_wall(np.where(across < 0, lines.dtype.type(fill.value), strip), fill)
        if wall.cover >= _LEAST_COVER:
            yield depth + max(0, wall.depth - _LEAD) + _MARGIN, slope


def _best_line(positions: np.ndarray, depths: np.ndarray) -> tuple[float, float] | None:
    """The line through most points. Pores of the fill's grey put the others off it."""
    count = len(positions)
    if count < 8:
        return None
    gaps = (5, max(5, count // 4), count // 2)
    first = np.concatenate([np.arange(count - gap) for gap in gaps])
    second = np.concatenate([np.arange(gap, count) for gap in gaps])
    slopes = (depths[second] - depths[first]) / (positions[second] - positions[first])
    expected = depths[first, None] + slopes[:, None] * (positions - positions[first, None])
    near = (np.abs(depths - expected) <= _STRAIGHT) & (np.abs(slopes) <= _STEEPEST)[:, None]
    on_line = near[near.sum(axis=1).argmax()]
    for _ in range(2):
        if np.count_nonzero(on_line) < 6:
            return None
        slope, depth = np.polyfit(positions[on_line], depths[on_line], 1)
        on_line = np.abs(depths - depth - slope * positions) <= _STRAIGHT
    return float(depth), float(slope)
