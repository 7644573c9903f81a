"""What a sample has besides its porosity: the range, air, cracks, phases and recovery."""

from collections.abc import Iterator, Sequence

from fiji_porosity.batch.rows import number, numbers
from fiji_porosity.core.phases import hydration_warnings
from fiji_porosity.core.statistics import summarize
from fiji_porosity.tables import Row

# Each column of fields.csv that is averaged, and the columns of its interval if it gets one.
# The range is a doubt that all fields share, so more fields do not narrow it.
_AVERAGED: dict[str, tuple[str, ...]] = {
    "Range_low_pct": (),
    "Range_high_pct": (),
    "Aggregate_pct": (),
    "Air_pct": (),
    "Crack_pct": (),
    "Hydrates_pct": ("Hydrates_CI_low_pct", "Hydrates_CI_high_pct"),
    "Clinker_pct": ("Clinker_CI_low_pct", "Clinker_CI_high_pct"),
    "W_c": (),
    "Hydration": ("Hydration_CI_low", "Hydration_CI_high"),
    "Recovery": (),
}
FURTHER_COLUMNS = tuple(name for mean, ends in _AVERAGED.items() for name in (mean, *ends))


def further_means(rows: Sequence[Row]) -> Row:
    """Only what the rows have. Every field has the same weight, as for the porosity."""
    cells: Row = {}
    for column, ends in _AVERAGED.items():
        if values := numbers(rows, column):
            summary = summarize(values)
            cells[column] = summary.mean
            cells |= zip(ends, (summary.ci_low, summary.ci_high), strict=False)
    return cells


def impossible_means(means: Row) -> Iterator[str]:
    degree, w_c = number(means, "Hydration"), number(means, "W_c")
    if degree is not None and w_c is not None:
        yield from hydration_warnings(degree, w_c)
