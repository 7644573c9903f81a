"""One field in every form in which it may arrive, and data bars to put under it."""

from functools import partial

import imagecodecs
import numpy as np
import tifffile
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

from benchmarks.disturbances import as_jpeg

BAR_STYLES = {  # background, ink, frame
    "black": (0, 255, None),
    "white": (255, 0, None),
    "grey": (96, 255, None),
    "framed black": (0, 255, 255),
    "framed white": (255, 0, 0),
    "dense": (0, 255, None),
}
GREYS = np.repeat(np.arange(256, dtype=np.uint8)[:, np.newaxis], 3, axis=1)
FIRE = np.clip(3 * np.arange(256)[:, np.newaxis] - [0, 255, 510], 0, 255).astype(np.uint8)


def specimen(height=240, width=320, seed=0):
    """An 8-bit field with dark pores, grey hydrates, bright grains and noise."""
    rng = np.random.default_rng(seed)
    relief = ndimage.gaussian_filter(rng.normal(size=(height, width)), 3)
    phases = np.array([35.0, 125.0, 205.0])[np.digitize(relief / relief.std(), [-1.3, 1.1])]
    grey = ndimage.gaussian_filter(phases, 1.2) + rng.normal(0, 9, phases.shape)
    return np.clip(np.rint(grey), 0, 255).astype(np.uint8)


