"""The pixel size, voltage, data bar and warnings that a file's headers and sidecars give."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.pixel_size import UNKNOWN, Scale, chosen
from fiji_porosity.core.specimen.data_bar import find_data_bar
from fiji_porosity.files.image_file import Header
from fiji_porosity.files.units import plausible_pixel_size
from fiji_porosity.files.vendors import Evidence, Record, vendor_records
from fiji_porosity.warnings import files as warn

__all__ = ["Metadata", "describe", "stale_scale"]


@dataclass(frozen=True)
class Metadata:
    """What a file says about one of its fields.

    Attributes
    ----------
    calibrations, records
        The scales that a program set, and those that the microscope recorded.
    data_bar
        Rows of data bar, or None when the pixels must decide.
    warnings
        What the user should know about the file, apart from its scale and its greys.
    voltage
        Of the beam, in kV.
    shows_text, may_be_stale
        What `checked_against` needs to know.
    """

    calibrations: tuple[Scale, ...] = ()
    records: tuple[Scale, ...] = ()
    data_bar: int | None = None
    warnings: tuple[str, ...] = ()
    voltage: float | None = None
    shows_text: bool = False
    may_be_stale: bool = False

    @property
    def scales(self) -> tuple[Scale, ...]:
        return self.calibrations + self.records

    @property
    def pixel_size(self) -> float | None:
        """Width of a pixel in µm, or None when unknown."""
        return chosen(self.scales).width

    def applied_to(self, field: Field) -> Field:
        """A field of bare greys, with all that its file says of it."""
        checked = self.checked_against(field.pixels)
        warnings = checked.warnings + field.warnings
        field = replace(field, data_bar=checked.data_bar, voltage=self.voltage, warnings=warnings)
        return field.with_scales(*checked.scales)

    def checked_against(self, pixels: np.ndarray) -> "Metadata":
        """Settle what only the grey values can tell. The result's `data_bar` is never None."""
        if self.data_bar is None:
            found = find_data_bar(pixels)
            is_burnt_in = self.shows_text and not found
            return replace(self._warned(warn.BURNT_TEXT()) if is_burnt_in else self, data_bar=found)
        if not self.may_be_stale or not self.data_bar:
            return self
        found = find_data_bar(pixels)
        if not found:
            return self._warned(warn.BAR_NOT_SEEN(rows=self.data_bar))
        # Flat specimen above a bar can make it look taller, but never shorter.
        surplus = pixels[-found + 1 : -self.data_bar]
        is_flat = surplus.size and surplus.min() == surplus.max()
        if abs(found - self.data_bar) <= 3 or is_flat:
            return self
        stale = stale_scale(f"it gives a data bar of {self.data_bar} rows where {found} are seen")
        return replace(self, records=(stale,), data_bar=found)

    def _warned(self, *warnings: str) -> "Metadata":
        return replace(self, warnings=(*self.warnings, *warnings))


def describe(path: Path, header: Header) -> Metadata:
    """Combine a field's header with what the microscope recorded."""
    records = vendor_records(Evidence(path, header.width, header.height, header.vendor_tags))
    record = next(iter(records.values()), Record())
    scales = [scale for maker, each in records.items() for scale in _scales_of(maker, each)]
    warnings = header.warnings
    if record.secondary_detector:
        warnings += (warn.SECONDARY_ELECTRONS(detector=record.secondary_detector[:40]),)
    return Metadata(
        calibrations=header.calibrations,
        records=(*scales, header.resolution) if header.resolution else tuple(scales),
        data_bar=record.data_bar,
        warnings=warnings,
        voltage=next((each.voltage for each in records.values() if each.voltage), None),
        shows_text=record.shows_text,
        may_be_stale=record.may_be_stale,
    )


def stale_scale(reason: str) -> Scale:
    """Stands for a scale that was recorded before the image was resized."""
    return Scale(UNKNOWN, None, doubts=(warn.STALE_METADATA(reason=reason),))


def _scales_of(maker: str, record: Record) -> Iterator[Scale]:
    if width := plausible_pixel_size(record.pixel_width):
        yield Scale(maker, width, plausible_pixel_size(record.pixel_height), record.warnings)
    elif record.pixel_width:
        yield stale_scale(f"no SEM has pixels of {record.pixel_width:.4g} µm")
    elif record.warnings:
        yield Scale(UNKNOWN, None, doubts=record.warnings)
    if width := plausible_pixel_size(record.sidecar_width):
        yield Scale(f"{maker} sidecar", width)
