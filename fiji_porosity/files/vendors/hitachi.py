"""Hitachi: INI text in a sidecar, some of which is repeated in a tag."""

import re

from fiji_porosity.files.sidecars import key_values
from fiji_porosity.files.units import length_in_um, number, whole_number
from fiji_porosity.files.vendors.record import Evidence, Record, not_trusted, other_size

TAG = 40092
_PHOTO_WIDTH = 127e3  # µm; magnification is this over the width of the field
_SECONDARY = re.compile(r"SE(\((U|L|M|UL|TUL)\))?", re.IGNORECASE)


def read(evidence: Evidence) -> Record:
    """Read the record of a Hitachi image."""
    values = key_values(evidence.tag_text(TAG).replace(";", "\n"))
    sidecar = key_values(evidence.txt_sidecar)
    tagged = length_in_um(values.get("pixelsize"), "nm")
    if any(key.startswith("semimagefile.") for key in sidecar):
        values |= {key: value for key, value in sidecar.items() if value}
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
