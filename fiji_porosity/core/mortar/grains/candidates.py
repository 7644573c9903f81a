"""Candidates for aggregate: smooth cores, each grown over the pixels of its own grey."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from fiji_porosity.core.arrays.morphology import (
    Window,
    as_bytes,
    closed,
    components,
    components_holding,
    dilated,
    distance_inside,
    holes,
    opened,
    with_margin,
    within,
)
from fiji_porosity.core.arrays.smoothing import gaussian
from fiji_porosity.core.mortar.grains.texture import WINDOW, Texture, grey_shares

# The roughness of a core, as a share of the paste's, and its least area.
_CORES = ((0.18, 1500), (0.3, 100))
# A smaller core that is not polished only counts among the particles of its grey.
_WORTH_GROWING, _POLISHED_CORE = 400, 0.17
# Of 255 greys: a step between two particles, and a clear edge.
_EDGE_STEP, _UNLIKE = 8, 20
# Shares: of the border that a clear edge needs, and of real sand that is pits.
_CLEAR_BORDER, _USUAL_PITS = 0.55, 0.05
# In working pixels. The window that measures roughness keeps a core away from the grain's edge.
_CORE_RADIUS, _GROWTH, _WIDEST_NECK, _WIDEST_SPECK, _LONGEST_TIP = 4, 34, 26, 2 * WINDOW, 8


@dataclass(frozen=True, eq=False)
class Grain:
    """In working pixels. `diameter` is that of a disc of the same area, unless it is ragged.

    `mask` has its corners rounded. `tips` holds the corners and rims that have a clear edge.
    """

    window: Window
    mask: np.ndarray
    tips: np.ndarray
    diameter: float
    grey: float
    roughness: float
    is_cut: bool

    @property
    def solidity(self) -> float:
        """Its share of its convex hull."""
        hull = cv2.convexHull(cv2.findNonZero(as_bytes(self.mask)))
        # The hull runs through the centres of the outermost pixels.
        return float(self.mask.sum() / (cv2.contourArea(hull) + cv2.arcLength(hull, True) / 2))

    def lies_in(self, other: np.ndarray) -> bool:
        return bool(other[self.window][self.mask].mean() > 0.5)


def smooth_grains(texture: Texture) -> list[Grain]:
    solid = texture.valid & (texture.level > texture.paste.resin_below)
    # A median keeps edges, so roughness alone would join a grain to the clinker that touches it.
    solid &= cv2.morphologyEx(texture.level, cv2.MORPH_GRADIENT, np.ones((5, 5))) <= _EDGE_STEP
    grains: list[Grain] = []
    # The smoothest first, so that they do not run on into dense hydrates beside them.
    for roughness, least_area in _CORES:
        cores = opened(solid & (texture.roughness < roughness), _CORE_RADIUS)
        for window, core in components(cores, least_area):
            if core.sum() < _WORTH_GROWING and (
                np.median(texture.roughness[window][core]) > _POLISHED_CORE
            ):
                window, core = with_margin(window, core, 1, cores.shape)
                grains.append(_described(texture, window, core, core))
                continue
            for grain in _grown(texture, window, core):
                grains.append(grain)
                solid[grain.window] &= ~dilated(grain.mask, 2)
    return grains


def _grown(texture: Texture, window: Window, core: np.ndarray) -> Iterator[Grain]:
    window, core = with_margin(window, core, _GROWTH + 8, texture.grey.shape)
    grey = texture.grey[window]
    inside, paste = grey_shares(grey[core], 1.5), texture.paste.histogram
    # The core's rarest greys belong to particles that touch it.
    is_own = (inside > np.maximum(paste, 0.02 * inside.max())) & (
        np.arange(256) > texture.paste.resin_below
    )
    half_way = (inside[is_own].sum() + paste[is_own].sum()) / 2
    votes = gaussian(cv2.LUT(grey, is_own.view(np.uint8)), 2.5)
    own = (votes > half_way) & (distance_inside(~core) < _GROWTH) & texture.valid[window]
    is_like, own = own, components_holding(opened(own, _CORE_RADIUS), core)
    least_roughness = 2 * (_foreign_share(is_like, own | core) - _USUAL_PITS)
    for place, body in components(own, 100):
        place, body = with_margin(place, body, 10, own.shape)
        body = closed(body, 7)
        body |= holes(body, _WIDEST_SPECK)
        # Hydrates of the grain's grey hang on to it by necks and in small lobes.
        trunk = opened(body, min(float(distance_inside(body).max()) / 4, _WIDEST_NECK))
        edged = _with_clear_edge(body, grey[place], float(np.median(grey[core])))
        for part in components(trunk, 100):
            inner, mask = with_margin(*part, _LONGEST_TIP + 1, body.shape)
            tips = components_holding(edged[inner] & dilated(mask, _LONGEST_TIP), mask)
            grain = _described(texture, within(window, within(place, inner)), mask, tips)
            yield replace(grain, roughness=max(grain.roughness, least_roughness))


def _foreign_share(is_like: np.ndarray, body: np.ndarray) -> float:
    """Hydrates may be as smooth as sand, but they are riddled with pores and clinker."""
    filled = closed(body, 12)
    filled |= holes(filled, 3 * _WIDEST_SPECK)
    return float(1 - is_like[filled].mean())


def _with_clear_edge(body: np.ndarray, grey: np.ndarray, own: float) -> np.ndarray:
    """Where most of what borders the body is of quite another grey, as a gap around a grain is."""
    beyond = distance_inside(~body)
    votes = (np.abs(grey - np.float32(own)) > _UNLIKE) - np.float32(_CLEAR_BORDER)
    return body & (gaussian(votes * ((beyond > 1) & (beyond <= 4)), 5) > 0)


def _described(texture: Texture, window: Window, mask: np.ndarray, tips: np.ndarray) -> Grain:
    depths = distance_inside(mask)
    deepest = float(depths.max())
    middle = depths >= min(WINDOW / 2, deepest / 2)
    return Grain(
        window,
        mask,
        tips,
        diameter=min(math.sqrt(4 * np.count_nonzero(mask) / math.pi), 4 * deepest),
        grey=float(np.median(texture.grey[window][middle])),
        roughness=float(np.median(texture.roughness[window][middle])),
        is_cut=bool(mask[[0, -1]].any() or mask[:, [0, -1]].any()),
    )
