"""An open image as fields: its current pixels, with what its source file still says of them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.specimen.grey import to_grey
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.metadata import Metadata, pixel_shape_warnings, read_metadata
from fiji_porosity.files.reading import flip
from fiji_porosity.files.units import pixel_size_in_um
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import grey_image, has_rgb_slices, slice_pixels
from fiji_porosity.imagej.reading.grey_values import Grey, grey_of_rgb, grey_under_lut
from fiji_porosity.warnings.kind import without_repeats

_ORIGIN = "fiji_porosity.origin"


class _Origin:
    """What our reader knew of a field, kept with the ImagePlus that was made from it."""

    def __init__(self, field: Field, path: Path) -> None:
        self.field, self.path = field, path


def image_of(field: Field, path: Path) -> Any:
    """An ImagePlus that measures exactly as the field does, for as long as it keeps its size."""
    image = grey_image(field.name, [field.pixels], field.pixel_size)
    java.attach(image, _ORIGIN, _Origin(field, path))
    return image


class OpenImage:
    """The fields of an ImagePlus, a slice each."""

    def __init__(self, image: Any) -> None:
        if image is None or image.getProcessor() is None:
            raise PorosityError(
                "No image is open: open a BSE image, or Analyze > Porosity > Open Demo BSE Image."
            )
        self.image = image
        self.title = str(image.getTitle())
        self.shape = image.getHeight(), image.getWidth()
        self._origin: _Origin | None = java.attached(image, _ORIGIN)
        self.path = self._origin.path if self._origin else _source_path(image)
        self._metadata = None if self._origin else _metadata_of(self.path)
        self._has_rgb_slices = has_rgb_slices(image)

    @property
    def slices(self) -> range:
        return range(1, 2 if self._has_rgb_slices else self.image.getStackSize() + 1)

    @property
    def current_slice(self) -> int:
        return min(int(self.image.getCurrentSlice()), self.slices[-1])

    def slice_in_source(self, number: int) -> int:
        return self._origin.field.slice if self._origin else number

    def field(self, number: int) -> Field:
        pixels, annotations, warnings = self._grey(number)
        calibration = self.image.getCalibration()
        pixel_size = pixel_size_in_um(calibration.pixelWidth, str(calibration.getUnit()))
        field = Field(
            pixels, pixel_size, None, self.title, self.slice_in_source(number), annotations
        )
        if self._origin and self._origin.field.pixels.shape == self.shape:
            read = self._origin.field
            field = replace(read, pixels=pixels, pixel_size=pixel_size, name=self.title)
        elif self._metadata and (self._metadata.height, self._metadata.width) == self.shape:
            field = self._with_metadata(field, self._metadata)
        if pixel_size:
            height = pixel_size_in_um(calibration.pixelHeight, str(calibration.getYUnit()))
            # A height that is no calibration by itself still makes the pixels oblong.
            height = height or pixel_size * calibration.pixelHeight / calibration.pixelWidth
            warnings += pixel_shape_warnings(pixel_size, height)
        return replace(field, warnings=without_repeats(field.warnings + warnings))

    def _grey(self, number: int) -> Grey:
        if self._has_rgb_slices:
            channels = [slice_pixels(self.image, channel) for channel in (1, 2, 3)]
            return *to_grey(np.dstack(channels)), ()
        pixels = slice_pixels(self.image, number)
        source = self.path if self._metadata else None
        if pixels.ndim == 3:
            return grey_of_rgb(pixels, source)
        if self._metadata and self._metadata.inverted and self.image.isInvertedLut():
            return flip(pixels), None, ()
        return grey_under_lut(pixels, self.image, source)

    def _with_metadata(self, field: Field, metadata: Metadata) -> Field:
        if self.image.changes:  # it may have been flipped, or its bar cleared
            metadata = replace(metadata, may_be_stale=True)
        metadata = metadata.checked_against(field.pixels)
        # ImageJ takes a TIFF's print resolution for a calibration. Only the user's own counts.
        opened_with = self.image.getOriginalFileInfo().pixelWidth
        is_users = field.pixel_size and self.image.getCalibration().pixelWidth != opened_with
        return replace(
            field,
            pixel_size=field.pixel_size if is_users else metadata.pixel_size,
            data_bar=metadata.data_bar,
            warnings=metadata.warnings,
        )


def _source_path(image: Any) -> Path | None:
    info = image.getOriginalFileInfo()
    if info is None or not info.directory or not info.fileName:
        return None
    return Path(str(info.directory), str(info.fileName))


def _metadata_of(path: Path | None) -> Metadata | None:
    try:
        return read_metadata(path) if path else None
    except PorosityError:
        return None  # moved since, or in a format that only ImageJ reads: the pixels still serve
