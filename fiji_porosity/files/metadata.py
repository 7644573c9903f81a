"""The pixel size, data bar and warnings that a file's headers and sidecars give."""

import math
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from fiji_porosity.core.specimen.data_bar import find_data_bar
from fiji_porosity.files.image_file import Header
from fiji_porosity.files.opening import open_image
from fiji_porosity.files.units import plausible_pixel_size
from fiji_porosity.files.vendors import Evidence, vendor_record
from fiji_porosity.files.vendors.record import not_trusted
from fiji_porosity.warnings import files as warn

__all__ = ["Metadata", "describe", "pixel_shape_warnings", "read_metadata"]


@dataclass(frozen=True)
class Metadata:
    """What a file says about one of its fields.

    Attributes
    ----------
    width, height
        In pixels, data bar included.
    pixel_size
        Width of a pixel in µm, or None when unknown.
    data_bar
        Rows of data bar, or None when the pixels must decide.
    warnings
        What the user should know about the file.
    inverted
        True when the stored values must be flipped for pores to be low.
    pages
        The numbers, from 1, of the file's pages that are fields.
    shows_text, may_be_stale, is_user_calibrated
        What `checked_against` needs to know.
    """

    width: int
    height: int
    pixel_size: float | None = None
    data_bar: int | None = None
    warnings: tuple[str, ...] = ()
    inverted: bool = False
    pages: tuple[int, ...] = (1,)
    shows_text: bool = False
    may_be_stale: bool = False
    is_user_calibrated: bool = False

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
        if self.is_user_calibrated:
            return replace(self, data_bar=found)
        stale = not_trusted(f"it gives a data bar of {self.data_bar} rows where {found} are seen")
        return replace(self._warned(*stale.warnings), pixel_size=None, data_bar=found)

    def _warned(self, *warnings: str) -> "Metadata":
        return replace(self, warnings=(*self.warnings, *warnings))


def read_metadata(path: str | PathLike[str]) -> Metadata:
    """Describe the first field of a file without decoding any pixels.

    Parameters
    ----------
    path
        A TIFF, PNG, JPEG or BMP file.

    Returns
    -------
    Metadata
        Damaged or absent metadata leaves values unknown. A caller that has the pixels should go
        on to `Metadata.checked_against`.

    Raises
    ------
    PorosityError
        When the file is not a readable image.
    """
    path = Path(path)
    with open_image(path) as file:
        return describe(path, file.header(0), file.pages)


def describe(path: Path, header: Header, pages: tuple[int, ...]) -> Metadata:
    """Combine a field's header with what the microscope recorded."""
    record = vendor_record(Evidence(path, header.width, header.height, header.vendor_tags))
    warnings = list(header.warnings)
    if header.calibration:
        across: float | None = header.calibration.width
        down = header.calibration.height
    else:
        across = plausible_pixel_size(record.pixel_width)
        down = plausible_pixel_size(record.pixel_height)
        warnings += record.warnings
    warnings += pixel_shape_warnings(across, down)
    if record.secondary_detector:
        warnings.append(warn.SECONDARY_ELECTRONS(detector=record.secondary_detector[:40]))
    return Metadata(
        width=header.width,
        height=header.height,
        pixel_size=across,
        data_bar=record.data_bar,
        warnings=tuple(warnings),
        inverted=header.inverted,
        pages=pages,
        shows_text=record.shows_text,
        may_be_stale=record.may_be_stale,
        is_user_calibrated=header.calibration is not None,
    )


def pixel_shape_warnings(across: float | None, down: float | None) -> tuple[str, ...]:
    """For a pixel of that width and height in µm."""
    if across is None or down is None or math.isclose(across, down, rel_tol=0.01):
        return ()
    return (warn.NOT_SQUARE(across=across, down=down),)
