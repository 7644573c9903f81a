"""The part shared by all commands that measure the current image."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from fiji_porosity.core.clinker.agreement import Vote, agreed, voters
from fiji_porosity.core.options import Options
from fiji_porosity.core.phases import Phases, find_phases, is_clinker_given, vote_of
from fiji_porosity.core.result import Refusal, Result
from fiji_porosity.core.thresholds.methods import FIXED
from fiji_porosity.drawing.charts import Chart, construction_chart, histogram_chart, phases_chart
from fiji_porosity.drawing.overlay import layers
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.asking.views import Finding, View, headline, view_of
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands import run_field
from fiji_porosity.imagej.commands.command import DIALOGS_IMAGE, KEEP_GOING
from fiji_porosity.imagej.commands.image_options import (
    AGGREGATE,
    CURRENT_SLICE,
    METHOD_WORDINGS,
    OUTSIDE,
    THRESHOLD_PER,
)
from fiji_porosity.imagej.commands.inputs import MaskSources
from fiji_porosity.imagej.commands.on_image import ImageCommand, chosen_slices, log, with_progress
from fiji_porosity.imagej.commands.slice_pores import Outcomes, pores_of
from fiji_porosity.imagej.reading import selections
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.grains import handed_over
from fiji_porosity.imagej.showing.overlays import overlay_items, replace_our_items
from fiji_porosity.imagej.showing.results_tables import add_results
from fiji_porosity.tables import Row, field_row, phase_cells


@dataclass(frozen=True)
class MeasuredSlice:
    """By method: the pores, and for each result all that the command found."""

    number: int
    outcomes: dict[str, Result | Refusal]
    findings: dict[str, Finding] = field(default_factory=dict)

    @property
    def results(self) -> list[Result]:
        return [outcome for outcome in self.outcomes.values() if isinstance(outcome, Result)]

    @property
    def errors(self) -> list[str]:
        return [outcome.error for outcome in self.outcomes.values() if outcome.error]

    @property
    def last(self) -> Finding:
        return self.findings[self.results[-1].method]


class MeasuringCommand(ImageCommand):
    """Adds rows and the overlay; a subclass presents whatever else it has.

    Of several methods, the last that succeeds is the one in the overlay.
    """

    method_wordings: Mapping[str, str] = METHOD_WORDINGS

    def wants_phases(self, values: Values) -> bool:
        return False

    def go_on(self, result: Result, options: Options, values: Values) -> Finding:
        """What a command without phases finds once it has the pores."""
        return result

    def further_cells(self, finding: Finding | None, values: Values) -> Row:
        """What that adds to a row. None stands for a refusal."""
        phases = finding if isinstance(finding, Phases) else None
        return phase_cells(phases) if self.wants_phases(values) else {}

    def wordings(self, image: OpenImage) -> Mapping[str, Mapping[str, str]]:
        return {
            AGGREGATE.name: selections.aggregate_sources(image),
            OUTSIDE.name: selections.outside_sources(image),
            THRESHOLD_PER.name: {"field": "slice", "sample": "stack"},
            "method": self.method_wordings,
        }

    def suggestions(self, image: OpenImage) -> Values:
        source = handed_over(image.image)
        return {AGGREGATE.name: source} if source in selections.aggregate_sources(image) else {}

    def look(self, image: OpenImage, values: Values) -> View:
        (measured,) = self._measure(image, [image.current_slice], values)
        if not measured.results:
            raise PorosityError(measured.errors[-1])
        result = measured.results[-1]
        view = view_of(result, list(measured.findings.values()))
        return replace(view, chart=_chart(measured.last, result)) if self.plots_in_dialog else view

    def run_on(self, image: OpenImage, values: Values) -> None:
        slices = self._measure(image, chosen_slices(image, values), values)
        if not any(each.results for each in slices) and not values[KEEP_GOING.name]:
            raise PorosityError(f"{image.title}: {slices[0].errors[-1]}")
        self.present(image, slices, values)

    def present(self, image: OpenImage, slices: list[MeasuredSlice], values: Values) -> None:
        add_results(
            [
                field_row(image.name_of(each.number), image.slice_in_source(each.number), outcome)
                | self.further_cells(each.findings.get(method), values)
                for each in slices
                for method, outcome in each.outcomes.items()
            ]
        )
        self.show_overlay(image, slices)
        if DIALOGS_IMAGE in values and (shown := shown_slice(image, slices)):
            # These answers are in the last columns of Results, far out of view.
            further = [each for each in shown.findings.values() if not isinstance(each, Result)]
            log(image, shown.number, *(f"{headline(each)}." for each in further))

    def show_overlay(self, image: OpenImage, slices: list[MeasuredSlice]) -> None:
        """Also logs every warning and error, since a table's last columns are easily missed."""
        items: list[object] = []
        for each in slices:
            warnings = [text for finding in each.findings.values() for text in finding.warnings]
            log(image, each.number, *each.errors, *warnings)
            if each.results:
                result = each.results[-1]
                painted = layers(each.last if isinstance(each.last, Phases) else result)
                items += overlay_items(painted, result.data_bar, image, each.number)
                java.IJ.showStatus(headline(each.last))
        replace_our_items(image.image, items)

    def _measure(self, image: OpenImage, numbers: list[int], values: Values) -> list[MeasuredSlice]:
        options = self.analysis(values)
        # While a macro runs, the user may still measure another image from the menu.
        run = None if DIALOGS_IMAGE in values else run_field.current
        if run and options.w_c is None:
            options = replace(options, w_c=run.options.w_c)
        pooled, phases = values[THRESHOLD_PER.name] == "sample", self.wants_phases(values)
        sources = MaskSources(values[AGGREGATE.name], values[OUTSIDE.name])
        # Also a preview of one slice needs the others' say, or OK would give another result.
        is_stack = len(image.slices) > 1 and (pooled or not values[CURRENT_SLICE.name])
        has_vote = phases and is_stack and not run and not is_clinker_given(options)
        voting = voters(image.slices) if has_vote else []
        wanted = sorted({*numbers, *voting})
        pores = pores_of(image, wanted, options, sources, pooled=pooled, run=run, phases=phases)
        votes = (_vote(pores[number], options) for number in with_progress(voting))
        clinker = run.clinker if run else agreed(votes, is_binding=pooled)
        slices = [MeasuredSlice(number, pores[number]) for number in numbers]
        for each in with_progress(slices):
            for result in each.results:
                try:
                    each.findings[result.method] = (
                        find_phases(result, options, clinker)
                        if phases
                        else self.go_on(result, options, values)
                    )
                except PorosityError as error:
                    each.outcomes[result.method] = Refusal(result.method, str(error))
            if run and each.results:
                run.measured[options.method] = each.results, options
        return slices


def shown_slice(image: OpenImage, slices: list[MeasuredSlice]) -> MeasuredSlice | None:
    """The slice to plot: the one on screen, or else the first that has a result."""
    measured = [each for each in slices if each.results]
    return min(measured, key=lambda each: each.number != image.current_slice, default=None)


def _vote(outcomes: Outcomes, options: Options) -> Vote | None:
    for outcome in outcomes.values():
        with suppress(PorosityError):  # the slice's own row will have the cause
            if isinstance(outcome, Result):
                return vote_of(find_phases(outcome, options))
    return None


def _chart(finding: Finding, result: Result) -> Chart:
    if isinstance(finding, Phases):
        return phases_chart(finding)
    if result.method == FIXED:
        return histogram_chart(result.fit)
    return construction_chart(result.fit, result.method)
