"""TIFF files: which pages are fields, what their tags say, and their pixels."""

import math
import struct
from typing import BinaryIO

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, TiffPage

from fiji_porosity.errors import PorosityError
from fiji_porosity.files import vendors
from fiji_porosity.files.descriptions import Series, imagej_series, ome_series
from fiji_porosity.files.image_file import Calibration, Header, check_size, damaged, decoding
from fiji_porosity.files.units import plausible_pixel_size
from fiji_porosity.warnings import files as warn

_ANALYSIS_TAG = 33560
_LONGEST_TAG = 2**22  # bytes
_READ_AHEAD = 2**24  # bytes of compressed pixels held at once
_JPEG = (COMPRESSION.OJPEG, COMPRESSION.JPEG, COMPRESSION.ALT_JPEG, COMPRESSION.JPEG_LOSSY)
_GREY = (PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.MINISBLACK)


class Tiff:
    """A TIFF of any number of pages."""

    def __init__(self, stream: BinaryIO) -> None:
        self._file = tifffile.TiffFile(stream, is_lsm=False, is_ndpi=False, is_scanimage=False)
        count = self._count_pages()
        self._first = self._file.pages[0].aspage()
        check_size(self._first.imagewidth, self._first.imagelength)
        self._imagej = imagej_series(self._first.description, _resolution(self._first))
        self._series = [self._imagej] if self._imagej else ome_series(self._first.description)

        # Above 4 GB, ImageJ writes one header and then all the planes back to back.
        planes = self._planes_after_one_header() if count == 1 else 1
        self._has_one_header = planes > 1
        if count == 1 or (self._imagej and self._imagej.planes == count):
            self.pages = tuple(range(1, max(count, planes) + 1))
        else:
            self.pages = _fields_among([page.aspage() for page in self._file.pages])

    def header(self, index: int) -> Header:
        """Describe a field without decoding it."""
        with decoding():
            page = self._page(index)
            series = self._series_of(self.pages[index], page.imagewidth)
            # Some writers leave the tag out, and tifffile then reports white-is-zero.
            is_white_zero = page.tags.valueof("PhotometricInterpretation") == PHOTOMETRIC.MINISWHITE
            warnings = []
            if is_white_zero:
                warnings.append(
                    warn.SAVED_INVERTING_LUT() if self._imagej else warn.WHITE_IS_ZERO()
                )
            if series and series.channels > 1:
                treatment = "each is measured as a slice of its own"
                warnings.append(warn.SEVERAL_CHANNELS(count=series.channels, treatment=treatment))
            if page.photometric in _GREY and page.samplesperpixel > 1 and not _has_alpha(page):
                count, treatment = page.samplesperpixel, "only the first is measured"
                warnings.append(warn.SEVERAL_CHANNELS(count=count, treatment=treatment))
            is_like_first = page.shape == self._first.shape
            tags = self._vendor_tags(page)
            return Header(
                width=page.imagewidth,
                height=page.imagelength,
                vendor_tags=tags or (self._vendor_tags(self._first) if is_like_first else {}),
                calibration=(series and series.calibration) or _analysis_calibration(page),
                inverted=is_white_zero and not self._imagej,
                is_lossy=page.compression in _JPEG,
                warnings=tuple(warnings),
            )

    def decode(self, index: int) -> tuple[np.ndarray, np.ndarray | None]:
        """A field's stored values with channels last, and their palette if they are indices."""
        with decoding():
            page = self._page(index)
            self._check_decodable(page)
            if self._has_one_header:
                self._file.filehandle.seek(page.dataoffsets[0] + index * page.nbytes)
                stored_type = np.dtype(page.dtype).newbyteorder(self._file.byteorder)
                pixels = self._file.filehandle.read_array(stored_type, page.size)
                pixels = pixels.reshape(page.shape)
            else:
                pixels = page.asarray(buffersize=_READ_AHEAD)
            if "S" in page.axes:
                channels = (1 if page.photometric in _GREY else 3) + _has_alpha(page)
                pixels = np.moveaxis(pixels, page.axes.index("S"), -1)[..., :channels]
            return pixels, _palette(page)

    def _count_pages(self) -> int:
        """tifffile ends the list quietly where a file was cut short, which would lose fields."""
        count = len(self._file.pages)
        if not count:
            raise damaged("it ends before its first image")
        self._file.filehandle.seek(self._file.pages.next_page_offset or 0)
        size = self._file.tiff.offsetsize
        if self._file.filehandle.read(size) != bytes(size):
            raise damaged(f"its list of pages breaks off at page {count}")
        return count

    def _planes_after_one_header(self) -> int:
        page = self._first
        if not self._imagej or self._imagej.planes == 1 or not page.is_final:
            return 1
        present = (self._file.filehandle.size - page.dataoffsets[0]) // page.nbytes
        if present >= self._imagej.planes:
            return self._imagej.planes
        # An editor that saves one slice of a stack may keep the description of the whole.
        if present < 2 and page.software not in ("", "tifffile.py"):
            return 1
        raise damaged(f"it holds {present} of its {self._imagej.planes} slices")

    def _page(self, index: int) -> TiffPage:
        page = self._first if self._has_one_header else self._file.pages[self.pages[index] - 1]
        page = page.aspage()
        check_size(page.imagewidth, page.imagelength * page.imagedepth)
        return page

    def _series_of(self, page_number: int, width: int) -> Series | None:
        if self._imagej:
            return self._imagej if width == self._first.imagewidth else None
        for series in self._series:
            if page_number <= series.planes:
                return series if series.width in (None, width) else None
            page_number -= series.planes
        return None

    def _vendor_tags(self, page: TiffPage) -> dict[int, bytes]:
        """The raw bytes, since tifffile's own parsers fail on damaged tags."""
        found = {}
        for code in vendors.TAGS:
            if (tag := page.tags.get(code)) is not None:
                self._file.filehandle.seek(tag.valueoffset)
                found[code] = self._file.filehandle.read(min(tag.valuebytecount, _LONGEST_TAG))
        return found

    def _check_decodable(self, page: TiffPage) -> None:
        is_jpeg_colour = page.photometric == PHOTOMETRIC.YCBCR and page.compression in _JPEG
        is_known = page.photometric in (*_GREY, PHOTOMETRIC.RGB, PHOTOMETRIC.PALETTE)
        if not is_known and not is_jpeg_colour:
            raise PorosityError(
                "Colour picture: it is stored as CMYK, Lab or another colour model. "
                "Use the grey image that the microscope saved."
            )
        if page.dtype is None or page.compression not in tifffile.TIFF.DECOMPRESSORS:
            raise PorosityError(
                "Unsupported TIFF: its compression or number format is unknown. "
                "Export the image again without compression."
            )
        # tifffile fills missing strips with zeros, which would be counted as pores.
        offsets, lengths = page.dataoffsets, page.databytecounts
        if min(len(offsets), len(lengths)) < math.prod(page.chunked) or 0 in (*offsets, *lengths):
            raise damaged("part of the image is missing")
        end = max(offset + length for offset, length in zip(offsets, lengths, strict=False))
        if page.is_final and len(offsets) == 1:  # the length of a single strip is often wrong
            end = offsets[0] + page.nbytes
        if end > self._file.filehandle.size:
            raise damaged(f"it has {self._file.filehandle.size:,} of at least {end:,} bytes")


