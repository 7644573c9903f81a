"""Pixels between ImageJ and NumPy."""

from collections.abc import Sequence
from typing import Any

import jpype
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
    values = np.array(memoryview(processor.getPixels()))
    values = values.reshape(processor.getHeight(), processor.getWidth())
    if processor.getBitDepth() == 24:
        return values.astype("<i4", copy=False)[..., np.newaxis].view(np.uint8)[..., 2::-1]
    # Java's bytes and shorts are signed; ImageJ's are not.
    return values if values.dtype.kind == "f" else values.view(f"u{values.itemsize}")


def has_rgb_slices(image: Any) -> bool:
    """Whether the slices are the colours of one field, as ImageJ opens 16-bit RGB."""
    return image.getStackSize() in (3, 4) and image.getStack().getSliceLabel(1) == "Red"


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
    height, width = packed.shape
    values = jpype.JArray(jpype.JInt)(packed.astype(np.int32, copy=False).ravel())
    return java.ColorProcessor(width, height, values)


def show(image: Any) -> None:
    """Show an image and make it the current one, with or without a window."""
    image.show()
    has_window = image.getWindow() is not None
    java.WindowManager.setTempCurrentImage(None if has_window else image)
    if has_window:
        java.WindowManager.setCurrentWindow(image.getWindow())


def _grey_processor(values: np.ndarray) -> Any:
    height, width = values.shape
    flat = values.ravel()
    if flat.dtype == np.uint8:
        return java.ByteProcessor(width, height, jpype.JArray(jpype.JByte)(flat.view(np.int8)))
    if flat.dtype in (np.uint16, np.int16):
        shorts = flat.view(np.int16) if flat.dtype == np.uint16 else flat ^ np.int16(-0x8000)
        return java.ShortProcessor(width, height, jpype.JArray(jpype.JShort)(shorts), None)
    return java.FloatProcessor(width, height, jpype.JArray(jpype.JFloat)(flat.astype(np.float32)))
