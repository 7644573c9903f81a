"""Our part of an image's overlay. All other items are the user's, and stay."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from fiji_porosity.drawing.colours import as_rgb
from fiji_porosity.drawing.overlay import EXCLUDED, Layer
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import byte_processor
from fiji_porosity.imagej.reading.open_image import OpenImage

_OURS = "fiji-porosity"


def overlay_items(
    layers: Iterable[tuple[Layer, np.ndarray]], data_bar: int, image: OpenImage, number: int
) -> Iterator[Any]:
    """The layers of one slice, and a veil over the rows of its data bar."""
    for layer, mask in layers:
        yield _placed(_painted(layer, mask), layer.label, image, number)
    if data_bar:
        height, width = image.shape
        bar = java.Roi(0, height - data_bar, width, data_bar)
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


def _painted(layer: Layer, mask: np.ndarray) -> Any:
    """The mask itself under a palette, so that no colour picture is made until one is asked for."""
    palette = np.zeros(256, np.int32)
    palette[1:] = int(layer.colour[1:], 16)
    in_bytes, transparent = java.load("java.awt.image.DataBuffer").TYPE_BYTE, 0
    processor = byte_processor(mask.view(np.uint8))
    processor.setColorModel(
        java.IndexColorModel(8, len(palette), java.array(palette), 0, False, transparent, in_bytes)
    )
    item = java.ImageRoi(0, 0, processor.getBufferedImage())
    item.setOpacity(layer.opacity)
    # Only this flag keeps a saved or copied layer transparent. Its setter would repaint each pixel.
    java.set_private_field(java.ImageRoi, "zeroTransparent", item, True)
    return item


def _placed(item: Any, label: str, image: OpenImage, number: int) -> Any:
    item.setName(f"{_OURS}: {label}")
    item.setProperty(_OURS, label)  # unlike a layer's name, this survives saving
    return put_on_slice(item, image, number)


def put_on_slice(item: Any, source: OpenImage, number: int) -> Any:
    """Make it show with one field of a stack, in whichever colour of that field."""
    image = source.image
    if len(source.slices) == 1:
        return item
    if image.isHyperStack():
        channel, depth, time = map(int, image.convertIndexToPosition(number))
        item.setPosition(0 if len(source.slices_of(number)) > 1 else channel, depth, time)
    else:
        item.setPosition(number)
    return item
