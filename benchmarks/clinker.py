"""The share of clinker against the truth, in pastes that simulated electrons have imaged."""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import fiji_porosity as fp
from benchmarks.beam import recording
from benchmarks.beam.materials import CLINKER, share
from benchmarks.markdown import number, table
from fiji_porosity.core.phases import Phases
from fiji_porosity.warnings.kind import name_of


@dataclass(frozen=True)
class Trial:
    name: str
    truth: float
    found: Phases

    @property
    def error(self) -> float:
        return abs(self.found.clinker - self.truth)

    @property
    def is_warned(self) -> bool:
        return any("clinker" in name_of(each).lower() for each in self.found.warnings)


def trials(folder: Path) -> Iterator[Trial]:
    for name, pixels, labels in recording.fields(folder):
        yield Trial(name, share(labels, CLINKER), fp.phases(pixels, data_bar=0))


def summary(group: list[Trial]) -> list[str]:
    unwarned = [trial.error for trial in group if not trial.is_warned]
    return [
        str(len(group)),
        number(float(np.mean([trial.truth for trial in group]))),
        number(float(np.median([trial.error for trial in group]))),
        str(len(group) - len(unwarned)),
        number(max(unwarned, default=np.nan)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where benchmarks.beam has rendered its scenes")
    groups: dict[str, list[Trial]] = {}
    for trial in trials(parser.parse_args().folder):
        groups.setdefault(trial.name.partition("-")[0], []).append(trial)
    groups["all"] = [trial for group in groups.values() for trial in group]
    heads = ["Paste", "Fields", "Clinker (%)", "Median error", "Warned", "Worst without a warning"]
    print(table(heads, [[name, *summary(group)] for name, group in groups.items()]))


if __name__ == "__main__":
    main()
