"""Grey values from what ImageJ holds, the same that reading the file would give."""

from pathlib import Path
from typing import Any

import numpy as np

from fiji_porosity.core.specimen.grey import to_grey
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.opening import open_image
from fiji_porosity.files.reading import palette_warnings
from fiji_porosity.imagej.bridge.pixels import lut_colours
from fiji_porosity.warnings import files as warn

# Grey values, coloured annotations, and warnings.
Grey = tuple[np.ndarray, np.ndarray | None, tuple[str, ...]]


def grey_of_rgb(rgb: np.ndarray, source: Path | None) -> Grey:
    if source is not None and source.suffix.lower() == ".png":
        stored, _ = _decode(source)
        if stored.ndim == 3 and stored.shape[2] == 2:
            is_unedited = stored.shape[:2] == rgb.shape[:2] and _is_brightened(stored, rgb)
            return (*to_grey(stored), ()) if is_unedited else (*to_grey(rgb), (warn.BRIGHTENED(),))
    return *to_grey(rgb), ()


def grey_under_lut(values: np.ndarray, image: Any, source: Path | None) -> Grey:
    """A file's palette holds its grey values. A LUT that the user chose only colours them."""
    palette = _palette(image) if values.dtype == np.uint8 else None
    if palette is not None and source is not None and _is_palette_of(source, palette):
        return *to_grey(values, palette), palette_warnings(palette)
    if image.isInvertedLut():
        return values, None, (warn.INVERTING_LUT(),)
    if palette is None:
        return values, None, ()
    try:
        # A duplicate of a palette image has lost its file, but not its palette.
        return *to_grey(values, palette), ()
    except PorosityError:
        return values, None, (warn.FALSE_COLOUR_LUT(),)


def _palette(image: Any) -> np.ndarray | None:
    """The 8-bit lookup table, or None if it is plain grey."""
    lut = image.getProcessor().getLut()
    if lut is None:
        return None
    palette = lut_colours(lut)
    return None if len(palette) == 256 and (np.arange(256) == palette.T).all() else palette


def _is_palette_of(source: Path, palette: np.ndarray) -> bool:
    _, stored = _decode(source)
    if stored is None:
        return False
    shared = min(len(stored), len(palette))
    return np.array_equal(stored[:shared, :3], palette[:shared])


def _is_brightened(grey_and_alpha: np.ndarray, rgb: np.ndarray) -> bool:
    """Whether the RGB is just what Java makes of the file: its greys taken as linear light."""
    white = np.iinfo(grey_and_alpha.dtype).max
    opaque = grey_and_alpha[..., 1] == white
    light = grey_and_alpha[..., 0][opaque] / np.float32(white)
    encoded = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return bool((np.abs(255 * encoded - rgb[..., 0][opaque]) <= 1).all())


def _decode(source: Path) -> tuple[np.ndarray, np.ndarray | None]:
    try:
        with open_image(source) as file:
            return file.decode(0)
    except PorosityError:
        return np.empty((0, 0)), None  # changed on disk since ImageJ read it
