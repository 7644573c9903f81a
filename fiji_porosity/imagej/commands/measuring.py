"""The part shared by all commands that measure the current image."""

from dataclasses import dataclass, replace

from fiji_porosity.core import text_parsing
from fiji_porosity.core.measurement import measure_field
from fiji_porosity.core.options import OPTIONS, Option, Options
from fiji_porosity.core.result import Refusal, Result
from fiji_porosity.core.specimen.area import checked_aggregate
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.drawing.captions import caption
from fiji_porosity.drawing.charts import construction_chart
from fiji_porosity.drawing.overlay import layers
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.dialogs import OptionDialog, Values
from fiji_porosity.imagej.asking.preview import Preview
from fiji_porosity.imagej.asking.views import View, view_of
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands.command import (
    DIALOGS_IMAGE,
    KEEP_GOING,
    Command,
    analysis_options,
    switch,
)
from fiji_porosity.imagej.reading import selections
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing import text
from fiji_porosity.imagej.showing.overlays import overlay_items, replace_our_items
from fiji_porosity.imagej.showing.results_tables import add_results
from fiji_porosity.tables import field_row
from fiji_porosity.warnings import specimen as warn

AGGREGATE = Option(
    "aggregate",
    selections.NO_AGGREGATE,
    str,
    "where the aggregate is: selection, manager (the ROI Manager), an open mask's title, a mask "
    "file, or a folder of masks named like the images",
)
CURRENT_SLICE = switch("current_slice", "of a stack, measure only the slice that is shown")
LANDMARKS = OPTIONS["a"], OPTIONS["b"]
SECTIONS = OPTIONS["lower"], OPTIONS["upper"]
ONE_METHOD = replace(OPTIONS["method"], choices=tuple(METHODS), parser=text_parsing.one_of(METHODS))
METHOD_WORDINGS = {name: method.label for name, method in reversed(METHODS.items())}


def field_options(*, sections: bool) -> tuple[Option, ...]:
    """The options of every measurement, in the order of the dialog."""
    return (
        *(OPTIONS[name] for name in ("data_bar", "pixel_size", "convention")),
        *LANDMARKS,
        *(SECTIONS if sections else ()),
        AGGREGATE,
        *(OPTIONS[name] for name in ("air_voids", "void_diameter")),
        CURRENT_SLICE,
        KEEP_GOING,
    )


@dataclass(frozen=True)
class MeasuredSlice:
    number: int
    outcomes: dict[str, Result | Refusal]

    @property
    def results(self) -> list[Result]:
        return [outcome for outcome in self.outcomes.values() if isinstance(outcome, Result)]


