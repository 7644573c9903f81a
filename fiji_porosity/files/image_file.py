"""What the reader of every file format provides."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from fiji_porosity.core.pixel_size import Scale
from fiji_porosity.errors import PorosityError

MAX_PIXELS = 2**31

# A page's values with channels last, and their palette if they are indices.
Stored = tuple[np.ndarray, np.ndarray | None]


@dataclass(frozen=True)
class Header:
    """What a file says about one field, short of its pixels.

    Attributes
    ----------
    vendor_tags
        The bytes of the microscope makers' tags, by TIFF tag number.
    calibrations
        As set in ImageJ, OME or analySIS, which come before the microscope's record.
    resolution
        The resolution tag, if it can be a calibration. It comes after the record.
    nominal_size
        µm a pixel by the resolution tag, even if that is only a printer's.
    has_bare_resolution
        The tag says that it has no unit. ImageJ shows that as a scale, which a user can remove.
    bits
        Of one channel.
    is_white_zero
        Low stored values are shown white.
    is_by_imagej
        ImageJ saved it, so a palette or white-is-zero is a LUT, which only changes the display.
    selection
        A selection as ImageJ encodes it.
    is_lossy
        The compression has changed the values.
    """

    width: int
    height: int
    vendor_tags: Mapping[int, bytes] = field(default_factory=dict)
    calibrations: tuple[Scale, ...] = ()
    resolution: Scale | None = None
    nominal_size: float | None = None
    has_bare_resolution: bool = False
    bits: int = 8
    is_rgb: bool = False
    has_palette: bool = False
    has_alpha: bool = False
    is_white_zero: bool = False
    is_by_imagej: bool = False
    selection: bytes = b""
    is_lossy: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def inverted(self) -> bool:
        """Whether high stored values are the low signal."""
        return self.is_white_zero and not self.is_by_imagej


@dataclass(frozen=True)
class Layout:
    """What a file's pages are. Pages count from 1.

    Attributes
    ----------
    fields
        Each field's page, or its red, green and blue pages.
    copies
        For a preview or a pyramid level, the page of the field that it repeats.
    strays
        How many thumbnails were left out that repeat no field.
    is_mixed
        The pages differ in size or type, so ImageJ opens only the first.
    """

    count: int = 1
    fields: tuple[tuple[int, ...], ...] = ((1,),)
    copies: Mapping[int, int] = field(default_factory=dict)
    strays: int = 0
    is_mixed: bool = False


class ImageReader(Protocol):
    """An open file. Its fields are indexed from 0."""

    @property
    def layout(self) -> Layout:
        """Which pages are fields."""

    @property
    def pages(self) -> tuple[int, ...]:
        """The numbers, from 1, of the pages that are fields."""

    def header(self, index: int) -> Header:
        """Describe a field without decoding it."""

    def decode(self, index: int) -> tuple[np.ndarray, np.ndarray | None]:
        """A field's stored values with channels last, and their palette if they are indices."""

    def decode_page(self, number: int) -> tuple[np.ndarray, np.ndarray | None]:
        """The same for any page, counted from 1."""


def check_size(width: int, height: int) -> None:
    """Refuse a size before any memory is set aside for it."""
    if width < 1 or height < 1:
        raise damaged("its header gives the image no size")
    if width * height > MAX_PIXELS:
        raise PorosityError(
            f"Too many pixels: the header claims {width} x {height}, and the limit is "
            f"{MAX_PIXELS:,} in one image. If the size is real, split the image into tiles."
        )


def damaged(cause: str) -> PorosityError:
    """The refusal of a file that cannot be decoded in full."""
    return PorosityError(
        f"Damaged or truncated file: {cause}. Copy it again from the microscope or from a backup."
    )


@contextmanager
def decoding() -> Iterator[None]:
    """Report a decoder's failure as damage. On bad bytes, decoders raise errors of every type."""
    try:
        yield
    except (PorosityError, MemoryError):
        raise
    except Exception as error:
        raise damaged(f"it cannot be decoded ({str(error)[:120]})") from error
