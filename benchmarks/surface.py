"""How well the mounting resin is found, and a leached layer recovered.

Run it as ``python -m benchmarks.surface [IMAGE...]``. The images must show no surface.
"""

import time
import tracemalloc
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

import fiji_porosity as fp
from benchmarks.known_truth import grown_grains, photograph
from benchmarks.markdown import number, table
from benchmarks.pastes import pastes_from_command_line
from benchmarks.surface_scenes import FAULTS, OUTLINES, Paste, mounted, with_cut_void
from fiji_porosity.core.arrays.morphology import dilated
from fiji_porosity.core.geometry.itz import mean_profile, profile_by_distance
from fiji_porosity.core.simulation.synthetic import SyntheticField

FIRST_SEED = 5000
SHARES = (0.04, 0.06, 0.1, 0.2, 0.4, 0.6, 0.8)
SCENES = 105
STRIP, REACH = 10, 150
# Pore diameter and the beam's standard deviation in pixels, and the layer's excess in points.
LAYERS = ((16, 0.8, 8), (16, 0.8, 17), (10, 1.2, 8), (10, 1.2, 17), (5.5, 1.2, 8), (5.5, 1.2, 17))


def outside_of(pixels: np.ndarray) -> np.ndarray:
    """By the fixed method, since the others may refuse a drawn field."""
    found = fp.measure(pixels, threshold=float(np.median(pixels)), data_bar=0, outside="auto")
    assert found.outside is not None
    return found.outside


def finding_table(pastes: Sequence[Paste]) -> str:
    rows = []
    for label, chance in (("none", 0), ("each in 45 % of the fields", 0.45)):
        errors = []
        for seed in range(FIRST_SEED, FIRST_SEED + SCENES):
            rng = np.random.default_rng([seed, 1])
            faults = tuple(each for each in FAULTS if rng.random() < chance)
            outline, share = OUTLINES[seed % len(OUTLINES)], SHARES[seed % len(SHARES)]
            pixels, truth = mounted(pastes[rng.integers(len(pastes))], seed, outline, share, faults)
            if (found := outside_of(pixels)).any():
                errors.append(np.sum(found != truth) / np.sum(dilated(truth, 1) & ~truth))
        spread = map(number, np.quantile(errors, (0.5, 0.9, 1)))
        rows.append((label, f"{len(errors)} of {SCENES}", *spread))
    return table(("Faults", "Found", "Error, median (px)", "9 in 10 within", "Worst"), rows)


def false_surface_table(pastes: Sequence[Paste]) -> str:
    groups = {
        "The images, and nine quarters of each": [
            q for each in pastes for q in _parts(each.pixels)
        ],
        "Drawn pastes and mortars of 20 to 50 % porosity": list(_porous()),
        "The images with a void cut by the frame": [
            with_cut_void(pastes[seed % len(pastes)], seed).pixels
            for seed in range(FIRST_SEED, FIRST_SEED + SCENES)
        ],
    }
    rows = [
        (label, len(fields), sum(outside_of(each).any() for each in fields))
        for label, fields in groups.items()
    ]
    return table(("Fields without a surface", "Number", "Surfaces found"), rows)


def strip_errors(fields: Sequence[SyntheticField]) -> np.ndarray:
    """For each strip, the mean profile by the contrast method less the true one, in points."""
    results = (fp.measure(each.field, "contrast", outside="auto") for each in fields)
    found = mean_profile(fp.depth_profile(each, strip=STRIP, reach=REACH) for each in results)
    truth = mean_profile(
        profile_by_distance(
            each.pores, ~each.outside, each.outside, pixel_size=0.5, strip=STRIP, reach=REACH
        )
        for each in fields
    )
    return np.asarray(found.mean - truth.mean)


def leached(seed: int, diameter: float, blur: float, excess: float) -> SyntheticField:
    return fp.synthetic_field(
        seed,
        shape=(768, 512),
        porosity=8,
        pore_diameter=diameter,
        blur=blur,
        outside=20,
        leached_excess=excess,
    )


