"""A field as the report shows it, and the warnings of its rows with each kind said once."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fiji_porosity.batch.rows import field_name, warnings_in
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.tables import Row
from fiji_porosity.warnings.kind import Gravity, Kind, kind_of

_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)")
_ERROR = Kind("Error", "", "", says_name=False)


class Note(NamedTuple):
    """What was seen in a field. `methods` is empty where it holds for all of them."""

    kind: Kind
    seen: str
    methods: list[str]


@dataclass(frozen=True, eq=False)
class Card:
    """One field, with a row for each method."""

    anchor: str
    sample: str
    name: str
    rows: list[Row]

    @property
    def measured(self) -> list[Row]:
        return [row for row in self.rows if not row["Error"]]

    @cached_property
    def errors(self) -> list[Note]:
        return self._notes((row, _ERROR, str(row["Error"])) for row in self.rows if row["Error"])

    @cached_property
    def warnings(self) -> list[Note]:
        return self._notes(
            (row, kind_of(text), text) for row in self.rows for text in warnings_in(row)
        )

    @property
    def copy_of(self) -> str:
        return str(self.rows[0]["Copy_of"])

    @property
    def is_outlier(self) -> bool:
        return any(row["Outlier"] == "yes" for row in self.rows)

    @property
    def urgency(self) -> tuple[int, ...]:
        """Higher for a field that should be checked sooner, and all 0 for one without a doubt."""
        gravest = max((note.kind.gravity for note in self.warnings), default=0)
        is_grave = gravest == Gravity.GRAVE
        return bool(self.errors), is_grave, self.is_outlier, gravest, bool(self.copy_of)

    def _notes(self, texts: Iterable[tuple[Row, Kind, str]]) -> list[Note]:
        by_kind: dict[Kind, list[tuple[str, str]]] = defaultdict(list)
        for row, kind, text in texts:
            by_kind[kind].append((kind.seen_in(text), METHODS[str(row["Method"])].label))
        notes = []
        for kind, found in by_kind.items():
            common = in_one_sentence([seen for seen, _ in found])
            for seen in dict.fromkeys(common or each for each, _ in found):
                methods = list(dict.fromkeys(m for each, m in found if common or each == seen))
                notes.append(Note(kind, seen, methods if len(methods) < len(self.rows) else []))
        return sorted(notes, key=lambda note: note.kind.gravity, reverse=True)


def cards_of(rows: Iterable[Row]) -> list[Card]:
    fields = defaultdict(list)
    for row in rows:
        fields[str(row["Sample"]), field_name(row)].append(row)
    return [
        Card(f"field-{number}", sample, name, some)
        for number, ((sample, name), some) in enumerate(fields.items(), 1)
    ]


def in_one_sentence(sentences: Sequence[str]) -> str | None:
    """Sentences that differ in one number at most, with its range. None if they differ in more."""
    pieces = [_NUMBER.split(sentence) for sentence in sentences]
    if len({tuple(each[::2]) for each in pieces}) > 1:
        return None
    places = [set(place) for place in zip(*pieces, strict=True)]
    if sum(len(place) > 1 for place in places) > 1:
        return None
    return "".join(
        f"{min(place, key=float)} to {max(place, key=float)}" if len(place) > 1 else min(place)
        for place in places
    )
