"""Files of several pages, of which some are fields and some only repeat one."""

from functools import partial

import numpy as np
import tifffile
from PIL import Image

from tests.scale_forms import analysis_tag, fill_in_analysis


def reduced(pixels, factor):
    height, width = pixels.shape
    size = round(width / factor), round(height / factor)
    return np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.BOX))


def as_rgb(pixels):
    return np.dstack([pixels] * 3)


def deepened(pixels):
    return pixels.astype(np.uint16) * 16


def save_pages(path, *pages):
    """Each page is its pixels, or its pixels and the options to write them with."""
    with tifffile.TiffWriter(path, ome=False) as file:
        for page in pages:
            pixels, options = page if isinstance(page, tuple) else (page, {})
            file.write(pixels, metadata=None, **options)


def _stack(path, fields, **options):
    tifffile.imwrite(path, np.stack(fields), photometric="minisblack", **options)
    return fields


def _rgb_stack(path, fields, convert=np.asarray):
    fields = [convert(pixels) for pixels in fields]
    save_pages(path, *map(as_rgb, fields))
    return fields


def _signals(path, fields, **options):
    """Three detectors' images of one field, or slices that a program calls channels."""
    return _stack(path, fields, metadata={"axes": "CYX"}, **options)


def _colours(path, fields, count, axes="ZCYX", labels=None, **options):
    """Grey fields, each as a red, a green and a blue plane."""
    planes = np.stack([[pixels] * 3 for pixels in fields[:count]])
    metadata = {"axes": axes} | ({"Labels": labels} if labels else {})
    planes = planes.swapaxes(0, 1) if axes == "CZYX" else planes
    tifffile.imwrite(path, planes, photometric="minisblack", metadata=metadata, **options)
    return fields[:count]


def _unlabelled_colours(path, fields):
    save_pages(path, *[fields[0]] * 3)
    return fields[:1]


def _ome_of_three_scales(path, fields):
    with tifffile.TiffWriter(path, ome=True) as file:
        for pixels, size in zip(fields, (0.5, 0.1, None), strict=True):
            sizes = {"PhysicalSizeX": size, "PhysicalSizeY": size} if size else {}
            file.write(pixels, metadata={"axes": "YX"} | sizes)
    return fields


def _tags_of_three_scales(path, fields):
    tags = [{"resolution": (dots, dots), "resolutionunit": 3} for dots in (2e4, 1e5, 4e4)]
    save_pages(path, *zip(fields, tags, strict=True))
    return fields


def _pyramid(path, fields, **options):
    save_pages(path, fields[0], *((reduced(fields[0], n), options) for n in (1.5, 2, 4, 8)))
    return fields[:1]


def _pyramid_in_subifds(path, fields):
    with tifffile.TiffWriter(path, ome=True) as file:
        file.write(fields[0], subifds=2)
        for factor in (2, 4):
            file.write(reduced(fields[0], factor), subfiletype=1)
    return fields[:1]


def _preview_after(path, fields, preview):
    save_pages(path, fields[0], preview(fields[0]))
    return fields[:1]


def _preview_before(path, fields, preview):
    save_pages(path, preview(fields[0]), (deepened(fields[0]), {"extratags": [analysis_tag()]}))
    fill_in_analysis(path, page=1)
    return [deepened(fields[0])]


def _marked_copies(path, fields):
    save_pages(path, *(page for each in fields for page in (each, (each, {"subfiletype": 1}))))
    return fields


def _pyramids(path, fields):
    save_pages(path, *(reduced(pixels, factor) for pixels in fields for factor in (1, 2, 4)))
    return fields


def _unlike_fields(path, fields, change):
    fields = [fields[0], *map(change, fields[1:])]
    save_pages(path, *fields)
    return fields


_IMAGEJ = {"imagej": True, "metadata": {"axes": "ZYX"}}

# File name: a function of (path, three 8-bit fields) that writes the file and returns its fields.
PAGE_FORMS = {
    "pages.tif": _stack,
    "compressed pages.tif": partial(_stack, compression="zlib"),
    "ImageJ stack.tif": partial(_stack, **_IMAGEJ),
    "one header.tif": partial(_stack, truncate=True, byteorder=">", **_IMAGEJ),
    "OME stack.ome.tif": partial(_stack, ome=True, metadata={"axes": "ZYX", "PhysicalSizeX": 2}),
    "three scales.ome.tif": _ome_of_three_scales,
    "three scales.tif": _tags_of_three_scales,
    "RGB pages.tif": _rgb_stack,
    "16-bit RGB pages.tif": partial(_rgb_stack, convert=deepened),
    "signals.tif": partial(_signals, imagej=True),
    "signals.ome.tif": partial(_signals, ome=True),
    "RGB stack.tif": partial(_colours, count=1, labels=["Red", "Green", "Blue"], imagej=True),
    "composite.tif": partial(_colours, count=1, imagej=True),
    "composite stack.tif": partial(_colours, count=3, imagej=True),
    "colours.ome.tif": partial(_colours, count=2, ome=True),
    "colours last.ome.tif": partial(_colours, count=2, axes="CZYX", ome=True),
    "colours as pages.tif": _unlabelled_colours,
    "pyramid.tif": _pyramid,
    "marked pyramid.tif": partial(_pyramid, subfiletype=1),
    "pyramid.ome.tif": _pyramid_in_subifds,
    "RGB preview after.tif": partial(_preview_after, preview=as_rgb),
    "RGB preview before.tif": partial(_preview_before, preview=as_rgb),
    "8-bit preview before.tif": partial(_preview_before, preview=np.asarray),
    "thumbnail before.tif": partial(_preview_before, preview=lambda p: as_rgb(reduced(p, 4))),
    "marked copies.tif": _marked_copies,
    "pyramids.tif": _pyramids,
    "smaller fields.tif": partial(_unlike_fields, change=lambda pixels: pixels[:200, :256]),
    "deeper fields.tif": partial(_unlike_fields, change=deepened),
}
# ImageJ opens only the first page where pages differ in size or type.
ONE_FIELD_IN_IMAGEJ = ("pyramids.tif", "smaller fields.tif", "deeper fields.tif")
