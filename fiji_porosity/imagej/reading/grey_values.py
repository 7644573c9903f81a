"""Grey values from what ImageJ holds, the same that reading the file would give."""

from dataclasses import replace
from typing import Any

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.specimen.grey import to_grey
from fiji_porosity.files.greys import greys_under_lut, is_inverting, stored_greys
from fiji_porosity.files.known_files import KnownPage, Snapshot
from fiji_porosity.imagej.bridge.pixels import lut_colours
from fiji_porosity.warnings import files as warn

_PLAIN = np.repeat(np.arange(256, dtype=np.uint8)[:, np.newaxis], 3, axis=1)


def greys_of(
    snapshot: Snapshot, image: Any, page: KnownPage | None, first_page: KnownPage | None
) -> Field:
    """`page` is the source of this slice, and `first_page` that of the stack's first."""
    if page and page.is_preview:
        is_whole = snapshot.plane.shape == page.shape and page.number in page.layout.copies
        if is_whole and page.holds(snapshot) and (stored := page.stored()):
            return stored_greys(*stored, page.header)
        field = greys_of(snapshot, image, None, None)
        return replace(field, warnings=(*field.warnings, warn.PREVIEW_PAGE()))
    if snapshot.values.ndim == 2:
        field = _under_lut(snapshot, image, page, first_page)
    else:
        pixels, annotations = to_grey(snapshot.values)
        field = Field(pixels, annotations=annotations)
    return _with_transparency(field, page) if page and page.header.has_alpha else field


def _under_lut(
    snapshot: Snapshot, image: Any, page: KnownPage | None, first_page: KnownPage | None
) -> Field:
    """A file's palette holds its grey values. A LUT that the user chose only colours them."""
    values = snapshot.values
    lut = _lut(image) if values.dtype == np.uint8 else None
    is_inverted = bool(image.isInvertedLut())
    if page and _is_display_of(page, lut, is_inverted):
        return stored_greys(values, lut if page.header.has_palette else None, page.header)
    # A sequence is shown with the LUT of its first file.
    is_first_files = first_page is not None and _is_display_of(first_page, lut, is_inverted)
    is_coloured = lut is not None and not is_inverted and bool(np.ptp(lut, axis=1).any())
    # Plain grey in place of an inverting palette is the user's word. SCIFIO drops any palette.
    is_dropped = page is not None and lut is None and not is_inverting(page.palette)
    if page and (is_first_files or is_coloured or is_dropped):
        if page.header.has_palette and page.holds(snapshot):
            return stored_greys(values, page.palette, page.header)
        if is_first_files and not page.header.has_palette:
            return stored_greys(values, None, page.header)
    return greys_under_lut(values, lut, is_inverted)


def _lut(image: Any) -> np.ndarray | None:
    """The 8-bit lookup table, or None if it is plain grey."""
    lut = image.getProcessor().getLut()
    colours = None if lut is None else lut_colours(lut)
    return None if colours is None or np.array_equal(colours, _PLAIN) else colours


def _is_display_of(page: KnownPage, lut: np.ndarray | None, is_inverted: bool) -> bool:
    """Whether ImageJ still shows the values as it did on opening this page."""
    if (palette := page.palette) is None:
        is_plain = lut is None or np.array_equal(lut, _PLAIN[::-1])
        return is_plain and is_inverted == page.header.is_white_zero
    shown = _PLAIN if lut is None else lut
    shared = min(len(palette), len(shown))
    return np.array_equal(palette[:shared, :3], shown[:shared])


def _with_transparency(shown: Field, page: KnownPage) -> Field:
    """ImageJ drops the alpha channel, or lays the image on white."""
    if (stored := page.stored()) is None:
        return shown
    values, palette = stored
    is_grey_png = values.shape[2:] == (2,) and page.path.suffix.lower() == ".png"
    warned = replace(shown, warnings=(*shown.warnings, *[warn.BRIGHTENED()] * is_grey_png))
    if values.shape[:2] != shown.pixels.shape or (palette is None and values.ndim != 3):
        return warned
    alpha = values[..., -1] if palette is None else palette[:, -1].take(values, mode="clip")
    opaque = alpha == alpha.max()
    read = stored_greys(values, palette, page.header)
    if is_grey_png:
        is_unedited = _is_brightened(read.pixels[opaque], shown.pixels[opaque])
    else:
        is_unedited = np.array_equal(read.pixels[opaque], shown.pixels[opaque])
    if is_unedited:
        return read
    blank = (alpha == 0) & ~opaque & ((shown.pixels == 255) | (shown.pixels == read.pixels))
    marks = blank if shown.annotations is None else blank | shown.annotations
    return replace(warned, annotations=marks if marks.any() else None)


def _is_brightened(stored: np.ndarray, shown: np.ndarray) -> bool:
    """Whether it is just what Java makes of a grey PNG: its greys taken as linear light."""
    light = stored / np.float32(np.iinfo(stored.dtype).max)
    encoded = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return bool((np.abs(255 * encoded - shown) <= 1).all())
