"""What a sample has besides its porosity: the range, air, cracks, phases and recovery."""

from collections.abc import Iterator, Sequence

from fiji_porosity.batch.rows import field_name, listed, number, numbers
from fiji_porosity.core.phases import hydration_warnings
from fiji_porosity.core.statistics import summarize
from fiji_porosity.tables import Row
from fiji_porosity.warnings import phases as warn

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
    if "W_c" in cells:  # the columns stay, though no field has a degree
        cells = dict.fromkeys(("Hydration", *_AVERAGED["Hydration"])) | cells
    return cells


def impossible_means(means: Row) -> Iterator[str]:
    degree, w_c = number(means, "Hydration"), number(means, "W_c")
    if degree is not None and w_c is not None:
        yield from hydration_warnings(degree, w_c)


def missing_degrees(rows: Sequence[Row]) -> Iterator[str]:
    asked = [row for row in rows if number(row, "W_c") is not None]
    if lacking := [field_name(row) for row in asked if number(row, "Hydration") is None]:
        fields = f"{len(lacking)} of {len(asked)} fields ({listed(lacking)})"
        yield warn.FIELDS_WITHOUT_CLINKER(fields=fields)
