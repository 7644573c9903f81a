"""Which page of which file each slice of an open image came from.

ImageJ forgets the folder on Duplicate, and keeps only labels for a sequence. One name is often in
every sample's folder, so whatever is not certain is checked against the pixels.
"""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

from fiji_porosity.files.known_files import KnownPage, Snapshot, known_pages
from fiji_porosity.files.reading import IMAGE_SUFFIXES
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import slice_pixels
from fiji_porosity.imagej.reading.file_info import first_place, is_saved, name_in_scifio, place

# "name.tif", or "name.tif:3" for a page of a stack.
_LABEL = re.compile(rf"([^/\\]*?(?:{'|'.join(map(re.escape, IMAGE_SUFFIXES))}))(?::(.*))?", re.I)
_MOST_SEARCHED_FOR_A_PART = 8

_recent_folders: deque[Path] = deque(maxlen=32)


def remember_folder(folder: Path) -> None:
    """A duplicate may outlive its original."""
    if folder in _recent_folders:
        _recent_folders.remove(folder)
    _recent_folders.appendleft(folder)


class Sources:
    """The sources of one ImagePlus.

    Attributes
    ----------
    info
        ImageJ's FileInfo, or None.
    own_path
        The file that the image was opened from or last saved to.
    is_saved
        `info` describes the saving, and no longer the opening.
    is_sequence
        The slices may be of several files.
    """

    def __init__(self, image: Any) -> None:
        self._image = image
        self._count = int(image.getStackSize())
        self.info = info = image.getOriginalFileInfo()
        self.is_saved = is_saved(info)
        folder, name = place(info)
        self.own_path = folder / name if folder and name else None
        self._folder, self._name = first_place(image)
        self.is_sequence = not self._name
        self._found: dict[int, KnownPage | None] = {}
        if self._folder:
            remember_folder(self._folder)

    @property
    def is_as_opened(self) -> bool:
        """Whether the image is the one that ImageJ opened, unedited."""
        image = self._image
        if self._folder is None or self.is_saved or image.changes:
            return False
        # Turning it and enlarging its canvas do not count as changes to ImageJ.
        return (self.info.width, self.info.height) == (image.getWidth(), image.getHeight())

    @cached_property
    def is_by_scifio(self) -> bool:
        """ImageJ2's own reader opened it, which shows other scales than ImageJ's."""
        return bool(name_in_scifio(self._image))

    @cached_property
    def labels(self) -> list[str]:
        """The first line of each slice's label."""
        if self._count == 1:
            labels = [self._image.getProp("Slice_Label")]
        else:
            calls = [("getSliceLabel", number) for number in range(1, self._count + 1)]
            labels = java.call_all(self._image.getStack(), calls)
        return [str(label or "").partition("\n")[0] for label in labels]

    def file_name(self, number: int) -> str:
        """What ImageJ remembers of the name of a slice's file; empty if nothing."""
        if self._name:
            return self._name
        match = _LABEL.fullmatch(self.labels[number - 1]) or _LABEL.fullmatch(
            self._virtual_names[number - 1]
        )
        return match[1] if match else ""

    @cached_property
    def runs(self) -> list[range]:
        """The slices of each file."""
        numbers = range(1, self._count + 1)
        runs = (list(run) for _, run in groupby(numbers, self.file_name))
        return [range(run[0], run[-1] + 1) for run in runs]

    def named_pages(self, number: int) -> Sequence[KnownPage]:
        """The pages of the file of that name, where the folder is known."""
        name = self.file_name(number)
        return known_pages(self._folder / name) if self._folder and name else ()

    def page(self, number: int, snapshot: Snapshot | None = None) -> KnownPage | None:
        """`snapshot` is the slice, if it has been read already."""
        if number not in self._found:
            self._found[number] = None
            if self.info is not None or self.file_name(number):
                snapshot = snapshot or Snapshot(slice_pixels(self._image, number))
                self._found[number] = self._find(number, snapshot)
        return self._found[number]

    def _find(self, number: int, snapshot: Snapshot) -> KnownPage | None:
        named = self.named_pages(number)
        expected = self._expected(named, number)
        if named and self.is_as_opened and named[0].changed_at > _imagej_started_at():
            # A microscope may save its next image under the name of the one that is open.
            expected = expected and _best([expected], snapshot)
            if expected:
                return expected
        elif named and not self.is_sequence and _are_alike(named):
            return expected or named[0]
        files = [named]
        if not self._folder and (name := self.file_name(number)):
            files = [known_pages(folder / name) for folder in self._nearby_folders]
        likely = [self._expected(pages, number) for pages in files]
        ordered = sorted(
            (page for pages in files for page in pages),
            key=lambda page: (page not in likely, abs(page.number - number)),
        )
        found = _best(ordered, snapshot) or _cut_from(ordered, snapshot)
        if found is None and self.is_sequence and self.info is not None:
            # A file's own slice label takes the place of its name.
            found = _best(self._all_pages, snapshot)
        saved = known_pages(self.own_path) if self.is_saved and self.own_path else ()
        return found or expected or self._expected(saved, number)

    def _expected(self, pages: Sequence[KnownPage], number: int) -> KnownPage | None:
        """The page that a slice is, going by its place in the stack."""
        if len(pages) <= 1:
            return pages[0] if pages else None
        run = next(run for run in self.runs if number in run)
        if len(run) in (len(pages), 3 * len(pages)):  # 16-bit RGB has a slice for each colour
            return pages[run.index(number) * len(pages) // len(run)]
        stated = self.labels[number - 1].rpartition(":")[2] if self.is_sequence else None
        return next((page for page in pages if str(page.number) == stated), None)

    @cached_property
    def _virtual_names(self) -> list[str]:
        """A virtual sequence of files with several pages has no labels."""
        if (
            self._count == 1
            or not self._folder
            or not (stack := self._image.getStack()).isVirtual()
        ):
            return [""] * self._count
        calls = [("getFileName", number) for number in range(1, self._count + 1)]
        return [str(name or "") for name in java.call_all(stack, calls)]

    @cached_property
    def _nearby_folders(self) -> list[Path]:
        images = map(java.WindowManager.getImage, java.WindowManager.getIDList() or ())
        folders = [first_place(each)[0] for each in images if each]
        last = java.load("ij.io.OpenDialog").getLastDirectory()
        folders += [Path(str(last)) if last else None, *_recent_folders]
        return list(dict.fromkeys(filter(None, folders)))

    @cached_property
    def _all_pages(self) -> list[KnownPage]:
        shape = self._image.getHeight(), self._image.getWidth()
        folders = [self._folder] if self._folder else self._nearby_folders[:2]
        pages = (
            page for each in folders for path in _images_in(each) for page in known_pages(path)
        )
        return [page for page in pages if page.shape == shape]


@cache
def _imagej_started_at() -> float:
    runtime = java.load("java.lang.management.ManagementFactory").getRuntimeMXBean()
    return int(runtime.getStartTime()) / 1000


def _images_in(folder: Path) -> Iterator[Path]:
    try:
        yield from sorted(p for p in folder.iterdir() if p.suffix.lower() in IMAGE_SUFFIXES)
    except OSError:
        return


def _are_alike(pages: Sequence[KnownPage]) -> bool:
    """Whether it makes no difference which of the pages a slice is."""
    first = pages[0]
    return not any(page.is_preview or page.metadata != first.metadata for page in pages)


def _best(pages: Sequence[KnownPage], snapshot: Snapshot) -> KnownPage | None:
    exact = next((page for page in pages if page.holds(snapshot)), None)
    return exact or next((page for page in pages if page.resembles(snapshot)), None)


def _cut_from(pages: Sequence[KnownPage], snapshot: Snapshot) -> KnownPage | None:
    larger = [page for page in pages if page.shape != snapshot.plane.shape]
    searched = larger[:_MOST_SEARCHED_FOR_A_PART]
    return next((page for page in searched if page.top_of(snapshot) is not None), None)
