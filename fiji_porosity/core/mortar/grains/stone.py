"""Grains of several minerals: rough from near by, but smoother than paste over a wide area."""

import cv2
import numpy as np

from fiji_porosity.core.arrays.morphology import (
    closed,
    components,
    components_holding,
    distance_inside,
    holes,
    opened,
    with_margin,
)
from fiji_porosity.core.arrays.smoothing import gaussian
from fiji_porosity.core.mortar.grains.texture import Texture, resized

# The work is done in cells of so many working pixels, and the lengths below are in cells.
_CELL = 3
_CELLS = np.s_[_CELL // 2 :: _CELL, _CELL // 2 :: _CELL]
_WINDOW, _RADIUS, _OVERREACH = 11, 9, 4
# Shares of the paste's roughness: at a stone's edge, in its core, and the core's median.
_EDGE, _CORE, _POSSIBLE, _STONE = 0.66, 0.6, 0.55, 0.5
# What is smoother from near by, and yet no grain, is dense hydrates.
_GRAINY = 0.22
_ONE_GREY = 28  # of 255


def find_stone(
    texture: Texture, sand: np.ndarray, least_stone: float, of_scan: float
) -> tuple[np.ndarray, np.ndarray]:
    """What is stone, being `least_stone` working pixels across, and what may be smaller stone.

    A tile may hold no paste, so its paste counts as no smoother than `of_scan`.
    """
    free, roughness, of_paste = _broad_roughness(texture, sand)
    roughness /= max(of_paste, of_scan, 1)
    least = least_stone / _CELL
    stone, possible = np.zeros((2, *free.shape), bool)
    for part in components(opened(free & (roughness < _CORE), _RADIUS)):
        window, body = with_margin(*part, 1, free.shape)
        usual = np.median(roughness[window][body])
        is_wide = body.sum() >= least**2 and distance_inside(body).max() >= least / 4
        if np.median(texture.roughness[_CELLS][window][body]) <= _GRAINY:
            continue
        if is_wide and usual < _STONE:
            stone[window] |= body
        elif usual < _POSSIBLE and _is_one_grey(texture.level[_CELLS][window][body]):
            possible[window] |= body
    if stone.any():
        stone = _whole(
            components_holding(opened(free & (roughness < _EDGE), _RADIUS), stone), least
        )
    return resized(stone, sand.shape), resized(possible & ~stone, sand.shape)


def broad_roughness_of_paste(texture: Texture) -> float:
    return _broad_roughness(texture, np.zeros_like(texture.valid))[2]


def _broad_roughness(texture: Texture, sand: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The cells that may be stone, the roughness around each in percent, and that of the paste."""
    free = (texture.valid & (texture.level > texture.paste.resin_below) & ~sand)[_CELLS]
    # Sand and resin count as rough, or the paste between two grains would seem smooth.
    percent = np.where(free, 100 * texture.roughness[_CELLS].clip(0, 1.2), 80).astype(np.uint8)
    broad = gaussian(cv2.medianBlur(percent, _WINDOW), 2)
    typical = free & texture.typical[_CELLS]
    known = broad[typical if typical.any() else free]
    return free, broad, float(np.percentile(known, 90)) if known.size else 0


def _is_one_grey(levels: np.ndarray) -> bool:
    """A cluster of clinker and its rims is smooth too, but only piece by piece."""
    dark, bright = np.percentile(levels, [10, 90])
    return bool(bright - dark <= _ONE_GREY)


def _whole(body: np.ndarray, least: float) -> np.ndarray:
    """With its inclusions, and less the rim by which the wide window reaches into the paste."""
    body = closed(body, 2 * _RADIUS)
    body |= holes(body, least)
    return opened(distance_inside(body) > _OVERREACH, _RADIUS)
