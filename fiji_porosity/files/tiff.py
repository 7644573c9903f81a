"""TIFF files: their fields, and what their tags say."""

import os
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import tifffile
from tifffile import PHOTOMETRIC, RESUNIT, TiffPage

from fiji_porosity.core.pixel_size import Scale
from fiji_porosity.errors import PorosityError
from fiji_porosity.files import vendors
from fiji_porosity.files.descriptions import PageSeries, Resolution, imagej_series, ome_series
from fiji_porosity.files.image_file import Header, Layout, check_size, damaged, decoding
from fiji_porosity.files.pages import Page, are_colours, layout_of, may_be_colours
from fiji_porosity.files.tiff_pixels import GREY, JPEG, decode_page, decode_samples, has_alpha
from fiji_porosity.files.tiff_planes import Plane, planes_of
from fiji_porosity.files.units import plausible_pixel_size
from fiji_porosity.warnings import files as warn

_ANALYSIS_TAG = 33560
_IMAGEJ_TAG = 50839
_LONGEST_TAG = 2**22  # bytes
_UNITS: dict[int, str] = {RESUNIT.INCH: "inch", RESUNIT.CENTIMETER: "cm"}

# A batch opens a file twice, and a large stack once for each slice. Finding the layout takes all
# the headers, and the pixels too where there are previews.
_known: dict[tuple[object, ...], tuple[list[Plane], Layout]] = {}
_MOST_KNOWN = 4096


