"""Pores by one method, or by all five side by side."""

import numpy as np

from fiji_porosity.core.options import ALL_METHODS
from fiji_porosity.core.result import Result
from fiji_porosity.core.thresholds.methods import METHODS, Method
from fiji_porosity.drawing.charts import construction_chart, histogram_chart
from fiji_porosity.drawing.montage import montage
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import colour_processor, show
from fiji_porosity.imagej.commands.command import switch
from fiji_porosity.imagej.commands.measuring import (
    MeasuredSlice,
    MeasuringCommand,
    field_options,
    shown_slice,
)
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.masks import mask_image
from fiji_porosity.imagej.showing.plots import show_plot

MASK = switch("mask", "also make a binary image, with pores as 255")
PLOT = switch("plot", "also plot the histogram and the construction of the threshold")
MONTAGE = switch("montage", "show the five masks side by side", default=True)


def label_for(method: str) -> str:
    """The command that runs a method, or all of them."""
    return "Compare Pore Methods" if method == ALL_METHODS else f"Pores by {METHODS[method].label}"


class _PoresCommand(MeasuringCommand):
    def present(self, image: OpenImage, slices: list[MeasuredSlice], values: Values) -> None:
        super().present(image, slices, values)
        shown = shown_slice(image, slices)
        if shown is None:
            return
        if values[PLOT.name]:
            show_plot(histogram_chart(shown.results[-1].fit), image.title)
            for result in shown.results:
                show_plot(construction_chart(result.fit, result.method), image.title)
        if values.get(MONTAGE.name):
            _show_montage(image, shown)
        # Masks come last, so that a macro's next step acts on the mask.
        if values[MASK.name]:
            for method in shown.outcomes:
                _show_mask(image, slices, method)


class PoresByMethod(_PoresCommand):
    def __init__(self, method: Method) -> None:
        self.method = method.name
        self.label = label_for(method.name)
        self.summary = (
            "Finds the pores in a backscattered-electron image of polished cement, inside the "
            f"selection if there is one. The threshold is {method.description}."
        )
        self.options = (*field_options(sections=method.takes_sections), MASK, PLOT)
        self.shows_lines_in_dialog = method.takes_sections


class CompareMethods(_PoresCommand):
    method = ALL_METHODS
    label = label_for(ALL_METHODS)
    summary = "Runs all five methods on one histogram: five rows, and the masks side by side."
    options = (*field_options(sections=True), MASK, PLOT, MONTAGE)


def _show_mask(image: OpenImage, slices: list[MeasuredSlice], method: str) -> None:
    outcomes = [each.outcomes[method] for each in slices]
    results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
    if not results:
        return
    blank = np.zeros(image.shape, bool)
    masks = [outcome.mask if isinstance(outcome, Result) else blank for outcome in outcomes]
    mask = mask_image(image, method, masks, results[0].pixel_size)
    for number, outcome in enumerate(outcomes, 1):
        if outcome.error:
            mask.getStack().setSliceLabel("no result", number)
    show(mask)


def _show_montage(image: OpenImage, shown: MeasuredSlice) -> None:
    rgb = np.asarray(montage(list(shown.outcomes.values())), np.int32)
    packed = rgb[..., 0] << 16 | rgb[..., 1] << 8 | rgb[..., 2]
    title = java.WindowManager.makeUniqueName(f"Pore methods of {image.title}")
    show(java.ImagePlus(title, colour_processor(packed)))
