"""What should leave a real paste's porosity alone, and what should show in it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

import fiji_porosity as fp
from benchmarks import disturbances
from benchmarks.markdown import number, table
from benchmarks.pastes import pastes_from_command_line
from benchmarks.peers import peer_readings
from benchmarks.readings import OUR_LABELS, OUR_METHODS, Reading, bold_if_ours, our_readings
from fiji_porosity.core.fit_warnings import IMPLAUSIBLE_POROSITY

CHANGES = {kind: list(changes.values()) for kind, changes in disturbances.IMAGING.items()} | {
    "noise": [disturbances.with_noise],
    "dust": [disturbances.with_dust],
    "black clipped": [disturbances.stretched_about_mean],
}

Reader = Callable[[np.ndarray], dict[str, Reading]]


@dataclass(frozen=True)
class Series:
    """One method on one paste."""

    original: Reading
    changed: dict[str, list[Reading]]

    def shift(self, kind: str) -> float:
        """The furthest that the porosity moves. NaN if the method refused every time."""
        return _worst(abs(each.porosity - self.original.porosity) for each in self.changed[kind])


def all_readings(pixels: np.ndarray) -> dict[str, Reading]:
    return our_readings(pixels) | our_readings(pixels, "published") | peer_readings(pixels)


def disturb(pixels: np.ndarray, read: Reader = all_readings) -> dict[str, Series]:
    found = {kind: [read(change(pixels)) for change in each] for kind, each in CHANGES.items()}
    return {
        label: Series(
            original, {kind: [readings[label] for readings in each] for kind, each in found.items()}
        )
        for label, original in read(pixels).items()
    }


def table_of_shifts(methods: dict[str, list[Series]]) -> str:
    """Each shift is the worst among the pastes. A star marks a refusal among them."""
    rows = [
        [
            bold_if_ours(label),
            *(
                number(_worst(each.shift(kind) for each in series))
                + "*" * any(found.refused for each in series for found in each.changed[kind])
                for kind in CHANGES
            ),
        ]
        for label, series in methods.items()
    ]
    return table(["Method", *(kind[0].upper() + kind[1:] for kind in CHANGES)], rows)


def table_of_recovery(pastes: dict[str, np.ndarray]) -> str:
    rows = [
        [bold_if_ours(label), *(_recovery_cell(pixels, method) for pixels in pastes.values())]
        for method, label in zip(OUR_METHODS, OUR_LABELS, strict=True)
    ]
    return table(["Porosity (share recovered)", *pastes], rows)


def _recovery_cell(pixels: np.ndarray, method: str) -> str:
    try:
        found = fp.recovery(pixels, method, data_bar=0)
    except fp.PorosityError:
        return number(math.nan)
    return f"{found.before:.1f} % ({found.share:.2f})" + "†" * bool(found.warnings)


def _is_plausible(label: str, series: Sequence[Series]) -> bool:
    too_high = any(each.original.porosity > IMPLAUSIBLE_POROSITY for each in series)
    return label.startswith(OUR_LABELS) or not too_high


def _worst(values: Iterable[float]) -> float:
    return max((value for value in values if not math.isnan(value)), default=math.nan)


def main() -> None:
    images = pastes_from_command_line(__doc__, required=True)
    pastes = [disturb(pixels) for pixels in images.values()]
    methods = {label: [paste[label] for paste in pastes] for label in pastes[0]}
    plausible = {label: each for label, each in methods.items() if _is_plausible(label, each)}
    print(table_of_recovery(images), table_of_shifts(plausible), sep="\n\n")
    left_out = len(methods) - len(plausible)
    print(f"\n{left_out} other peers read over {IMPLAUSIBLE_POROSITY} % on a paste.")


if __name__ == "__main__":
    main()