def layer_table() -> str:
    rows = []
    for index, (diameter, blur, excess) in enumerate(LAYERS):
        seeds = range(FIRST_SEED + 10 * index, FIRST_SEED + 10 * index + 6)
        errors = strip_errors([leached(seed, diameter, blur, excess) for seed in seeds])
        shown = errors[0], errors[1:5].mean(), errors[9:].mean(), errors[np.abs(errors).argmax()]
        rows.append(
            (f"{diameter:g} and {blur:g}", 8 + excess, *(number(e, signed=True) for e in shown))
        )
    heads = "Pores and blur (px)", "Layer (%)", "First strip", "Layer", "Sound paste", "Worst strip"
    return table(heads, rows)


def first_strip_excess(paste: Paste, method: str, seeds: Sequence[int]) -> float:
    """How much more porous the first 10 pixels read than the 10 that are clear of the blur."""
    excess = []
    for seed in seeds:
        pixels, truth = mounted(paste, seed, OUTLINES[seed % 3], SHARES[2 + seed % 3])
        result = fp.measure(pixels, method, data_bar=0, outside="auto")
        found, clear = (
            fp.depth_profile(result, resin, strip=10, reach=10).porosity[0]
            for resin in (None, dilated(truth, 3))
        )
        excess.append(found - clear)
    return float(np.mean(excess))


def first_strip_table(pastes: Sequence[Paste]) -> str:
    seeds = range(FIRST_SEED, FIRST_SEED + 6)
    rows = [
        (method, *(number(first_strip_excess(each, method, seeds), signed=True) for each in pastes))
        for method in ("contrast", "regression2")
    ]
    return table(("First strip", *(f"Paste {index + 1}" for index in range(len(pastes)))), rows)


def long_strip() -> str:
    pixels = np.tile(fp.synthetic_field(1, shape=(1000, 1000)).field.pixels, 16)
    pixels[:, :1000] = fp.synthetic_field(2, shape=(1000, 1000), outside=15).field.pixels
    fp.depth_profile(fp.measure(pixels[:, :1000], "contrast", outside="auto"))  # loads libraries
    tracemalloc.start()
    start = time.process_time()
    result = fp.measure(pixels, "contrast", outside="auto", pixel_size=0.5)
    fp.depth_profile(result, strip=100, reach=8000)
    seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"A strip of 1000 x 16000 pixels: {seconds:.1f} s, {peak / 1e6:.0f} MB beside the image."


def _parts(pixels: np.ndarray) -> Iterator[np.ndarray]:
    yield pixels
    height, width = np.array(pixels.shape) // 4
    for row, column in product(range(3), repeat=2):
        yield pixels[row * height :, column * width :][: 2 * height, : 2 * width]


def _porous() -> Iterator[np.ndarray]:
    grid = product((20, 30, 40, 45, 50), (5, 12, 20, 30), (0, 40))
    for seed, (porosity, size, sand) in enumerate(grid, FIRST_SEED):
        yield photograph(grown_grains(seed, (480, 640), porosity, size), seed)
        yield fp.synthetic_field(
            seed, shape=(480, 640), porosity=porosity, pore_diameter=size, aggregate=sand
        ).field.pixels


def _paste(pixels: np.ndarray) -> Paste:
    """Its darkest pores stand for the resin, so that the scenes do not depend on any method."""
    return Paste(pixels, float(np.quantile(pixels, 0.001)), float(np.median(pixels)))


def main() -> None:
    given = pastes_from_command_line(__doc__, required=False).values()
    drawn = (fp.synthetic_field(seed, aggregate=20 * seed).field.pixels for seed in range(3))
    pastes = [_paste(each) for each in given or drawn]
    print(finding_table(pastes), false_surface_table(pastes), sep="\n\n", end="\n\n", flush=True)
    print(layer_table(), first_strip_table(pastes), long_strip(), sep="\n\n")


if __name__ == "__main__":
    main()
