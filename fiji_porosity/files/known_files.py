"""What is known of files whose pixels another program holds. Each is read only once."""

import os
import zlib
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.image_file import Header, Layout, Stored
from fiji_porosity.files.likeness import show_one_field, sketch
from fiji_porosity.files.metadata import Metadata, describe
from fiji_porosity.files.opening import open_image
from fiji_porosity.files.reading import read_labels
from fiji_porosity.files.sidecars import sidecar_names


class Snapshot:
    """Stored values, to be looked for in files."""

    def __init__(self, values: np.ndarray, palette: np.ndarray | None = None) -> None:
        self.values, self._palette = values, palette
        self.plane = values[..., 0] if values.ndim == 3 else values

    @cached_property
    def checksum(self) -> tuple[int, ...]:
        """Of the first channel as floats, since ImageJ changes the type of some files."""
        total = 0
        for rows in row_blocks(*self.plane.shape):
            with np.errstate(over="ignore"):
                total = zlib.crc32(self.plane[rows].astype(np.float32, order="C").data, total)
        return total, *self.plane.shape

    @cached_property
    def sketch(self) -> np.ndarray:
        return sketch(self.values, self._palette)


@dataclass(frozen=True)
class _Traits:
    checksum: tuple[int, ...]
    sketches: tuple[np.ndarray, ...]
    palette: np.ndarray | None


@dataclass(eq=False)
class KnownPage:
    """One page of a file, with the header and metadata of the field that it shows.

    Attributes
    ----------
    number, slice
        Of the page and of its field, counted from 1.
    is_preview
        The field itself is on another page.
    """

    path: Path
    layout: Layout
    number: int
    slice: int
    is_preview: bool
    header: Header
    metadata: Metadata

    def __post_init__(self) -> None:
        self._tops: dict[tuple[int, ...], int | None] = {}

    @property
    def shape(self) -> tuple[int, int]:
        return self.header.height, self.header.width

    @property
    def changed_at(self) -> float:
        """In seconds since 1970. A copy keeps the first of the file's two times."""
        return max(_version(str(self.path))[1:], default=0) / 1e9

    @property
    def palette(self) -> np.ndarray | None:
        has_one = self.header.has_palette or self.is_preview
        return self._traits.palette if has_one and self._traits else None

    def holds(self, snapshot: Snapshot) -> bool:
        """Whether these are the page's own values, unedited."""
        if not self.is_preview and snapshot.plane.shape != self.shape:
            return False
        return self._traits is not None and self._traits.checksum == snapshot.checksum

    def resembles(self, snapshot: Snapshot) -> bool:
        """Whether it is this page, though perhaps filtered, converted or resized."""
        sketches = self._traits.sketches if self._traits else ()
        return any(show_one_field(each, snapshot.sketch) for each in sketches)

    def top_of(self, part: Snapshot) -> int | None:
        """The row at which an unedited part was cut out of this page, if it was."""
        if part.checksum not in self._tops:
            page = self._decoded()
            self._tops[part.checksum] = page and _top_of(part.plane, Snapshot(page[0]).plane)
        return self._tops[part.checksum]

    def stored(self) -> Stored | None:
        """A copy of the field's stored values and its palette."""
        stored = _last_field(self)
        return stored and (stored[0].copy(), stored[1])

    @cached_property
    def _traits(self) -> _Traits | None:
        if (page := self._decoded()) is None:
            return None
        values, palette = page
        snapshot = Snapshot(values, palette)
        sketches = (snapshot.sketch,) if palette is None else (snapshot.sketch, sketch(values))
        # Half floats keep those of a long sequence small.
        small = tuple((each / (np.abs(each).max() or 1)).astype(np.float16) for each in sketches)
        return _Traits(snapshot.checksum, small, palette)

    def _decoded(self) -> Stored | None:
        try:
            with open_image(self.path) as file:
                return file.decode_page(self.number) if file.layout == self.layout else None
        except PorosityError:
            return None


class LastMask:
    """Spares a preview the reading of one mask file at each change of an option."""

    def __init__(self) -> None:
        self._key: object = None

    def labels(self, path: Path, slice: int, slice_count: int | None) -> np.ndarray:
        if (key := (path, slice, slice_count, _version(str(path)))) != self._key:
            self._labels, self._key = read_labels(path, slice, slice_count), key
        return self._labels


def known_pages(path: Path) -> tuple[KnownPage, ...]:
    """Every page of a file; none if it is gone, or in a format that only ImageJ reads."""
    versions = tuple(map(_version, (str(path), *sidecar_names(path))))
    return _read_pages(path, versions) if versions[0] else ()


def _version(name: str) -> tuple[int, ...]:
    try:
        status = os.stat(name)  # noqa: PTH116
    except (OSError, ValueError):
        return ()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=1024)
def _read_pages(path: Path, versions: object) -> tuple[KnownPage, ...]:
    try:
        with open_image(path) as file:
            layout, described = file.layout, []
            for index in range(len(file.pages)):
                header = file.header(index)
                metadata = describe(path, header)
                described.append((replace(header, vendor_tags={}), metadata))
    except PorosityError:
        return ()
    indices = {number: index for index, pages in enumerate(layout.fields) for number in pages}
    pages = []
    for number in range(1, layout.count + 1):
        index = indices.get(layout.copies.get(number, number), 0)
        is_preview = number not in indices
        pages.append(KnownPage(path, layout, number, index + 1, is_preview, *described[index]))
    return tuple(pages)


@lru_cache(maxsize=1)
def _last_field(page: KnownPage) -> Stored | None:
    try:
        with open_image(page.path) as file:
            return file.decode(page.slice - 1) if file.layout == page.layout else None
    except PorosityError:
        return None


def _top_of(part: np.ndarray, whole: np.ndarray) -> int | None:
    (height, width), (rows, columns) = part.shape, whole.shape
    if height > rows or width > columns:
        return None
    # Each pixel along the part's diagonal rules out most of the places that are left.
    marks = np.linspace(0, np.array(part.shape) - 1, 24).astype(int)
    y, x = marks[len(marks) // 2]
    places = whole[y : y + rows - height + 1, x : x + columns - width + 1] == part[y, x]
    tops, lefts = np.nonzero(places)
    for y, x in marks:
        fits = whole[tops + y, lefts + x] == part[y, x]
        tops, lefts = tops[fits], lefts[fits]
    for top, left in zip(tops[:8], lefts[:8], strict=True):
        if np.array_equal(whole[top : top + height, left : left + width], part):
            return int(top)
    return None
