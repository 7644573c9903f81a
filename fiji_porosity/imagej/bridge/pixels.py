"""Pixels between ImageJ and NumPy."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fiji_porosity.imagej.bridge import java


def slice_pixels(image: Any, number: int) -> np.ndarray:
    """A copy of one slice as it is now: grey values, or rows of RGB."""
    showing = number == image.getCurrentSlice()
    processor = image.getProcessor() if showing else image.getStack().getProcessor(number)
    values = processor_pixels(processor)
    if image.getCalibration().isSigned16Bit():
        return (values ^ np.uint16(0x8000)).view(np.int16)  # ImageJ adds 32768 to signed data
    return values


def processor_pixels(processor: Any) -> np.ndarray:
    values = java.bridge().pixels(processor)
    values = values.reshape(processor.getHeight(), processor.getWidth())
    if processor.getBitDepth() == 24:
        return _as_rgb(values)
    # Java's bytes and shorts are signed; ImageJ's are not.
    return values if values.dtype.kind == "f" else values.view(f"u{values.itemsize}")


def grey_image(title: str, slices: Sequence[np.ndarray], pixel_size: float | None = None) -> Any:
    """A new ImagePlus of one or more slices, not yet shown."""
    height, width = slices[0].shape
    stack = java.ImageStack(width, height)
    for values in slices:
        stack.addSlice(_grey_processor(values))
    image = java.ImagePlus(title, stack)
    calibration = image.getCalibration()
    if slices[0].dtype == np.int16:
        calibration.setSigned16BitCalibration()
    if pixel_size is not None:
        calibration.pixelWidth = calibration.pixelHeight = pixel_size
        calibration.setUnit("micron")
    return image


def colour_processor(packed: np.ndarray) -> Any:
    """From one 0xRRGGBB integer a pixel."""
    return _processor(java.ColorProcessor, packed.astype(np.int32, copy=False))


def byte_processor(values: np.ndarray) -> Any:
    return _processor(java.ByteProcessor, values.view(np.int8))


def lut_colours(lut: Any) -> np.ndarray:
    """A lookup table as rows of red, green and blue."""
    size = int(lut.getMapSize())
    packed = java.array(np.zeros(size, np.int32))
    lut.getRGBs(packed)
    return _as_rgb(java.numbers(packed)).copy()


def show(image: Any) -> None:
    """Show an image and make it the current one, with or without a window."""
    image.show()
    has_window = image.getWindow() is not None
    java.WindowManager.setTempCurrentImage(None if has_window else image)
    if has_window:
        java.WindowManager.setCurrentWindow(image.getWindow())


def _as_rgb(packed: np.ndarray) -> np.ndarray:
    return packed.astype("<i4", copy=False)[..., np.newaxis].view(np.uint8)[..., 2::-1]


def _grey_processor(values: np.ndarray) -> Any:
    if values.dtype == np.uint8:
        return byte_processor(values)
    if values.dtype == np.uint16:
        return _processor(java.ShortProcessor, values.view(np.int16))
    if values.dtype == np.int16:
        return _processor(java.ShortProcessor, values ^ np.int16(-0x8000))
    return _processor(java.FloatProcessor, values.astype(np.float32))


def _processor(kind: Any, values: np.ndarray) -> Any:
    height, width = values.shape
    return java.bridge().processor(kind, width, height, values.ravel())
