"""The pixels of one page of a TIFF."""

import math

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, TiffPage

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.image_file import damaged

JPEG = (COMPRESSION.OJPEG, COMPRESSION.JPEG, COMPRESSION.ALT_JPEG, COMPRESSION.JPEG_LOSSY)
GREY = (PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.MINISBLACK)
_READ_AHEAD = 2**24  # bytes of compressed pixels held at once


def decode_page(page: TiffPage, plane: int = 0) -> tuple[np.ndarray, np.ndarray | None]:
    """Stored values with channels last, and their palette. `plane` is among those of the header."""
    samples = decode_samples(page, plane)
    if page.samplesperpixel == 1:
        return samples[0], _palette(page)
    channels = (1 if page.photometric in GREY else 3) + has_alpha(page)
    return np.moveaxis(samples, 0, -1)[..., :channels], _palette(page)


def decode_samples(page: TiffPage, plane: int = 0) -> np.ndarray:
    """All the channels, first."""
    _check_supported(page)
    _fill_in_lengths(page)
    _check_complete(page)
    separate, depth, *sides, interleaved = page.shaped
    if depth == 1 and not plane:
        pixels = page.asarray(buffersize=_READ_AHEAD)
    elif page.is_final and (depth == 1 or separate == 1):
        file = page.parent
        file.filehandle.seek(page.dataoffsets[0] + plane * (page.nbytes // depth))
        stored_type = np.dtype(page.dtype).newbyteorder(file.byteorder)
        pixels = file.filehandle.read_array(stored_type, page.size // depth)
    else:
        pixels = _plane_of_volume(page, plane)
    pixels = pixels.reshape(separate, *sides, interleaved)
    return pixels[..., 0] if interleaved == 1 else np.moveaxis(pixels[0], -1, 0)


def _plane_of_volume(page: TiffPage, plane: int) -> np.ndarray:
    """tifffile would decode the whole volume for each of its slices."""
    separate, depth, height, width, interleaved = page.shaped
    pixels = np.empty((separate, height, width, interleaved), page.dtype)
    layers = math.ceil(depth / page.tiledepth)
    chunks = np.arange(math.prod(page.chunked)).reshape(separate, layers, -1)
    file = page.parent.filehandle
    for index in chunks[:, plane // page.tiledepth].ravel().tolist():
        file.seek(page.dataoffsets[index])
        data = file.read(page.databytecounts[index])
        chunk, (sample, z, y, x, _), _ = page.decode(data, index, jpegtables=page.jpegtables)
        part = np.asarray(chunk)[plane - z, : height - y, : width - x]
        pixels[sample, y : y + part.shape[0], x : x + part.shape[1]] = part
    return pixels


def has_alpha(page: TiffPage) -> bool:
    return bool(page.extrasamples) and page.extrasamples[0] != EXTRASAMPLE.UNSPECIFIED


def _check_supported(page: TiffPage) -> None:
    is_jpeg_colour = page.photometric == PHOTOMETRIC.YCBCR and page.compression in JPEG
    is_known = page.photometric in (*GREY, PHOTOMETRIC.RGB, PHOTOMETRIC.PALETTE)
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


def _fill_in_lengths(page: TiffPage) -> None:
    """Some writers leave the lengths of all the strips at 0, or out."""
    offsets = page.dataoffsets
    is_stated = "StripByteCounts" in page.tags and any(page.databytecounts)
    if is_stated or page.is_tiled or not offsets or 0 in offsets:
        return
    starts = sorted({*offsets, page.parent.filehandle.size})
    room = dict(zip(starts, np.diff(starts).tolist(), strict=False))
    lengths = [room.get(offset, 0) for offset in offsets]
    if page.compression == COMPRESSION.NONE:
        samples = page.shaped[-1] * page.imagewidth
        row_bytes = math.ceil(samples * page.bitspersample / 8)
        tops = list(range(0, page.imagelength, page.rowsperstrip)) * math.prod(page.shaped[:2])
        needed = [row_bytes * min(page.rowsperstrip, page.imagelength - top) for top in tops]
        lengths = [need * (need <= have) for need, have in zip(needed, lengths, strict=False)]
    page.databytecounts = tuple(lengths)


def _check_complete(page: TiffPage) -> None:
    """tifffile fills missing strips with zeros, which would be counted as pores."""
    offsets, lengths = page.dataoffsets, page.databytecounts
    if min(len(offsets), len(lengths)) < math.prod(page.chunked) or 0 in (*offsets, *lengths):
        raise damaged("part of the image is missing")
    end = max(offset + length for offset, length in zip(offsets, lengths, strict=False))
    if page.is_final and len(offsets) == 1:  # the length of a single strip is often wrong
        end = offsets[0] + page.nbytes
    size = page.parent.filehandle.size
    if end > size:
        raise damaged(f"it has {size:,} of at least {end:,} bytes")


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
