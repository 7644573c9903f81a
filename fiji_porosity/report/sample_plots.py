"""The plots of whole samples: all of them side by side, and each as its fields add up."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape
from itertools import cycle

import numpy as np

from fiji_porosity.batch.summaries.samples import Sample
from fiji_porosity.batch.summaries.summary_text import TOO_FEW, is_possible
from fiji_porosity.core.statistics import running_statistics
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.drawing import colours
from fiji_porosity.drawing.charts import Chart, Series
from fiji_porosity.report import svg

WIDTH, ROW = 900, 30
_LONGEST_LABEL = 36
# Above this, the comparison is split so that no plot is taller than a printed page.
_MOST_ROWS = 30
_GOLDEN_RATIO = 0.618034


def comparison_plots(samples: Sequence[Sample], *, pooled: bool) -> list[str]:
    """Each field as a dot and each mean or pooled porosity with its interval, on one scale."""
    measured = [sample if pooled else replace(sample, pooled=None) for sample in samples]
    measured = [sample for sample in measured if sample.summary]
    if not measured:
        return []
    order = list(METHODS)
    measured.sort(key=lambda sample: order.index(sample.method))
    values = [value for sample in measured for value in (*sample.porosities, *_interval(sample))]
    limits = _padded(min(values), max(values))
    several = len({sample.name for sample in samples}) > 1
    return [
        _comparison(measured[start : start + _MOST_ROWS], limits, several, _colours(samples))
        for start in range(0, len(measured), _MOST_ROWS)
    ]


def running_charts(samples: Sequence[Sample]) -> list[Chart]:
    """Mean and variance against number of fields, for one sample by each method."""
    means, variances = [], []
    for sample in samples:
        if len(sample.porosities) > 1:
            label = METHODS[sample.method].label if len(samples) > 1 else ""
            colour, fields = (
                _colours(samples)[sample.method],
                np.arange(1, len(sample.porosities) + 1),
            )
            mean, variance = running_statistics(sample.porosities)
            means.append(Series(label, fields, mean, colour, "points"))
            variances.append(Series(label, fields, variance, colour, "points"))
    if not means:
        return []
    # An axis to 4 at least has whole numbers only.
    x_limits = (0.5, max(4, *(len(series.x) for series in means)) + 0.5)
    heights = np.concatenate([series.y for series in means])
    top = 1.1 * max(float(np.nanmax(series.y)) for series in variances) or 1
    mean_limits = _padded(float(heights.min()), float(heights.max()))
    fields_label = "Number of fields"
    return [
        Chart("Running mean", fields_label, "Mean porosity (%)", x_limits, mean_limits, (*means,)),
        Chart("Running variance", fields_label, "Variance", x_limits, (0, top), (*variances,)),
    ]


def _comparison(
    samples: Sequence[Sample], limits: tuple[float, float], several: bool, palette: dict[str, str]
) -> str:
    labels = [shortened(each.name) if several else METHODS[each.method].label for each in samples]
    left, right = label_margin(labels), WIDTH - 20
    to_x = svg.scale(limits, (left, right))
    parts, y, method = [], 0, ""
    for sample, label in zip(samples, labels, strict=True):
        if several and sample.method != method:
            method, y = sample.method, y + 24
            parts.append(svg.text(0, y - 4, METHODS[method].label, "heading"))
        parts.append(svg.text(left - 14, y + ROW / 2 + 4, label, "end large"))
        parts.append(_row(sample, to_x, y + ROW / 2, palette[sample.method]))
        y += ROW
    ticks = svg.ticks(*limits, most=10)
    grid = "".join(f"M{to_x(value):.1f} 4V{y + 4}" for value, _ in ticks)
    axis = svg.x_axis(ticks, to_x, (left, right), y + 4, "Porosity (%)")
    body = f'<path class="grid" d="{grid}"/>{"".join(parts)}{axis}'
    return svg.drawing(WIDTH, y + 42, "Porosity of each sample by each method", body)


def _row(sample: Sample, to_x: svg.Scale, y: float, colour: str) -> str:
    dots = ""
    for index, (value, far) in enumerate(zip(sample.porosities, sample.outliers, strict=True)):
        jitter = 16 * ((0.5 + index * _GOLDEN_RATIO) % 1 - 0.5)
        at = f'cx="{to_x(value):.1f}" cy="{y + jitter:.1f}"'
        share = sample.areas[index] / max(sample.areas) if sample.pooled else 1
        dots += f'<circle {at} r="{max(1.2, 3 * share**0.5):.2g}"/>'
        if far:
            dots += f'<circle class="ring" {at} r="7"/>'
    mean = sample.pooled.value if sample.pooled else float(np.mean(sample.porosities))
    bar = ""
    if interval := _interval(sample):
        low, high = to_x(np.array(interval))
        bar = f'<path class="interval" d="M{low:.1f} {y - 5}v10m0-5H{high:.1f}m0-5v10"/>'
    elif len(sample.porosities) > 1:
        bar = svg.text(to_x(mean), y + 17, TOO_FEW, "halo")
    return (
        f'<g class="dots" fill="{colour}"><title>{escape(sample.name)}</title>{dots}</g>'
        f'{bar}<path d="M{to_x(mean):.1f} {y - 6}l6 6-6 6-6-6z"/>'
    )


def _interval(sample: Sample) -> list[float]:
    ends = (sample.summary.ci_low, sample.summary.ci_high) if sample.summary else ()
    known = [end for end in (sample.pooled.interval if sample.pooled else ends) if end is not None]
    return known if known and is_possible(*known) else []


def _colours(samples: Sequence[Sample]) -> dict[str, str]:
    # From the end, so that the default has the first colour among the paper's five.
    methods = [name for name in reversed(METHODS) if any(each.method == name for each in samples)]
    return dict(zip(methods, cycle(colours.SERIES)))


def _padded(least: float, most: float) -> tuple[float, float]:
    """At least a point wide, so that a difference in the second decimal does not look large."""
    margin = max(0.06 * (most - least), (1 - (most - least)) / 2)
    return least - margin, most + margin


def label_margin(labels: Sequence[str]) -> int:
    return 30 + 7 * max(14, *map(len, labels))


def shortened(name: str) -> str:
    half = _LONGEST_LABEL // 2
    return name if len(name) <= _LONGEST_LABEL else f"{name[: half - 1]}…{name[-half:]}"
