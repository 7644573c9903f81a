"""The doubts of a run: each kind once, the gravest first, with the fields that it is about."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fiji_porosity.batch.result import BatchResult
from fiji_porosity.batch.rows import WarningOfFields, warnings_in
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.report.cards import Card, in_one_sentence
from fiji_porosity.warnings import samples as warn
from fiji_porosity.warnings.kind import Kind, Message, kind_of


class _Sighting(NamedTuple):
    """It is of a field if it has a card, of a sample if it names one, and else of the run."""

    kind: Kind
    seen: str
    sample: str | None = None
    method: str | None = None
    card: Card | None = None


@dataclass(frozen=True)
class Place:
    """A doubt in one sample, which has `total` fields.

    `remarks` are what was seen in the sample as a whole, in pieces. A field's name is its card.
    """

    sample: str
    fields: list[Card]
    total: int
    remarks: list[list[str | Card]]


@dataclass(frozen=True)
class Doubt:
    """`seen` is of the field `example` where no sentence fits all. No `methods` means all."""

    kind: Kind
    seen: str
    example: Card | None
    methods: list[str]
    places: list[Place]


def doubts_of(result: BatchResult, cards: Sequence[Card]) -> list[Doubt]:
    by_sample: dict[str, dict[str, Card]] = defaultdict(dict)
    for card in cards:
        by_sample[card.sample][card.name] = card
    by_kind = defaultdict(list)
    for each in (*_of_samples(result, by_sample), *_of_fields(cards)):
        by_kind[each.kind].append(each)
    methods = list(dict.fromkeys(sample.method for sample in result.samples))
    doubts = [_doubt(some, by_sample, methods) for some in by_kind.values()]
    return sorted(doubts, key=lambda doubt: _urgency(doubt, by_sample), reverse=True)


def _of_samples(result: BatchResult, cards: dict[str, dict[str, Card]]) -> Iterator[_Sighting]:
    for warning in result.warnings:
        if isinstance(warning, Message):  # the others are the samples', with their names in front
            yield _Sighting(warning.kind, warning.kind.seen_in(warning))
    for sample in result.samples:
        for warning in sample.warnings:
            fields: Sequence[Card | None] = [None]
            if isinstance(warning, WarningOfFields):
                fields = [cards[sample.name][name] for name in warning.fields]
                fields = [card for card in fields if card and not card.copy_of]
            text = warning.of_each if isinstance(warning, WarningOfFields) else warning
            if not (kind := kind_of(text)).sums_up_fields:
                for card in fields:
                    yield _Sighting(kind, kind.seen_in(text), sample.name, sample.method, card)


def _of_fields(cards: Sequence[Card]) -> Iterator[_Sighting]:
    for card in (card for card in cards if not card.copy_of):
        for row in card.rows:
            where = card.sample, str(row["Method"]), card
            for text in warnings_in(row):
                kind = kind_of(text)
                yield _Sighting(kind, kind.seen_in(text), *where)
            if row["Outlier"] == "yes":
                seen = "the porosity is far from that of the sample's other fields."
                yield _Sighting(warn.OUTLIERS, seen, *where)
            if error := str(row["Error"]):
                # An error opens with its cause, may name its file, and ends with its remedy.
                error = error.replace(f": {row['Image']}: ", ": ", 1)
                kind = replace(warn.NOT_MEASURED, text=error.partition(": ")[0], remedy="")
                yield _Sighting(kind, f"they are not in the statistics. {error}", *where)


def _doubt(
    sightings: list[_Sighting], cards: dict[str, dict[str, Card]], methods: list[str]
) -> Doubt:
    seen, example = "", None
    if shared := [each for each in sightings if each.card or each.sample is None]:
        common = in_one_sentence([each.seen for each in shared])
        seen, example = (common, None) if common else (shared[0].seen, shared[0].card)
    by_sample = defaultdict(list)
    for each in sightings:
        if each.sample is not None:
            by_sample[each.sample].append(each)
    places = [_place(sample, some, cards[sample]) for sample, some in by_sample.items()]
    some = [name for name in methods if any(each.method == name for each in sightings)]
    labels = [METHODS[name].label for name in some] if some != methods else []
    return Doubt(sightings[0].kind, seen, example, labels, places)


def _place(sample: str, sightings: list[_Sighting], cards: dict[str, Card]) -> Place:
    doubted = {each.card for each in sightings}
    remarks = list(dict.fromkeys(each.seen for each in sightings if not each.card))
    if len(remarks) > 1 and (common := in_one_sentence(remarks)):
        remarks = [common]
    pieces = [_with_cards(remark, cards) for remark in remarks]
    counted = [card for card in cards.values() if not card.copy_of]
    if any(len(remark) == 1 for remark in pieces):  # it names no field, so it is about them all
        doubted.update(counted)
    return Place(sample, [card for card in counted if card in doubted], len(counted), pieces)


def _with_cards(text: str, cards: dict[str, Card]) -> list[str | Card]:
    names = sorted((name for name in cards if name in text), key=len, reverse=True)
    if not names:
        return [text]
    # After a slash, the name is of another sample's field.
    pieces = re.split(rf"(?<![^\s(])({'|'.join(map(re.escape, names))})(?!\w)", text)
    return [cards[piece] if index % 2 else piece for index, piece in enumerate(pieces)]


def _urgency(doubt: Doubt, cards: dict[str, dict[str, Card]]) -> tuple[int, int]:
    """Of equally grave doubts, that about more fields comes first."""
    fields = sum(len(place.fields) or place.total for place in doubt.places)
    return doubt.kind.gravity, fields if doubt.places else sum(map(len, cards.values()))
