"""Where the planes of a TIFF are. Usually each has a header of its own, but not always."""

import json
import math
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from tifffile import PHOTOMETRIC, PLANARCONFIG, TiffFile, TiffFileError, TiffPage

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.image_file import check_size, damaged
from fiji_porosity.files.likeness import are_one_exposure
from fiji_porosity.files.tiff_pixels import decode_samples

_METAMORPH_TAG = 33629  # it has an entry for each plane
_FEW_LABELS = 16


class Plane(NamedTuple):
    """All count from 0.

    Attributes
    ----------
    header, sub_header
        The place in the file's list of pages, and in that page's own list of SubIFDs.
    position
        Among the planes that share the header.
    sample
        For a slice that was saved as a colour.
    """

    header: int
    sub_header: int | None = None
    position: int = 0
    sample: int | None = None

    def page_in(self, file: TiffFile) -> TiffPage:
        page = file.pages[self.header].aspage()
        return page if self.sub_header is None else _sub_pages(page)[self.sub_header]


def planes_of(file: TiffFile, in_imagej_stack: int) -> list[Plane]:
    """Those in SubIFDs come last, so that the others are numbered as in ImageJ."""
    pages = [page.aspage() for page in file.pages]
    with_header = {page.dataoffsets[0] for page in pages if page.dataoffsets}
    ends = sorted({*(page.offset for page in pages), file.filehandle.size})
    planes: list[Plane] = []
    in_sub_pages: list[Plane] = []
    taken = range(0)
    for header, page in enumerate(pages):
        if page.dataoffsets and page.dataoffsets[0] in taken:
            continue
        stated = _stated_planes(page, in_imagej_stack if header == 0 else 1)
        starts = _starts_of_planes(page, *stated, ends)
        count = _depth(page)
        if not with_header.issuperset(starts):
            count, taken = len(starts), starts
        planes += [Plane(header, None, position) for position in range(count)]
        for number, sub in enumerate(_sub_pages(page)):
            if not (sub.is_mask or (sub.is_reduced and sub.size < page.size)):
                in_sub_pages += [Plane(header, number, position) for position in range(_depth(sub))]
    if _has_slices_as_colours(first := pages[0]):
        samples = {first.hash: range(first.samplesperpixel)}
        planes = [
            plane._replace(sample=sample)
            for plane in planes
            for sample in samples.get(pages[plane.header].hash, [None])
        ]
    return planes + in_sub_pages


def _starts_of_planes(page: TiffPage, stated: int, is_certain: bool, ends: list[int]) -> range:
    """Where a header's planes are, if they lie back to back before the next of `ends`."""
    if stated < 2 or not page.is_final or page.imagedepth > 1:
        return range(0)
    start = page.dataoffsets[0]
    end = next((end for end in ends if end > start), start)
    present = (end - start) // page.nbytes
    if present >= stated:
        return range(start, start + stated * page.nbytes, page.nbytes)
    # An editor that saves one slice of a stack may keep the description of the whole.
    is_one_slice = present < 2 and page.software not in ("", "tifffile.py")
    is_last = page.index == len(page.parent.pages) - 1
    if is_certain and is_last and not is_one_slice:
        raise damaged(f"it holds {present} of its {stated} slices")
    return range(0)


def _stated_planes(page: TiffPage, in_imagej_stack: int) -> tuple[int, bool]:
    """How many planes a header speaks for, and whether they must follow its own in the file."""
    if (tag := page.tags.get(_METAMORPH_TAG)) is not None:
        return tag.count, True
    if in_imagej_stack > 1:
        # ImageJ counts each colour of a 16-bit RGB image as an image.
        colours = page.samplesperpixel if page.bitspersample > 8 else 1
        return in_imagej_stack // colours, True
    array = _described_array(page)
    try:
        planes, rest = divmod(math.prod(map(int, array["shape"])), page.size)
    except (LookupError, TypeError, ValueError, ArithmeticError):
        return 1, False
    return 1 if rest else planes, array.get("truncated") is True


def _described_array(page: TiffPage) -> dict:
    """What tifffile, and every program that writes with it, says of the array that it saved."""
    text = page.shaped_description or ""
    if text.startswith("shape="):
        return {"shape": re.findall(r"\d+", text)}
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError):
        return {}


def _depth(page: TiffPage) -> int:
    if page.imagedepth > 1:
        check_size(page.imagewidth, page.imagelength * page.imagedepth)
    return max(1, page.imagedepth)


def _sub_pages(page: TiffPage) -> list[TiffPage]:
    pages = []
    for number, offset in enumerate(page.subifds or ()):
        if offset >= page.parent.filehandle.size:
            raise damaged("it ends before the last of its images")
        # A place may be empty, or an editor may have copied the tag without what it points to.
        if offset:
            with suppress(TiffFileError):
                page.parent.filehandle.seek(offset)
                pages.append(TiffPage(page.parent, (page.index, number)))
    return [each for each in pages if each.size]


def _has_slices_as_colours(page: TiffPage) -> bool:
    """Unless told otherwise, tifffile saves three or four slices as red, green, blue and alpha."""
    is_planar_rgb = (page.photometric, page.planarconfig) == (
        PHOTOMETRIC.RGB,
        PLANARCONFIG.SEPARATE,
    )
    array = _described_array(page) if is_planar_rgb and page.imagedepth == 1 else {}
    if not array or "S" in str(array.get("axes")):
        return False
    check_size(page.imagewidth, page.imagelength)
    try:
        red, green, blue = decode_samples(page)[:3]
    except (PorosityError, ValueError):
        return False  # its row will tell of the damage
    if len(np.unique(red[:: max(1, len(red) // 64)])) <= _FEW_LABELS:  # masks have no noise
        return not (np.array_equal(red, green) and np.array_equal(red, blue))
    return not (are_one_exposure(red, green) or are_one_exposure(red, blue))
