"""Read the rows of fields, which may have come through ImageJ's Results table."""

import math
from collections.abc import Iterable, Sequence

from fiji_porosity.tables import WARNING_SEPARATOR, Row
from fiji_porosity.warnings.kind import Kind

_MOST_NAMED = 5


class WarningOfFields(str):
    """A sample's warning, which ends with the fields that have `of_each`."""

    of_each: str
    fields: Sequence[str]


def warning_of_fields(warning: str, fields: Sequence[str]) -> WarningOfFields:
    text = WarningOfFields(f"{warning} ({listed(fields)})")
    text.of_each, text.fields = warning, fields
    return text


def number(row: Row, column: str) -> float | None:
    """A cell's number, or None where it has none. Rows that come from ImageJ have NaN there."""
    value = row.get(column)
    return None if value is None or isinstance(value, str) or math.isnan(value) else value


def numbers(rows: Iterable[Row], column: str) -> list[float]:
    """Those that a column has."""
    return [value for row in rows if (value := number(row, column)) is not None]


def warnings_in(row: Row) -> list[str]:
    return list(filter(None, str(row.get("Warnings") or "").split(WARNING_SEPARATOR)))


def has_warning(row: Row, kind: Kind) -> bool:
    return f"{WARNING_SEPARATOR}{kind.name}:" in f"{WARNING_SEPARATOR}{row.get('Warnings')}"


def field_name(row: Row) -> str:
    slice = number(row, "Slice") or 1
    return f"{row['Image']}" + (f" (slice {slice:.0f})" if slice > 1 else "")


def listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
