"""How often each warning appears on fields that have nothing wrong in them."""

import argparse
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import fiji_porosity as fp
from benchmarks import good_fields
from benchmarks.good_fields import GoodField
from benchmarks.markdown import table
from benchmarks.pastes import read_pastes
from benchmarks.readings import OUR_LABELS, OUR_METHODS
from fiji_porosity.core.phases import Phases
from fiji_porosity.warnings.kind import name_of

REFUSED = "*Refused*"
# Where a field has no pixel size, it is taken to have the paper's.
USUAL_PIXEL_SIZE = 0.5
COLUMNS = (*OUR_LABELS, "Phases", "`aggregate=auto`")


def warnings_of(field: fp.Field) -> dict[str, set[str]]:
    """By column. The last two have only what they add to their method's own warnings."""
    field = field if field.pixel_size else field.with_pixel_size(USUAL_PIXEL_SIZE)
    try:
        outcomes = fp.compare(field, methods=OUR_METHODS)
    except fp.PorosityError:
        return {column: {REFUSED} for column in COLUMNS}
    names = {
        method: {REFUSED} if outcome.error else set(map(name_of, outcome.warnings))
        for method, outcome in outcomes.items()
    }
    phases = _names(partial(fp.phases, field)) - names["contrast"]
    auto = _names(partial(fp.measure, field, aggregate="auto")) - names["regression2"]
    return dict(zip(COLUMNS, (*names.values(), phases, auto), strict=True))


def _names(call: Callable[[], fp.Result | Phases]) -> set[str]:
    try:
        return set(map(name_of, call().warnings))
    except fp.PorosityError:
        return {REFUSED}


def table_of_counts(fields: Iterable[GoodField], *, listed: bool = False) -> str:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    total = 0
    for name, field in fields:
        total += 1
        found = warnings_of(field)
        for column, warnings in found.items():
            for warning in warnings:
                counts[warning][column] += 1
        for warning in sorted(set().union(*found.values())) if listed else ():
            columns = ", ".join(column for column in COLUMNS if warning in found[column])
            print(f"{name}: {warning}: {columns}", flush=True)
    rows = sorted(counts.items(), key=lambda row: (-max(row[1].values()), row[0]))
    cells = ([warning, *(count[column] or "" for column in COLUMNS)] for warning, count in rows)
    return table([f"Of {total} fields", *COLUMNS], cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pastes", nargs="+", type=Path, default=[], help="8-bit real pastes")
    parser.add_argument(
        "--beam", nargs="+", type=Path, default=[], help="folders of rendered fields"
    )
    parser.add_argument("--labels", type=Path, help="a folder of label images")
    parser.add_argument("--list", action="store_true", help="also name each field with a warning")
    given = parser.parse_args()
    fields = [
        *good_fields.real(read_pastes(given.pastes) if given.pastes else {}),
        *good_fields.beam(given.beam),
        *good_fields.drawn(),
        *(good_fields.from_labels(given.labels) if given.labels else ()),
    ]
    print(table_of_counts(fields, listed=given.list))


if __name__ == "__main__":
    main()
