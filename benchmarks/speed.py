"""The time that one field takes from Python, and how it grows with the number of pixels."""

from functools import partial

import numpy as np
from skimage.filters import gaussian, threshold_otsu

import fiji_porosity as fp
from benchmarks.markdown import number, table
from benchmarks.timing import DEPTHS, SHAPE, best_seconds, paste, with_depth

ROUNDS = {"uint8": 100, "uint16": 20, "float32": 20}
GROWTHS = (("uint8", 1), ("uint8", 10), ("uint16", 1), ("float32", 1))


def otsu_mask(pixels: np.ndarray) -> np.ndarray:
    return pixels <= threshold_otsu(pixels)


def table_against_otsu() -> str:
    rows = []
    for dtype in DEPTHS:
        pixels = with_depth(paste(), dtype)
        calls = {"otsu": otsu_mask, "measure": fp.measure, "compare": fp.compare}
        tasks = {name: partial(call, pixels) for name, call in calls.items()}
        best = best_seconds(tasks, ROUNDS[dtype], calls=3)
        times = [number(1000 * seconds, 2) for seconds in best.values()]
        ratios = [number(best[name] / best["otsu"], 2) for name in ("measure", "compare")]
        rows.append([dtype, *times, *ratios])
    times = ["Otsu mask (ms)", "`measure` (ms)", "`compare` (ms)"]
    return table(["Pixels", *times, "`measure` / Otsu", "`compare` / Otsu"], rows)


def table_of_contrast() -> str:
    rows = []
    for dtype, noise in (("uint8", 4), ("uint8", 15), ("uint16", 4), ("float32", 4)):
        pixels = with_depth(fp.synthetic_field(shape=SHAPE, noise=noise).field.pixels, dtype)
        calls = {
            "peer": lambda image: otsu_mask(gaussian(image, 1)),
            "contrast": partial(fp.measure, method="contrast"),
            "phases": fp.phases,
        }
        best = best_seconds({name: partial(call, pixels) for name, call in calls.items()}, 10, 2)
        times = [number(1000 * seconds) for seconds in best.values()]
        rows.append([f"{dtype}, noise {noise}", *times, number(best["contrast"] / best["peer"], 2)])
    times = ["Gaussian and Otsu (ms)", "Contrast (ms)", "`phases` (ms)"]
    return table(["Pixels", *times, "Contrast / peer"], rows)


def table_of_growth() -> str:
    rows = []
    for dtype, fields in GROWTHS:
        small = np.tile(with_depth(paste(), dtype), (1, fields))
        scans = {"small": small, "large": np.tile(small, (10, 1))}
        tasks = {name: partial(fp.measure, scan) for name, scan in scans.items()}
        best = best_seconds(tasks, max(1, ROUNDS[dtype] // 10), calls=2)
        label = f"{dtype}, from {small.size / 1e6:.3g} megapixels"
        rows.append([label, number(best["large"] / best["small"])])
    return table(["Ten times the pixels", "Times as long"], rows)


def table_of_details() -> str:
    mortar = fp.synthetic_field(shape=SHAPE, aggregate=25, air_voids=4, itz_excess=10)
    measure = partial(fp.measure, mortar.field, aggregate=mortar.aggregate, air_voids=True)
    result = measure()

    def all_three() -> None:
        result = measure()
        fp.itz_profile(result)
        fp.pore_sizes(result)

    tasks = {
        "`measure` with aggregate and air voids": measure,
        "`itz_profile`": partial(fp.itz_profile, result),
        "`pore_sizes`": partial(fp.pore_sizes, result),
        "All three": all_three,
    }
    rows = [[name, number(1000 * seconds, 0)] for name, seconds in best_seconds(tasks, 5).items()]
    return table(["Mortar field", "Time (ms)"], rows)


def main() -> None:
    for make in (table_against_otsu, table_of_contrast, table_of_growth, table_of_details):
        print(make(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
