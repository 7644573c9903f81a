"""Numbers, lengths and voltages as metadata spells them."""

import math
import re
import unicodedata

from fiji_porosity.core import text_parsing
from fiji_porosity.core.pixel_size import Scale
from fiji_porosity.warnings import files as warn

_UM_PER_UNIT = {
    "pm": 1e-6,
    "å": 1e-4,
    "a": 1e-4,
    "angstrom": 1e-4,
    "ångström": 1e-4,
    "nm": 1e-3,
    "nanometer": 1e-3,
    "um": 1.0,
    "μm": 1.0,
    "micron": 1.0,
    "micrometer": 1.0,
    "mm": 1e3,
    "millimeter": 1e3,
    "cm": 1e4,
    "centimeter": 1e4,
    "m": 1e6,
    "meter": 1e6,
}
_SMALLEST_PIXEL, _LARGEST_PIXEL = 1e-6, 1e4  # µm
_UM_PER_INCH = 25400
_PRINTERS_DPI = (72, 96, 150, 300, 600, 1200)
_VOLTS_PER_UNIT = {"v": 1, "volt": 1, "volts": 1, "kv": 1000}
# Beyond these, in kV, the beam was off or the record is damaged or in another unit.
_LOWEST_VOLTAGE, _HIGHEST_VOLTAGE = 0.05, 400
_LONGEST_NUMBER = 40  # characters


def pixel_size_in_um(value: float, unit: str) -> float | None:
    """Convert an ImageJ or OME calibration to µm.

    Parameters
    ----------
    value, unit
        The width of one pixel, and its unit in any usual spelling.

    Returns
    -------
    float or None
        None where it is no calibration: pixels, inches, an unknown unit, or a printer's
        resolution in metric units.
    """
    size = nominal_size_in_um(value, unit)
    if size is None or is_inch(unit) or is_printers_size(size):
        return None
    # Centimetres are what picture formats give their print size in.
    dpi = _UM_PER_INCH / size
    is_print_size = dpi < 1300 or any(math.isclose(dpi, n, rel_tol=1e-3) for n in (2400, 4800))
    return None if _um_per(unit) == 1e4 and is_print_size else size


def nominal_size_in_um(value: float, unit: str) -> float | None:
    """The length in µm, whether or not it is a calibration. None if the unit is no length."""
    size = value * (_UM_PER_INCH if is_inch(unit) else _um_per(unit) or 0)
    return float(f"{size:.12g}") if 1e-9 < size < 1e9 else None


def is_inch(unit: str) -> bool:
    return unit.strip().lower() in ("in", "inch", "inches")


def is_no_unit(unit: str) -> bool:
    """Whether it is one of ImageJ's and SCIFIO's ways to say that there is no scale."""
    return unit.strip().lower() in ("", "pixel", "pixels", "px", "null")


def is_printers_size(size: float) -> bool:
    dpi = _UM_PER_INCH / size
    return any(math.isclose(dpi, usual, rel_tol=4e-4) for usual in _PRINTERS_DPI)


def calibration(
    source: str, width: float | None, unit: str, height: float | None, height_unit: str
) -> Scale | None:
    """The scale of a pixel of that size, if it is a calibration."""
    across = pixel_size_in_um(width, unit) if width else None
    if not width or not across:
        return None
    # A height in a unit that is no length still makes the pixels oblong.
    down = height and (nominal_size_in_um(height, height_unit) or across * height / width)
    return Scale(source, across, down or None)


def unit_warnings(unit: str) -> tuple[str, ...]:
    """For the unit of a scale that someone has set."""
    is_known = is_no_unit(unit) or nominal_size_in_um(1, unit)
    return () if is_known else (warn.UNUSABLE_UNIT(unit=unit[:20]),)


def plausible_pixel_size(size: float | None) -> float | None:
    """A recorded size in µm, unless it is so far out that the record must be damaged."""
    if size is None or not _SMALLEST_PIXEL <= size <= _LARGEST_PIXEL:
        return None
    return float(f"{size:.12g}")  # drops the rounding error of a change of unit


def number(text: str | None) -> float | None:
    """A finite number with a decimal point or comma. 1,234 could be either, so it is None."""
    text = (text or "").strip()
    # Other scripts' digits are more likely damaged bytes than a microscope's record.
    if len(text) > _LONGEST_NUMBER or not text.isascii():
        return None
    try:
        return float(text_parsing.number(text))
    except ValueError:
        return None


def whole_number(text: str | None) -> int | None:
    """A count of pixels or images."""
    value = number(text)
    return int(value) if value is not None and 0 <= value < 2**32 and value % 1 == 0 else None


def length_in_um(text: str | None, unit: str = "") -> float | None:
    """A positive length such as '593.3 nm'. `unit` applies if the text names none."""
    value, unit = _quantity(text, unit)
    length = value * (_um_per(unit) or 0)
    return length if 1e-9 < length < 1e9 else None


def voltage_in_kv(text: str | None, unit: str = "") -> float | None:
    """A beam's voltage such as '15000 Volt'. Some makers give it the cathode's minus sign."""
    value, unit = _quantity(text, unit)
    voltage = abs(value) * _VOLTS_PER_UNIT.get(unit.lower(), 0) / 1000
    return float(f"{voltage:.6g}") if _LOWEST_VOLTAGE <= voltage <= _HIGHEST_VOLTAGE else None


def _quantity(text: str | None, unit: str) -> tuple[float, str]:
    """The number, or 0 if there is none, and the unit."""
    match = re.fullmatch(rf"({text_parsing.NUMBER_PATTERN})\s*(.*)", (text or "").strip()[:80])
    return (number(match[1]) or 0, match[2] or unit) if match else (0, unit)


def _um_per(unit: str) -> float | None:
    unit = re.sub(r"\\+u([0-9A-Fa-f]{4})", lambda escape: chr(int(escape[1], 16)), unit)
    # The micro sign of UTF-8 and of Shift JIS, when read as Latin-1.
    unit = unit.replace("Âµ", "µ").replace("\x83Ê", "µ")
    unit = unicodedata.normalize("NFKC", unit).strip().lower()
    return _UM_PER_UNIT.get(unit.replace("metre", "meter").removesuffix("s"))
