"""FEI and Thermo Fisher: INI text in a tag."""

import re
from dataclasses import replace

from fiji_porosity.files.sidecars import key_values
from fiji_porosity.files.units import length_in_um, voltage_in_kv, whole_number
from fiji_porosity.files.vendors.record import Evidence, Record, after_cropping

TAG = 34682
_XML_TAG = 34683


def read(evidence: Evidence) -> Record:
    """Read the record of an FEI or Thermo Fisher TIFF."""
    values = key_values(evidence.tag_text(TAG))
    return replace(_image(evidence, values), voltage=_voltage(evidence, values))


def _voltage(evidence: Evidence, values: dict[str, str]) -> float | None:
    # A dual-beam instrument lists both columns, and says which one made the image.
    if values.get("beam.beam", "").lower() == "ibeam":
        return None
    if text := values.get("ebeam.hv") or values.get("beam.hv"):
        return voltage_in_kv(text, "V")
    in_xml = re.search("<AccelerationVoltage>([^<]*)<", evidence.tag_text(_XML_TAG))
    return voltage_in_kv(in_xml[1], "V") if in_xml else None


def _image(evidence: Evidence, values: dict[str, str]) -> Record:
    is_secondary = values.get("detectors.mode") == "SE"
    record = Record(
        pixel_width=length_in_um(values.get("scan.pixelwidth"), "m"),
        pixel_height=length_in_um(values.get("scan.pixelheight"), "m"),
        secondary_detector=values.get("detectors.name", "SE") if is_secondary else None,
    )
    columns = whole_number(values.get("image.resolutionx"))
    rows = whole_number(values.get("image.resolutiony"))
    if not columns or not rows:
        return record
    bar = evidence.possible_bar(evidence.height - rows)
    # DatabarHeight can be 0 beside a real bar. When it is the larger, rows have been cut off.
    if bar is not None and bar >= (whole_number(values.get("databarheight")) or 0):
        record = replace(record, data_bar=bar)
    return after_cropping(record, evidence, columns, rows)
