"""Turn pixels, however they are stored, into one grey value each."""

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.specimen.data_bar import find_data_bar
from fiji_porosity.errors import PorosityError

__all__ = ["to_grey"]

_LUMA = np.array([0.299, 0.587, 0.114])  # ITU-R BT.601
_CHROMA_NOISE = 20  # channels of an 8-bit grey may be this far apart after JPEG
_MOST_ANNOTATION = 0.1  # of the area above the data bar; a judgement
# A false-colour ramp has so many entries, this share of them coloured, and this share of its steps
# no larger than that. These are judgements too.
_RAMP_ENTRIES, _RAMP_COLOURED, _RAMP_SMOOTH, _RAMP_STEP = 64, 0.4, 0.9, 16


def to_grey(
    pixels: np.ndarray, palette: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray | None]:
    """Give each pixel one grey value, and mark the pixels that are not specimen.

    Parameters
    ----------
    pixels
        Rows and columns, with an optional last axis of grey, grey and alpha, RGB or RGBA.
    palette
        The 8-bit RGB or RGBA colour of each value, one to a row, if the pixels are indices.
        A grey palette is applied. Under a false-colour ramp the indices are the signal.

    Returns
    -------
    grey
        2-D values in native byte order. A plain 2-D array is returned as it is.
    annotations
        True where a pixel is coloured or fully transparent, or None if none is.

    Raises
    ------
    PorosityError
        For a colour picture, and for an array that is not one image of real numbers.
    """
    pixels = _one_image(pixels)
    if pixels.ndim == 2 and palette is None:
        return pixels, None
    if palette is None:
        grey, coloured = _from_channels(pixels)
        transparent = pixels[..., -1] == 0 if pixels.shape[2] in (2, 4) else None
    else:
        palette = _checked_palette(palette, pixels)
        grey, coloured = _from_palette(pixels, palette[:, :3])
        transparent = palette[pixels, 3] == 0 if palette.shape[1] == 4 else None

    # Some programs leave a fourth channel at zero without meaning it as transparency.
    if transparent is not None and (transparent.all() or not transparent.any()):
        transparent = None
    if coloured is not None and transparent is not None:
        coloured &= ~transparent
    if coloured is None or not coloured.any():
        return grey, transparent
    _refuse_colour_picture(grey, coloured)
    return grey, coloured if transparent is None else coloured | transparent


def _one_image(pixels: np.ndarray) -> np.ndarray:
    if pixels.dtype.kind not in "buif":
        raise PorosityError(
            f"Not grey values: the pixels are of type {pixels.dtype}. "
            "Give whole or floating-point numbers."
        )
    if pixels.size == 0:
        raise PorosityError(f"Empty image: an array of shape {pixels.shape} has no pixels.")
    if pixels.ndim != 2 and not (pixels.ndim == 3 and pixels.shape[2] <= 4):
        advice = "Give rows and columns." if pixels.ndim < 2 else "Give a stack slice by slice."
        raise PorosityError(f"Not a single image: the pixels have shape {pixels.shape}. {advice}")
    if pixels.ndim == 3 and pixels.shape[2] == 1:
        pixels = pixels[..., 0]
    if pixels.dtype == bool:
        return pixels.astype(np.uint8)
    return pixels if pixels.dtype.isnative else pixels.astype(pixels.dtype.newbyteorder("="))


def _from_channels(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    grey = pixels[..., 0].copy()
    if pixels.shape[2] == 2:
        return grey, None
    coloured = None
    for rows in row_blocks(*grey.shape):
        block = pixels[rows]
        differs = (grey[rows] != block[..., 1]) | (grey[rows] != block[..., 2])
        if not differs.any():
            continue
        if coloured is None:
            coloured = np.zeros(grey.shape, bool)
            noise = _CHROMA_NOISE * _full_scale(pixels) / 255
        red, green, blue = colours = block[differs][:, :3].T.astype(np.float64, order="C")
        with np.errstate(invalid="ignore"):
            luma = _LUMA[0] * red + _LUMA[1] * green + _LUMA[2] * blue
            coloured[rows][differs] = np.ptp(colours, axis=0) > noise
        grey[rows][differs] = luma if grey.dtype.kind == "f" else np.rint(luma)
    return grey, coloured


def _full_scale(pixels: np.ndarray) -> float:
    """The value of white. Wider types are often only partly used, as by 12 bits in 16."""
    if pixels.dtype == np.uint8:
        return 255
    colours = pixels[..., :3]
    return float(np.max(colours, where=np.isfinite(colours), initial=0))


def _checked_palette(palette: np.ndarray, indices: np.ndarray) -> np.ndarray:
    if palette.ndim != 2 or palette.shape[1] not in (3, 4) or palette.dtype != np.uint8:
        raise PorosityError("Unusable palette: it must hold one 8-bit colour to a row.")
    if indices.ndim != 2 or indices.dtype.kind == "f":
        raise PorosityError("Unusable palette: the pixels must be one whole number each.")
    if indices.min() < 0 or indices.max() >= len(palette):
        raise PorosityError(
            f"Unusable palette: some pixels are not among its {len(palette)} colours. "
            "Export the image again as a grey TIFF."
        )
    return palette


def _from_palette(indices: np.ndarray, palette: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    is_colour = np.ptp(palette, axis=1) > _CHROMA_NOISE
    greys = np.rint(palette @ _LUMA).astype(np.uint8)
    is_own_index = greys == np.arange(len(palette))
    # ImageJ's HiLo table is grey, but shows the darkest and the brightest value in colour.
    is_hilo = len(palette) == 256 and is_colour[[0, -1]].all() and is_own_index[1:-1].all()
    if is_hilo or _is_false_colour_ramp(palette, is_colour):
        return indices, None
    grey = indices if is_own_index.all() else greys[indices]
    return grey, is_colour[indices] if is_colour.any() else None


def _is_false_colour_ramp(palette: np.ndarray, is_colour: np.ndarray) -> bool:
    """Neighbouring entries of a ramp are alike; those of a picture's palette are in no order."""
    if len(palette) < _RAMP_ENTRIES or is_colour.mean() < _RAMP_COLOURED:
        return False
    steps = np.abs(np.diff(palette.astype(int), axis=0)).max(axis=1)
    return bool(np.mean(steps <= _RAMP_STEP) >= _RAMP_SMOOTH)


def _refuse_colour_picture(grey: np.ndarray, coloured: np.ndarray) -> None:
    if np.count_nonzero(coloured) <= _MOST_ANNOTATION * coloured.size:
        return
    specimen = coloured[: len(grey) - find_data_bar(grey)]
    share = np.count_nonzero(specimen) / specimen.size
    if share > _MOST_ANNOTATION:
        raise PorosityError(
            f"Colour picture: {share:.0%} of the pixels are coloured, so they are not a "
            "backscattered-electron signal. Use the grey image that the microscope saved."
        )
