"""Extreme pixels that are no part of the paste, and the scales of grey that they come in."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np
from scipy import ndimage

from benchmarks.disturbances import as_bytes, dithered

Cover = Callable[[tuple[int, ...], np.random.Generator], np.ndarray]


class Scale(NamedTuple):
    """How an 8-bit paste is stored, and what black and white are then."""

    stored: Callable[[np.ndarray], np.ndarray]
    black: float
    white: float


SCALES = {
    "8 bits": Scale(np.asarray, 0, 255),
    "8 bits, dim": Scale(lambda p: as_bytes(0.5 * dithered(p) + 20), 0, 255),
    "8 bits, bright": Scale(lambda p: as_bytes(0.7 * dithered(p) + 60), 0, 255),
    "16 bits": Scale(lambda p: (250 * dithered(p) + 200).astype(np.uint16), 0, 65535),
    "16 bits, narrow": Scale(lambda p: (12 * dithered(p) + 9000).astype(np.uint16), 0, 65535),
    "32 bits": Scale(lambda p: (dithered(p) / 600 + 0.2).astype(np.float32), 0, 1),
}


def seams(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """A level line across the field, and an upright one that ends at it."""
    cover = np.zeros(shape)
    row, column = (int(rng.uniform(0.4, 0.7) * side) for side in shape)
    width = rng.choice([1, 2, 5])
    cover[row : row + width] = cover[:row, column : column + width] = 1
    return cover


def slanting_seam(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Between tiles that the stitcher has turned a little."""
    ends = ((x, int(rng.uniform(0.4, 0.6) * shape[0])) for x in (0, shape[1]))
    return cv2.line(np.zeros(shape), *ends, 1)


def lost_lines(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Pieces of scan lines, too short to pass for seams."""
    cover = np.zeros(shape)
    for row, column in (rng.random((shape[0] // 40, 2)) * shape).astype(int):
        cover[row, column : column + shape[1] // 12] = 1
    return cover


def scale_bar(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """With its lettering, whose edges are smoothed."""
    ink, size = np.zeros(shape, np.uint8), min(shape) / 600
    left, top = int(rng.uniform(0.05, 0.6) * shape[1]), int(0.9 * shape[0])
    cv2.putText(ink, "50 um 15 kV", (left, top), 0, 0.7 * size, 255, 2, cv2.LINE_AA)
    ink[top + 8 : top + 12, left : left + 80] = 255
    return ink / 255


def particle(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Of 1 % of the field, blurred by the beam."""
    y, x = (np.arange(side) - rng.uniform(0.15, 0.85) * side for side in shape)
    disc = np.hypot(y[:, np.newaxis], x) ** 2 < 0.01 * y.size * x.size / np.pi
    return ndimage.gaussian_filter(1.0 * disc, 1)


def dust(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """A few grains, of 0.2 % of the field together, blurred by the beam."""
    cover, count = np.zeros(shape), int(rng.integers(1, 9))
    radius = round(np.sqrt(0.002 * cover.size / count / np.pi))
    for row, column in (rng.random((count, 2)) * shape).astype(int):
        cv2.circle(cover, (column, row), radius, 1, cv2.FILLED)
    return ndimage.gaussian_filter(cover, 1)


def resampled_seam(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Of a mosaic that was turned or rescaled after stitching."""
    return ndimage.gaussian_filter(slanting_seam(shape, rng), 0.5)


def specks(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    return 1.0 * (rng.random(shape) < 0.0005)


# Each with its grey, from 0 for black to 1 for white, and its noise on that scale.
BLEMISHES: dict[str, tuple[Cover, float, float]] = {
    "black seams": (seams, 0, 0),
    "slanting seam": (slanting_seam, 0, 0),
    "resampled seam": (resampled_seam, 0, 0),
    "black dust": (dust, 0, 0.003),
    "lost lines": (lost_lines, 0, 0),
    "black lettering": (scale_bar, 0, 0),
    "white lettering": (scale_bar, 1, 0),
    "bright particle": (particle, 0.95, 0.01),
    "saturated particle": (particle, 1, 0),
    "dead pixels": (specks, 0, 0),
    "hot pixels": (specks, 1, 0),
}


def blemished(
    pixels: np.ndarray, scale: Scale, blemish: str, seed: int = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Stored pixels with a blemish, and True where it has left them as they were."""
    rng = np.random.default_rng(seed)
    draw, grey, noise = BLEMISHES[blemish]
    cover = draw(pixels.shape, rng)
    ink = scale.black + (scale.white - scale.black) * rng.normal(grey, noise, pixels.shape)
    mixed = (1 - cover) * pixels + cover * ink.clip(scale.black, scale.white)
    return (mixed if pixels.dtype.kind == "f" else mixed.round()).astype(pixels.dtype), cover == 0
