"""How well and how fast aggregate is found. Give the folder of real images to include those."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage

import fiji_porosity as fp
from benchmarks import markdown
from benchmarks.concrete_labels import COARSE, CRACKED, Labels, polygon
from benchmarks.timing import SHAPE, best_seconds
from fiji_porosity.core import mortar
from fiji_porosity.core.field import Field
from fiji_porosity.core.mortar.leftovers import mortar_warnings
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Part

PASTES = ("edxia/map_example_BSE.derived.png", "kleiner-denoise/guided.tiff", "cem3dmg/SampleA.bmp")
SEEDS = range(20, 30)
MORTARS = {
    "Plain sand": {},
    "Realistic sand": {"realistic_sand": True},
    "Realistic sand, noise 10": {"realistic_sand": True, "noise": 10},
    "Realistic sand, blur 2": {"realistic_sand": True, "blur": 2, "pore_diameter": 10},
}


def _noisy(pixels: np.ndarray, noise: float) -> np.ndarray:
    greys = pixels + np.random.default_rng(0).normal(0, noise, pixels.shape)
    return np.rint(greys).clip(0, 255).astype(np.uint8)


CHANGES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "As taken": lambda pixels: pixels,
    "Noise 8": lambda pixels: _noisy(pixels, 8),
    "Noise 15": lambda pixels: _noisy(pixels, 15),
    "Half the contrast, noise 5": lambda pixels: _noisy(pixels / 2 + 40, 5),
    "Twice the size, noise 5": lambda pixels: _noisy(ndimage.zoom(pixels, 2, float, order=1), 5),
}


@dataclass(frozen=True)
class Agreement:
    """Intersection over union, the outlines' mean distance, and the worst strip in points."""

    overlap: float
    outline: float
    itz: float


def found_in(pixels: np.ndarray, pixel_size: float | None = None) -> np.ndarray:
    area = mortar.find_aggregate(Field(pixels, pixel_size=pixel_size, data_bar=0), Options())
    return area.rows_of(Part.AGGREGATE)[:]


def agreement(pixels: np.ndarray, truth: np.ndarray, pixel_size: float = 0.5) -> Agreement:
    masks = found_in(pixels, pixel_size), truth
    rims = [mask & ~ndimage.binary_erosion(mask, border_value=1) for mask in masks]
    apart = [
        ndimage.distance_transform_edt(~one)[other].mean() for one, other in (rims, rims[::-1])
    ]
    found, true = (
        fp.itz_profile(fp.measure(pixels, aggregate=mask, pixel_size=pixel_size)).porosity
        for mask in masks
    )
    overlap = np.sum(masks[0] & truth) / np.sum(masks[0] | truth)
    return Agreement(overlap, float(np.mean(apart)), float(np.nanmax(np.abs(found - true))))


def pasted(paste: np.ndarray, concrete: np.ndarray, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Real quartz, at the grey of the paste's hydrates, in the shapes of synthetic grains."""
    truth = fp.synthetic_field(seed, shape=paste.shape, aggregate=35).aggregate
    quartz = concrete[385:510, 365:545].astype(float)
    sand = np.pad(quartz, [(0, side) for side in paste.shape], mode="symmetric")
    sand = sand[: len(paste), : paste.shape[1]] - np.median(quartz) + np.median(paste)
    return np.where(truth, sand.clip(0, 255), paste).astype(np.uint8), truth


def shares_found(pixels: np.ndarray, labels: Labels, change: str) -> dict[str, list[float]]:
    """The percent of each labelled part that is taken for aggregate."""
    found = found_in(CHANGES[change](pixels))
    step = len(found) // len(pixels)
    return {
        kind: [100 * found[::step, ::step][polygon(part)].mean() for part in getattr(labels, kind)]
        for kind in ("sand", "pitted", "mixed", "paste")
    }


def _known_truth(images: Path | None) -> Iterator[tuple[str, list[Agreement]]]:
    for name, options in MORTARS.items():
        fields = (fp.synthetic_field(s, aggregate=35, itz_excess=12, **options) for s in SEEDS)
        yield name, [agreement(each.field.pixels, each.aggregate) for each in fields]
    for path in PASTES if images else ():
        paste, concrete = (fp.read(images / each).pixels for each in (path, CRACKED.path))
        name = f"Real quartz in the {Path(path).parent} paste"
        yield name, [agreement(*pasted(paste, concrete, seed)) for seed in SEEDS]


def accuracy_table(images: Path | None) -> str:
    rows = []
    for name, fields in _known_truth(images):
        overlap, outline, itz = np.array([(a.overlap, a.outline, a.itz) for a in fields]).T
        rows.append(
            [
                name,
                f"{np.median(overlap):.3f} ({overlap.min():.3f})",
                *(f"{np.median(each):.1f} ({each.max():.1f})" for each in (outline, itz)),
            ]
        )
    return markdown.table(["Fields", "Overlap", "Outline, pixels", "Worst strip, points"], rows)


def concrete_table(images: Path) -> str:
    rows = []
    for change in CHANGES:
        one, other = (
            shares_found(fp.read(images / labels.path).pixels, labels, change)
            for labels in (CRACKED, COARSE)
        )
        spans = (one[kind] + other[kind] for kind in one)
        rows.append([change, *(f"{min(each):.0f} to {max(each):.0f}" for each in spans)])
    header = ["Image", "Smooth sand", "Pitted or small sand", "Several minerals", "Paste"]
    return markdown.table(header, rows)


def speed_table() -> str:
    pixels = fp.synthetic_field(1, shape=SHAPE, aggregate=35, realistic_sand=True).field.pixels
    tenfold = np.pad(pixels, [(0, SHAPE[0]), (0, 4 * SHAPE[1])], mode="symmetric")
    paste, options = fp.measure(fp.synthetic_field(1, shape=SHAPE).field), Options()
    tasks = {
        "Finding, 1280 x 870": lambda: found_in(pixels, 0.5),
        "Finding, ten times the pixels": lambda: found_in(tenfold, 0.5),
    }
    check = {
        "The check for aggregate in a paste": lambda: mortar_warnings(
            paste.area, options, paste.threshold, dark_peak=False
        )
    }
    seconds = best_seconds(tasks, 3) | best_seconds(check, 100)
    return markdown.table(["Task", "ms"], [(n, f"{1000 * s:.4g}") for n, s in seconds.items()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("images", nargs="?", type=Path, help="holds nist-concrete/ and the pastes")
    parser.add_argument("--speed", action="store_true", help="only take the times")
    arguments = parser.parse_args()
    if not arguments.speed:
        print(accuracy_table(arguments.images), end="\n\n")
        if arguments.images:
            print(concrete_table(arguments.images), end="\n\n")
    print(speed_table())


if __name__ == "__main__":
    main()
