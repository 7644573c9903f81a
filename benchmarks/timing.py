"""What the speed benchmarks share: a fair stopwatch, and fields to time it on."""

import math
import time
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

import fiji_porosity as fp

SHAPE = (870, 1280)
DEPTHS = ("uint8", "uint16", "float32")
FORMATS = {"PNG": ".png", "LZW TIFF": ".tif", "Uncompressed TIFF": ".tif"}


def best_seconds(
    tasks: Mapping[str, Callable[[], object]], rounds: int, calls: int = 1
) -> dict[str, float]:
    """The quickest call of each task. They take turns, so that a busy spell slows all alike.

    With several `calls` to a turn, a task is not charged for the caches that another emptied.
    """
    best = dict.fromkeys(tasks, math.inf)
    for _ in range(rounds):
        for name, task in tasks.items():
            for _ in range(calls):
                start = time.perf_counter()
                task()
                best[name] = min(best[name], time.perf_counter() - start)
    return best


@cache
def paste(seed: int = 0) -> np.ndarray:
    return fp.synthetic_field(seed, shape=SHAPE).field.pixels


def with_depth(pixels: np.ndarray, dtype: str) -> np.ndarray:
    """An 8-bit field as a deeper detector would give it, with values between the 256 levels."""
    if dtype == "uint8":
        return pixels
    finer = pixels + np.random.default_rng(0).random(pixels.shape)
    return (255 * finer if dtype == "uint16" else finer / 256).astype(dtype)


def write_fields(folder: Path, count: int, format: str, distinct: int = 3) -> Path:
    folder.mkdir()
    paths = [folder / f"field{number}{FORMATS[format]}" for number in range(count)]
    for number, path in enumerate(paths):
        if number >= distinct:
            path.write_bytes(paths[number % distinct].read_bytes())
        elif format == "PNG":
            Image.fromarray(paste(number)).save(path)
        else:
            tifffile.imwrite(path, paste(number), compression="lzw" if "LZW" in format else None)
    return folder
