"""Zeiss SmartSEM: lines of text in a tag. The data zone is painted over the scan, unrecorded."""

import re
from dataclasses import replace

from fiji_porosity.files.sidecars import key_values, lines
from fiji_porosity.files.units import length_in_um, voltage_in_kv, whole_number
from fiji_porosity.files.vendors.record import Evidence, Record, after_cropping, not_trusted

TAG = 34118
UNICODE_TAG = 34119
_SECONDARY = {"inlens", "se1", "se2", "he-se2", "sesi", "vpse"}
_REFERENCE_COLUMNS = 1024
_WANTED_LINES = re.compile(  # a few among some thousands
    r"\n((?:Signal [AB]|Mixing|(?:Image )?Pixel Size|Width|Height|Store resolution) *=.*)"
)
# The target, the limits and the calibration points are called EHT too. The line before a value
# names it whatever the language of the software.
_ACTUAL_VOLTAGE = re.compile(r"\nAP_ACTUALKV\s+[^=\n]*=(.*)"), re.compile(r"\nEHT *=(.*)")


def read(evidence: Evidence) -> Record:
    """Read the record of a Zeiss TIFF."""
    text = evidence.tag_text(TAG) or evidence.tag_text(UNICODE_TAG)
    if not text:
        return Record()
    actual = next(filter(None, (line.search(f"\n{text}") for line in _ACTUAL_VOLTAGE)), None)
    return replace(_image(evidence, text), voltage=voltage_in_kv(actual[1]) if actual else None)


def _image(evidence: Evidence, text: str) -> Record:
    values = key_values("\n".join(_WANTED_LINES.findall(f"\n{text}")))
    signals = [values.get("signal a", "")]
    if values.get("mixing") == "On":
        signals.append(values.get("signal b", ""))
    is_secondary = all(signal.lower() in _SECONDARY for signal in signals)
    record = Record(secondary_detector=signals[0] if is_secondary else None)

    pixel = length_in_um(values.get("image pixel size"))
    field_width = length_in_um(values.get("width")) or _width_from_fourth_line(text, values)
    scan = _scan_size(values, pixel, field_width)
    if scan is not None:
        pixel = pixel or (field_width and field_width / scan[0])
        return after_cropping(replace(record, pixel_width=pixel), evidence, *scan)
    if pixel or not field_width:
        return replace(record, pixel_width=pixel)
    # Old files give only the field's width, which is no use once columns have been cut off.
    field_height = length_in_um(values.get("height")) or 0.75 * field_width
    is_too_tall = evidence.height / evidence.width > 1.01 * field_height / field_width
    if evidence.width % 256 or is_too_tall:
        return not_trusted(f"no Zeiss scan has {evidence.width} x {evidence.height} pixels")
    return replace(record, pixel_width=field_width / evidence.width)


def _width_from_fourth_line(text: str, values: dict[str, str]) -> float | None:
    """That line, like 'Pixel Size', is the pixel of a reference scan and not of this image."""
    fourth = "".join(lines(text[:200])[3:4])
    is_complete = re.fullmatch(r"[0-9][.,][0-9]+e-0+[1-9][0-9]?|[0-9][.,][0-9]+e-1[0-2]", fourth)
    reference = length_in_um(fourth, "m") if is_complete else None
    reference = reference or length_in_um(values.get("pixel size"))
    return reference and reference * _REFERENCE_COLUMNS


def _scan_size(
    values: dict[str, str], pixel: float | None, field_width: float | None
) -> tuple[int, int] | None:
    stored, _, stored_rows = values.get("store resolution", "").partition("*")
    columns, rows = whole_number(stored), whole_number(stored_rows)
    if pixel and field_width:
        # Both lengths have four digits, so their ratio is only near the number of columns.
        ratio = field_width / pixel
        if not columns or abs(ratio / columns - 1) > 0.002:
            usual = 256 * round(ratio / 256)
            columns = usual if abs(usual / ratio - 1) <= 0.002 else round(ratio)
            rows = round((length_in_um(values.get("height")) or 0.75 * field_width) / pixel)
    return (columns, rows) if columns and rows else None
