"""The time and memory of a large scan of concrete, and whether it has the shares of its fields."""

import argparse
import math
import time
import tracemalloc
from pathlib import Path

import numpy as np

import fiji_porosity as fp
from benchmarks.markdown import number, table

HEADS = ("Megapixels", "Aggregate (%)", "Air (%)", "Cracks (%)", "Porosity (%)", "Time (s)")


def mirrored(pixels: np.ndarray, megapixels: float) -> np.ndarray:
    """Whole copies, so that the true shares are those of the field."""
    times = math.sqrt(1e6 * megapixels / pixels.size)
    down, across = round(times), math.ceil(times**2 / round(times))
    height, width = pixels.shape
    return np.pad(pixels, ((0, (down - 1) * height), (0, (across - 1) * width)), "symmetric")


def measured(pixels: np.ndarray, pixel_size: float) -> fp.Result:
    return fp.measure(
        pixels,
        "contrast",
        aggregate="auto",
        air_voids=True,
        void_shape="any",
        cracks=True,
        pixel_size=pixel_size,
        data_bar=0,
    )


def row_of(pixels: np.ndarray, pixel_size: float) -> list[str]:
    start = time.perf_counter()
    found = measured(pixels, pixel_size)
    shares = found.aggregate_share, found.air_content, found.crack_share, found.porosity
    return [number(each or 0) for each in (pixels.size / 1e6, *shares, time.perf_counter() - start)]


def peak_megabytes(pixels: np.ndarray, pixel_size: float) -> float:
    """In a run of its own, since tracing slows it."""
    tracemalloc.start()
    measured(pixels, pixel_size)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak + pixels.nbytes) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", nargs="?", type=Path, help="a field; without it, a drawn mortar")
    parser.add_argument("--megapixels", type=float, default=100)
    given = parser.parse_args()
    drawn = fp.synthetic_field(1, aggregate=35, realistic_sand=True, air_voids=2)
    field = fp.read(given.image) if given.image else drawn.field
    pixels, size = field.pixels[: len(field.pixels) - (field.data_bar or 0)], field.pixel_size or 1
    scan = mirrored(pixels, given.megapixels)
    print(table(HEADS, [row_of(pixels, size), row_of(scan, size)]), flush=True)
    print(f"\nPeak memory with the scan itself: {peak_megabytes(scan, size):.0f} MB")


if __name__ == "__main__":
    main()
