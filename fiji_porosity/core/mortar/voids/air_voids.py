"""Air voids: the large round pores of a thresholded field.

A void is recognised by its wall, not by the circularity of a connected pore, because capillary
pores, a neighbouring void or the frame's edge spoil that. From the middle of each wide pore, rays
find the wall; a round outline is fitted to most of those points; and the pore is a void if the
wall follows the outline wherever it can be seen.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.morphology import components, distance_inside, holes, opened
from fiji_porosity.core.arrays.windows import majority
from fiji_porosity.core.mortar.voids.outline import Outline, fit_outline

# Below this many pixels across, any compact pore looks round.
LEAST_DIAMETER = 15
# The widest circle within a quarter of a disc has a radius of 0.207 of the disc's diameter.
_LEAST_DEPTH = 0.2
# Shares of a void: of its area that is pore, and of its outline that is wall, first of all the
# outline and then of the part that neither the frame, excluded pixels nor another void hides.
_LEAST_PORE = 0.7
_LEAST_WALL = 0.2
_LEAST_VISIBLE_WALL = 0.8
_MOST_CAPILLARY_GAPS = 0.22
_RAYS = np.exp(2j * np.pi * (np.arange(120) + 0.5) / 120)


@dataclass(frozen=True, eq=False)
class _Candidate:
    outline: Outline
    beyond: np.ndarray  # a ring of points just outside the outline, as x + iy
    seen: np.ndarray  # which of them are analysed
    wall: np.ndarray  # which of them are solid, with pore just inside


def find_air_voids(pores: np.ndarray, analysed: np.ndarray, *, min_diameter: float) -> np.ndarray:
    """The round pores that are at least `min_diameter` pixels across, with their debris.

    A void that is cut off is judged by the diameter of the whole. Pores that branch from its wall
    are not part of it.
    """
    pores = pores & analysed
    body = majority(pores, 3 if min_diameter < 24 else 5) & analysed
    candidates = [
        each
        for each in _candidates(body, analysed, min_diameter)
        if _is_hollow(each.outline, pores, analysed)
    ]
    if not candidates:
        return np.zeros_like(pores)

    # Capillary pores break even a perfect bubble's wall, as often as they occur in the paste.
    paste = analysed & ~opened(body, _LEAST_DEPTH * min_diameter)
    capillaries = float(pores[paste].mean()) if paste.any() else 0.0
    needed = _LEAST_VISIBLE_WALL - min(capillaries, _MOST_CAPILLARY_GAPS)
    # A candidate that fails no longer excuses the gap in its neighbour's wall.
    while failed := [each for each in candidates if _wall_share(each, candidates) < needed]:
        candidates = [each for each in candidates if each not in failed]

    voids = np.zeros_like(pores)
    for outline in (each.outline for each in candidates):
        if 2 * outline.radius >= min_diameter - 0.5:
            window, height = outline.heights_in(pores.shape)
            rim = (height <= 1) | (body[window] & (height <= outline.tolerance))
            voids[window] |= (height <= -1) | (rim & pores[window])
    return voids & analysed


def _candidates(
    body: np.ndarray, analysed: np.ndarray, min_diameter: float
) -> Iterator[_Candidate]:
    """The wide parts of pores whose wall is round for at least part of the way."""
    least_depth = _LEAST_DEPTH * min_diameter
    for (rows, columns), pore in components(body, np.pi * least_depth**2):
        corner = complex(columns.start - 1, rows.start - 1)
        pore = np.pad(pore, 1)
        depth = distance_inside(pore)
        y, x = np.nonzero(depth >= least_depth)
        if y.size == 0:
            continue
        filled = pore | holes(pore, max(pore.shape))
        seeds, depths = x + 1j * y + corner, depth[y, x]
        while seeds.size:
            seed = seeds[depths.argmax()]
            left = np.abs(seeds - seed) > 1.2 * depths.max()
            wall = _wall_points(filled, seed - corner) + corner
            if candidate := _candidate_around(seed, wall, body, analysed, min_diameter):
                left &= candidate.outline.heights(seeds) > 0
                yield candidate
            seeds, depths = seeds[left], depths[left]


def _wall_points(filled: np.ndarray, seed: complex) -> np.ndarray:
    """Where each ray from `seed` first leaves the pore."""
    length = 64
    while True:
        inside = _at(filled, seed + _RAYS[:, None] * np.arange(length))
        if not inside.all(axis=1).any():
            return seed + _RAYS * (inside.argmin(axis=1) - 0.5)
        length *= 2


def _candidate_around(
    seed: complex, points: np.ndarray, body: np.ndarray, analysed: np.ndarray, min_diameter: float
) -> _Candidate | None:
    seen = _at(analysed, points + _RAYS)
    if seen.all() and np.median(np.abs(points - seed)) < 0.35 * min_diameter:
        return None
    outline = fit_outline(points[seen], seed)
    if outline is None or outline.heights(seed) >= 0:
        return None
    within = outline.points(_RAYS, -outline.tolerance)
    beyond = outline.points(_RAYS, outline.tolerance)
    seen = _at(analysed, beyond) & _at(analysed, within)
    wall = seen & _at(body, within) & ~_at(body, beyond)
    return _Candidate(outline, beyond, seen, wall) if wall.mean() >= _LEAST_WALL else None


def _is_hollow(outline: Outline, pores: np.ndarray, analysed: np.ndarray) -> bool:
    """False for the gap around a grain, which is as round as a void."""
    window, height = outline.heights_in(pores.shape)
    inside = (height <= 0) & analysed[window]
    return bool(np.count_nonzero(pores[window] & inside) >= _LEAST_PORE * inside.sum())


def _wall_share(candidate: _Candidate, candidates: list[_Candidate]) -> float:
    outline, visible = candidate.outline, candidate.seen.copy()
    for other in (each.outline for each in candidates):
        apart = abs(other.centre - outline.centre)
        # Bubbles that touch keep their centres outside each other; parts of one cavity do not.
        if max(other.radius, outline.radius) < apart < 1.5 * (other.radius + outline.radius):
            visible &= candidate.wall | (other.heights(candidate.beyond) > other.tolerance)
    return float(candidate.wall.sum() / visible.sum())


def _at(mask: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The mask at the pixel nearest to each point x + iy; False beyond the frame."""
    y, x = np.rint(points.imag).astype(np.intp), np.rint(points.real).astype(np.intp)
    inside = (y >= 0) & (y < mask.shape[0]) & (x >= 0) & (x < mask.shape[1])
    return inside & mask[y * inside, x * inside]
