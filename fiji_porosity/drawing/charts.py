"""What each plot shows, as plain data that matplotlib, ImageJ and the report all draw."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fiji_porosity.core.fit import Fit, FittedLine
from fiji_porosity.core.geometry.itz import PROFILE_NAMES, ItzProfile, MeanProfile
from fiji_porosity.core.geometry.pores import SizeDistribution
from fiji_porosity.core.phases import Phases
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.drawing import colours

Style = Literal["line", "thick", "dashed", "points"]


@dataclass(frozen=True, eq=False)
class Series:
    """A curve. One without a label stays out of the legend; `low` and `high` are error bars."""

    label: str
    x: np.ndarray
    y: np.ndarray
    colour: str
    style: Style = "line"
    low: np.ndarray | None = None
    high: np.ndarray | None = None


@dataclass(frozen=True)
class Mark:
    """A labelled vertical line."""

    label: str
    x: float
    colour: str = colours.GREY


@dataclass(frozen=True, eq=False)
class Chart:
    """Series may run beyond the limits, and may hold NaN where they have a gap."""

    title: str
    x_label: str
    y_label: str
    x_limits: tuple[float, float]
    y_limits: tuple[float, float]
    series: tuple[Series, ...]
    marks: tuple[Mark, ...] = ()
    log_x: bool = False


def histogram_chart(fit: Fit) -> Chart:
    """The histogram with a, b and t."""
    levels, shares = fit.levels, 100 * fit.counts / fit.analysed_pixels
    occupied = fit.counts.nonzero()[0]
    # Clipped pixels in the outermost bins would flatten the rest of the curve.
    top = 1.15 * float(shares[occupied[1:-1]].max())
    pores = slice(0, fit.construction.bin + 1)
    series = (
        Series("", levels, shares, colours.BLACK),
        Series("pores", levels[pores], shares[pores], colours.ORANGE, "thick"),
    )
    greys = [*(mark.x for mark in _marks(fit)), *levels[occupied[[0, -1]]]]
    limits = _padded(min(greys), max(greys))
    return Chart("Histogram", "Grey value", "Pixels (%)", limits, (0, top), series, _marks(fit))


def phases_chart(phases: Phases) -> Chart:
    """The histogram with both thresholds."""
    chart, cut = histogram_chart(phases.result.fit), phases.clinker_threshold
    if cut is None:
        return replace(chart, title="Phases")
    whole = chart.series[0]
    clinker = Series("clinker", whole.x[whole.x > cut], whole.y[whole.x > cut], colours.DARK_RED)
    mark = _mark("c", cut, phases.result.fit, colours.DARK_RED)
    series = (*chart.series, replace(clinker, style="thick")) if clinker.x.size else chart.series
    return replace(chart, title="Phases", series=series, marks=(*chart.marks, mark))


def construction_chart(fit: Fit, method_name: str) -> Chart:
    """The cumulative curve with the method's own lines and its curve of distance or error."""
    method, levels, lines = METHODS[method_name], fit.levels, fit.lines
    greys = [*(mark.x for mark in _marks(fit)), *(end for line in lines for end in line.section)]
    first, last = min(greys), max(fit.b + 0.3 * (fit.b - fit.a), *greys)
    top = 1.1 * float(np.interp(last, levels, fit.cumulative))

    series = [Series("cumulative histogram", levels, fit.cumulative, colours.BLACK)]
    if not np.allclose(fit.fitted_cumulative, fit.cumulative):
        series.append(
            Series("without the dark peak", levels, fit.fitted_cumulative, colours.GREY, "dashed")
        )
    for line, label, colour in zip(
        lines, method.line_labels, (colours.BLUE, colours.GREEN), strict=False
    ):
        series.append(_segment("", line, (first, last), colour, "dashed"))
        series.append(_segment(label, line, line.section, colour, "thick"))
    if fit.threshold_range:
        x = np.linspace(*fit.threshold_range, 20)
        series.append(
            Series("range", x, np.interp(x, levels, fit.cumulative), colours.BLUE, "thick")
        )
    if fit.scores is not None:
        x, scores = fit.scores
        scaled = 0.6 * top * scores / (scores.max() or 1)
        series.append(Series(f"{method.score_label} (scaled)", x, scaled, colours.PURPLE))
    title = f"{method.label}: {fit.porosity:.2f} % pores"
    return Chart(
        title,
        "Grey value",
        "Pixels at or below (%)",
        _padded(first, last),
        (-0.03 * top, top),
        tuple(series),
        _marks(fit),
    )


