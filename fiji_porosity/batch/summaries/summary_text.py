"""The summary's numbers as text, for the printout and the report alike."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from fiji_porosity.batch.rows import number, numbers
from fiji_porosity.tables import Row

TOO_FEW = "too few fields"
# Nobody images more, and an estimate that high comes from the chance scatter of a few fields.
MOST_FIELDS_NEEDED = 1000

WHY_POOLED = (
    "The fields differ in analysed area, so use the pooled porosity. It is all the pores over "
    "all the analysed area. The mean below gives a small area as much weight as a large one."
)

_NONE = "-"

Columns = Mapping[str, Callable[[Row], str]]


class Table(NamedTuple):
    """Each line is a row of the summary and its cells under `heads`."""

    heads: list[str]
    lines: list[tuple[Row, list[str]]]


def cell_text(row: Row, column: str, form: str = ".2f") -> str:
    value = number(row, column)
    return _NONE if value is None else format(value, form)


def is_possible(low: float, high: float) -> bool:
    """Whether an interval of a share stays within what a share can be."""
    return low >= 0 and high <= 100


def interval_text(row: Row, ends: str = "CI_{}_pct", form: str = ".2f") -> str:
    """`ends` names the two columns, with a place for low and high."""
    low, high = (number(row, ends.format(end)) for end in ("low", "high"))
    if low is None or high is None:
        return _NONE
    # More fields would not mend an impossible mean, which has a warning of its own.
    if not is_possible(low, high) and low + high >= 0:
        return TOO_FEW
    return f"{low:{form}} to {high:{form}}"


def difference_interval_text(row: Row, summary: Sequence[Row]) -> str:
    """An interval that reaches further than either porosity says nothing."""
    low, high = number(row, "CI_low_pct"), number(row, "CI_high_pct")
    if low is None or high is None:
        return _NONE
    pair = [(row[column], row["Method"]) for column in ("Sample", "Minus_sample")]
    means = numbers(
        (each for each in summary if (each["Sample"], each["Method"]) in pair), "Mean_pct"
    )
    says_something = (high - low) / 2 <= max(means) and -100 <= low <= high <= 100
    return f"{low:.2f} to {high:.2f}" if says_something else TOO_FEW


def needed_text(row: Row) -> str:
    needed = number(row, "Fields_needed")
    if needed is None:
        return _NONE
    if interval_text(row) == TOO_FEW:
        return "too few to tell"
    return f"{needed:d}" if needed <= MOST_FIELDS_NEEDED else f"over {MOST_FIELDS_NEEDED}"


def pooled_table(summary: Sequence[Row]) -> Table:
    columns: Columns = {
        "Fields": lambda row: str(row["N"]),
        "Pooled porosity %": lambda row: cell_text(row, "Pooled_pct"),
        "95 % interval": lambda row: interval_text(row, "Pooled_CI_{}_pct"),
    }
    return _table(summary, columns)


def further_table(summary: Sequence[Row]) -> Table:
    """What qualifies the porosity. It has no lines if the run measured none of this."""
    columns: Columns = {
        "Porosity range %": lambda row: interval_text(row, "Range_{}_pct", ".1f"),
        "Recovery": lambda row: cell_text(row, "Recovery"),
        "Aggregate %": lambda row: cell_text(row, "Aggregate_pct", ".1f"),
        "Air %": lambda row: cell_text(row, "Air_pct"),
        "Cracks %": lambda row: cell_text(row, "Crack_pct"),
    }
    return _table(summary, columns)


def composition_table(summary: Sequence[Row]) -> Table:
    columns: Columns = {
        "Pores %": lambda row: cell_text(row, "Mean_pct", ".1f"),
        "Hydrates %": lambda row: cell_text(row, "Hydrates_pct", ".1f"),
        "Clinker %": lambda row: cell_text(row, "Clinker_pct", ".1f"),
        "Clinker, 95 % interval": lambda row: interval_text(row, "Clinker_CI_{}_pct", ".1f"),
        "w/c": lambda row: cell_text(row, "W_c", "g"),
        "Hydration": lambda row: cell_text(row, "Hydration"),
        "Hydration, 95 % interval": lambda row: interval_text(row, "Hydration_CI_{}"),
    }
    return _table([row for row in summary if number(row, "Clinker_pct") is not None], columns)


def _table(rows: Sequence[Row], columns: Columns) -> Table:
    """Without the columns and the rows that have no number."""
    heads = [head for head, text in columns.items() if any(text(row) != _NONE for row in rows)]
    lines = [(row, [columns[head](row) for head in heads]) for row in rows]
    return Table(heads, [(row, cells) for row, cells in lines if set(cells) - {_NONE}])
