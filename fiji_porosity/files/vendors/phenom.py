"""Phenom: XML in a tag, or anywhere in a JPEG."""

from xml.etree import ElementTree

from fiji_porosity.files.sidecars import decode
from fiji_porosity.files.units import length_in_um, voltage_in_kv, whole_number
from fiji_porosity.files.vendors.record import Evidence, Record

TAG = 34683
_START, _END = b"<FeiImage", b"</FeiImage>"


def find_xml(data: bytes) -> bytes:
    """Phenom's element, without what is around it. Other makers use the tag for other XML."""
    start = data.find(_START)
    end = data.find(_END, start) if start >= 0 else -1
    return data[start : end + len(_END)] if end >= 0 else b""


def read(evidence: Evidence) -> Record:
    """Read the record of a Phenom image."""
    xml = find_xml(evidence.tags.get(TAG, b""))
    if not xml:
        return Record()
    try:
        root = ElementTree.fromstring(decode(xml))
    except (ElementTree.ParseError, ValueError):
        return Record()
    detector = root.findtext("{*}acquisition/{*}scan/{*}detector", "")
    return Record(
        pixel_width=_length(root.find("{*}pixelWidth")),
        pixel_height=_length(root.find("{*}pixelHeight")),
        voltage=_voltage(root.find(".//{*}highVoltage")),
        data_bar=evidence.possible_bar(whole_number(root.findtext("{*}databarHeight"))) or None,
        secondary_detector=detector if detector.lower() == "sed" else None,
        may_be_stale=True,
    )


def _voltage(element: ElementTree.Element | None) -> float | None:
    return None if element is None else voltage_in_kv(element.text, element.get("unit", ""))


def _length(element: ElementTree.Element | None) -> float | None:
    return None if element is None else length_in_um(element.text, element.get("unit", ""))
