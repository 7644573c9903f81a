"""General-purpose thresholds, run by their own code: ImageJ's 17 and three of scikit-image's."""

import math
from dataclasses import replace

import jpype
import numpy as np
from skimage.filters import threshold_multiotsu, threshold_otsu

from benchmarks.readings import Reading, reading_at
from fiji_porosity import imagej
from fiji_porosity.imagej.bridge.pixels import grey_image


def peer_readings(pixels: np.ndarray) -> dict[str, Reading]:
    return imagej_readings(pixels) | scikit_image_readings(pixels)


def imagej_readings(pixels: np.ndarray) -> dict[str, Reading]:
    """As Image > Adjust > Threshold sets them, so ImageJ bins deeper images in its own way."""
    if not jpype.isJVMStarted():
        imagej.start()
    processor = grey_image("field", [pixels]).getProcessor()
    readings = {}
    for method in jpype.JClass("ij.process.AutoThresholder").getMethods():
        logged = _set_threshold(processor, method)
        # A method that gives up says so in the log, and still sets a threshold.
        threshold = math.nan if "not found" in logged else processor.getMaxThreshold()
        readings[f"ImageJ {method}"] = replace(reading_at(pixels, threshold), warned=bool(logged))
    return readings


def scikit_image_readings(pixels: np.ndarray) -> dict[str, Reading]:
    """Of multi-Otsu's thresholds, the lowest is taken to bound the pores."""
    # Integers get one bin for each value, which is far too slow for multi-Otsu over 16 bits.
    values = pixels if pixels.dtype == np.uint8 else pixels.astype(np.float32)
    readings = {"scikit-image Otsu": reading_at(pixels, threshold_otsu(pixels))}
    for classes in (3, 4):
        try:
            threshold = threshold_multiotsu(values, classes)[0]
        except ValueError:  # fewer grey levels than classes
            threshold = math.nan
        readings[f"multi-Otsu, {classes} classes"] = reading_at(pixels, threshold)
    return readings


def _set_threshold(processor: jpype.JObject, method: str) -> str:
    """Return what ImageJ logged. Without a window, its log is Java's standard output."""
    system = jpype.JClass("java.lang.System")
    usual, log = system.out, jpype.JClass("java.io.ByteArrayOutputStream")()
    system.setOut(jpype.JClass("java.io.PrintStream")(log, True))
    try:
        dark_background = False
        processor.setAutoThreshold(method, dark_background, processor.NO_LUT_UPDATE)
    finally:
        system.setOut(usual)
    return str(log.toString())
