"""What a vendor's reader is given, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from fiji_porosity.core.specimen.data_bar import TALLEST_BAR
from fiji_porosity.files.sidecars import decode, sidecar_text
from fiji_porosity.warnings import files as warn


@dataclass(frozen=True)
class Evidence:
    """An image's path, its present size, and the bytes of its vendor tags by TIFF tag number."""

    path: Path
    width: int
    height: int
    tags: Mapping[int, bytes]

    def tag_text(self, code: int) -> str:
        """The text of a tag; empty if the file has no such tag."""
        return decode(self.tags[code]) if code in self.tags else ""

    @cached_property
    def txt_sidecar(self) -> str:
        """The text of `name.txt`, which both JEOL and Hitachi write."""
        return sidecar_text(self.path, ".txt")

    def possible_bar(self, rows: int | None) -> int | None:
        """The rows, unless a bar of this image cannot be so tall."""
        return rows if rows is not None and 0 <= rows <= TALLEST_BAR * self.height else None

    def has_scan(self, columns: int, rows: int) -> bool:
        """Whether this can be a scan of that size, with a data bar added or rows cut off."""
        return self.width == columns and self.height * (1 - TALLEST_BAR) <= rows


@dataclass(frozen=True)
class Record:
    """What the microscope recorded. None means unknown.

    Attributes
    ----------
    pixel_width, pixel_height
        In µm.
    sidecar_width
        What a sidecar gives as `pixel_width`, where a tag gives it too.
    voltage
        The beam's accelerating voltage, in kV. It holds even if the image was resized.
    data_bar
        Rows at the bottom.
    secondary_detector
        The detector's name, if it certainly collects secondary electrons.
    shows_text
        The image carries the microscope's text, in a bar or else over the specimen.
    may_be_stale
        The record names no image size, so only the height of the bar can reveal a resize.
    """

    pixel_width: float | None = None
    pixel_height: float | None = None
    sidecar_width: float | None = None
    voltage: float | None = None
    data_bar: int | None = None
    secondary_detector: str | None = None
    shows_text: bool = False
    may_be_stale: bool = False
    warnings: tuple[str, ...] = ()


def not_trusted(reason: str) -> Record:
    """The record of metadata that describes some other image, or this one before a resize."""
    return Record(warnings=(warn.STALE_METADATA(reason=reason),))


def other_size(evidence: Evidence, columns: int, rows: int) -> Record:
    """The record of metadata that names another image size."""
    return not_trusted(
        f"it describes {columns} x {rows} pixels and the image has "
        f"{evidence.width} x {evidence.height}"
    )


def after_cropping(record: Record, evidence: Evidence, columns: int, rows: int) -> Record:
    """What is left of a tag's record once the image is no longer the size of the scan.

    A resize keeps the proportions of the scan, with or without its bar. Only a smaller image of
    other proportions is taken for a crop, which leaves the pixel size as it was.
    """
    if evidence.has_scan(columns, rows):
        return record
    tallness = (evidence.height / evidence.width) / (rows / columns)
    if evidence.width >= columns or evidence.height > 1.2 * rows or 0.85 <= tallness <= 1.2:
        return other_size(evidence, columns, rows)
    warning = warn.CROPPED(columns=columns, rows=rows, width=evidence.width, height=evidence.height)
    return replace(record, data_bar=None, warnings=(warning,))
