"""Pores by one method, or by several side by side."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fiji_porosity.core.measurement import measure_field
from fiji_porosity.core.options import ALL_METHODS, OPTIONS, Options
from fiji_porosity.core.result import Result
from fiji_porosity.core.thresholds.methods import CONTRAST, FIXED, METHODS, Method
from fiji_porosity.drawing.charts import construction_chart, histogram_chart
from fiji_porosity.drawing.montage import montage
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import colour_processor, show
from fiji_porosity.imagej.commands.command import switch
from fiji_porosity.imagej.commands.image_options import SEVERAL_WORDINGS, field_options
from fiji_porosity.imagej.commands.measuring import (
    MeasuredSlice,
    MeasuringCommand,
    shown_slice,
)
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.masks import mask_image
from fiji_porosity.imagej.showing.plots import show_plot

MASK = switch("mask", "also make a binary image, with pores as 255")
PLOT = switch("plot", "also plot the histogram and the construction of the threshold")
MONTAGE = switch("montage", "show the masks side by side", default=True)


def label_for(method: str) -> str:
    """The command that runs a method, or several."""
    return f"Pores by {METHODS[method].label}" if method in METHODS else "Compare Pore Methods"


class _PoresCommand(MeasuringCommand):
    def present(self, image: OpenImage, slices: list[MeasuredSlice], values: Values) -> None:
        super().present(image, slices, values)
        shown = shown_slice(image, slices)
        if shown is None:
            return
        if values[PLOT.name]:
            show_plot(histogram_chart(shown.results[-1].fit), image.title)
            for result in (each for each in shown.results if each.method != FIXED):
                show_plot(construction_chart(result.fit, result.method), image.title)
        if values.get(MONTAGE.name):
            _show_montage(image, shown)
        # Masks come last, so that a macro's next step acts on the mask.
        if values[MASK.name]:
            for method in shown.outcomes:
                show_mask(image, slices, method)


class PoresByMethod(_PoresCommand):
    def __init__(self, method: Method) -> None:
        self.method = method.name
        self.label = label_for(method.name)
        self.summary = (
            "Finds the pores in a backscattered-electron image of polished cement, inside the "
            f"selection if there is one. The threshold is {method.description}."
        )
        self.options = (*field_options(method.name), MASK, PLOT)
        self.plots_in_dialog = method.takes_sections or method.name in (CONTRAST, FIXED)

    def suggestions(self, image: OpenImage) -> Values:
        suggested = super().suggestions(image)
        if self.method == FIXED:
            # Something to start from, without which there would be no preview and no slider.
            with suppress(PorosityError):
                field = image.field(image.current_slice)
                (result,) = measure_field(field, Options(), defer_masks=True).values()
                suggested["threshold"] = OPTIONS["threshold"].parse(f"{result.threshold:.5g}")
        return suggested


class CompareMethods(_PoresCommand):
    label = label_for(ALL_METHODS)
    summary = "Runs several methods on one field: a row each, and the masks side by side."
    options = (
        replace(OPTIONS["method"], default=ALL_METHODS),
        *(*field_options(), MASK, PLOT, MONTAGE),
    )
    method_wordings = SEVERAL_WORDINGS


def show_mask(image: OpenImage, slices: list[MeasuredSlice], method: str) -> None:
    outcomes = [each.outcomes[method] for each in slices]
    results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
    if not results:
        return
    masks = [outcome.mask if isinstance(outcome, Result) else None for outcome in outcomes]
    show(mask_image(image, method, masks, results[0].pixel_size))


def _show_montage(image: OpenImage, shown: MeasuredSlice) -> None:
    rgb = np.asarray(montage(list(shown.outcomes.values())), np.int32)
    packed = rgb[..., 0] << 16 | rgb[..., 1] << 8 | rgb[..., 2]
    title = java.WindowManager.makeUniqueName(f"Pore methods of {image.title}")
    show(java.ImagePlus(title, colour_processor(packed)))
