"""Rows in ImageJ's tables."""

import math
from collections.abc import Sequence
from typing import Any

from fiji_porosity.imagej.bridge import java
from fiji_porosity.tables import Cell, Row

_SIGNIFICANT_DIGITS = 5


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
    rows = [
        {name: _cell(table, index, row) for name, index in columns.items()}
        for row in range(first, table.size())
    ]
    return [{name: cell for name, cell in row.items() if cell is not None} for row in rows]


def _append(table: Any, rows: Sequence[Row]) -> None:
    # Without this, ImageJ fills our columns with 0 in the user's rows, and 0 is a porosity.
    table.setNaNEmptyCells(True)
    others = [index for name, index in _columns(table).items() if rows and name not in rows[0]]
    calls: list[tuple[Any, ...]] = []
    for row in rows:
        calls.append(("addRow",))
        calls += [("addValue", index, math.nan) for index in others]
        for name, cell in row.items():
            calls.append(("addValue", name, cell if isinstance(cell, str) else _number(cell)))
    java.call_all(table, calls)
    for name in rows[0] if rows else ():
        _show_enough_decimals(table, name, [row.get(name) for row in rows])


def _number(cell: float | None) -> float:
    return math.nan if cell is None else float(cell)


def _show_enough_decimals(table: Any, name: str, cells: list[Cell]) -> None:
    """ImageJ's three decimals would show, and save, a pixel of 0.0007 µm as 0.001."""
    small = [abs(cell) for cell in cells if isinstance(cell, float) and 0 < abs(cell) < 1]
    if small and not name.endswith("_pct"):
        decimals = min(9, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(min(small))))
        table.setDecimalPlaces(table.getColumnIndex(name), decimals)


def _columns(table: Any) -> dict[str, int]:
    indices = range(table.getLastColumn() + 1)
    exist = java.call_all(table, [("columnExists", i) for i in indices])
    headings = java.call_all(table, [("getColumnHeading", i) for i in indices])
    return {str(headings[i]): i for i in indices if exist[i]}


def _cell(table: Any, column: int, row: int) -> Cell:
    value = float(table.getValueAsDouble(column, row))
    if not math.isnan(value):
        return int(value) if value.is_integer() else value
    text = table.getStringValue(column, row)
    return None if text is None or text == "NaN" else str(text)
