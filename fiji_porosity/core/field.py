"""One field of view, wherever it came from."""

from dataclasses import dataclass, replace

import numpy as np

from fiji_porosity.core.pixel_size import GIVEN, OPTION, Scale, chosen, scale_warnings


@dataclass(frozen=True, eq=False)
class Field:
    """The pixels of one field of view and what is known about them.

    Attributes
    ----------
    pixels
        2-D grey values in native byte order, data bar included. Pores are the low values.
    pixel_size
        Width of a pixel in µm, or None when unknown.
    data_bar
        Rows of data bar at the bottom. None means that nobody has looked for it yet.
    name
        File name or window title.
    slice
        Position in a stack or multi-page file, counted from 1.
    annotations
        True where a pixel is a coloured annotation and not specimen, or None if there are none.
    warnings
        What was noticed while reading. They become warnings of every result.
    scales
        What each source says of the pixel size, by authority. `pixel_size` is that of the first.
    selection
        True inside the selection that ImageJ saved in the file, or None. It is the region
        wherever no other is given.
    voltage
        The beam's accelerating voltage in kV, or None when unknown.
    slice_count
        How many slices its file holds, or None when unknown. A mask must have one, or as many.
    """

    pixels: np.ndarray
    pixel_size: float | None = None
    data_bar: int | None = None
    name: str = ""
    slice: int = 1
    annotations: np.ndarray | None = None
    warnings: tuple[str, ...] = ()
    scales: tuple[Scale, ...] = ()
    selection: np.ndarray | None = None
    voltage: float | None = None
    slice_count: int | None = None

    @property
    def pixel_size_source(self) -> str:
        """Where `pixel_size` came from, such as ``"FEI"``, ``"ImageJ scale"`` or ``"unknown"``."""
        return chosen(self._scales_in_force()).source

    def with_pixel_size(self, option: float | None) -> "Field":
        """The field as it is measured, given the `pixel_size` option."""
        if not (option or self.pixel_size or self.scales):
            return self
        own = (Scale(OPTION, option),) if option else ()
        return self.with_scales(*own, *self._scales_in_force())

    def with_scales(self, *scales: Scale) -> "Field":
        """The field with the pixel size and the warnings that follow from these scales."""
        outdated = scale_warnings(self.scales)
        others = (warning for warning in self.warnings if warning not in outdated)
        warnings = (*scale_warnings(scales), *others)
        return replace(self, pixel_size=chosen(scales).width, scales=scales, warnings=warnings)

    def _scales_in_force(self) -> tuple[Scale, ...]:
        """A program may have set `pixel_size` itself."""
        if self.pixel_size == chosen(self.scales).width:
            return self.scales
        return (Scale(GIVEN, self.pixel_size), *self.scales) if self.pixel_size else ()
