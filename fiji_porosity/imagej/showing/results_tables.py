"""Rows in ImageJ's tables."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.reading.file_info import as_java_text
from fiji_porosity.tables import Cell, Row, newest_last

_FEW_ROWS = 100
_SIGNIFICANT_DIGITS = 5
_LEAST_DECIMALS, _MOST_DECIMALS = 3, 9


def add_results(rows: Sequence[Row]) -> None:
    """Add rows to the Results table, below any that it has."""
    table = java.ResultsTable.getResultsTable()
    if table.size() == 0:
        # Analyze > Measure wipes a table that has no room kept for its own columns.
        table.reset()
        table.setDefaultHeadings()
    reserved = java.ResultsTable.SLICE
    if table.getColumnIndex("Slice") == reserved and not table.columnExists(reserved):
        # The room kept for a Slice column would pull ours out of order.
        table.renameColumn("Slice", "unused")
    _append(table, rows)
    table.show("Results")


def show_table(title: str, rows: Sequence[Row]) -> None:
    """A window of its own. Headless, ImageJ has no such tables."""
    table = java.ResultsTable()
    _append(table, rows)
    table.show(title)


def count_results() -> int:
    return int(java.ResultsTable.getResultsTable().size())


def results_from(first: int) -> list[Row]:
    """The rows of the Results table from one on, without the cells that hold nothing."""
    table = java.ResultsTable.getResultsTable()
    columns = _columns(table)
    rows = [_row(table, columns, row) for row in range(first, table.size())]
    return [{name: cell for name, cell in row.items() if cell is not None} for row in rows]


def _append(table: Any, rows: Sequence[Row]) -> None:
    # Without this, ImageJ fills our columns with 0 in the user's rows, and 0 is a porosity.
    table.setNaNEmptyCells(True)
    if not rows:
        return
    ours = dict.fromkeys(newest_last(dict.fromkeys(chain.from_iterable(rows))))
    names = list(_columns(table) | ours)
    (_add_by_column if len(rows) > _FEW_ROWS else _add_by_cell)(table, rows, names)
    for name, index in _columns(table).items():
        if name in ours and not isinstance(rows[0].get(name), str):
            _show_enough_decimals(table, name, index)


def _add_by_cell(table: Any, rows: Sequence[Row], names: list[str]) -> None:
    calls: list[tuple[Any, ...]] = []
    for row in rows:
        calls.append(("addRow",))
        for name in names:
            cell = row.get(name)
            calls.append(
                ("addValue", name, as_java_text(cell) if isinstance(cell, str) else _number(cell))
            )
    java.call_all(table, calls)


def _add_by_column(table: Any, rows: Sequence[Row], names: list[str]) -> None:
    """For thousands of pores. ImageJ takes the numbers of a whole column at once, but no text."""
    first = int(table.size())
    _add_by_cell(table, rows[:1], names)  # makes the columns, in order
    for name in names:
        cells, index = [row.get(name) for row in rows], int(table.getColumnIndex(name))
        earlier = java.numbers(table.getColumnAsDoubles(index))[:first]
        numbers = [math.nan if isinstance(cell, str) else _number(cell) for cell in cells]
        table.setValues(name, java.array(np.append(earlier, numbers)))
        texts = [(row, cell) for row, cell in enumerate(cells, first) if isinstance(cell, str)]
        java.call_all(table, [("setValue", index, row, as_java_text(text)) for row, text in texts])


def _number(cell: float | None) -> float:
    return math.nan if cell is None else float(cell)


def _show_enough_decimals(table: Any, name: str, column: int) -> None:
    """ImageJ saves what it shows: with no decimals set, 12.4 % as 12 and 0.5 µm as 0."""
    values = np.abs(java.numbers(table.getColumnAsDoubles(column)))
    fractions = values[np.isfinite(values) & (values != values.round())]
    if not fractions.size:
        return
    decimals = max(_LEAST_DECIMALS, java.Analyzer.getPrecision())
    if fractions.min() < 1 and not name.endswith("_pct"):
        decimals = max(decimals, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(fractions.min())))
    table.setDecimalPlaces(column, min(decimals, _MOST_DECIMALS))


def _columns(table: Any) -> dict[str, int]:
    indices = range(table.getLastColumn() + 1)
    exist = java.call_all(table, [("columnExists", i) for i in indices])
    headings = java.call_all(table, [("getColumnHeading", i) for i in indices])
    return {str(headings[i]): i for i in indices if exist[i]}


def _row(table: Any, columns: dict[str, int], row: int) -> Row:
    values, texts = (
        java.call_all(table, [(getter, column, row) for column in columns.values()])
        for getter in ("getValueAsDouble", "getStringValue")
    )
    return dict(zip(columns, map(_cell, map(float, values), texts), strict=True))


def _cell(value: float, text: Any) -> Cell:
    if not math.isnan(value):
        return int(value) if value.is_integer() else value
    return None if text is None or text == "NaN" else str(text)
