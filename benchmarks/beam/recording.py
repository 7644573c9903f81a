"""Rendered fields as a microscope would save them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

# Further blur in pixels, and noise in grey levels.
SETTINGS = {"sharp": (0, 4), "soft": (0.7, 6)}


def recorded(path: Path, blur: float, noise: float, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """An 8-bit field and its labels. The histogram spans the grey scale without clipping."""
    signal = np.array(Image.open(path), np.float64)
    dark, bright = np.quantile(signal, [0.0005, 0.9995])
    # A paste without pores must leave room for them.
    dark = min(dark, 0.3 * bright)
    signal = ndimage.gaussian_filter(signal, blur)
    shot_noise = noise * np.sqrt(signal / np.median(signal))
    grey = 15 + 225 * (signal - dark) / (bright - dark)
    grey += shot_noise * np.random.default_rng(seed).standard_normal(signal.shape)
    labels = np.array(Image.open(path.with_suffix(".labels.png")))
    return np.uint8(np.rint(grey).clip(0, 255)), labels


def fields(folder: Path, prefix: str = "") -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """The name, pixels and labels of each rendered field, at each setting."""
    for path in sorted(folder.glob(f"{prefix}*kV.png")):
        for setting, (blur, noise) in SETTINGS.items():
            yield f"{path.stem}-{setting}", *recorded(path, blur, noise)
