"""Hitachi: INI text in a sidecar, some of which is repeated in a tag."""

import re
from dataclasses import replace

from fiji_porosity.files.sidecars import key_values
from fiji_porosity.files.units import length_in_um, number, voltage_in_kv, whole_number
from fiji_porosity.files.vendors.record import Evidence, Record, not_trusted, other_size

TAG = 40092
_PHOTO_WIDTH = 127e3  # µm; magnification is this over the width of the field
_SECONDARY = re.compile(r"SE(\((U|L|M|UL|TUL)\))?", re.IGNORECASE)


def read(evidence: Evidence) -> Record:
    """Read the record of a Hitachi image."""
    values = key_values(evidence.tag_text(TAG).replace(";", "\n"))
    sidecar = key_values(evidence.txt_sidecar)
    tagged = length_in_um(values.get("pixelsize"), "nm")
    voltage = _voltage(values)
    if any(key.startswith("semimagefile.") for key in sidecar):
        values |= {key: value for key, value in sidecar.items() if value}
    return replace(_image(evidence, values, tagged), voltage=voltage or _voltage(values))


def _voltage(values: dict[str, str]) -> float | None:
    in_bar = re.search(r"Vacc *= *(\S+ ?k?V)", values.get("condition", ""))
    stated = voltage_in_kv(values.get("acceleratingvoltage"), "V")
    return stated or (voltage_in_kv(in_bar[1]) if in_bar else None)


def _image(evidence: Evidence, values: dict[str, str], tagged: float | None) -> Record:
    pixel = length_in_um(values.get("pixelsize"), "nm")
    magnification = number(values.get("magnification"))

    stated_columns, _, stated_rows = values.get("datasize", "").lower().partition("x")
    columns, rows = whole_number(stated_columns), whole_number(stated_rows)
    if columns and rows:
        if not evidence.has_scan(columns, rows):
            return other_size(evidence, columns, rows)
    elif pixel and magnification:
        photo_width = pixel * evidence.width * magnification
        if abs(photo_width / _PHOTO_WIDTH - 1) > 0.02:
            return not_trusted(
                f"its pixel size and magnification are not those of {evidence.width} columns"
            )
    signal = values.get("signalname", "")
    return Record(
        pixel_width=tagged or pixel,
        sidecar_width=pixel if tagged and pixel != tagged else None,
        secondary_detector=signal if _SECONDARY.fullmatch(signal) else None,
        shows_text=values.get("datadisplaycombine") == "1" and rows == evidence.height,
    )
