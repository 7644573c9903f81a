"""The same 8-bit field as other microscopes, settings and file formats would deliver it."""

import io
from collections.abc import Callable

import numpy as np
from PIL import Image

Disturbance = Callable[[np.ndarray], np.ndarray]


def as_bytes(values: np.ndarray) -> np.ndarray:
    return np.clip(np.round(values), 0, 255).astype(np.uint8)


def with_dead_pixel(pixels: np.ndarray) -> np.ndarray:
    brighter = as_bytes(pixels + 25.0)
    brighter[10, 10] = 0
    return brighter


def saturated(pixels: np.ndarray, share: float = 0.15) -> np.ndarray:
    return np.where(pixels > np.quantile(pixels, 1 - share), 255, pixels).astype(np.uint8)


def as_jpeg(pixels: np.ndarray, quality: int = 90) -> np.ndarray:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=quality)
    return np.asarray(Image.open(file))


def dithered(pixels: np.ndarray) -> np.ndarray:
    """Values between the 8-bit levels, as a finer converter would have recorded them."""
    return pixels + np.random.default_rng(0).uniform(-0.5, 0.5, pixels.shape)


def with_void(
    pixels: np.ndarray, share: float, *, grey: float = 15, noise: float = 4
) -> tuple[np.ndarray, np.ndarray]:
    """The field with a round void painted in its middle, and the void's mask."""
    height, width = pixels.shape
    y, x = np.ogrid[:height, :width]
    void = (y - height / 2) ** 2 + (x - width / 2) ** 2 <= share * pixels.size / np.pi
    resin = as_bytes(np.random.default_rng(0).normal(grey, noise, pixels.shape))
    return np.where(void, resin, pixels), void


def with_noise(pixels: np.ndarray, deviation: float = 8) -> np.ndarray:
    return as_bytes(np.random.default_rng(0).normal(pixels, deviation))


def with_dust(pixels: np.ndarray) -> np.ndarray:
    """Two black spots, on 0.2 % of the frame each, in a paste made brighter."""
    height, width = pixels.shape
    y, x = np.ogrid[:height, :width]
    dusty = as_bytes(pixels + 20.0)
    for place in (0.3, 0.7):
        dusty[np.hypot(y - place * height, x - place * width) ** 2 < pixels.size / 500 / np.pi] = 0
    return dusty


IMAGING: dict[str, dict[str, Disturbance]] = {
    "brightness": {
        "+10": lambda pixels: as_bytes(pixels + 10.0),
        "+25": lambda pixels: as_bytes(pixels + 25.0),
        "+25 with a dead pixel": with_dead_pixel,
    },
    "contrast": {
        "x0.7": lambda pixels: as_bytes(pixels * 0.7),
        "x1.2": lambda pixels: as_bytes(pixels * 1.2),
    },
    "bit depth": {
        "16-bit": lambda pixels: pixels.astype(np.uint16) * 257,
        "16-bit, narrow band": lambda pixels: pixels.astype(np.uint16) * 8 + 20000,
        "12-bit": lambda pixels: (16 * dithered(pixels) + 8).round().astype(np.uint16),
        "float": lambda pixels: (dithered(pixels) / 255).astype(np.float32),
    },
    "saturation": {"15 %": saturated},
    "JPEG": {"quality 90": as_jpeg},
}


def stretched_about_mean(pixels: np.ndarray) -> np.ndarray:
    """Contrast x1.2 that clips the darkest pores at 0. It loses data, so it is reported apart."""
    return as_bytes(pixels.mean() + 1.2 * (pixels - pixels.mean()))
