"""ITZ Profile, Depth Profile and Pore Sizes: each gives a table and a plot."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace

from fiji_porosity.api import depth_profile, itz_profile, pore_sizes
from fiji_porosity.batch import itz_and_pore_rows
from fiji_porosity.batch.batch_options import BATCH_OPTIONS
from fiji_porosity.core.geometry.itz import ItzProfile
from fiji_porosity.core.mortar import AUTO
from fiji_porosity.core.options import Option
from fiji_porosity.core.phases import Phases, result_of
from fiji_porosity.core.result import Result
from fiji_porosity.drawing.charts import Chart, itz_chart, size_chart
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.writing import write_csv
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands.command import KEEP_GOING, switch
from fiji_porosity.imagej.commands.image_options import (
    AGGREGATE,
    ONE_METHOD,
    OUTSIDE,
    declared,
    field_options,
)
from fiji_porosity.imagej.commands.measuring import MeasuredSlice, MeasuringCommand, shown_slice
from fiji_porosity.imagej.commands.on_image import log
from fiji_porosity.imagej.reading import selections
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.plots import show_plot
from fiji_porosity.imagej.showing.results_tables import add_results, show_table
from fiji_porosity.tables import WARNING_SEPARATOR, Row

SAVE = Option("save", "", str, "also save the table as this CSV file")
RESULTS = switch("results", "put the table in Results, where a macro can read it")
PLOT = switch("plot", "show the plot", default=True)
CLINKER = switch("clinker", "also profile the clinker")
_CLINKER_GREYS = ("clinker_threshold", "clinker_grey")
DECIMAL_COMMA = BATCH_OPTIONS["decimal_comma"]


@dataclass(frozen=True)
class _Details:
    rows: list[Row]
    chart: Chart
    warnings: tuple[str, ...]


class _DetailsCommand(MeasuringCommand):
    columns: tuple[str, ...]
    macro_only = (SAVE, DECIMAL_COMMA)

    @abstractmethod
    def details(self, found: Result | Phases, values: Values) -> _Details: ...

    def present(self, image: OpenImage, slices: list[MeasuredSlice], values: Values) -> None:
        rows: list[Row] = []
        charts: dict[int, Chart] = {}
        for each in slices:
            for result in each.results:
                details = self._details_unless_refused(image, each, values)
                if details is None:
                    continue
                charts[each.number] = details.chart
                name, slice = image.name_of(each.number), image.slice_in_source(each.number)
                whose: Row = {"Image": name, "Slice": slice}
                doubts = WARNING_SEPARATOR.join((*each.last.warnings, *details.warnings))
                how: Row = {"Method": result.method, "Threshold": result.threshold}
                # Programs may count columns, so any that an option adds come last.
                first = whose | how | dict.fromkeys(self.columns) | {"Warnings": doubts}
                rows += [first | row for row in details.rows]
                log(image, each.number, *details.warnings)
        if values[SAVE.name]:
            _save(values[SAVE.name], self.columns, rows, values[DECIMAL_COMMA.name])
        # Headless there are no other tables, so one that is not saved would be lost.
        if values[RESULTS.name] or not (java.has_display() or values[SAVE.name]):
            add_results(rows)
            self.show_overlay(image, slices)
        else:
            super().present(image, slices, values)
            show_table(f"{self.label} of {image.title}", rows)
        shown = shown_slice(image, [each for each in slices if each.number in charts])
        if shown and values[PLOT.name]:
            show_plot(charts[shown.number], image.title)

    def _details_unless_refused(
        self, image: OpenImage, measured: MeasuredSlice, values: Values
    ) -> _Details | None:
        found = measured.last if isinstance(measured.last, Phases) else measured.results[-1]
        try:
            return self.details(found, values)
        except PorosityError as error:
            if not values[KEEP_GOING.name]:
                raise
            log(image, measured.number, str(error))
            return None


class _ProfileCommand(_DetailsCommand):
    """`origin` is the option that says what the distances are from, with this command's default."""

    columns = itz_and_pore_rows.ITZ_COLUMNS

    def __init__(self, profile: Callable[..., ItzProfile], origin: Option) -> None:
        self._profile = profile
        self.options = (
            ONE_METHOD,
            *(origin if option.name == origin.name else option for option in field_options()),
            *declared("strip", "reach", "skip_edge", *_CLINKER_GREYS),
            *(CLINKER, PLOT, RESULTS, SAVE, DECIMAL_COMMA),
        )

    def wants_phases(self, values: Values) -> bool:
        has_grey = any(values[name] is not None for name in _CLINKER_GREYS)
        return bool(values[CLINKER.name]) or has_grey

    def details(self, found: Result | Phases, values: Values) -> _Details:
        profile = self._profile(
            found, strip=values["strip"], reach=values["reach"], skip_edge=values["skip_edge"]
        )
        return _Details(
            itz_and_pore_rows.itz_rows(profile), itz_chart({"": profile}), profile.warnings
        )


class ItzProfileCommand(_ProfileCommand):
    label = "ITZ Profile"
    summary = (
        "Porosity in strips of growing distance from the aggregate, with one threshold for the "
        "field. Have the grains found, outline them, or open their mask."
    )

    def __init__(self) -> None:
        super().__init__(itz_profile, replace(AGGREGATE, default=selections.SELECTION))

    def suggestions(self, image: OpenImage) -> Values:
        source = AUTO if selections.selected_area(image) is None else selections.SELECTION
        return {AGGREGATE.name: source} | super().suggestions(image)


class DepthProfileCommand(_ProfileCommand):
    label = "Depth Profile"
    summary = (
        "Porosity in strips of growing distance from the specimen's surface, with one threshold "
        "for the field. Have the mounting resin found, outline it, or open its mask."
    )

    def __init__(self) -> None:
        super().__init__(depth_profile, replace(OUTSIDE, default=AUTO))


class PoreSizesCommand(_DetailsCommand):
    label = "Pore Sizes"
    summary = "The area, diameter and circularity of each pore, and the distribution of sizes."
    columns = itz_and_pore_rows.PORE_COLUMNS
    options = (ONE_METHOD, *field_options(), PLOT, RESULTS, SAVE, DECIMAL_COMMA)

    def details(self, found: Result | Phases, values: Values) -> _Details:
        sizes = pore_sizes(result_of(found))
        chart = size_chart({"": sizes.distribution})
        return _Details(itz_and_pore_rows.pore_rows(sizes), chart, sizes.warnings)


def _save(path: str, columns: tuple[str, ...], rows: list[Row], decimal_comma: bool) -> None:
    if not path.lower().endswith(".csv"):
        raise PorosityError(f"Bad option: save must name a file that ends in .csv, not {path!r}.")
    always = ("Image", "Slice", "Method", "Threshold", *columns, "Warnings")
    write_csv(path, list(rows[0] if rows else always), rows, decimal_comma=decimal_comma)
