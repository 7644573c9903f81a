"""The one rule for the size of a pixel: the user's own scale, then the file's, else unknown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fiji_porosity.warnings import files as warn

OPTION = "pixel_size option"
GLOBAL_SCALE = "ImageJ global scale"
IMAGEJ_SCALE = "ImageJ scale"
REMOVED = "removed in ImageJ"
GIVEN = "given with the field"
UNKNOWN = "unknown"

# In µm: the finest detail that an SEM resolves, and a pixel at its lowest magnification.
_SMALLEST, _LARGEST = 4e-4, 50.0
# A line drawn along a scale bar is good to a few percent; an estimate is worse.
_TOLERANCE, _TOLERANCE_IN_DOUBT = 0.05, 0.1


@dataclass(frozen=True)
class Scale:
    """What one source says of the size of a pixel.

    Attributes
    ----------
    source
        As the Pixel_source column names it.
    width, height
        In µm. A width of None says that the size is not known, whatever later sources say.
    doubts
        Warnings that hold only if this scale is the one used.
    """

    source: str
    width: float | None
    height: float | None = None
    doubts: tuple[str, ...] = ()


def chosen(scales: Sequence[Scale]) -> Scale:
    """Scales are listed by authority, so the first decides."""
    return scales[0] if scales else Scale(UNKNOWN, None)


def scale_warnings(scales: Sequence[Scale]) -> tuple[str, ...]:
    """The reasons to doubt the chosen scale."""
    used = chosen(scales)
    warnings = list(used.doubts)
    if used.width is None:
        return tuple(warnings)
    if not _is_possible(used.width):
        warnings.append(warn.IMPOSSIBLE_SIZE(size=used.width, source=used.source))
    if rivals := [other for other in scales[1:] if _contradicts(other, used.width)]:
        others = " and ".join(f"{other.width:.4g} µm ({other.source})" for other in rivals)
        warnings.append(warn.SIZES_DISAGREE(size=used.width, source=used.source, others=others))
    # The option gives a width alone, which does not make the pixels square.
    shaped = next((scale for scale in scales if scale.width and scale.height), None)
    if shaped and shaped.width and shaped.height:
        down = shaped.height * used.width / shaped.width
        if not math.isclose(used.width, down, rel_tol=0.01):
            warnings.append(warn.NOT_SQUARE(across=used.width, down=down))
    return tuple(warnings)


def _is_possible(width: float) -> bool:
    return _SMALLEST <= width <= _LARGEST


def _contradicts(other: Scale, width: float) -> bool:
    """An impossible size is no rival: correcting it is what its warning asks for."""
    if other.width is None or other.source == GIVEN or not _is_possible(other.width):
        return False
    tolerance = _TOLERANCE_IN_DOUBT if other.doubts else _TOLERANCE
    return not math.isclose(other.width, width, rel_tol=tolerance)
