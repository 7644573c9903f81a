"""What each maker of microscopes records about an image. One module to a maker."""

from fiji_porosity.files.vendors import fei, hitachi, jeol, phenom, tescan, zeiss
from fiji_porosity.files.vendors.record import Evidence, Record

__all__ = ["TAGS", "Evidence", "Record", "vendor_records"]

# Tags come before sidecars, since a tag cannot belong to another image.
_VENDORS = {
    "FEI": fei,
    "Zeiss": zeiss,
    "Phenom": phenom,
    "TESCAN": tescan,
    "Hitachi": hitachi,
    "JEOL": jeol,
}
TAGS = (fei.TAG, zeiss.TAG, zeiss.UNICODE_TAG, phenom.TAG, tescan.TAG, hitachi.TAG)


def vendor_records(evidence: Evidence) -> dict[str, Record]:
    """The records that say anything, by maker, with those that give a pixel size first."""
    records = [(maker, vendor.read(evidence)) for maker, vendor in _VENDORS.items()]
    records.sort(key=lambda each: each[1].pixel_width is None)
    return {maker: record for maker, record in records if record != Record()}
