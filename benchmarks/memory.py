"""The memory that a stitched scan needs beyond its pixels and its mask."""

import argparse
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import tifffile

import fiji_porosity as fp
from benchmarks.markdown import number, table
from benchmarks.timing import DEPTHS, paste, with_depth

MEGABYTE = 10**6
CASES = (
    *((dtype, "") for dtype in DEPTHS),
    ("uint8", "aggregate"),
    ("uint8", "region"),
    ("float32", "NaN"),
)


def stitched_scan(side: int, dtype: str) -> np.ndarray:
    field = with_depth(paste(), dtype)
    return np.pad(field, [(0, max(0, side - size)) for size in field.shape], "wrap")[:side, :side]


def write_scan(path: Path, side: int, dtype: str, left_out: str = "") -> dict[str, np.ndarray]:
    """Save a scan with a corner left out in one of three ways, and give the options for that."""
    scan, corner = stitched_scan(side, dtype), np.zeros((side, side), bool)
    corner[: side // 2, : side // 2] = True
    if left_out == "NaN":
        scan[corner] = np.nan
    tifffile.imwrite(path, scan)
    return {"aggregate": {"aggregate": corner}, "region": {"region": ~corner}}.get(left_out, {})


def peak_bytes_and_seconds(path: Path, options: dict[str, np.ndarray]) -> tuple[int, float]:
    """Of reading and measuring a file. NumPy reports every array that it makes to tracemalloc."""
    tracemalloc.start()
    try:
        start = time.perf_counter()
        fp.measure(path, **options)
        return tracemalloc.get_traced_memory()[1], time.perf_counter() - start
    finally:
        tracemalloc.stop()


def table_of_memory(side: int) -> str:
    rows = []
    for dtype, left_out in CASES:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "scan.tif")
            peak, seconds = peak_bytes_and_seconds(path, write_scan(path, side, dtype, left_out))
        needed = side**2 * (np.dtype(dtype).itemsize + 1)
        megabytes = [number(size / MEGABYTE, 0) for size in (needed, peak, peak - needed)]
        label = f"{dtype}, with {left_out}" if left_out else dtype
        rows.append([label, *megabytes, number(seconds)])
    return table(["Pixels", "Image and mask (MB)", "Peak (MB)", "Beyond (MB)", "Time (s)"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("side", nargs="?", type=int, default=20_000, help="of the scan, in pixels")
    print(table_of_memory(parser.parse_args().side))


if __name__ == "__main__":
    main()
