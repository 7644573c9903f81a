"""Variance between fields, beside how closely each method follows their real differences."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import fiji_porosity as fp
from benchmarks.markdown import number, table
from benchmarks.pastes import pastes_from_command_line
from benchmarks.peers import scikit_image_readings
from benchmarks.readings import (
    OUR_LABELS,
    PAPER_LABELS,
    Reading,
    bold_if_ours,
    our_readings,
    reading_at,
    refused_and_warned,
)

FIELDS = 30
SHAPE = (600, 800)
MEAN_POROSITY = 10.0
TRUE_DEVIATIONS = (0.0, 2.0)
PORE_DIAMETERS = (5.5, 16.0)
TILE_SIDE = 176
FEWEST_FIELDS = 4
RESAMPLES = 2000
PEER = "multi-Otsu, 4 classes"
CONSTANT = f"Always {MEAN_POROSITY:g} % (control)"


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
    correlation: float


def track(reference: np.ndarray, porosities: np.ndarray) -> Tracking:
    answered = ~np.isnan(porosities)
    if np.count_nonzero(answered) < FEWEST_FIELDS:
        return Tracking(math.nan, math.nan, math.nan)
    (of_reference, shared), (_, variance) = np.cov(reference[answered], porosities[answered])
    if of_reference < 1e-9:
        return Tracking(variance, math.nan, math.nan)
    correlation = shared / math.sqrt(of_reference * variance) if variance > 1e-9 else math.nan
    return Tracking(variance, shared / of_reference, correlation)


def lowest_variance_shares(sample: Sample) -> dict[str, float]:
    """How often each of the paper's five varies least when the fields are drawn again (bootstrap)."""
    porosities = np.array([sample.porosities(label) for label in PAPER_LABELS])
    porosities = porosities[:, ~np.isnan(porosities).any(axis=0)]
    count = porosities.shape[1]
    if count < FEWEST_FIELDS:
        return {}
    draws = np.random.default_rng(0).integers(count, size=(RESAMPLES, count))
    winners = porosities[:, draws].var(axis=2).argmin(axis=0)
    return {label: float(np.mean(winners == index)) for index, label in enumerate(PAPER_LABELS)}


def read_sample(fields: Sequence[np.ndarray], reference: Sequence[float]) -> Sample:
    found = [our_readings(pixels) | scikit_image_readings(pixels) for pixels in fields]
    readings = {label: [each[label] for each in found] for label in (*OUR_LABELS, PEER)}
    return Sample(np.array(reference), readings | {CONSTANT: [Reading(MEAN_POROSITY)] * len(found)})


def synthetic_sample(seed: int, deviation: float, pore_diameter: float) -> Sample:
    """Fields whose true porosities have exactly this standard deviation."""
    scores = np.random.default_rng(seed).standard_normal(FIELDS)
    porosities = MEAN_POROSITY + deviation * (scores - scores.mean()) / scores.std(ddof=1)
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


def table_of_sample(title: str, sample: Sample, uniform: Sample | None = None) -> str:
    """`uniform` has fields of one true porosity, so its variance is all the method's own."""
    shares = lowest_variance_shares(sample)
    samples = [sample] if uniform is None else [uniform, sample]
    rows = []
    for label in sample.readings:
        tracks = [track(each.reference, each.porosities(label)) for each in samples]
        readings = [reading for each in samples for reading in each.readings[label]]
        rows.append(
            [
                bold_if_ours(label),
                *(number(each.variance, 2) for each in tracks),
                f"{100 * shares[label]:.0f} %" if label in shares else "",
                number(tracks[-1].slope, 2),
                number(tracks[-1].correlation, 2),
                refused_and_warned(readings),
            ]
        )
    variances = [number(track(each.reference, each.reference).variance, 2) for each in samples]
    rows.append(["*Reference*", *variances, "", "", "", ""])
    headings = ["Variance"] if uniform is None else ["Variance, equal fields", "Variance"]
    return table([title, *headings, "Lowest", "Slope", "r", "Refused / warned"], rows)


def main() -> None:
    for name, pixels in pastes_from_command_line(__doc__, required=False).items():
        sample = tiled_sample(pixels)
        print(table_of_sample(f"{name}, {len(sample.reference)} tiles", sample), end="\n\n")
    for index, diameter in enumerate(PORE_DIAMETERS):
        uniform, varied = (
            synthetic_sample(2 * index + offset, deviation, diameter)
            for offset, deviation in enumerate(TRUE_DEVIATIONS)
        )
        print(table_of_sample(f"Synthetic, {diameter:g}-pixel pores", varied, uniform), end="\n\n")


if __name__ == "__main__":
    main()
