"""Air voids: the large round pores of a thresholded field.

A void is recognised by its wall, not by the circularity of a connected pore, because capillary
pores, a neighbouring void or the frame's edge spoil that. From the middle of each wide pore, rays
find the wall; a round outline is fitted to most of those points; and the pore is a void if the
wall follows the outline wherever it can be seen.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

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
_SEEDS_TO_A_RADIUS = 32  # more would only cost time
_RAYS = np.exp(2j * np.pi * (np.arange(120) + 0.5) / 120)


@dataclass(frozen=True, eq=False)
class _Candidate:
    outline: Outline
    beyond: np.ndarray  # a ring of points just outside the outline, as x + iy
    seen: np.ndarray  # which of them are analysed
    wall: np.ndarray  # which of them are solid, with pore just inside


def void_outlines(pores: np.ndarray, analysed: np.ndarray, min_diameter: float) -> list[Outline]:
    """Of the round pores that are at least `min_diameter` pixels across.

    A void that is cut off is judged by the diameter of the whole.
    """
    body = _without_specks(pores, min_diameter) & analysed
    candidates = [
        each
        for each in _candidates(body, analysed, min_diameter)
        if _is_hollow(each.outline, pores, analysed)
    ]
    if not candidates:
        return []

    # Capillary pores break even a perfect bubble's wall, as often as they occur in the paste.
    paste = analysed & ~opened(body, _LEAST_DEPTH * min_diameter)
    capillaries = float(pores[paste].mean()) if paste.any() else 0.0
    needed = _LEAST_VISIBLE_WALL - min(capillaries, _MOST_CAPILLARY_GAPS)
    # A candidate that fails no longer excuses the gap in its neighbour's wall.
    while not (passed := _wall_shares(candidates) >= needed).all():
        candidates = list(compress(candidates, passed))
    return [each.outline for each in candidates if 2 * each.outline.radius >= min_diameter - 0.5]


def draw_voids(outlines: list[Outline], pores: np.ndarray, min_diameter: float) -> np.ndarray:
    """Debris in a void is part of it. Pores that branch from its wall are not."""
    voids = np.zeros_like(pores)
    if not outlines:
        return voids
    body = _without_specks(pores, min_diameter)
    for outline in outlines:
        for window, height in outline.heights_in(pores.shape):
            rim = (height <= 1) | (body[window] & (height <= outline.tolerance))
            voids[window] |= (height <= -1) | (rim & pores[window])
    return voids


def _without_specks(pores: np.ndarray, min_diameter: float) -> np.ndarray:
    return majority(pores, 3 if min_diameter < 24 else 5)


def _candidates(
    body: np.ndarray, analysed: np.ndarray, min_diameter: float
) -> Iterator[_Candidate]:
    """The wide parts of pores whose wall is round for at least part of the way."""
    least_depth = _LEAST_DEPTH * min_diameter
    for (rows, columns), pore in components(body, np.pi * least_depth**2):
        corner = complex(columns.start - 1, rows.start - 1)
        pore = np.pad(pore, 1)
        depth = distance_inside(pore)
        step = max(1, int(min(least_depth / 2, depth.max() / _SEEDS_TO_A_RADIUS)))
        y, x = step * np.array(np.nonzero(depth[::step, ::step] >= least_depth))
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
    lengths, going, start = np.zeros(len(_RAYS)), np.arange(len(_RAYS)), 0
    while going.size:
        steps = np.arange(start, 2 * start + 16)
        inside = _at(filled, seed + _RAYS[going, None] * steps)
        lengths[going] = start + inside.argmin(axis=1)
        going, start = going[inside.all(axis=1)], start + len(steps)
    return np.asarray(seed + _RAYS * (lengths - 0.5))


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
    dark = area = 0
    for window, height in outline.heights_in(pores.shape):
        inside = (height <= 0) & analysed[window]
        dark += int(np.count_nonzero(pores[window] & inside))
        area += int(np.count_nonzero(inside))
    return dark >= _LEAST_PORE * area


def _wall_shares(candidates: list[_Candidate]) -> np.ndarray:
    centres = np.array([each.outline.centre for each in candidates])
    radii = np.array([each.outline.radius for each in candidates])
    shares = []
    for each, centre, radius in zip(candidates, centres, radii, strict=True):
        apart, visible = np.abs(centres - centre), each.seen.copy()
        # Bubbles that touch keep their centres outside each other; parts of one cavity do not.
        touches = (np.maximum(radii, radius) < apart) & (apart < 1.5 * (radii + radius))
        for other in (candidates[at].outline for at in np.flatnonzero(touches)):
            visible &= each.wall | (other.heights(each.beyond) > other.tolerance)
        shares.append(each.wall.sum() / visible.sum())
    return np.array(shares)


def _at(mask: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The mask at the pixel nearest to each point x + iy; False beyond the frame."""
    y, x = np.rint(points.imag).astype(np.intp), np.rint(points.real).astype(np.intp)
    inside = (y >= 0) & (y < mask.shape[0]) & (x >= 0) & (x < mask.shape[1])
    return inside & mask[y * inside, x * inside]
