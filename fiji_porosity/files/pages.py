"""Which pages of a file are fields, and which only repeat one: previews, levels and colours.

A page is left out for what it shows, and not for its size alone, so that no real field vanishes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.image_file import Layout
from fiji_porosity.files.likeness import are_one_exposure, is_blank, show_one_field, sketch

_COLOUR_LABELS = ["Red", "Green", "Blue"]
_LONGEST_ICON = 160  # pixels


@dataclass(frozen=True)
class Page:
    """`is_marked` says that the file itself calls it a reduced copy or a transparency mask."""

    width: int
    height: int
    bits: int
    is_colour: bool
    is_marked: bool

    @property
    def rank(self) -> tuple[int, int, bool]:
        """Of two pages that show one field, the higher is the original."""
        return self.width, self.bits, not self.is_colour

    @property
    def side(self) -> int:
        return max(self.width, self.height)


def layout_of(
    pages: Sequence[Page], decode: Callable[[int], tuple[np.ndarray, np.ndarray | None]]
) -> Layout:
    """`decode` takes a page's number from 1. It is called only if the pages are of mixed kinds."""

    @cache
    def sketch_of(number: int) -> np.ndarray | None:
        try:
            return sketch(*decode(number))
        except PorosityError:
            return None  # if it is a field, its row will tell of the damage

    def shows(number: int, other: int) -> bool:
        first, second = sketch_of(number), sketch_of(other)
        return first is not None and second is not None and show_one_field(first, second)

    numbered = dict(enumerate(pages, 1))
    unmarked = {n: page for n, page in numbered.items() if not page.is_marked} or numbered
    best = max(unmarked.values(), key=lambda page: page.rank)
    fields: list[int] = []
    copies: dict[int, int] = {}
    strays = 0
    for number, page in sorted(unmarked.items(), key=lambda each: each[1].rank, reverse=True):
        if page.rank == best.rank:
            fields.append(number)
            continue
        better = [other for other in fields if numbered[other].rank > page.rank]
        better.sort(key=lambda other: abs(other - number))
        if original := next((other for other in better if shows(number, other)), None):
            copies[number] = original
        elif _looks_like_thumbnail(page, best):
            picture = sketch_of(number)
            strays += picture is not None and not is_blank(picture)
        else:
            fields.append(number)
    return Layout(len(pages), tuple((number,) for number in sorted(fields)), copies, strays)


def are_colours(
    channels: Sequence[int], labels: Sequence[str], read: Callable[[int], np.ndarray]
) -> bool:
    """Whether the channels of a field are its red, green and blue, and perhaps its alpha.

    Many programs call the slices of any short stack channels, so that word alone is not enough.
    """
    if len(channels) not in (3, 4):
        return False
    if list(labels[:3]) != _COLOUR_LABELS:
        red = read(channels[0])
        if not all(are_one_exposure(red, read(other)) for other in channels[1:3]):
            return False
    if len(channels) == 3:
        return True
    fourth = read(channels[3])
    return len(np.unique(fourth)) <= 2 or are_one_exposure(read(channels[0]), fourth)


def may_be_colours(labels: Sequence[str]) -> bool:
    """For a plain stack, as Image > Type > RGB Stack can leave."""
    return len(labels) in (3, 4) and list(labels[:3]) == _COLOUR_LABELS


def _looks_like_thumbnail(page: Page, best: Page) -> bool:
    if page.side > max(min(best.side // 2, 256), min(best.side // 4, 512)):
        return False
    return page.side <= _LONGEST_ICON or (page.is_colour and not best.is_colour)
