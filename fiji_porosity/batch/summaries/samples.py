"""From the rows of fields to the statistics of samples."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from fiji_porosity.batch.rows import field_name, listed, number, numbers, warnings_in
from fiji_porosity.batch.summaries import brightness
from fiji_porosity.batch.summaries.further_means import (
    FURTHER_COLUMNS,
    further_means,
    impossible_means,
    missing_degrees,
)
from fiji_porosity.batch.summaries.settings import SETTINGS, Setting
from fiji_porosity.core import statistics
from fiji_porosity.core.options import Options
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.tables import WARNING_SEPARATOR, Row
from fiji_porosity.warnings import samples as warn
from fiji_porosity.warnings.kind import kind_of

_FROM_SUMMARY = {
    "Mean_pct": "mean",
    "Variance": "variance",
    "CI_low_pct": "ci_low",
    "CI_high_pct": "ci_high",
    "Min_pct": "minimum",
    "Max_pct": "maximum",
    "Fields_needed": "fields_needed",
}
_FROM_DIFFERENCE = {
    "Difference_pct": "difference",
    "CI_low_pct": "ci_low",
    "CI_high_pct": "ci_high",
    "Degrees_of_freedom": "degrees_of_freedom",
}
POOLED_COLUMNS = ("Pooled_pct", "Pooled_CI_low_pct", "Pooled_CI_high_pct")
# Each column of the difference of the means, and its like for the pooled porosities.
POOLED_DIFFERENCE = {
    "Difference_pct": "Pooled_difference_pct",
    "CI_low_pct": "Pooled_CI_low_pct",
    "CI_high_pct": "Pooled_CI_high_pct",
}
DIFFERENCE_COLUMNS = (
    *("Sample", "Minus_sample", "Method", *_FROM_DIFFERENCE, "Warnings"),
    *POOLED_DIFFERENCE.values(),
)
# The largest area over the smallest. Lettering or a data bar of another height changes it less.
_UNEQUAL_AREAS = 1.1


@dataclass(frozen=True, eq=False)
class Sample:
    """The fields of one folder as one method measured them.

    Attributes
    ----------
    porosities, pixel_sizes, outliers
        An entry for each field that has a number, in the order of the files.
    summary
        None if there is no such field.
    further
        What else was measured, such as clinker, by its column in summary.csv.
    settings
        The microscope's, for each of those fields.
    areas, pooled
        The analysed pixels of each of those fields, and all their pores over all of those pixels.
        A macro that renames columns may leave neither.
    greys
        The grey values that its fields were given, and how they were imaged.
    """

    name: str
    method: str
    porosities: list[float]
    pixel_sizes: list[float | None]
    outliers: list[bool]
    summary: statistics.Summary | None
    warnings: tuple[str, ...]
    further: Row
    settings: dict[Setting, list[float | None]]
    greys: brightness.SharedGreys | None
    areas: list[float]
    pooled: statistics.Estimate | None

    @property
    def has_unequal_areas(self) -> bool:
        return bool(self.areas) and max(self.areas) > _UNEQUAL_AREAS * min(self.areas)


GreysOf = Callable[[Row], brightness.SharedGreys | None]


def group_into_samples(
    rows: list[Row], names: Sequence[str], options: Options, greys_of: GreysOf
) -> list[Sample]:
    """A sample for each name and method. Also marks the rows that differ from the rest."""
    groups = defaultdict(list)
    for row in rows:
        groups[row["Sample"], row["Method"]].append(row)
    # A user's macro may have run other methods than the options name.
    run = {method for _, method in groups}
    methods = [name for name in dict.fromkeys([*options.methods, *METHODS]) if name in run]
    return [
        _sample(name, method, groups.get((name, method), []), options, greys_of)
        for name in names
        for method in methods or options.methods
    ]


def summary_rows(samples: Sequence[Sample], run_warnings: Sequence[str]) -> list[Row]:
    """All have the same columns, among them those of what else the run measured."""
    further = [name for name in FURTHER_COLUMNS if any(name in each.further for each in samples)]
    return [
        _summary_row(each, run_warnings)
        | {name: each.further.get(name) for name in further}
        | _pooled_cells(each.pooled)
        for each in samples
    ]


def difference_rows(samples: Sequence[Sample], run_warnings: Sequence[str]) -> list[Row]:
    """For each method and pair of samples, the first mean minus the second."""
    rows: list[Row] = []
    for method in METHODS:
        for one, other in combinations([each for each in samples if each.method == method], 2):
            found = None
            if one.summary and other.summary:
                found = statistics.welch_difference(one.porosities, other.porosities)
            mixed = [
                warning
                for each in SETTINGS
                for warning in each.mixed(one.settings[each] + other.settings[each])
            ]
            mixed += brightness.between_samples([(one.name, one.greys), (other.name, other.greys)])
            rows.append(
                {"Sample": one.name, "Minus_sample": other.name, "Method": method}
                | {column: getattr(found, name, None) for column, name in _FROM_DIFFERENCE.items()}
                | {"Warnings": WARNING_SEPARATOR.join((*run_warnings, *mixed))}
                | _pooled_difference(one, other)
            )
    return rows


def unlike_samples(samples: Sequence[Sample]) -> Iterator[str]:
    """Warn of samples that were each imaged alike, but not like one another."""
    for setting in SETTINGS:
        values: dict[str, list[float | None]] = defaultdict(list)
        for each in samples:
            values[each.name] += each.settings[setting]
        yield from setting.unlike(values)
    unlike: dict[str, None] = {}
    for method in METHODS:
        greys = [(each.name, each.greys) for each in samples if each.method == method]
        unlike |= dict.fromkeys(brightness.between_samples(greys))
    yield from unlike


def _pooled_cells(pooled: statistics.Estimate | None) -> Row:
    cells = (pooled.value, *pooled.interval) if pooled else (None,) * 3
    return dict(zip(POOLED_COLUMNS, cells, strict=True))


def _pooled_difference(one: Sample, other: Sample) -> Row:
    found = one.pooled and other.pooled and statistics.difference_of(one.pooled, other.pooled)
    return {
        column: getattr(found, _FROM_DIFFERENCE[like], None)
        for like, column in POOLED_DIFFERENCE.items()
    }


def _summary_row(sample: Sample, run_warnings: Sequence[str]) -> Row:
    return {
        "Sample": sample.name,
        "Method": sample.method,
        "N": len(sample.porosities),
        **{column: getattr(sample.summary, name, None) for column, name in _FROM_SUMMARY.items()},
        "Warnings": WARNING_SEPARATOR.join((*run_warnings, *sample.warnings)),
    }


def _sample(
    name: str, method: str, all_rows: list[Row], options: Options, greys_of: GreysOf
) -> Sample:
    rows = [row for row in all_rows if not row.get("Copy_of")]
    porosities = [value for row in rows if (value := number(row, "Porosity_pct")) is not None]
    measured = [row for row in rows if number(row, "Porosity_pct") is not None]
    outliers = statistics.find_outliers(porosities) if porosities else []
    for row, far in zip(measured, outliers, strict=True):
        row["Outlier"] = "yes" if far else "no"
    sizes = [number(row, "Pixel_um") for row in measured]
    summary = statistics.summarize(porosities, options.precision) if porosities else None
    settings = {each: [number(row, each.column) for row in measured] for each in SETTINGS}
    # A copy often has lost its settings. But if it has others, one of the two is wrong.
    copies = [row for row in all_rows if row.get("Copy_of")]
    mixed = [
        warning
        for each, values in settings.items()
        for warning in each.mixed([*values, *numbers(copies, each.column)])
    ]
    further = further_means(measured)
    warnings = (
        *mixed,
        *_field_warnings(rows),
        *impossible_means(further),
        *missing_degrees(measured),
    )
    greys = [greys_of(row) for row in measured]
    warnings += (*_name_other_brightness(measured, greys),)
    shared = brightness.of_sample(greys)
    areas = [area for area in numbers(measured, "Analysed_px") if area > 0]
    areas = areas if len(areas) == len(measured) else []
    pooled = statistics.pooled_porosity(porosities, areas) if areas else None
    return Sample(
        name,
        method,
        porosities,
        sizes,
        outliers,
        summary,
        warnings,
        further,
        settings,
        shared,
        areas,
        pooled,
    )


def _name_other_brightness(
    rows: list[Row], greys: list[brightness.SharedGreys | None]
) -> Iterator[str]:
    """Adds its warning to each such row, and gives the sample's."""
    named = []
    for row, warning in zip(rows, brightness.field_warnings(greys), strict=True):
        if warning:
            row["Warnings"] = WARNING_SEPARATOR.join((*warnings_in(row), warning))
            named.append(field_name(row))
    if named:
        yield warn.OTHER_BRIGHTNESS(fields=", ".join(named))


def _field_warnings(rows: list[Row]) -> Iterator[str]:
    def count(some: list[str]) -> str:
        return f"{len(some)} of {len(rows)} ({listed(some)})"

    if failed := [field_name(row) for row in rows if number(row, "Porosity_pct") is None]:
        yield warn.NOT_MEASURED(fields=count(failed))
    if far := [field_name(row) for row in rows if row["Outlier"] == "yes"]:
        yield warn.OUTLIERS(fields=count(far))
    if doubted := [field_name(row) for row in rows if row.get("Warnings")]:
        yield warn.DOUBTED_FIELDS(fields=count(doubted), kinds=_kinds(rows))


def _kinds(rows: list[Row]) -> str:
    kinds = [dict.fromkeys(map(kind_of, warnings_in(row))) for row in rows]
    counts = Counter(kind for some in kinds for kind in some)
    gravest_first = sorted(counts, key=lambda kind: kind.gravity, reverse=True)
    return "".join(f"; {counts[kind]} with “{kind.name}”" for kind in gravest_first)