class Tiff:
    """A TIFF of any number of pages."""

    def __init__(self, stream: BinaryIO, path: Path) -> None:
        self._file = tifffile.TiffFile(stream, is_lsm=False, is_ndpi=False, is_scanimage=False)
        self._check_list_of_pages()
        self._first = first = self._file.pages[0].aspage()
        check_size(first.imagewidth, first.imagelength)
        self._imagej = imagej_series(first.description, _resolution(first))

        status = os.fstat(stream.fileno())
        key = path.absolute(), status.st_size, status.st_mtime_ns, status.st_ctime_ns
        known = _known.get(key)
        in_stack = len(self._imagej.pages) if self._imagej else 1
        self._planes = known[0] if known else planes_of(self._file, in_stack)
        self._count = len(self._planes)
        self._ome = ome_series(first.description, path, self._count)
        self.layout = known[1] if known else self._find_layout()
        if not known and self._count > 1:
            if len(_known) >= _MOST_KNOWN:
                _known.clear()
            _known[key] = self._planes, self.layout
        self.pages = tuple(pages[0] for pages in self.layout.fields)

    def header(self, index: int) -> Header:
        """Describe a field without decoding it."""
        with decoding():
            number = self.pages[index]
            page = self._page(number)
            series = self._series_of(number, page)
            calibrations = (series.calibration if series else None, _analysis_calibration(page))
            resolution = _resolution(page)
            is_whole = self._planes[number - 1].sample is None
            is_like_first = page.shape == self._first.shape
            # A preview may come first, and hold the tags.
            tagged = [page, self._first] if is_like_first else [page]
            return Header(
                width=page.imagewidth,
                height=page.imagelength,
                vendor_tags=next(filter(None, map(self._vendor_tags, tagged)), {}),
                calibrations=tuple(filter(None, calibrations)),
                # ImageJ's is its calibration, and SCIFIO's is 1 µm where it knows none.
                resolution=None if self._imagej else resolution.scale(),
                nominal_size=resolution.nominal_size,
                has_bare_resolution=not self._imagej
                and page.tags.valueof("ResolutionUnit") == RESUNIT.NONE,
                bits=page.bitspersample,
                is_rgb=is_whole and page.photometric == PHOTOMETRIC.RGB,
                has_palette=page.photometric == PHOTOMETRIC.PALETTE,
                has_alpha=is_whole and has_alpha(page),
                # Some writers leave the tag out, and tifffile then reports white-is-zero.
                is_white_zero=page.tags.valueof("PhotometricInterpretation")
                == PHOTOMETRIC.MINISWHITE,
                is_by_imagej=self._imagej is not None and "8bitcolor=true" not in page.description,
                selection=self._imagej_extras().get("ROI", b"") if is_like_first else b"",
                is_lossy=page.compression in JPEG,
                warnings=tuple(self._warnings(index, page, series)),
            )

    def decode(self, index: int) -> tuple[np.ndarray, np.ndarray | None]:
        """A field's stored values with channels last, and their palette if they are indices."""
        pages = self.layout.fields[index]
        if len(pages) == 1:
            return self.decode_page(pages[0])
        with decoding():
            return np.dstack([self.decode_page(number)[0] for number in pages[:3]]), None

    def decode_page(self, number: int) -> tuple[np.ndarray, np.ndarray | None]:
        """The same for any page, counted from 1."""
        plane = self._planes[number - 1]
        with decoding():
            if plane.sample is not None:
                return decode_samples(self._page(number), plane.position)[plane.sample].copy(), None
            values, palette = decode_page(self._page(number), plane.position)
        if self._imagej and self._imagej.is_signed and values.dtype == np.uint16:
            values = np.bitwise_xor(values, 0x8000, out=values).view(np.int16)
        return values, palette

    def _check_list_of_pages(self) -> None:
        """tifffile ends the list quietly where a file was cut short, which would lose fields."""
        count = len(self._file.pages)
        if not count:
            raise damaged("it ends before its first image")
        self._file.filehandle.seek(self._file.pages.next_page_offset or 0)
        size = self._file.tiff.offsetsize
        if self._file.filehandle.read(size) != bytes(size):
            raise damaged(f"its list of pages breaks off at page {count}")

    def _find_layout(self) -> Layout:
        if self._count == 1:
            return Layout()
        numbers = range(1, self._count + 1)
        if self._imagej and self._imagej.pages == numbers:
            layout = Layout(self._count, tuple((number,) for number in numbers))
        else:
            pages = [_outline(plane.page_in(self._file), plane) for plane in self._planes]
            layout = layout_of(pages, self.decode_page)
        fields = {pages[0]: pages for pages in layout.fields}
        for colours in self._colour_sets():
            if all(number in fields for number in colours):
                for number in colours[1:]:
                    del fields[number]
                fields[colours[0]] = colours
        return replace(layout, fields=tuple(fields.values()))

    def _colour_sets(self) -> Iterator[tuple[int, ...]]:
        stated = self._imagej_extras().get("Labels", [])
        labels = stated if isinstance(stated, list) else [stated]
        for series in [self._imagej] if self._imagej else self._ome:
            if len(series.pages) > self._count:
                continue
            sets = [tuple(series.pages)] if may_be_colours(labels) else series.channel_sets()
            try:
                if sets and are_colours(sets[0], labels, lambda n: self.decode_page(n)[0]):
                    yield from sets
            except PorosityError:
                continue  # each page is a field, and its row will tell of the damage

    def _page(self, number: int) -> TiffPage:
        page = self._planes[number - 1].page_in(self._file)
        check_size(page.imagewidth, page.imagelength)
        return page

    def _series_of(self, number: int, page: TiffPage) -> PageSeries | None:
        if not self._imagej:
            series = next((each for each in self._ome if number in each.pages), None)
            if series and series.width in (None, page.imagewidth):
                return series
        # Files that were joined keep the description and the resolution of each.
        if own := imagej_series(page.description, _resolution(page)):
            return own
        if not self._imagej or page.imagewidth != self._first.imagewidth:
            return None
        if number not in self._imagej.pages:
            return imagej_series(self._first.description, _resolution(page))
        return self._imagej

    def _warnings(self, index: int, page: TiffPage, series: PageSeries | None) -> Iterator[str]:
        if series:
            yield from series.warnings
            is_one_channel = len(self.layout.fields[index]) == page.samplesperpixel == 1
            if series.channels > 1 and is_one_channel:
                yield warn.CHANNELS_AS_SLICES(count=series.channels)
        if page.photometric in GREY and page.samplesperpixel > 1 and not has_alpha(page):
            yield warn.FIRST_CHANNEL(count=page.samplesperpixel)
        if self._planes[self.pages[index] - 1].sample is not None:
            yield warn.COLOURS_AS_SLICES(count=page.samplesperpixel)
        stated = sum(each.planes for each in ([self._imagej] if self._imagej else self._ome))
        # One page with ImageJ's description is a slice that an editor saved by itself.
        if stated > self._count * page.samplesperpixel and (self._count > 1 or self._ome):
            yield warn.MISSING_SLICES(stated=stated, count=self._count)
        if page.tags.valueof("Orientation") in range(2, 9):
            yield warn.ORIENTATION()
        if self.layout.strays:
            yield warn.SMALL_PAGES(count=self.layout.strays)

    def _vendor_tags(self, page: TiffPage) -> dict[int, bytes]:
        """The raw bytes, since tifffile's own parsers fail on damaged tags."""
        found = {}
        for code in vendors.TAGS:
            if (tag := page.tags.get(code)) is not None:
                self._file.filehandle.seek(tag.valueoffset)
                found[code] = self._file.filehandle.read(min(tag.valuebytecount, _LONGEST_TAG))
        return found

    def _imagej_extras(self) -> dict[str, Any]:
        """Slice labels and the selection, among others."""
        extras = self._first.tags.valueof(_IMAGEJ_TAG)
        return extras if isinstance(extras, dict) else {}


def _outline(page: TiffPage, plane: Plane) -> Page:
    return Page(
        width=page.imagewidth,
        height=page.imagelength,
        bits=page.bitspersample,
        is_colour=plane.sample is None and page.photometric in (PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR),
        has_palette=page.photometric == PHOTOMETRIC.PALETTE,
        is_lossy=page.compression in JPEG,
        is_reduced=page.is_reduced,
        is_mask=page.is_mask,
    )


def _resolution(page: TiffPage) -> Resolution:
    def along(tag: str) -> float | None:
        value = page.tags.valueof(tag)
        is_fraction = isinstance(value, tuple) and len(value) == 2 and value[0]
        return value[1] / value[0] if is_fraction else None

    unit = page.tags.valueof("ResolutionUnit")
    name = _UNITS.get(unit, "") if isinstance(unit, int) else ""
    return Resolution(along("XResolution"), along("YResolution"), name)


def _analysis_calibration(page: TiffPage) -> Scale | None:
    if _ANALYSIS_TAG not in page.tags:
        return None
    try:
        values = page.tags[_ANALYSIS_TAG].value
        width, height = (plausible_pixel_size(values[f"pixelsize{a}"] * 1e6) for a in "xy")
    except (ValueError, LookupError, TypeError, ArithmeticError, struct.error):
        return None
    return Scale("analySIS", width, height) if width else None
