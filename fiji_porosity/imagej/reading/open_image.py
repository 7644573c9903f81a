"""An open image as fields: its current pixels, with what its source file still says of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.known_files import KnownPage, LastMask, Snapshot
from fiji_porosity.files.metadata import Metadata, stale_scale
from fiji_porosity.files.saved_selection import with_selection
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import grey_image, slice_pixels
from fiji_porosity.imagej.reading.file_info import as_java_text, as_line
from fiji_porosity.imagej.reading.grey_values import greys_of
from fiji_porosity.imagej.reading.scales import ShownScale
from fiji_porosity.imagej.reading.slices import fields_of
from fiji_porosity.imagej.reading.sources import Sources, remember_folder
from fiji_porosity.warnings import files as warn
from fiji_porosity.warnings.kind import without_repeats

_ORIGIN = "fiji_porosity.origin"


@dataclass(frozen=True)
class _Origin:
    """What our reader knew of a field, kept with the ImagePlus that was made from it."""

    field: Field
    path: Path


def image_of(field: Field, path: Path) -> Any:
    """An ImagePlus that measures exactly as the field does, for as long as it keeps its size."""
    image = grey_image(as_line(field.name), [field.pixels], field.pixel_size)
    java.attach(image, _ORIGIN, _Origin(field, path))
    # Enough for a duplicate to find the file. With the folder, File > Revert would open it anew.
    info = java.load("ij.io.FileInfo")()
    info.fileName = as_java_text(path.name)
    image.setFileInfo(info)
    remember_folder(path.absolute().parent)
    return image


class OpenImage:
    """The fields of an ImagePlus, each under the number of its slice.

    Pixels and scale are read afresh for every `field`. The files are not.
    """

    def __init__(self, image: Any) -> None:
        if image is None or image.getProcessor() is None:
            raise PorosityError(
                "No image is open: open a BSE image, or Analyze > Porosity > Open Demo BSE Image."
            )
        self.image = image
        self.title = str(image.getTitle())
        self.shape = image.getHeight(), image.getWidth()
        self._origin: _Origin | None = java.attached(image, _ORIGIN)
        self._sources = Sources(image)
        self._fields = fields_of(image, self._sources)
        self.slices = list(self._fields)
        self.mask_file = LastMask()

    @property
    def current_slice(self) -> int:
        shown = self.image.getCurrentSlice()
        return next(
            (first for first, every in self._fields.items() if shown in every), self.slices[0]
        )

    def slices_of(self, number: int) -> tuple[int, ...]:
        """The slices of the stack that show a field: its own, or one for each colour."""
        return self._fields[number]

    def name_of(self, number: int) -> str:
        """For the Image column: the title, or in a sequence the name of the slice's file."""
        if not self._is_named_by_files:
            return self.title
        page = self._sources.page(number)
        return page.path.name if page else self._sources.file_name(number) or self.title

    def slice_in_source(self, number: int) -> int:
        """For the Slice column: which field it is of the image that `name_of` names."""
        if self._origin:
            return self._origin.field.slice
        page = self._sources.page(number) if self._is_named_by_files else None
        return page.slice if page else self.slices.index(number) + 1

    def place_for_mask(self, number: int) -> tuple[int, int | None]:
        """Which slice of how many it is, to a mask file with one for each."""
        if self._origin:
            return self._origin.field.slice, self._origin.field.slice_count
        page = self._sources.page(number)
        if page and len(self.slices) == 1 < len(page.layout.fields):  # taken out of a stack
            is_known = page.holds(Snapshot(slice_pixels(self.image, number)))
        else:
            is_known = self._is_named_by_files
        if page and is_known:
            return page.slice, len(page.layout.fields)
        return self.slices.index(number) + 1, len(self.slices)

    def paths_of(self, number: int) -> list[Path]:
        """The names that a slice's mask may be named after, the likeliest first."""
        if self._origin:
            return [self._origin.path]
        page = self._sources.page(number)
        paths = [self._sources.own_path, Path(self.name_of(number)), page.path if page else None]
        if page and page.path.name == self.name_of(number):
            paths[1:] = [page.path]
        return list(dict.fromkeys(filter(None, paths)))

    def field(self, number: int) -> Field:
        planes = [slice_pixels(self.image, each) for each in self._fields[number][:3]]
        snapshot = Snapshot(np.dstack(planes) if len(planes) > 1 else planes[0])
        if self._origin and self._origin.field.pixels.shape == snapshot.plane.shape:
            return self._as_read(self._origin.field, snapshot)
        page = self._sources.page(number, snapshot)
        shown = ShownScale(self.image, self._sources, page, snapshot)
        # Flipping works in place, so the snapshot is compared with the file's first.
        metadata = page and self._metadata(page, snapshot, shown)
        field = greys_of(snapshot, self.image, page, self._sources.page(1))
        if page and metadata:
            field = metadata.applied_to(field)
            if self._is_named_by_files and page.shape == self.shape:
                field = with_selection(field, page.header.selection)
        warnings = without_repeats(
            (*field.warnings, *shown.warnings, *self._warnings(number, page))
        )
        name, slice = self.name_of(number), self.slice_in_source(number)
        field = replace(field, name=name, slice=slice, warnings=warnings)
        return field.with_scales(*shown.users(), *field.scales)

    @cached_property
    def _is_named_by_files(self) -> bool:
        """The duplicate of one slice has a title of its own, and a saved stack is one file."""
        sources = self._sources
        is_stack = self.image.getStackSize() > 1
        return sources.is_sequence and not sources.is_saved and (is_stack or sources.is_as_opened)

    def _as_read(self, read: Field, snapshot: Snapshot) -> Field:
        now = greys_of(snapshot, self.image, None, None)
        shown = ShownScale(self.image, self._sources, None, snapshot)
        warnings = without_repeats((*read.warnings, *now.warnings, *shown.warnings))
        field = replace(read, pixels=now.pixels, name=self.title, warnings=warnings)
        return field.with_scales(*shown.other_than(read.pixel_size), *read.scales)

    def _metadata(self, page: KnownPage, snapshot: Snapshot, shown: ShownScale) -> Metadata:
        """What still holds of the page's metadata."""
        metadata = page.metadata
        if page.shape != self.shape:
            return self._after_change_of_size(page, snapshot, shown)
        if metadata.scales and shown.may_be_resized:
            return _stale(metadata, "the image was enlarged in ImageJ")
        if metadata.may_be_stale or not metadata.data_bar or self._sources.is_as_opened:
            return metadata
        if page.holds(snapshot):
            return metadata
        # It may have been flipped, or its bar cleared. Neither changes the size of a pixel.
        checked = replace(metadata, may_be_stale=True).checked_against(snapshot.plane)
        return replace(checked, records=metadata.records, may_be_stale=False)

    def _after_change_of_size(
        self, page: KnownPage, snapshot: Snapshot, shown: ShownScale
    ) -> Metadata:
        (height, width), (rows, columns) = self.shape, page.shape
        metadata = replace(page.metadata, data_bar=None, shows_text=False)
        if page.is_preview:  # which has a warning of its own
            return replace(metadata, calibrations=(), records=())
        if (top := page.top_of(snapshot)) is not None:
            bar = page.metadata.data_bar
            overlap = bar and min(max(0, top + height - (rows - bar)), height - 1)
            return replace(metadata, data_bar=overlap, may_be_stale=False)
        if width == columns or not any(scale.width for scale in metadata.scales):
            return metadata
        looks_resized = abs(width / columns - 1) > 0.05 and page.resembles(snapshot)
        if shown.rules_out_a_resize and not looks_resized:
            return metadata
        reason = f"it describes {columns} x {rows} pixels and the image has {width} x {height}"
        return _stale(metadata, reason)

    def _warnings(self, number: int, page: KnownPage | None) -> list[str]:
        warnings: list[str] = []
        channels = self.image.getNChannels()
        if channels > 1 and len(self._fields[number]) == 1:
            warnings.append(warn.CHANNELS_AS_SLICES(count=channels))
        if page and self._sources.is_sequence and (first := self._sources.page(1)):
            kept = 8 if self.image.getBitDepth() == 24 else self.image.getBitDepth()
            if page.header.bits > max(kept, first.header.bits):
                warnings.append(warn.CONVERTED(bits=page.header.bits))
        if page and page.number == 1 and (page.layout.is_mixed or self._sources.is_as_opened):
            count, name = len(page.layout.fields), self._sources.file_name
            if count > 1 and sum(name(each) == name(number) for each in self.slices) == 1:
                warnings.append(warn.FIRST_SLICE(count=count))
        return warnings


def _stale(metadata: Metadata, reason: str) -> Metadata:
    scales = (stale_scale(reason),)
    return replace(metadata, calibrations=(), records=scales, data_bar=None, shows_text=False)
