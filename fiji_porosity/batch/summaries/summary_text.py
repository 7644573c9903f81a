"""The summary's numbers as text, for the printout and the report alike."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from fiji_porosity.batch.rows import number
from fiji_porosity.tables import Row

_NONE = "-"

Columns = Mapping[str, Callable[[Row], str]]


class Table(NamedTuple):
    """Each line is a row of the summary and its cells under `heads`."""

    heads: list[str]
    lines: list[tuple[Row, list[str]]]


def cell_text(row: Row, column: str, form: str = ".2f") -> str:
    value = number(row, column)
    return _NONE if value is None else format(value, form)


def interval_text(row: Row, ends: str = "CI_{}_pct", form: str = ".2f") -> str:
    """`ends` names the two columns, with a place for low and high."""
    low, high = (cell_text(row, ends.format(end), form) for end in ("low", "high"))
    return _NONE if low == _NONE else f"{low} to {high}"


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