def drawn_bar(rows, width, style="black"):
    """An 8-bit data bar with text and a scale bar, in one of BAR_STYLES."""
    background, ink, frame = BAR_STYLES[style]
    bar = Image.new("L", (width, rows), background)
    draw = ImageDraw.Draw(bar)
    size = max(6, min(rows // 3, 24))
    font = ImageFont.load_default(size)
    if style == "dense":
        for top in range(0, rows - size, size):
            draw.text((2, top), "WD10.4mm#HV15.0kV#BSE@800x" * (width // 60), ink, font)
    else:
        draw.text((8, rows // 2), "15.0 kV   BSE   WD 10.4 mm", ink, font, anchor="lm")
        draw.rectangle((width * 3 // 4, rows // 2 - 1, width * 9 // 10, rows // 2 + 1), ink)
    if frame is not None:
        draw.rectangle((0, 0, width - 1, rows - 1), outline=frame, width=1 + (rows > 40))
    return np.array(bar)


def with_bar(pixels, rows=30, style="black"):
    """The field with a data bar appended."""
    return np.vstack([pixels, drawn_bar(rows, pixels.shape[1], style)])


def painted_over(pixels, bar, rows_short=0):
    """The field with a bar painted over it, which may stop short of the bottom."""
    painted = pixels.copy()
    end = len(pixels) - rows_short
    painted[end - len(bar) : end] = bar
    return painted


def through_jpeg(pixels, quality=85):
    """The pixels after saving as JPEG."""
    return as_jpeg(pixels, quality)


def save_with_palette(path, indices, palette, **options):
    """Write indices and their (n, 3) palette in the format that the suffix names."""
    image = Image.fromarray(indices)
    image.putpalette(palette.tobytes())
    image.save(path, **options)


def save_with_tags(path, pixels, tags, **options):
    """Write a TIFF that holds the given {tag number: bytes}."""
    extra = [(code, "B", len(value), value, True) for code, value in tags.items()]
    tifffile.imwrite(path, pixels, extratags=extra, metadata=None, **options)


def _picture(mode, path, pixels):
    Image.fromarray(pixels).convert(mode).save(path)
    return pixels


def _tiff(path, pixels, convert=np.asarray, **options):
    tifffile.imwrite(path, convert(pixels), **options)
    return convert(pixels)


def _shuffled_palette(path, pixels):
    order = np.random.default_rng(1).permutation(256).astype(np.uint8)
    save_with_palette(path, np.argsort(order).astype(np.uint8)[pixels], GREYS[order])
    return pixels


def _false_colour(path, pixels):
    save_with_palette(path, pixels, FIRE)
    return pixels


def _planar_rgb(path, pixels):
    tifffile.imwrite(path, np.stack([pixels] * 3), photometric="rgb", planarconfig="separate")
    return pixels


def _rgb_16_bit(path, pixels):
    rgb = np.dstack([_16_bit(pixels)] * 3)
    (tifffile.imwrite if path.suffix == ".tif" else imagecodecs.imwrite)(path, rgb)
    return _16_bit(pixels)


def _without_strip_lengths(path, pixels, **options):
    tifffile.imwrite(path, pixels, **options)
    with tifffile.TiffFile(path, mode="r+b") as file:
        lengths = file.pages[0].tags["StripByteCounts"]
        lengths.overwrite([0] * lengths.count)
    return pixels


def _white_is_zero(path, pixels, convert=np.asarray):
    tifffile.imwrite(path, ~convert(pixels), photometric="miniswhite")
    return convert(pixels)


def _inverting_palette(path, pixels):
    save_with_palette(path, ~pixels, GREYS[::-1])
    return pixels


def _inverting_lut(path, pixels):
    tifffile.imwrite(path, pixels, imagej=True, colormap=GREYS[::-1].T.astype(np.uint16) * 256)
    return pixels


def _shown_turned(path, pixels):
    exif = Image.Exif()
    exif[274] = 3
    Image.fromarray(pixels).save(path, exif=exif)
    return pixels


def _png_16_bit(path, pixels):
    Image.fromarray(_16_bit(pixels)).save(path)
    return _16_bit(pixels)


def _16_bit(pixels):
    return pixels.astype(np.uint16) * 257


# File name: a function of (path, 8-bit pixels) that writes the file and returns the grey values
# that a reader must find in it. None of these forms deserves a warning.
FORMS = {
    **{
        f"{mode}.{suffix}": partial(_picture, mode)
        for suffix in ("tif", "png")
        for mode in ("L", "LA", "P", "RGB", "RGBA")
    },
    **{f"{mode}.bmp": partial(_picture, mode) for mode in ("L", "P", "RGB", "RGBA")},
    **{f"shuffled palette.{suffix}": _shuffled_palette for suffix in ("tif", "png", "bmp")},
    **{f"false colour.{suffix}": _false_colour for suffix in ("tif", "png")},
    "planar RGB.tif": _planar_rgb,
    "12-bit.tif": partial(_tiff, convert=lambda pixels: pixels.astype(np.uint16) * 16),
    "16-bit.tif": partial(_tiff, convert=_16_bit),
    "16-bit.png": _png_16_bit,
    **{f"16-bit RGB.{suffix}": _rgb_16_bit for suffix in ("tif", "png")},
    "16-bit big-endian.tif": partial(_tiff, convert=lambda p: _16_bit(p) // 3, byteorder=">"),
    "signed.tif": partial(_tiff, convert=lambda pixels: (pixels.astype(np.int16) - 128) * 100),
    "float.tif": partial(_tiff, convert=lambda pixels: pixels / np.float32(255)),
    "float big-endian.tif": partial(_tiff, convert=lambda p: p / np.float32(255), byteorder=">"),
    "LZW.tif": partial(_tiff, compression="lzw"),
    "LZW predictor.tif": partial(_tiff, convert=_16_bit, compression="lzw", predictor=True),
    "deflate.tif": partial(_tiff, compression="zlib"),
    "PackBits.tif": partial(_tiff, compression="packbits"),
    "one strip of length 0.tif": partial(_without_strip_lengths, rowsperstrip=9999),
    "strips of length 0.tif": partial(_without_strip_lengths, rowsperstrip=16),
    "BigTIFF.tif": partial(_tiff, bigtiff=True),
    "tiled.tif": partial(_tiff, tile=(64, 64)),
    "ImageJ.tif": partial(_tiff, imagej=True),
    "OME.ome.tif": partial(_tiff, ome=True),
    "próbka [1].v2.TIF": _tiff,
}
# The same, each with the warning that it deserves.
ODD_FORMS = {
    "white is zero.tif": (_white_is_zero, "Stored white-is-zero"),
    "16-bit white is zero.tif": (partial(_white_is_zero, convert=_16_bit), "Stored white-is-zero"),
    "inverting palette.bmp": (_inverting_palette, "Inverting palette"),
    "inverting LUT.tif": (_inverting_lut, "Inverting LUT"),
    "turned.png": (_shown_turned, "Orientation tag ignored"),
    "turned.tif": (_shown_turned, "Orientation tag ignored"),
}


def phrases(holder):
    """The fixed opening phrase of each warning of a field or a result."""
    return [warning.partition(":")[0] for warning in holder.warnings]