def _fields_among(pages: list[TiffPage]) -> tuple[int, ...]:
    """Leave out thumbnails, which are either marked as such or small beside another page."""
    sides = {number: max(page.imagewidth, page.imagelength) for number, page in enumerate(pages, 1)}
    longest = max(sides.values())
    largest_thumbnail = max(min(longest // 2, 256), min(longest // 4, 512))
    large = [number for number, side in sides.items() if side > largest_thumbnail]
    unmarked = [n for n in large if not (pages[n - 1].is_reduced or pages[n - 1].is_mask)]
    return tuple(unmarked or large or [1])


def _has_alpha(page: TiffPage) -> bool:
    return bool(page.extrasamples) and page.extrasamples[0] != EXTRASAMPLE.UNSPECIFIED


def _resolution(page: TiffPage) -> tuple[float, float]:
    """Pixels per unit along x and y; 0 where the tag is absent or damaged."""

    def along(tag: str) -> float:
        value = page.tags.valueof(tag)
        is_fraction = isinstance(value, tuple) and len(value) == 2 and value[1]
        return value[0] / value[1] if is_fraction else 0

    return along("XResolution"), along("YResolution")


def _analysis_calibration(page: TiffPage) -> Calibration | None:
    if _ANALYSIS_TAG not in page.tags:
        return None
    try:
        values = page.tags[_ANALYSIS_TAG].value
        width, height = (plausible_pixel_size(values[f"pixelsize{a}"] * 1e6) for a in "xy")
    except (ValueError, LookupError, TypeError, ArithmeticError, struct.error):
        return None
    return Calibration(width, height) if width else None


def _palette(page: TiffPage) -> np.ndarray | None:
    if page.photometric != PHOTOMETRIC.PALETTE:
        return None
    colours = page.colormap
    if colours is None or colours.ndim != 2:
        raise damaged("its palette is missing")
    if page.bitspersample > 8 and colours.shape[1] <= 256:  # ImageJ's LUT, for display only
        return None
    # The standard asks for 16 bits a colour, but some writers store 8.
    return (colours >> 8 if colours.max() > 255 else colours).T.astype(np.uint8)