def itz_chart(profiles: Mapping[str, ItzProfile | MeanProfile]) -> Chart:
    """Porosity against distance, a curve for each label. All must have the same unit."""
    series = []
    for index, (label, profile) in enumerate(profiles.items()):
        colour, x = _colour(index), profile.distance
        if isinstance(profile, MeanProfile):
            series.append(
                Series(label, x, profile.mean, colour, "points", profile.ci_low, profile.ci_high)
            )
        else:
            series.append(Series(label, x, profile.porosity, colour, "points"))
        if profile.clinker is not None:
            name, own = (f"{label}, clinker", colour) if label else ("clinker", colours.DARK_RED)
            series[-1] = replace(series[-1], label=f"{label}, pores" if label else "pores")
            series.append(Series(name, x, profile.clinker, own))
    has_clinker = any(profile.clinker is not None for profile in profiles.values())
    heights = np.concatenate([s.y if s.high is None else np.fmax(s.y, s.high) for s in series])
    top = min(100, 1.15 * float(np.nanmax(heights, initial=1)))
    reach = max(float(each.distance[-1]) + each.strip / 2 for each in profiles.values())
    first = next(iter(profiles.values()))
    x_label = f"Distance from {first.origin} ({first.unit})"
    y_label = "Share of the paste (%)" if has_clinker else "Porosity (%)"
    return Chart(PROFILE_NAMES[first.origin], x_label, y_label, (0, reach), (0, top), tuple(series))


def size_chart(distributions: dict[str, SizeDistribution]) -> Chart:
    """The area-weighted size distribution for each label. All must have the same unit."""
    unit = next(iter(distributions.values())).unit
    limit = max(each.resolution_limit for each in distributions.values())
    series, marks = [], [Mark("resolution limit", limit)]
    for index, (label, each) in enumerate(distributions.items()):
        if each.median is None:
            continue
        median = f"median {each.median:.3g} {unit}"
        steps = np.append(0, each.cumulative).repeat(2)[1:-1]
        label = f"{label}, {median}" if label else median
        series.append(Series(label, each.diameter.repeat(2), steps, _colour(index)))
        marks.append(Mark("median" if len(distributions) == 1 else "", each.median, _colour(index)))
    diameters = np.concatenate([[limit], *(each.x for each in series)])
    return Chart(
        "Pore sizes",
        f"Equivalent diameter ({unit})",
        "Pore area in pores up to this size (%)",
        (float(diameters.min()) / 1.2, float(diameters.max()) * 1.2),
        (0, 108),
        tuple(series),
        tuple(marks),
        log_x=True,
    )


def _colour(index: int) -> str:
    return colours.SERIES[index % len(colours.SERIES)]


def _marks(fit: Fit) -> tuple[Mark, ...]:
    start = _mark("a", fit.a, fit) if fit.resin is None else _mark("resin", fit.resin, fit)
    return start, _mark("t", fit.threshold, fit, colours.VERMILION), _mark("b", fit.b, fit)


def _mark(name: str, grey: float, fit: Fit, colour: str = colours.GREY) -> Mark:
    # No more decimals than the bins resolve, or the labels run into each other.
    decimals = max(0, math.ceil(-math.log10(fit.histogram.step)))
    return Mark(f"{name}={grey:z.{decimals}f}", grey, colour)


def _padded(first: float, last: float) -> tuple[float, float]:
    margin = 0.02 * (last - first)
    return float(first - margin), float(last + margin)


def _segment(
    label: str, line: FittedLine, ends: tuple[float, float], colour: str, style: Style
) -> Series:
    return Series(label, np.array(ends), np.array([line.at(end) for end in ends]), colour, style)
