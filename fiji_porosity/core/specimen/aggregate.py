"""Aggregate: the large parts of a field that are smoother than its paste, and not resin."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from fiji_porosity.core.specimen.binary import Window, bodies, depth, holding, opened, widened
from fiji_porosity.core.specimen.grain_edge import draw_grain
from fiji_porosity.core.specimen.texture import Texture, measure_texture, sample

__all__ = ["find_grains"]

SMOOTH, SPECKLED, DOUBTFUL = 0.3, 0.5, 0.62


@dataclass(frozen=True, eq=False)
class _Grain:
    window: Window
    mask: np.ndarray
    diameter: float
    grey: float
    roughness: float


def find_grains(
    pixels: np.ndarray, valid: np.ndarray, typical: np.ndarray, diameter: float, *, strict: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The aggregate, and the paste that may be aggregate too."""
    found = np.zeros(pixels.shape, np.uint8)
    values = pixels.astype(np.float32)
    if not valid.all():
        values[~valid] = np.median(sample(values)[sample(valid)]) if sample(valid).any() else 0
    texture = measure_texture(values, valid, typical, diameter / 30)
    if texture is None:
        return found.view(bool), np.zeros(pixels.shape, bool)
    least = diameter / texture.scale
    solid = texture.valid & (texture.level > texture.resin_below)
    paste = _shares(sample(texture.grey)[sample(texture.paste)], 4)
    cores = opened(solid & (texture.roughness < SMOOTH), 5)
    grains = [_grown(texture, paste, *core) for core in bodies(cores, _area(least / 6))]
    height, width = np.divide(pixels.shape, texture.grey.shape)
    for grain in grains:
        if grain.diameter >= least * (1 if grain.roughness < 0.18 else 2.5):
            corner = complex(grain.window[1].start, grain.window[0].start)
            draw_grain(found, values, grain.mask, corner, complex(width, height))
    return found.view(bool) & valid, np.zeros(pixels.shape, bool)


def _area(diameter: float) -> float:
    return math.pi / 4 * diameter**2


def _shares(greys: np.ndarray, sigma: float) -> np.ndarray:
    counts = np.bincount(greys, minlength=256).astype(np.float32)
    return np.asarray(cv2.GaussianBlur(counts[None], (0, 0), sigma)[0] / max(1, greys.size))


def _grown(texture: Texture, paste: np.ndarray, window: Window, core: np.ndarray) -> _Grain:
    window, core = widened(window, core, 30, texture.grey.shape)
    grey = texture.grey[window]
    inside = _shares(grey[core], 1.5)
    is_own = (inside > paste) & (np.arange(256) > texture.resin_below)
    middle = (inside[is_own].sum() + paste[is_own].sum()) / 2
    votes = cv2.GaussianBlur(cv2.LUT(grey, 255 * is_own.astype(np.uint8)), (0, 0), 2.5)
    mask = holding(opened((votes > 255 * middle) & (depth(~core) < 28), 4), core)
    diameter = math.sqrt(np.count_nonzero(mask) / _area(1))
    roughness = float(np.median(texture.roughness[window][core]))
    return _Grain(window, mask, diameter, float(np.median(grey[core])), roughness)
