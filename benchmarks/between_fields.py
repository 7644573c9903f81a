"""Variance between fields, beside how closely each method follows their real differences."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import fiji_porosity as fp
from benchmarks.markdown import number, table
from benchmarks.pastes import pastes_from_command_line
from benchmarks.readings import (
    OUR_LABELS,
    PAPER_LABELS,
    Reading,
    bold_if_ours,
    our_readings,
    reading_at,
)

FIELDS = 30
SHAPE = (600, 800)
MEAN_POROSITY = 10.0
TRUE_DEVIATION = 2.0
# Pore diameters in pixels, by seed.
PORES = {1: 5.5, 3: 16.0}
TILE_SIDE = 176
FEWEST_FIELDS = 4


@dataclass(frozen=True)
class Sample:
    """The fields' reference porosities, and each method's readings of them."""

    reference: np.ndarray
    readings: dict[str, list[Reading]]

    def porosities(self, label: str) -> np.ndarray:
        return np.array([reading.porosity for reading in self.readings[label]])


@dataclass(frozen=True)
class Tracking:
    """Readings against the reference. A slope of 1 reports differences at their real size."""

    variance: float
    slope: float


def track(reference: np.ndarray, porosities: np.ndarray) -> Tracking:
    answered = ~np.isnan(porosities)
    if np.count_nonzero(answered) < FEWEST_FIELDS:
        return Tracking(math.nan, math.nan)
    (of_reference, shared), (_, variance) = np.cov(reference[answered], porosities[answered])
    return Tracking(variance, shared / of_reference if of_reference > 1e-9 else math.nan)


def read_sample(fields: Sequence[np.ndarray], reference: Sequence[float]) -> Sample:
    found = [our_readings(pixels) for pixels in fields]
    return Sample(np.array(reference), {key: [each[key] for each in found] for key in OUR_LABELS})


def synthetic_sample(seed: int, pore_diameter: float) -> Sample:
    """Fields whose true porosities have exactly the wanted mean and standard deviation."""
    scores = np.random.default_rng(seed).standard_normal(FIELDS)
    porosities = MEAN_POROSITY + TRUE_DEVIATION * (scores - scores.mean()) / scores.std(ddof=1)
    drawn = [
        fp.synthetic_field(
            seed * FIELDS + index, shape=SHAPE, porosity=porosity, pore_diameter=pore_diameter
        )
        for index, porosity in enumerate(porosities)
    ]
    return read_sample([each.field.pixels for each in drawn], [each.porosity for each in drawn])


def tiled_sample(pixels: np.ndarray) -> Sample:
    """Tiles of one image were imaged alike, so one threshold for all stands in for the truth."""
    found = our_readings(pixels)
    thresholds = [found[label].threshold for label in PAPER_LABELS if not found[label].refused]
    common = float(np.median(thresholds)) if thresholds else math.nan
    tiles = [
        pixels[top : top + TILE_SIDE, left : left + TILE_SIDE]
        for top in range(0, pixels.shape[0] - TILE_SIDE + 1, TILE_SIDE)
        for left in range(0, pixels.shape[1] - TILE_SIDE + 1, TILE_SIDE)
    ]
    return read_sample(tiles, [reading_at(tile, common).porosity for tile in tiles])


def table_of_samples(samples: dict[str, Sample]) -> str:
    """Each cell has the variance, and the slope in brackets."""
    rows = []
    for label in OUR_LABELS:
        tracks = (track(each.reference, each.porosities(label)) for each in samples.values())
        cells = (f"{number(each.variance, 2)} ({number(each.slope, 2)})" for each in tracks)
        rows.append([bold_if_ours(label), *cells])
    rows.append(["*Reference*", *(number(e.reference.var(ddof=1), 2) for e in samples.values())])
    return table(["Method", *samples], rows)


def main() -> None:
    pastes = pastes_from_command_line(__doc__, required=False)
    samples = {
        f"{size:g}-pixel pores": synthetic_sample(seed, size) for seed, size in PORES.items()
    }
    print(table_of_samples(samples | {name: tiled_sample(each) for name, each in pastes.items()}))


if __name__ == "__main__":
    main()
