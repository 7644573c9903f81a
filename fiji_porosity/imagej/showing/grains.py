"""Found grains as areas in the ROI Manager."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fiji_porosity.core.arrays.morphology import components
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import byte_processor
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.overlays import put_on_slice

_FOUND = "fiji-porosity-grain"
_HANDED_OVER = "fiji_porosity.aggregate"


def put_in_manager(source: OpenImage, masks: Mapping[int, np.ndarray]) -> tuple[int, int]:
    """Add an area for each grain of each slice, in place of those that were found before.

    The user's areas stay, and so do found ones that the user has changed. Returns how many were
    added, and how many such others lie on the slices.
    """
    manager = java.RoiManager.getInstance() or java.Interpreter.getBatchModeRoiManager()
    manager = manager or java.RoiManager()
    image = source.image
    identity, others = str(image.getID()), 0
    for index, roi in reversed(list(enumerate(manager.getRoisAsArray()))):
        owner, place, shape = str(roi.getProperty(_FOUND) or "  ").split(" ")
        if owner == identity and int(place) not in masks:
            continue
        if shape == _shape_of(roi):
            manager.setSelectedIndexes(java.array(np.array([index], np.int32)))
            manager.runCommand("Delete")
        else:
            others += bool(roi.isArea())
    added = 0
    for number, mask in masks.items():
        for roi in _areas(mask):
            added += 1
            roi.setName(f"grain {added}")
            roi.setProperty(_FOUND, f"{identity} {number} {_shape_of(roi)}")
            manager.addRoi(put_on_slice(roi, source, number))
    if added and image.getWindow() is not None:
        manager.runCommand(image, "Show All with labels")
    return added, others


def is_found_grain(roi: Any) -> bool:
    return roi is not None and roi.getProperty(_FOUND) is not None


def note_hand_over(image: Any, source: str | None) -> None:
    """Remember where the image's grains went, as a value of the option aggregate."""
    image.setProperty(_HANDED_OVER, source)


def handed_over(image: Any) -> str | None:
    source = image.getProperty(_HANDED_OVER)
    return None if source is None else str(source)


def _areas(mask: np.ndarray) -> Iterator[Any]:
    for (rows, columns), piece in components(mask):
        grain = byte_processor(piece.view(np.uint8))
        grain.setThreshold(1.0, 1.0, java.ImageProcessor.NO_LUT_UPDATE)
        roi = java.ThresholdToSelection().convert(grain)
        roi.setLocation(float(columns.start), float(rows.start))
        yield roi


def _shape_of(roi: Any) -> str:
    """Enough to tell that an area was moved or redrawn."""
    box = roi.getBounds()
    return f"{box.x},{box.y},{box.width},{box.height},{roi.size()}"
