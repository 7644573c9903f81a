"""TESCAN: `key=value` lines in the blocks of a tag, and again in a sidecar."""

import struct

from fiji_porosity.files.sidecars import decode, key_values, sidecar_text, tescan_ending
from fiji_porosity.files.units import length_in_um, voltage_in_kv, whole_number
from fiji_porosity.files.vendors.record import Evidence, Record

TAG = 50431
_BLOCK_HEADER = struct.Struct("<IH")  # length of all that follows it, and kind
_TEXT_KINDS = (2, 3)
_SECONDARY = {"se", "in-beam se", "inbeam", "lvstd"}


def read(evidence: Evidence) -> Record:
    """Read the record of a TESCAN image."""
    values = key_values(_text_blocks(evidence.tags.get(TAG, b"")))
    sidecar = key_values(sidecar_text(evidence.path, tescan_ending(evidence.path)))
    voltage = voltage_in_kv(values.get("hv"), "V") or voltage_in_kv(sidecar.get("hv"), "V")
    if not length_in_um(values.get("pixelsizex"), "m"):
        values, sidecar = sidecar or values, {}
    if not values:
        return Record()
    detector = values.get("detector", "")
    return Record(
        pixel_width=length_in_um(values.get("pixelsizex"), "m"),
        pixel_height=length_in_um(values.get("pixelsizey"), "m"),
        sidecar_width=length_in_um(sidecar.get("pixelsizex"), "m"),
        voltage=voltage,
        data_bar=evidence.possible_bar(whole_number(values.get("imagestripsize"))),
        secondary_detector=detector if detector.lower() in _SECONDARY else None,
        may_be_stale=True,
    )


def _text_blocks(data: bytes) -> str:
    texts = []
    start = 0
    while start + _BLOCK_HEADER.size <= len(data):
        length, kind = _BLOCK_HEADER.unpack_from(data, start)
        end = start + 4 + length
        if kind == 0 or length < 2 or end > len(data):
            break
        if kind in _TEXT_KINDS:
            texts.append(decode(data[start + _BLOCK_HEADER.size : end]))
        start = end
    return "\n".join(texts)
