"""What ImageJ, SCIFIO and OME write into a TIFF's description."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from xml.etree import ElementTree

from fiji_porosity.core.pixel_size import IMAGEJ_SCALE, Scale
from fiji_porosity.files.sidecars import key_values
from fiji_porosity.files.units import (
    calibration,
    is_printers_size,
    nominal_size_in_um,
    number,
    unit_warnings,
    whole_number,
)

_TAG_SOURCE = "TIFF resolution"


@dataclass(frozen=True)
class Resolution:
    """A TIFF's pixel along x and y in `unit`, which is "inch", "cm" or empty."""

    width: float | None
    height: float | None
    unit: str

    def scale(self, source: str = _TAG_SOURCE) -> Scale | None:
        return calibration(source, self.width, self.unit, self.height, self.unit)

    @property
    def nominal_size(self) -> float | None:
        """ImageJ takes a unit without a number for one pixel to the unit."""
        return nominal_size_in_um(self.width or 1, self.unit)


@dataclass(frozen=True)
class PageSeries:
    """Pages that belong together.

    Attributes
    ----------
    pages
        Their numbers from 1, in the order of the planes.
    planes
        How many the description says that this file holds.
    channel_step
        How many planes lie between one channel of a field and the next.
    width
        None where it is not stated.
    is_signed
        32768 was added to 16-bit values, as ImageJ does to keep signed ones.
    """

    pages: Sequence[int]
    channels: int
    calibration: Scale | None
    planes: int
    channel_step: int = 1
    width: int | None = None
    warnings: tuple[str, ...] = ()
    is_signed: bool = False

    def channel_sets(self) -> list[tuple[int, ...]]:
        """The pages of each field, if it has several channels and all are in this file."""
        step, block = self.channel_step, self.channel_step * self.channels
        if self.channels == 1 or len(self.pages) % block:
            return []
        return [
            tuple(self.pages[start + offset : start + block : step])
            for start in range(0, len(self.pages), block)
            for offset in range(step)
        ]


def imagej_series(description: str, resolution: Resolution) -> PageSeries | None:
    """The stack that ImageJ or SCIFIO describes."""
    if not description.startswith(("ImageJ=", "SCIFIO=")):
        return None
    values = key_values(description)
    channels, slices, frames = (
        whole_number(values.get(key)) or 1 for key in ("channels", "slices", "frames")
    )
    planes = max(whole_number(values.get("images")) or channels * slices * frames, slices * frames)
    is_scifio = description.startswith("SCIFIO=")
    scale = _scifio_scale(values) if is_scifio else _imagej_scale(values, resolution)
    return PageSeries(
        pages=range(1, planes + 1),
        channels=channels if planes >= channels else 1,  # RGB is three channels in one plane
        calibration=scale,
        planes=planes,
        warnings=() if scale else unit_warnings(values.get("unit", "")),
        is_signed=[number(values.get(key)) for key in ("cf", "c0", "c1")] == [0, -32768, 1],
    )


def _imagej_scale(values: dict[str, str], resolution: Resolution) -> Scale | None:
    # An editor keeps ImageJ's description, and writes a resolution of its own.
    if resolution.nominal_size and is_printers_size(resolution.nominal_size):
        return None
    if scale := resolution.scale(IMAGEJ_SCALE):
        return scale
    unit = values.get("unit", "")
    width, height = resolution.width, resolution.height
    return calibration(IMAGEJ_SCALE, width, unit, height, values.get("yunit", unit))


def _scifio_scale(values: dict[str, str]) -> Scale | None:
    """Its resolution tag takes every unit for µm, so only the description is right."""
    axes, scales, units = (values.get(key, "").split(",") for key in ("axes", "scales", "units"))
    along = {
        axis: (number(scale), unit) for axis, scale, unit in zip(axes, scales, units, strict=False)
    }
    return calibration("SCIFIO", *along.get("X", (None, "")), *along.get("Y", (None, "")))


def ome_series(description: str, path: Path, count: int) -> list[PageSeries]:
    """The images of OME-XML that have pages in this file, which has `count` pages."""
    root = _ome_root(description)
    if root is None:
        return []
    uuid = root.get("UUID")
    if (pointer := root.find("{*}BinaryOnly")) is not None:
        root = _ome_root(_companion_xml(path, pointer.get("MetadataFile", "")))
    series: list[PageSeries] = []
    following = 1
    for pixels in [] if root is None else root.findall("{*}Image/{*}Pixels"):
        sizes = {axis: whole_number(pixels.get(f"Size{axis}")) or 1 for axis in "ZTC"}
        # RGB is three samples of one channel.
        sizes["C"] = len(pixels.findall("{*}Channel")) or sizes["C"]
        stated = sizes["Z"] * sizes["T"] * sizes["C"]
        planes = min(stated, count)
        if blocks := pixels.findall("{*}TiffData"):
            ours = [block for block in blocks if _is_in_file(block, uuid, path.name)]
            stated = sum(len(_pages_of(block, stated)) for block in ours)
            pages = [page for block in ours for page in _pages_of(block, planes)]
        else:
            pages = list(range(following, following + planes))
            following += planes
        if pages:
            series.append(_from_ome(pixels, pages, sizes, stated))
    return series


def _ome_root(text: str) -> ElementTree.Element | None:
    if "OME>" not in text[-2000:]:
        return None
    try:
        return ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError):
        return None


def _companion_xml(path: Path, name: str) -> str:
    """A set may keep its metadata in one of its TIFFs, or in a file of its own."""
    import tifffile

    try:
        companion = path.with_name(PureWindowsPath(name).name)
        if not companion.is_file():
            return ""
        if companion.suffix.lower() in (".ome", ".xml"):
            return companion.read_text(encoding="utf-8-sig")
        return str(tifffile.tiffcomment(companion))
    except Exception:  # whatever is wrong with that file, this one still has its pixels
        return ""


def _is_in_file(block: ElementTree.Element, uuid: str | None, name: str) -> bool:
    file = block.find("{*}UUID")
    if file is None:
        return True
    # The UUID outlasts a change of name.
    return (file.text or "").strip() == uuid if uuid else file.get("FileName", name) == name


def _pages_of(block: ElementTree.Element, planes: int) -> range:
    first = (whole_number(block.get("IFD")) or 0) + 1
    stated = whole_number(block.get("PlaneCount"))
    count = stated if stated is not None else 1 if "IFD" in block.attrib else planes
    return range(first, first + min(count, planes))


def _from_ome(
    pixels: ElementTree.Element, pages: list[int], sizes: dict[str, int], stated: int
) -> PageSeries:
    scale = calibration(
        "OME",
        number(pixels.get("PhysicalSizeX")),
        pixels.get("PhysicalSizeXUnit", "µm"),
        number(pixels.get("PhysicalSizeY")),
        pixels.get("PhysicalSizeYUnit", "µm"),
    )
    step = 1
    for axis in pixels.get("DimensionOrder", "").partition("C")[0]:
        step *= sizes.get(axis, 1)
    return PageSeries(pages, sizes["C"], scale, stated, step, whole_number(pixels.get("SizeX")))
