"""JEOL: `$KEY value` lines in a sidecar."""

import re
from dataclasses import replace

from fiji_porosity.files.sidecars import lines
from fiji_porosity.files.units import length_in_um, number, voltage_in_kv, whole_number
from fiji_porosity.files.vendors.record import Evidence, Record, not_trusted, other_size
from fiji_porosity.warnings import files as warn

_SECONDARY = {"SEI", "SED", "LEI"}
# Magnification is the width of a photograph over the width of the field. In µm.
_USUAL_PHOTO_WIDTH = 120e3
_PHOTO_WIDTHS = {"4700F": 128e3}


def read(evidence: Evidence) -> Record:
    """Read the record of a JEOL image."""
    values = _values(evidence.txt_sidecar)
    if not any(key.startswith(("CM_", "SM_")) for key in values):
        return Record()
    voltage = voltage_in_kv(values.get("CM_ACCEL_VOLT"), "kV")
    return replace(_image(evidence, values), voltage=voltage)


def _image(evidence: Evidence, values: dict[str, str]) -> Record:
    signal = values.get("CM_SIGNAL", "")
    record = Record(secondary_detector=signal if signal.upper() in _SECONDARY else None)
    magnification = number(values.get("CM_MAG"))
    pixel = _measured_pixel(values, evidence.width)

    size = [whole_number(part) for part in values.get("CM_FULL_SIZE", "").split()]
    columns, rows = size if len(size) == 2 else (None, None)
    if columns and rows:
        if not evidence.has_scan(columns, rows):
            return other_size(evidence, columns, rows)
        bar = evidence.possible_bar(evidence.height - rows)
        record = replace(record, data_bar=bar or None, shows_text=bar == 0)
    elif pixel and magnification:
        photo_width = pixel * evidence.width * magnification
        if not 0.9 <= photo_width / _USUAL_PHOTO_WIDTH <= 1.15:
            return not_trusted(
                f"its scale bar and magnification are not those of {evidence.width} columns"
            )

    if pixel or not magnification or magnification < 1:
        return replace(record, pixel_width=pixel)
    photo_width = _PHOTO_WIDTHS.get(values.get("CM_INSTRUMENT", ""), _USUAL_PHOTO_WIDTH)
    pixel = photo_width / (magnification * evidence.width)
    warning = warn.ESTIMATED_SIZE(size=pixel)
    return replace(record, pixel_width=pixel, warnings=(warning,))


def _values(text: str) -> dict[str, str]:
    matches = (re.fullmatch(r"\$+(\w+)\s+(.*)", line) for line in lines(text))
    return {match[1].upper(): match[2] for match in matches if match}


def _measured_pixel(values: dict[str, str], columns: int) -> float | None:
    marker = length_in_um(values.get("SM_MICRON_MARKER"))
    marker_pixels = whole_number(values.get("SM_MICRON_BAR"))
    if marker and marker_pixels:
        return marker / marker_pixels
    field_width = length_in_um("".join(values.get("CM_FIELD_OF_VIEW", "").split()[:1]))
    return field_width and field_width / columns
