"""Every method against the truth, on fields whose porosity and clinker are known."""

import argparse
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import fiji_porosity as fp
from benchmarks import known_truth
from benchmarks.known_truth import Specimen
from benchmarks.markdown import number, table
from benchmarks.peers import peer_readings
from benchmarks.readings import (
    CONTRAST_LABEL,
    DEFAULT_LABEL,
    OUR_LABELS,
    Reading,
    bold_if_ours,
    our_readings,
)
from fiji_porosity.drawing import colours

BEST_PEERS = 3
CROP = np.s_[:110, :160]


@dataclass(frozen=True)
class Trial:
    specimen: Specimen
    readings: dict[str, Reading]
    porosity_range: tuple[float, float] = (math.nan, math.nan)
    clinker: float = math.nan


Groups = dict[str, list[Trial]]


def run_trial(specimen: Specimen) -> Trial:
    readings = our_readings(specimen.field) | peer_readings(specimen.field.pixels)
    if readings[CONTRAST_LABEL].refused:
        return Trial(specimen, readings)
    found = fp.phases(specimen.field)
    return Trial(specimen, readings, found.result.porosity_range, found.clinker)


def errors(trials: Sequence[Trial], label: str) -> np.ndarray:
    """Reading minus truth, in points, for the fields that the method answered."""
    found = np.array([each.readings[label].porosity - each.specimen.porosity for each in trials])
    return found[~np.isnan(found)]


def mean_miss(trials: Sequence[Trial], label: str) -> float:
    found = errors(trials, label)
    return float(np.abs(found).mean()) if found.size else math.inf


def table_of_methods(groups: Groups) -> str:
    """Our methods and the best peers, by their mean absolute error over all fields."""
    trials = list(chain(*groups.values()))
    ranked = sorted(trials[0].readings, key=lambda label: mean_miss(trials, label))
    peers = [label for label in ranked if label not in OUR_LABELS][:BEST_PEERS]
    rows = []
    for label in (label for label in ranked if label in (*OUR_LABELS, *peers)):
        silent = errors([trial for trial in trials if not trial.readings[label].warned], label)
        rows.append(
            [
                bold_if_ours(label),
                *(number(mean_miss(group, label)) for group in groups.values()),
                number(max(silent, key=abs, default=math.nan), signed=True),
                sum(trial.readings[label].refused for trial in trials),
            ]
        )
    return table(["Method", *groups, "Worst unwarned", "Refused"], rows)


def table_of_contrast(groups: Groups) -> str:
    cells = [_contrast_cells(trials) for trials in groups.values()]
    rows = [[heading, *(each[heading] for each in cells)] for heading in cells[0]]
    return table([CONTRAST_LABEL, *groups], rows)


def _contrast_cells(trials: Sequence[Trial]) -> dict[str, str]:
    truth = np.array([trial.specimen.porosity for trial in trials])
    read = np.array([trial.readings[CONTRAST_LABEL].porosity for trial in trials])
    warned = np.array([trial.readings[CONTRAST_LABEL].warned for trial in trials])
    low, high = np.array([trial.porosity_range for trial in trials]).T
    clinker = np.abs([trial.clinker - trial.specimen.clinker for trial in trials])
    porous, answered = truth > 0, ~np.isnan(read)
    far = np.abs(read - truth) > 2
    held, count = (low <= truth) & (truth <= high), np.count_nonzero(porous)
    return {
        "Slope against truth": number(np.polyfit(truth[answered], read[answered], 1)[0], 2),
        "Highest reading with no pores (%)": number(max(read[~porous], default=math.nan), 2),
        "Porous fields with a warning": f"{np.count_nonzero(warned[porous])} of {count}",
        "Over 2 points out, and of those unwarned": f"{far.sum()} and {(far & ~warned).sum()}",
        "Range holds the truth": f"{np.count_nonzero(held[porous])} of {count}",
        "Median width of the range": number(np.nanmedian((high - low)[porous])),
        "Clinker: mean error": number(np.nanmean(clinker)),
    }


def draw(groups: Groups) -> Figure:
    """For each group, a corner of a field of middling porosity above its readings."""
    figure = Figure(figsize=(2.1 * len(groups), 3.8), layout="constrained")
    pictures, plots = figure.subplots(2, len(groups), height_ratios=(2, 3), squeeze=False)
    for (title, trials), picture, plot in zip(groups.items(), pictures, plots, strict=True):
        example = min(trials, key=lambda trial: abs(trial.specimen.porosity - 14)).specimen
        picture.imshow(example.field.pixels[CROP], cmap="gray", vmin=0, vmax=255)
        picture.set_title(title, fontsize="medium")
        picture.set_axis_off()
        plot.axline((0, 0), slope=1, color=colours.GREY, linestyle=":")
        for label, marker, colour in (
            (DEFAULT_LABEL, "s", colours.VERMILION),
            (CONTRAST_LABEL, "o", colours.BLUE),
        ):
            readings = [trial.readings[label] for trial in trials]
            plot.scatter(
                [trial.specimen.porosity for trial in trials],
                [each.porosity for each in readings],
                s=16,
                marker=marker,
                edgecolors=colour,
                facecolors=["none" if each.warned else colour for each in readings],
            )
            plot.scatter([], [], s=16, marker=marker, color=colour, label=label)
        plot.set(xlabel="True porosity (%)", xlim=(-2, 32), ylim=(-2, 36))
        plot.spines[["top", "right"]].set_visible(False)
    plots[0].set_ylabel("Reading (%)")
    plots[0].legend(frameon=False, fontsize="small", loc="upper left", handletextpad=0)
    return figure


def grouped(specimens: Iterable[Specimen]) -> Groups:
    groups: Groups = {}
    for specimen in specimens:
        groups.setdefault(specimen.group, []).append(run_trial(specimen))
    return groups


def table_of_sizes(folder: Path) -> str:
    """Contrast's mean error with the sharp and the soft setting. A star marks a warning."""
    rows = []
    for chord in (250, 500, 1000, 2000):
        groups = dict(sorted(grouped(known_truth.by_electrons(folder, f"size-{chord}-")).items()))
        cells = (
            number(float(errors(trials, CONTRAST_LABEL).mean()), signed=True)
            + "*" * any(each.readings[CONTRAST_LABEL].warned for each in trials)
            for trials in groups.values()
        )
        rows.append([f"{chord / 1000:g} µm", *cells])
    return table(["Mean chord", *groups], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labels", nargs="?", type=Path, help="folder of THAMES label images")
    parser.add_argument("--beam", type=Path, help="where benchmarks.beam.pore_scenes has rendered")
    parser.add_argument("--picture", type=Path, help="PNG file to draw the fields of --beam in")
    given = parser.parse_args()
    thames = known_truth.simulated(given.labels) if given.labels else ()
    sets = {"Gaussian blur": grouped(chain(known_truth.generated(), known_truth.grown(), thames))}
    for prefix in ("tuning", "check") if given.beam else ():
        sets[prefix] = dict(sorted(grouped(known_truth.by_electrons(given.beam, prefix)).items()))
    for title, groups in sets.items():
        print(title, table_of_methods(groups), table_of_contrast(groups), sep="\n\n", end="\n\n")
    if given.beam:
        print(table_of_sizes(given.beam))
        if given.picture:
            draw(sets["check"]).savefig(given.picture, dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
