"""What a palette, a LUT and white-is-zero mean for the grey values."""

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.specimen.grey import to_grey
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.image_file import Header
from fiji_porosity.warnings import files as warn


def stored_greys(stored: np.ndarray, palette: np.ndarray | None, header: Header) -> Field:
    """The greys of a file's stored values, which may be overwritten."""
    if header.is_by_imagej and stored.ndim == 2:
        return greys_under_lut(stored, palette, header.is_white_zero or is_inverting(palette))
    pixels, annotations = to_grey(stored, palette)
    if header.inverted:
        return Field(flip(pixels), annotations=annotations, warnings=(warn.WHITE_IS_ZERO(),))
    warnings = (warn.INVERTING_PALETTE(),) if is_inverting(palette) else ()
    return Field(pixels, annotations=annotations, warnings=warnings)


def greys_under_lut(values: np.ndarray, lut: np.ndarray | None, is_inverted: bool) -> Field:
    """A LUT in ImageJ only colours the values, unless it is the grey palette of a file."""
    if is_inverted:
        return Field(to_grey(values)[0], warnings=(warn.INVERTING_LUT(),))
    try:
        pixels, annotations = to_grey(values, lut)
    except PorosityError:
        return Field(to_grey(values)[0], warnings=(warn.FALSE_COLOUR_LUT(),))
    return Field(pixels, annotations=annotations)


def is_inverting(palette: np.ndarray | None) -> bool:
    """Whether the colours only ever get darker, which is how ImageJ tells."""
    if palette is None or len(palette) != 256:
        return False
    steps = np.diff(palette[:255, :3].sum(axis=1, dtype=int))
    return bool((steps <= 0).all() and steps.any())


def flip(pixels: np.ndarray) -> np.ndarray:
    """Swap dark and bright in place."""
    if pixels.dtype.kind != "f":
        return np.invert(pixels, out=pixels)
    brightest = np.max(pixels, where=np.isfinite(pixels), initial=0)
    with np.errstate(over="ignore"):
        return np.subtract(brightest, pixels, out=pixels)
