"""Which pages of a file are fields, and which only repeat one: previews, levels and colours.

A page is left out for what it shows, and not for its size alone, so that no real field vanishes.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.image_file import Layout, Stored
from fiji_porosity.files.likeness import are_one_exposure, is_blank, show_one_field, sketch

_COLOUR_LABELS = ["Red", "Green", "Blue"]
_LONGEST_ICON, _LEAST_FIELD = 160, 64  # pixels
_WIDEST_LEVEL = 0.85  # of the page that it repeats


@dataclass(frozen=True)
class Page:
    """`is_reduced` and `is_mask` are what the file itself calls a copy and a transparency mask."""

    width: int
    height: int
    bits: int
    is_colour: bool
    has_palette: bool
    is_lossy: bool
    is_reduced: bool
    is_mask: bool

    @property
    def rank(self) -> tuple[int | bool, ...]:
        """Of two pages that show one field, the higher is the original."""
        is_grey = not self.is_colour
        return self.width, self.bits, not self.is_lossy, is_grey, not self.has_palette

    @property
    def is_unmarked(self) -> bool:
        return not self.is_reduced and not self.is_mask

    @property
    def kind(self) -> tuple[int | bool, ...]:
        return self.width, self.height, self.bits, self.is_colour, self.has_palette

    @property
    def side(self) -> int:
        return max(self.width, self.height)


def layout_of(pages: Sequence[Page], decode: Callable[[int], Stored]) -> Layout:
    """`decode` takes a page's number from 1. It is called only if the pages are of mixed kinds."""
    numbered = dict(enumerate(pages, 1))
    pictures = _Pictures(numbered, decode)
    unmarked = [page for page in pages if page.is_unmarked]
    best = max(unmarked or pages, key=lambda page: page.rank)
    standing = {n: (page.is_unmarked, *page.rank) for n, page in numbered.items()}
    highest = max(standing.values())
    fields: list[int] = []
    copies: dict[int, int] = {}
    strays = 0
    for number in sorted(numbered, key=standing.__getitem__, reverse=True):
        page = numbered[number]
        if standing[number] == highest:
            fields.append(number)
            continue
        # The mark is believed unseen, unless it is on a page as large as a field.
        if unmarked and (page.is_mask or (page.is_reduced and page.width != best.width)):
            continue
        better = [other for other in fields if standing[other] > standing[number]]
        better.sort(key=lambda other: abs(other - number))
        # A deep level may look more like the level before it than like its field.
        better += list(copies)[-1:]
        if original := next((other for other in better if pictures.repeats(number, other)), None):
            copies[number] = copies.get(original, original)
        elif _looks_like_thumbnail(page, best):
            strays += pictures.is_unexplained(number)
        elif not (unmarked and page.is_reduced) or page.kind == best.kind:
            fields.append(number)
    is_mixed = len({page.kind for page in pages}) > 1
    return Layout(len(pages), tuple((n,) for n in sorted(fields)), copies, strays, is_mixed)


class _Pictures:
    """What the pages show. One that is damaged repeats nothing: its row will tell of the damage."""

    def __init__(self, pages: Mapping[int, Page], decode: Callable[[int], Stored]) -> None:
        self._pages, self._decode = pages, decode
        self._sketch = cache(self._sketch_of)

    def repeats(self, number: int, other: int) -> bool:
        page, original = self._pages[number], self._pages[other]
        first, second = self._sketch(number), self._sketch(other)
        if first is None or second is None or not show_one_field(first, second):
            return False
        is_made_to_view = page.is_colour or page.is_lossy or page.is_reduced
        if is_made_to_view or page.width <= _WIDEST_LEVEL * original.width:
            return True
        # The next slice of a volume, or another detector's image, shows the same shapes too.
        return page.width == original.width and self._share_noise(number, other)

    def is_unexplained(self, number: int) -> bool:
        """The last levels of a pyramid are too small to be known by what they show."""
        picture = self._sketch(number)
        return picture is not None and max(picture.shape) >= _LEAST_FIELD and not is_blank(picture)

    def _sketch_of(self, number: int) -> np.ndarray | None:
        try:
            stored, palette = self._decode(number)
        except PorosityError:
            return None
        return sketch(_unpadded(stored), palette)

    def _share_noise(self, *numbers: int) -> bool:
        try:
            first, second = (_greys(*self._decode(number)) for number in numbers)
        except PorosityError:
            return False
        rows = min(len(first), len(second))  # one may have a data bar
        return are_one_exposure(first[:rows], second[:rows])


def _unpadded(stored: np.ndarray) -> np.ndarray:
    """A level may be filled out to whole tiles, which changes its proportions."""
    plane = stored[..., 0] if stored.ndim == 3 else stored
    steps = [max(1, side // 64) for side in plane.shape]
    columns = np.flatnonzero((plane[:: steps[0]] != plane[-1, -1]).any(axis=0))
    rows = np.flatnonzero((plane[:, :: steps[1]] != plane[-1, -1]).any(axis=1))
    return stored[: rows[-1] + 1, : columns[-1] + 1] if rows.size and columns.size else stored


def _greys(stored: np.ndarray, palette: np.ndarray | None) -> np.ndarray:
    if stored.ndim == 3:
        return stored[..., 0]
    return stored if palette is None else palette[:, 1].take(stored, mode="clip")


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
