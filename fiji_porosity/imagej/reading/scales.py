"""Whether the scale that ImageJ shows is the user's word, or only what it made of the file."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from fiji_porosity.core.pixel_size import GLOBAL_SCALE, IMAGEJ_SCALE, REMOVED, Scale
from fiji_porosity.files import units
from fiji_porosity.files.known_files import KnownPage, Snapshot, known_pages
from fiji_porosity.imagej.reading.sources import Sources

_IGNORED_BY_IMAGEJ = 25400 / 72  # µm
_SEQUENCE_OR_TIFF = 0, 2  # FileInfo.UNKNOWN and FileInfo.TIFF


class ShownScale:
    """An image's calibration as it is now, beside the page that one slice came from."""

    def __init__(
        self, image: Any, sources: Sources, page: KnownPage | None, snapshot: Snapshot
    ) -> None:
        self._image, self._sources, self._page, self._snapshot = image, sources, page, snapshot
        shown = image.getCalibration()
        self._is_global = image.getGlobalCalibration() is not None
        self._width, self._height = float(shown.pixelWidth), float(shown.pixelHeight)
        self._unit, self._height_unit = str(shown.getUnit()), str(shown.getYUnit())
        self._size = units.nominal_size_in_um(self._width, self._unit)

    @property
    def warnings(self) -> tuple[str, ...]:
        return units.unit_warnings(self._unit)

    @property
    def rules_out_a_resize(self) -> bool:
        """ImageJ keeps any scale in step with a resize, even a printer's."""
        if self._is_global or self._unit == "pixel":
            return False
        info = self._sources.info
        if self._unit == " " and info is not None and not self._sources.is_saved:
            return bool(info.pixelWidth == self._width)
        return self._is_among(self._sizes_on_opening())

    @cached_property
    def may_be_resized(self) -> bool:
        """An image of its file's size may be a part that was enlarged, which moves the scale."""
        page = self._page
        if page is None or page.shape != self._snapshot.plane.shape:
            return True
        if self._is_global or self._unit == "pixel" or self.rules_out_a_resize:
            return False
        if self._unit == " " and self._width == 1:
            return False
        return not (page.holds(self._snapshot) or page.resembles(self._snapshot))

    def users(self) -> tuple[Scale, ...]:
        """The user's own scale, if there is one."""
        if self._unit == "pixel":
            is_removed = self._is_global or (self._page is not None and self._opened_scaled())
            return (Scale(REMOVED, None),) if is_removed else ()
        source = GLOBAL_SCALE if self._is_global else IMAGEJ_SCALE
        scale = units.calibration(source, self._width, self._unit, self._height, self._height_unit)
        if self._page is None or self._size is None or (scale and self._is_global):
            return (scale,) if scale else ()
        if self._is_the_files(self._page, scale) or self._follows_a_misreading(self._page):
            return ()
        # Inches are a printer's, unless they were typed: no resize explains them.
        if scale is None and not self.may_be_resized and not units.is_printers_size(self._size):
            scale = Scale(source, self._size)
        return (scale,) if scale else ()

    def other_than(self, pixel_size: float | None) -> tuple[Scale, ...]:
        """The same, for an image that was made with that pixel size."""
        if not self._is_global:
            if self._unit == "pixel" and pixel_size:
                return (Scale(REMOVED, None),)
            if self._is_among(iter([pixel_size])) and self._width == self._height:
                return ()
        return self.users()

    def _is_the_files(self, page: KnownPage, scale: Scale | None) -> bool:
        # Bio-Formats shows the microscope's record. Typing a size that is in doubt confirms it.
        recorded = (each.width for each in page.metadata.scales[:1] if not each.doubts)
        if not (self._is_among(self._sizes_on_opening()) or self._is_among(recorded)):
            return False
        if scale is None or not page.metadata.scales:
            return True
        return math.isclose(_aspect(scale), _aspect(page.metadata.scales[0]), rel_tol=0.01)

    def _follows_a_misreading(self, page: KnownPage) -> bool:
        """Whether a resize carried along a scale that was never this page's."""
        factor, recorded = page.header.width / self._image.getWidth(), page.metadata.pixel_size
        if factor == 1 or (recorded and self._is_among(iter([recorded * factor]))):
            return False
        return self._is_among(size and size * factor for size in self._sizes_on_opening())

    def _is_among(self, sizes: Iterator[float | None]) -> bool:
        size = self._size
        return any(size and each and math.isclose(size, each, rel_tol=1e-6) for each in sizes)

    def _sizes_on_opening(self) -> Iterator[float | None]:
        """A stack gets the scale of its first slice."""
        info = self._sources.info
        # Only saving gives another format a scale, and that is the user's.
        if info is not None and not self._sources.is_saved and info.fileFormat in _SEQUENCE_OR_TIFF:
            yield units.nominal_size_in_um(info.pixelWidth, str(info.unit or ""))
        in_file = known_pages(self._page.path)[:1] if self._page else ()
        for page in (self._page, self._sources.page(1), *in_file):
            if page:
                yield from (page.header.nominal_size, _size_in_imagej(page))

    def _opened_scaled(self) -> bool:
        sources, info = self._sources, self._sources.info
        if info is None:
            return False
        if not sources.is_saved:
            if str(info.unit or "pixel") == "pixel":
                return False
            if not sources.is_sequence:
                return True
        if sources.is_by_scifio:  # it shows only what a description gives
            header = self._page and self._page.header
            return bool(header and header.is_by_imagej and header.calibrations)
        # A sequence opens without a scale unless all its files have the same.
        numbers = range(1, len(sources.labels) + 1) if sources.is_sequence else (1,)
        firsts = [next(iter(sources.named_pages(n)), None) or sources.page(n) for n in numbers]
        if not sources.is_sequence and firsts[0] and firsts[0].header.has_bare_resolution:
            return True
        sizes = {page and _size_in_imagej(page) for page in firsts}
        return len(sizes) == 1 and None not in sizes


def _size_in_imagej(page: KnownPage) -> float | None:
    """ImageJ reads its own description and the resolution tag, and no maker's record."""
    header = page.header
    own = next((each.width for each in header.calibrations if each.source == IMAGEJ_SCALE), None)
    if own or not header.nominal_size or (header.is_by_imagej and not header.calibrations):
        return own
    return None if math.isclose(header.nominal_size, _IGNORED_BY_IMAGEJ) else header.nominal_size


def _aspect(scale: Scale) -> float:
    return scale.height / scale.width if scale.height and scale.width else 1.0
