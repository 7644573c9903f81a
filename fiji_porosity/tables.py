"""The columns of a field's row, shared by ImageJ's Results table and fields.csv."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from fiji_porosity.core.phases import Phases
from fiji_porosity.core.recovery import Recovery
from fiji_porosity.core.result import Refusal, Result

# None is a value that does not exist: empty in CSV, NaN in ImageJ, never 0.
Cell = str | float | None
Row = dict[str, Cell]

WARNING_SEPARATOR = " | "
TEXT_COLUMNS = frozenset({"Image", "Method", "Convention", "Warnings", "Error", "Pixel_source"})

_FROM_RESULT: dict[str, Callable[[Result], Cell]] = {
    "Threshold": lambda result: result.threshold,
    "Porosity_pct": lambda result: result.porosity,
    "Sensitivity_pct": lambda result: result.sensitivity,
    "Pore_px": lambda result: result.pore_pixels,
    "Analysed_px": lambda result: result.analysed_pixels,
    "Pixel_um": lambda result: result.pixel_size,
    "Data_bar_rows": lambda result: result.data_bar,
    "Start_a": lambda result: result.a,
    "Peak_b": lambda result: result.b,
    "Convention": lambda result: result.convention,
    "Warnings": lambda result: WARNING_SEPARATOR.join(result.warnings),
    "Error": lambda result: "",
    "Aggregate_pct": lambda result: result.aggregate_share,
    "Air_pct": lambda result: result.air_content,
}
FIRST_COLUMNS = ("Image", "Slice", "Method", *_FROM_RESULT)

# Programs may count columns. So these follow all others, in fields.csv those of a batch too.
_LATER: dict[str, Callable[[Result], Cell]] = {
    "Range_low_pct": lambda result: (result.porosity_range or (None, None))[0],
    "Range_high_pct": lambda result: (result.porosity_range or (None, None))[1],
    "Resin": lambda result: result.resin,
    "Smoothing_px": lambda result: result.smoothing,
    "Pixel_source": lambda result: result.pixel_size_source,
    "Crack_pct": lambda result: result.crack_share,
}
_FROM_RESULT |= _LATER
LATER_COLUMNS = tuple(_LATER)

# And these follow even the columns that only some runs have. See `newest_last`.
_NEWEST: dict[str, Callable[[Result], Cell]] = {
    "Beam_kV": lambda result: result.field.voltage,
    "Outside_pct": lambda result: result.outside_share,
}
_FROM_RESULT |= _NEWEST
NEWEST_COLUMNS = tuple(_NEWEST)
FIELD_COLUMNS = (*FIRST_COLUMNS, *LATER_COLUMNS, *NEWEST_COLUMNS)

_FROM_PHASES: dict[str, Callable[[Phases], Cell]] = {
    "Hydrates_pct": lambda phases: phases.hydrates,
    "Clinker_pct": lambda phases: phases.clinker,
    "Clinker_threshold": lambda phases: phases.clinker_threshold,
    "W_c": lambda phases: phases.w_c,
    "Hydration": lambda phases: phases.degree_of_hydration,
}
PHASE_COLUMNS = tuple(_FROM_PHASES)
_FROM_RECOVERY: dict[str, Callable[[Recovery], Cell]] = {
    "Recovery": lambda recovery: recovery.share,
    "Painted_pct": lambda recovery: recovery.painted,
}
RECOVERY_COLUMNS = tuple(_FROM_RECOVERY)


def newest_last(columns: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(columns, key=lambda name: name in NEWEST_COLUMNS))


def field_row(image: str, slice: int | None, outcome: Result | Refusal) -> Row:
    """One row. `slice` is None for a file that could not be opened."""
    row: Row = {"Image": image, "Slice": slice, "Method": outcome.method}
    if isinstance(outcome, Result):
        return row | {column: cell(outcome) for column, cell in _FROM_RESULT.items()}
    row |= {column: "" if column in TEXT_COLUMNS else None for column in _FROM_RESULT}
    return row | {"Error": outcome.error}


def phase_cells(phases: Phases | None) -> Row:
    """What phases add to their result's row: ``field_row(...) | phase_cells(...)``."""
    return _further_cells(_FROM_PHASES, phases)


def recovery_cells(recovery: Recovery | None) -> Row:
    return _further_cells(_FROM_RECOVERY, recovery)


def _further_cells(cells: Mapping[str, Callable[[Any], Cell]], found: Any) -> Row:
    if found is None:
        return dict.fromkeys(cells)
    row = {column: cell(found) for column, cell in cells.items()}
    return row | {"Warnings": WARNING_SEPARATOR.join(found.warnings)}
