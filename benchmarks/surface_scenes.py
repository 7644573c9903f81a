"""Pastes given a surface, with mounting resin as untidy as the real one; and pastes with none."""

from typing import NamedTuple

import cv2
import numpy as np

from benchmarks.disturbances import as_bytes, as_jpeg

OUTLINES = ("straight", "slanting", "ragged", "corner", "two sides")
FAULTS = (
    *("scratches", "dust", "bright band", "dark band", "shading", "JPEG"),
    *("leached", "dark grains", "cracks"),
)


class Paste(NamedTuple):
    """An 8-bit field without a surface, and the greys of its resin and hydrates."""

    pixels: np.ndarray
    resin: float
    hydrates: float


class Scene(NamedTuple):
    pixels: np.ndarray
    outside: np.ndarray


def mounted(
    paste: Paste, seed: int, outline: str, share: float, faults: tuple[str, ...] = ()
) -> Scene:
    """The paste with that share of the field cut away, on a side that the seed picks."""
    rng = np.random.default_rng(seed)
    turns = int(rng.integers(4))
    pixels = np.rot90(paste.pixels, turns)
    depth = _depth(rng, pixels.shape, outline, share)
    scene = _imaged(rng, paste._replace(pixels=pixels), depth, faults)
    return Scene(*(np.ascontiguousarray(np.rot90(each, -turns)) for each in scene))


def with_cut_void(paste: Paste, seed: int, faults: tuple[str, ...] = ()) -> Scene:
    """A void of 0.2 to 0.9 times the shorter side, round or not, on an edge or in a corner."""
    rng = np.random.default_rng(seed)
    height, width = shape = paste.pixels.shape
    radius = rng.uniform(0.1, 0.45) * min(shape)
    y, x = np.indices(shape, np.float32)
    y, x = y[:: rng.choice((1, -1))], x[:, :: rng.choice((1, -1))]
    along = rng.choice((rng.uniform(-0.3, 0.6) * radius, rng.uniform(0.3, 0.7) * width))
    stretch, roughness = ((1, 0), (rng.uniform(0.75, 1.3), 0.06 * radius))[rng.integers(2)]
    depth = np.hypot(y - rng.uniform(-0.6, 0.6) * radius, (x - along) * stretch) - radius
    return _imaged(rng, paste, depth + roughness * waves(rng, shape, height / 10), faults)


def waves(rng: np.random.Generator, shape: tuple[int, ...], length: float) -> np.ndarray:
    """Smooth noise with a standard deviation of about 1, which changes over so many pixels."""
    coarse = rng.standard_normal([int(side / length) + 2 for side in shape], np.float32)
    return 1.15 * cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)


def _depth(
    rng: np.random.Generator, shape: tuple[int, ...], outline: str, share: float
) -> np.ndarray:
    """About each pixel's distance beneath the surface. It is negative in the resin."""
    y, x = np.indices(shape, np.float32)
    angle = {"slanting": rng.uniform(0.1, 0.45), "corner": rng.uniform(0.6, 1)}.get(outline, 0)
    depth = np.cos(angle) * y + np.sin(angle) * x
    if outline == "two sides":
        depth = np.minimum(y, (x, y[::-1])[rng.integers(2)])
    if outline == "ragged":
        line = 1, shape[1]
        depth += min(shape) * (0.02 * waves(rng, line, 150) + 0.008 * waves(rng, line, 35))
    if outline != "straight":
        depth += 1.5 * waves(rng, shape, 12)
    return np.asarray(depth - np.quantile(depth[::3, ::3], share), np.float32)


def _imaged(
    rng: np.random.Generator, paste: Paste, depth: np.ndarray, faults: tuple[str, ...]
) -> Scene:
    """Greys are worked out with the resin at 0 and the hydrates at 1."""
    shape = depth.shape
    solid = (paste.pixels.astype(np.float32) - paste.resin) / (paste.hydrates - paste.resin)
    cover = depth < 0
    if "leached" in faults:
        layer = np.exp(-((depth.clip(0) / rng.uniform(40, 160)) ** 4))
        solid += layer * (rng.uniform(0.55, 0.9) * np.minimum(solid, 1.15) - solid)
        relief = 0.7 * waves(rng, shape, 4) + 0.7 * waves(rng, shape, 11)
        cover = cover | (relief < -3 + rng.uniform(2, 2.6) * layer)
    if "dark grains" in faults:
        solid[waves(rng, shape, 90) > 0.8] = rng.uniform(0.55, 0.8)
    if "cracks" in faults:
        cover = cover | (_lines(rng, shape, 4, 12) > 0)
    resin = np.zeros(shape, np.float32)
    if "scratches" in faults:
        resin += 0.6 * _lines(rng, shape, 14, 3) - 0.3 * _lines(rng, shape, 6, 3)
    if "dust" in faults:
        for x, y in (rng.random((40, 2)) * shape[::-1]).astype(int).tolist():
            cv2.circle(resin, (x, y), int(rng.integers(1, 8)), rng.uniform(0.4, 1.6), -1)
    for band, strength in (("bright band", 0.5), ("dark band", -0.35)):
        if band in faults:
            resin += rng.uniform(0.5, 1) * strength * np.exp(-((depth / rng.uniform(8, 50)) ** 2))
    if "shading" in faults:
        resin += 0.1 * waves(rng, shape, min(shape) / 2)

    grey, contrast = rng.uniform(57, 97), rng.uniform(50, 100)
    resin = cv2.GaussianBlur(resin * (depth < 0), (0, 0), 0.8)
    resin += rng.uniform(2, 7) / contrast * rng.standard_normal(shape, np.float32)
    weight = cv2.GaussianBlur(cover.astype(np.float32), (0, 0), 1)
    pixels = as_bytes(grey + contrast * (solid + weight * (resin - solid)))
    return Scene(
        as_jpeg(pixels, int(rng.integers(30, 80))) if "JPEG" in faults else pixels, depth < 0
    )


def _lines(rng: np.random.Generator, shape: tuple[int, ...], count: int, widest: int) -> np.ndarray:
    """Straight lines across the field, each with a strength from 0.3 to 1."""
    lines = np.zeros(shape, np.float32)
    for _ in range(count):
        middle, angle = rng.random(2) * shape[::-1], rng.uniform(0, np.pi)
        half = max(shape) * np.array([np.cos(angle), np.sin(angle)])
        ends = ((middle + way * half).astype(int).tolist() for way in (-1, 1))
        cv2.line(lines, *ends, rng.uniform(0.3, 1), int(rng.integers(1, widest + 1)))
    return lines
