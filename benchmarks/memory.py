"""The memory that a stitched scan needs beyond its pixels and its mask."""

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import tifffile

import fiji_porosity as fp
from benchmarks.markdown import number, table
from benchmarks.timing import paste, with_depth

MEGABYTE = 10**6
BAR_ROWS = 100

Job = Callable[[], object]


def stitched_scan(side: int, dtype: str) -> np.ndarray:
    field = with_depth(paste(), dtype)
    return np.pad(field, [(0, max(0, side - size)) for size in field.shape], "wrap")[:side, :side]


def corner_of(scan: np.ndarray) -> np.ndarray:
    corner = np.zeros(scan.shape, bool)
    corner[: len(scan) // 2, : len(scan) // 2] = True
    return corner


def saved(path: Path, pixels: np.ndarray) -> Path:
    path.parent.mkdir(exist_ok=True)
    tifffile.imwrite(path, pixels)
    return path


def measure(folder: Path, scan: np.ndarray, **options: object) -> Job:
    return partial(fp.measure, saved(folder / "scan.tif", scan), **options)


def measure_with_aggregate(folder: Path, scan: np.ndarray) -> Job:
    return measure(folder, scan, aggregate=corner_of(scan))


def contrast(folder: Path, scan: np.ndarray) -> Job:
    return measure(folder, scan, method="contrast")


def phases(folder: Path, scan: np.ndarray) -> Job:
    return partial(fp.phases, saved(folder / "scan.tif", scan))


def measure_with_nan(folder: Path, scan: np.ndarray) -> Job:
    scan[corner_of(scan)] = np.nan
    return measure(folder, scan)


def batch(folder: Path, scan: np.ndarray, **options: object) -> Job:
    path = saved(folder / "scan.tif", scan)
    return partial(fp.run_batch, path, folder / "out", method="all", data_bar=BAR_ROWS, **options)


def batch_with_aggregate(folder: Path, scan: np.ndarray) -> Job:
    mask = saved(folder / "aggregate" / "scan.tif", corner_of(scan).view(np.uint8))
    return batch(folder, scan, aggregate=mask.parent)


CASES = (
    ("`measure`", "uint8", measure),
    ("`measure`", "uint16", measure),
    ("`measure`", "float32", measure),
    ("`measure`, a quarter NaN", "float32", measure_with_nan),
    ("`measure`, aggregate as an array", "uint8", measure_with_aggregate),
    ("`measure` by contrast", "uint8", contrast),
    ("`phases`", "uint8", phases),
    ("`run_batch`", "uint8", batch),
    ("`run_batch`, aggregate as a file", "uint8", batch_with_aggregate),
)


def peak_bytes_and_seconds(job: Job) -> tuple[int, float]:
    """NumPy reports every array that it makes to tracemalloc."""
    tracemalloc.start()
    try:
        start = time.perf_counter()
        job()
        return tracemalloc.get_traced_memory()[1], time.perf_counter() - start
    finally:
        tracemalloc.stop()


def table_of_memory(side: int) -> str:
    rows = []
    for label, dtype, prepare in CASES:
        with tempfile.TemporaryDirectory() as folder:
            job = prepare(Path(folder), stitched_scan(side, dtype))
            peak, seconds = peak_bytes_and_seconds(job)
        needed = side**2 * (np.dtype(dtype).itemsize + 1)
        megabytes = [number(size / MEGABYTE, 0) for size in (needed, peak, peak - needed)]
        rows.append([f"{label}, {dtype}", *megabytes, number(seconds)])
    return table(["Call", "Image and mask (MB)", "Peak (MB)", "Beyond (MB)", "Time (s)"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("side", nargs="?", type=int, default=20_000, help="of the scan, in pixels")
    print(table_of_memory(parser.parse_args().side))


if __name__ == "__main__":
    main()
