"""Masks and labels as new images, calibrated like the measurement."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import numpy as np

from fiji_porosity.core import phases
from fiji_porosity.drawing import colours, overlay
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import grey_image
from fiji_porosity.imagej.reading.open_image import OpenImage

METHOD_PROPERTY = "fiji_porosity.method"

# None stands for a slice without a result.
Slices = Sequence[np.ndarray | None]

_PHASE_COLOURS = {
    phases.PORE: overlay.PORES.colour,
    phases.HYDRATES: colours.GREY,
    phases.CLINKER: overlay.CLINKER.colour,
}


def mask_image(source: OpenImage, method: str, masks: Slices, pixel_size: float | None) -> Any:
    """Pores are 255."""
    image = _image(source, f"pores-{method}", masks, 255, pixel_size)
    # With a threshold set, Analyze Particles does not ask the Black background option.
    image.getProcessor().setThreshold(255.0, 255.0, java.ImageProcessor.NO_LUT_UPDATE)
    image.setProperty(METHOD_PROPERTY, method)
    return image


def aggregate_image(source: OpenImage, masks: Slices, pixel_size: float | None) -> Any:
    """Grains are 255."""
    return _image(source, "aggregate", masks, 255, pixel_size)


def labels_image(source: OpenImage, labels: Slices, pixel_size: float | None) -> Any:
    """The labels of the phases, in the colours of the overlay."""
    image = _image(source, "phases", labels, 1, pixel_size)
    palette = np.zeros((256, 3), np.uint8)
    palette[list(_PHASE_COLOURS)] = [colours.as_rgb(each) for each in _PHASE_COLOURS.values()]
    reds, greens, blues = map(java.array, palette.T.view(np.int8))
    image.setLut(java.load("ij.process.LUT")(reds, greens, blues))
    return image


def _image(
    source: OpenImage, ending: str, slices: Slices, factor: int, pixel_size: float | None
) -> Any:
    title = java.WindowManager.makeUniqueName(f"{PurePath(source.title).stem}-{ending}")
    blank = np.zeros(source.shape, np.uint8)
    planes = [blank if each is None else each * np.uint8(factor) for each in slices]
    image = grey_image(title, planes, pixel_size)
    for number, each in enumerate(slices, 1):
        if each is None:
            image.getStack().setSliceLabel("no result", number)
    return image
