"""Our part of an image's overlay. All other items are the user's, and stay."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from fiji_porosity.core.result import Result
from fiji_porosity.drawing.colours import as_rgb
from fiji_porosity.drawing.overlay import EXCLUDED, layers
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import colour_processor, has_rgb_slices

_OURS = "fiji-porosity"


def overlay_items(result: Result, image: Any, number: int) -> Iterator[Any]:
    """The layers of one slice's result, and a veil over its data bar."""
    for layer, mask in layers(result):
        item = java.ImageRoi(0, 0, colour_processor(mask * np.int32(int(layer.colour[1:], 16))))
        item.setZeroTransparent(True)
        item.setOpacity(layer.opacity)
        yield _placed(item, layer.label, image, number)
    if result.data_bar:
        bar = java.Roi(0, result.area.rows, image.getWidth(), result.data_bar)
        bar.setFillColor(java.Color(*as_rgb(EXCLUDED.colour), round(255 * EXCLUDED.opacity)))
        yield _placed(bar, "data bar", image, number)


def replace_our_items(image: Any, items: Iterable[Any]) -> None:
    overlay = image.getOverlay()
    if overlay is None:
        overlay = java.Overlay()
        # A click that picked up the layer of pores would make it the selection.
        overlay.selectable(False)
    for index in reversed(range(overlay.size())):
        if overlay.get(index).getProperty(_OURS) is not None:
            overlay.remove(index)
    for item in items:
        overlay.add(item)
    image.setOverlay(overlay)
    image.setHideOverlay(False)


def _placed(item: Any, label: str, image: Any, number: int) -> Any:
    item.setName(f"{_OURS}: {label}")
    item.setProperty(_OURS, label)  # unlike a layer's name, this survives saving
    if has_rgb_slices(image):
        return item
    if image.isHyperStack():
        item.setPosition(*image.convertIndexToPosition(number))
    elif image.getStackSize() > 1:
        item.setPosition(number)
    return item
