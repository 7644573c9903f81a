"""How far each method's porosity moves when the same real paste is imaged or stored otherwise."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks.disturbances import IMAGING, stretched_about_mean, with_black_line, with_void
from benchmarks.markdown import number, table
from benchmarks.pastes import pastes_from_command_line
from benchmarks.peers import peer_readings
from benchmarks.readings import (
    OUR_LABELS,
    Reading,
    bold_if_ours,
    our_readings,
    reading_at,
    refused_and_warned,
)
from fiji_porosity.core.thresholds.diagnosis import IMPLAUSIBLE_POROSITY

VOID_SHARES = (0.05, 0.15, 0.30)
DAMAGE = {"Black clipped": stretched_about_mean, "Black line": with_black_line}

Reader = Callable[[np.ndarray], dict[str, Reading]]


@dataclass(frozen=True)
class Series:
    """One method on one paste.

    `void_shifts` are the points of porosity that the paste around each void gains or loses
    because the void moved the threshold. The void itself is not counted.
    """

    original: Reading
    imaging: dict[str, list[Reading]]
    damaged: dict[str, Reading]
    voids: list[Reading]
    void_shifts: list[float]

    @property
    def disturbed(self) -> list[Reading]:
        return [reading for readings in self.imaging.values() for reading in readings]

    def range_over(self, readings: Iterable[Reading]) -> float:
        """Highest minus lowest porosity, the original's included. Refusals are counted apart."""
        answers = [each.porosity for each in (self.original, *readings) if not each.refused]
        return max(answers) - min(answers) if len(answers) > 1 else math.nan


def all_readings(pixels: np.ndarray) -> dict[str, Reading]:
    return our_readings(pixels) | our_readings(pixels, "published") | peer_readings(pixels)


def disturb(pixels: np.ndarray, read: Reader = all_readings) -> dict[str, Series]:
    imaging = {
        kind: [read(change(pixels)) for change in changes.values()]
        for kind, changes in IMAGING.items()
    }
    damaged = {kind: read(damage(pixels)) for kind, damage in DAMAGE.items()}
    painted = [with_void(pixels, share) for share in VOID_SHARES]
    voids = [(read(field), pixels[~void]) for field, void in painted]
    return {
        label: Series(
            original,
            {kind: [readings[label] for readings in each] for kind, each in imaging.items()},
            {kind: readings[label] for kind, readings in damaged.items()},
            [readings[label] for readings, _ in voids],
            [
                reading_at(paste, readings[label].threshold).porosity
                - reading_at(paste, original.threshold).porosity
                for readings, paste in voids
            ],
        )
        for label, original in read(pixels).items()
    }


def table_of_imaging(methods: dict[str, list[Series]]) -> str:
    """Each range is the worst among the pastes."""
    rows = [
        [
            bold_if_ours(label),
            _span([each.original.porosity for each in series]),
            *(_worst(each.range_over(each.imaging[kind]) for each in series) for kind in IMAGING),
            _worst(each.range_over(each.disturbed) for each in series),
            refused_and_warned([r for each in series for r in (each.original, *each.disturbed)]),
            _worst(abs(shift) for each in series for shift in each.void_shifts),
        ]
        for label, series in methods.items()
    ]
    kinds = [kind[0].upper() + kind[1:] for kind in IMAGING]
    return table(["Method", "Reads (%)", *kinds, "All", "Refused / warned", "Void"], rows)


def table_of_damage(methods: dict[str, list[Series]]) -> str:
    rows = []
    for label, series in methods.items():
        cells = [
            f"{_worst(each.range_over([each.damaged[kind]]) for each in series)} "
            f"({refused_and_warned([each.damaged[kind] for each in series])})"
            for kind in DAMAGE
        ]
        voids = [(void, each.original) for each in series for void in each.voids]
        levels = _worst((abs(void.threshold - clean.threshold) for void, clean in voids), 0)
        doubts = refused_and_warned([void for void, _ in voids])
        rows.append([bold_if_ours(label), *cells, f"{levels} ({doubts})"])
    return table(["Method", *(f"{kind}, points" for kind in DAMAGE), "Void, grey levels"], rows)


def _is_plausible(label: str, series: Sequence[Series]) -> bool:
    too_high = any(each.original.porosity > IMPLAUSIBLE_POROSITY for each in series)
    return label.startswith(OUR_LABELS) or not too_high


def _span(values: Sequence[float]) -> str:
    answers = [value for value in values if not math.isnan(value)]
    return f"{number(min(answers))}–{number(max(answers))}" if answers else number(math.nan)


def _worst(values: Iterable[float], decimals: int = 1) -> str:
    answers = (value for value in values if not math.isnan(value))
    return number(max(answers, default=math.nan), decimals)


def main() -> None:
    images = pastes_from_command_line(__doc__, required=True)
    pastes = [disturb(pixels) for pixels in images.values()]
    methods = {label: [paste[label] for paste in pastes] for label in pastes[0]}
    plausible = {label: each for label, each in methods.items() if _is_plausible(label, each)}
    others = {label: each for label, each in methods.items() if label not in plausible}
    print(table_of_imaging(plausible), end="\n\n")
    print(table_of_imaging(others), end="\n\n")
    print(table_of_damage(plausible))


if __name__ == "__main__":
    main()
