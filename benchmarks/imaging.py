"""Misses and false alarms of the check of fields that share a grey value."""

import argparse
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, count, permutations
from pathlib import Path

import numpy as np
from PIL import Image

import fiji_porosity as fp
from benchmarks import known_truth
from benchmarks.markdown import table
from benchmarks.pastes import read_pastes
from fiji_porosity.core import imaging
from fiji_porosity.core.arrays.masked_image import MaskedImage

Sample = list[np.ndarray]
# Samples that were imaged alike, and differ in porosity and clinker.
Study = list[Sample]

CHANGES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "+8": lambda greys: greys + 8.0,
    "−12": lambda greys: greys - 12.0,
    "+20": lambda greys: greys + 20.0,
    "×0.8": lambda greys: (greys - greys.mean()) * 0.8 + greys.mean(),
    "×0.7": lambda greys: (greys - greys.mean()) * 0.7 + greys.mean(),
    "×1.3": lambda greys: (greys - greys.mean()) * 1.3 + greys.mean(),
}
_FIELDS = 4
_FIRST_SEED = 5000  # the limits were chosen on others


def generated() -> Iterator[Study]:
    seeds = count(_FIRST_SEED)
    for size, blur, noise in ((5.5, 1.2, 4), (4, 1.5, 2), (9, 1.2, 12), (20, 0.8, 6)):
        look = {"shape": (360, 480), "pore_diameter": size, "blur": blur, "noise": noise}
        yield [
            [
                fp.synthetic_field(next(seeds), porosity=porosity * share, **look).field.pixels
                for share in np.linspace(0.7, 1.3, _FIELDS)
            ]
            for porosity in (3, 8, 10, 16, 24)
        ]


def grown() -> Iterator[Study]:
    """Some samples have lost all their clinker."""
    seeds = count(_FIRST_SEED)

    def field(porosity: float, has_clinker: bool, greys: tuple[int, ...]) -> np.ndarray:
        labels = known_truth.grown_grains(seed := next(seeds), (300, 400), porosity, radius=9)
        if not has_clinker:
            labels[labels == known_truth.CLINKER] = known_truth.HYDRATES
        return known_truth.photograph(labels, seed, greys=greys)

    for greys in known_truth.GREYS:
        kinds = ((4, False), (8, True), (14, False), (20, True), (30, True))
        yield [[field(*kind, greys) for _ in range(_FIELDS)] for kind in kinds]


def scanned(folder: Path) -> Iterator[Study]:
    """Noise-free signals of simulated electrons, named as ``paste-20kV.png``."""
    rng, by_voltage = np.random.default_rng(_FIRST_SEED), defaultdict(list)
    for path in sorted(folder.glob("*kV.png")):
        by_voltage[path.stem.rpartition("-")[2]].append(np.array(Image.open(path), float))
    for signals in by_voltage.values():
        scaled = [signal / np.median(signals[0]) for signal in signals]
        yield [_quarters(_saved(rng.normal(140 * each - 20, 5 * each**0.5))) for each in scaled]


def tiled(paste: np.ndarray) -> Study:
    """Its halves are two samples."""
    return [_quarters(half) for half in np.array_split(paste, 2, axis=1)]


def _quarters(pixels: np.ndarray) -> Sample:
    return [part for band in np.array_split(pixels, 2) for part in np.array_split(band, 2, axis=1)]


def _saved(greys: np.ndarray) -> np.ndarray:
    return np.rint(greys).clip(0, 255).astype(np.uint8)


def _seen(sample: Sample, change: Callable[[np.ndarray], np.ndarray]) -> list[imaging.Imaging]:
    found = (imaging.imaging_of(MaskedImage(_saved(change(field)))) for field in sample)
    return [each for each in found if each]


def _differ(one: Sequence[imaging.Imaging], other: Sequence[imaging.Imaging]) -> bool:
    return bool(imaging.difference(imaging.typical(one), imaging.typical(other)))


def warned(studies: Sequence[Study]) -> dict[str, dict[str, list[bool]]]:
    """For each kind of comparison and each change, whether each trial was warned of."""
    within, alike, unlike = (defaultdict(list) for _ in range(3))
    for study in studies:
        plain = [_seen(sample, np.asarray) for sample in study]
        within["None"] += [any(imaging.differences_from_the_rest(each)) for each in plain]
        alike["None"] += [_differ(each[::3], each[1:3]) for each in plain]
        unlike["None"] += [_differ(*pair) for pair in combinations(plain, 2)]
        for name, change in CHANGES.items():
            changed = [_seen(sample, change) for sample in study]
            for before, after in zip(plain, changed, strict=True):
                for index, odd in enumerate(after):
                    fields = [odd, *before[:index], *before[index + 1 :]]
                    within[name].append(bool(imaging.differences_from_the_rest(fields)[0]))
                alike[name] += [_differ(before[::3], after[1:3]), _differ(before[1:3], after[::3])]
            pairs = permutations(range(len(study)), 2)
            unlike[name] += [_differ(plain[one], changed[other]) for one, other in pairs]
    return {"one field of four": within, "like samples": alike, "unlike samples": unlike}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("images", nargs="*", type=Path, help="8-bit images of polished pastes")
    parser.add_argument("--beam", type=Path, help="a folder of fields from benchmarks/beam")
    given = parser.parse_args()
    groups = {"Synthetic": [*generated(), *grown()]}
    if given.beam:
        groups["Simulated electrons"] = list(scanned(given.beam))
    if given.images:
        groups["Real tiles"] = list(map(tiled, read_pastes(given.images).values()))
    rows = [
        [
            f"{group}, {kind}",
            f"{sum(trials['None'])} of {len(trials['None'])}",
            *(f"{100 * np.mean(trials[name]):.0f} %" for name in CHANGES),
        ]
        for group, studies in groups.items()
        for kind, trials in warned(studies).items()
    ]
    print(table(["Fields", "False alarms", *CHANGES], rows))


if __name__ == "__main__":
    main()
