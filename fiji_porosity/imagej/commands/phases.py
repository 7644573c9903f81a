"""Cement Phases: pores, hydrates and clinker, and the degree of hydration."""

from dataclasses import replace

from fiji_porosity.core import text_parsing
from fiji_porosity.core.options import OPTIONS, Options
from fiji_porosity.core.phases import Phases
from fiji_porosity.core.thresholds.methods import CONTRAST, FIXED
from fiji_porosity.drawing.charts import phases_chart
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.bridge.pixels import show
from fiji_porosity.imagej.commands.command import analysis_options, switch
from fiji_porosity.imagej.commands.image_options import declared, field_options
from fiji_porosity.imagej.commands.measuring import (
    MeasuredSlice,
    MeasuringCommand,
    shown_slice,
)
from fiji_porosity.imagej.commands.pores import MASK, show_mask
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.masks import labels_image
from fiji_porosity.imagej.showing.plots import show_plot

LABELS = switch("labels", "also make an image with 1 for pores, 2 for hydrates and 3 for clinker")
PLOT = switch("plot", "also plot the histogram with both thresholds")
# One image is one sample.
ONE_RATIO = replace(
    OPTIONS["w_c"],
    parser=text_parsing.or_auto(text_parsing.number_between(0.1, 2)),
    help="water/cement ratio by mass, for the degree of hydration of a plain Portland paste",
)


class CementPhases(MeasuringCommand):
    label = "Cement Phases"
    summary = (
        "Pores, hydrates and unreacted clinker as shares of the paste. The pores are those of the "
        "contrast method. The degree of hydration holds for plain Portland paste, and not with "
        "slag or fly ash. If the wrong grains are red, move the slider beside Clinker, or press "
        "Pick and click on a grain of clinker."
    )
    method = CONTRAST
    options = (
        *field_options(CONTRAST),
        *declared("threshold", "clinker_threshold", "cement_density"),
        *(ONE_RATIO, MASK, LABELS, PLOT),
        *declared("clinker_grey"),
    )
    macro_only = (OPTIONS["threshold"], MASK)
    plots_in_dialog = True

    def analysis(self, values: Values) -> Options:
        return analysis_options(values, method=CONTRAST if values["threshold"] is None else FIXED)

    def wants_phases(self, values: Values) -> bool:
        return True

    def present(self, image: OpenImage, slices: list[MeasuredSlice], values: Values) -> None:
        super().present(image, slices, values)
        shown = shown_slice(image, slices)
        if shown is None or not isinstance(shown.last, Phases):
            return
        result = shown.last.result
        if values[PLOT.name]:
            show_plot(phases_chart(shown.last), image.title)
        if values[MASK.name]:
            show_mask(image, slices, result.method)
        if values[LABELS.name]:
            found = [each.findings.get(result.method) for each in slices]
            labels = [each.labels if isinstance(each, Phases) else None for each in found]
            show(labels_image(image, labels, result.pixel_size))