class MeasuringCommand(Command):
    """Adds rows and the overlay; a subclass presents whatever else it has.

    Of several methods, the last that succeeds is the one in the overlay.
    """

    method: str | None = None
    macro_only: tuple[Option, ...] = ()
    shows_lines_in_dialog = False

    def ask(self) -> Values | None:
        image = OpenImage(java.WindowManager.getCurrentImage())
        fixed = {"method": self.method} if self.method else {}
        wordings = {AGGREGATE.name: selections.aggregate_sources(image), "method": METHOD_WORDINGS}
        dialog = OptionDialog(self.label, self.summary, fixed, wordings)
        defaults = {option.name: option.default for option in self.options}
        preview = Preview(dialog, image, lambda values: self.look(image, defaults | values))
        hidden = [KEEP_GOING, *self.macro_only] + [CURRENT_SLICE] * (len(image.slices) == 1)
        shown = [option for option in self.options if option not in hidden]
        values = preview.ask(shown, with_plot=self.shows_lines_in_dialog)
        if values is None:
            return None
        if image.image.getProcessor() is None:
            raise PorosityError(f"No image is open: {image.title} was closed before OK.")
        # The user may have clicked on another image meanwhile, which would hide the overlay.
        if image.image.getWindow() and java.WindowManager.getCurrentImage() != image.image:
            image.image.getWindow().toFront()
        return values | {DIALOGS_IMAGE: image.image}

    def look(self, image: OpenImage, values: Values) -> View:
        """What the dialog shows of the slice that is on screen."""
        result = _measure(image, image.current_slice, self._analysis(values), values).results[-1]
        chart = (
            construction_chart(result.fit, result.method) if self.shows_lines_in_dialog else None
        )
        return replace(view_of(result), chart=chart)

    def run(self, values: Values) -> None:
        options = self._analysis(values)
        image = OpenImage(values.get(DIALOGS_IMAGE) or java.WindowManager.getCurrentImage())
        numbers = [image.current_slice] if values[CURRENT_SLICE.name] else list(image.slices)
        slices = []
        for number in numbers:
            try:
                slices.append(_measure(image, number, options, values))
            except PorosityError as error:
                refusals = {name: Refusal(name, str(error)) for name in options.methods}
                slices.append(MeasuredSlice(number, dict(refusals)))
            if len(numbers) > 1:
                java.IJ.showProgress(len(slices), len(numbers))
                if java.IJ.escapePressed():
                    java.IJ.showProgress(1.0)
                    raise PorosityError("Stopped: Esc was pressed, and no rows were added.")
        if not any(each.results for each in slices) and not values[KEEP_GOING.name]:
            raise PorosityError(f"{image.title}: {slices[0].outcomes[options.methods[-1]].error}")
        self.present(image, slices, values)

    def present(self, image: OpenImage, slices: list[MeasuredSlice], values: Values) -> None:
        add_results(
            [
                field_row(image.title, image.slice_in_source(each.number), outcome)
                for each in slices
                for outcome in each.outcomes.values()
            ]
        )
        self.show_overlay(image, slices)

    def show_overlay(self, image: OpenImage, slices: list[MeasuredSlice]) -> None:
        """Also logs every warning and error, since a table's last columns are easily missed."""
        items: list[object] = []
        for each in slices:
            texts = [outcome.error for outcome in each.outcomes.values() if outcome.error]
            log(image, each, *texts, *(doubt for one in each.results for doubt in one.warnings))
            if each.results:
                last = each.results[-1]
                items += overlay_items(layers(last), last.data_bar, image.image, each.number)
                java.IJ.showStatus(caption(last))
        replace_our_items(image.image, items)

    def _analysis(self, values: Values) -> Options:
        return analysis_options(values, method=self.method or values["method"])


def log(image: OpenImage, measured: MeasuredSlice, *texts: str) -> None:
    where = f", slice {measured.number}" if len(image.slices) > 1 else ""
    for message in dict.fromkeys(texts):
        text.log(f"Porosity of {image.title}{where}: {message}")


def shown_slice(image: OpenImage, slices: list[MeasuredSlice]) -> MeasuredSlice | None:
    """The slice to plot: the one on screen, or else the first that has a result."""
    measured = [each for each in slices if each.results]
    return min(measured, key=lambda each: each.number != image.current_slice, default=None)


def _measure(image: OpenImage, number: int, options: Options, values: Values) -> MeasuredSlice:
    field = image.field(number)
    region = selections.selected_area(image)
    aggregate = selections.aggregate_mask(values[AGGREGATE.name], image, number)
    if values[AGGREGATE.name] in (selections.SELECTION, selections.ROI_MANAGER):
        options = replace(options, aggregate_label=None)  # outlines have no labels
    if region is None and image.image.getRoi() is not None:
        warning = warn.SELECTION_IGNORED()
        field = replace(field, warnings=(*field.warnings, warning))
    if region is not None and aggregate is not None:
        grains = checked_aggregate(aggregate, field, options.aggregate_label)[:]
        # A selection that is all aggregate outlines a grain, and not the area to measure.
        if region.any() and grains[region].all():
            region = None
    return MeasuredSlice(number, measure_field(field, options, region=region, aggregate=aggregate))
