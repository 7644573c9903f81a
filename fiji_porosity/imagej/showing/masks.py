"""Pore masks as new images."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import numpy as np

from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import grey_image
from fiji_porosity.imagej.reading.open_image import OpenImage

METHOD_PROPERTY = "fiji_porosity.method"


def mask_image(
    source: OpenImage, method: str, masks: Sequence[np.ndarray], pixel_size: float | None
) -> Any:
    """Pores are 255, calibrated like the measurement."""
    title = java.WindowManager.makeUniqueName(f"{PurePath(source.title).stem}-pores-{method}")
    image = grey_image(title, [mask * np.uint8(255) for mask in masks], pixel_size)
    # With a threshold set, Analyze Particles does not ask the Black background option.
    image.getProcessor().setThreshold(255, 255, java.ImageProcessor.NO_LUT_UPDATE)
    image.setProperty(METHOD_PROPERTY, method)
    return image
