"""Charts as ImageJ's own plots."""

from typing import Any

import numpy as np

from fiji_porosity.drawing.charts import Chart, Mark, Series
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import show
from fiji_porosity.imagej.showing.placing import Bounds

Size = tuple[int, int]

_DASHES = 30
# In pixels: from the frame to a legend or a label, and what a legend needs beside its words.
_MARGIN, _LEGEND_EXTRA = 10, 40


def make_plot(chart: Chart, title: str, size: Size = (520, 320), *, legend: bool = False) -> Any:
    plot = java.Plot(title, chart.x_label, chart.y_label)
    plot.setFrameSize(*size)
    plot.setAxisXLog(chart.log_x)
    plot.setLimits(*map(float, (*chart.x_limits, *chart.y_limits)))
    for series in chart.series:
        _add_series(plot, series)
    plot.setLineWidth(1)
    plot.setColor(java.Color.BLACK)
    plot.addLabel(0, 0, chart.title)
    ruler = java.ByteProcessor(1, 1)
    ruler.setFont(plot.getCurrentFont())
    metrics = ruler.getFontMetrics()
    has_legend = legend and any(series.label for series in chart.series)
    taken = [_add_legend(plot, chart, size, metrics)] if has_legend else []
    for mark in chart.marks:
        taken.append(label_place(mark, chart, size, metrics, taken))
        _add_mark(plot, mark, chart, size, taken[-1])
    return plot


def show_plot(chart: Chart, image_title: str) -> None:
    plot = make_plot(chart, f"{chart.title.split(':')[0]} of {image_title}", legend=True)
    if java.has_display() and not java.Interpreter.isBatchMode():
        plot.show()
    show(plot.getImagePlus())


def label_place(mark: Mark, chart: Chart, size: Size, metrics: Any, taken: list[Bounds]) -> Bounds:
    """Beside the top of the mark's line, or as far down as the legend and other labels ask."""
    x, width = (
        round(float(_across(chart, mark.x)) * size[0]),
        metrics.stringWidth(f" {mark.label} "),
    )
    place = Bounds(x if x + width <= size[0] else x - width, _MARGIN, width, metrics.getHeight())
    while covered := [box for box in taken if box.overlap(place)]:
        place = place._replace(y=max(box.bottom for box in covered))
    return place


def _add_series(plot: Any, series: Series) -> None:
    colour = java.Color.decode(series.colour)
    plot.setColor(colour, colour)
    plot.setLineWidth(3 if series.style == "thick" else 1)
    if series.style == "dashed":
        # Drawn as shapes, helper lines stay out of the legend and of the plot's list of values.
        x = np.linspace(series.x[0], series.x[-1], 2 * _DASHES)
        points = np.column_stack([x, np.interp(x, series.x, series.y)])
        java.call_all(plot, [("drawLine", *dash) for dash in points.reshape(_DASHES, 4).tolist()])
        return
    shape = "connected" if series.style == "points" else "line"
    plot.add(shape, _doubles(series.x), _doubles(series.y))


def _add_legend(plot: Any, chart: Chart, size: Size, metrics: Any) -> Bounds:
    """In the upper corner that has less of the curves. ImageJ would not say which one it chose."""
    labels = [series.label for series in chart.series if series.style != "dashed"]
    width = max(map(metrics.stringWidth, labels)) + _LEGEND_EXTRA + _MARGIN
    height = sum(map(bool, labels)) * metrics.getHeight() + 2 * _MARGIN
    bottom, top = chart.y_limits
    x = size[0] * np.concatenate([_across(chart, series.x) for series in chart.series])
    y = size[1] * (top - np.concatenate([series.y for series in chart.series])) / (top - bottom)
    high = x[(y >= 0) & (y < height) & (x >= 0) & (x <= size[0])]
    on_left = (high < width).sum() < (high > size[0] - width).sum()
    plot.setLegend("\n".join(labels), java.Plot.TOP_LEFT if on_left else java.Plot.TOP_RIGHT)
    return Bounds(0 if on_left else size[0] - width, 0, width, height)


def _add_mark(plot: Any, mark: Mark, chart: Chart, size: Size, label: Bounds) -> None:
    bottom, top = map(float, chart.y_limits)
    plot.setColor(java.Color.decode(mark.colour))
    plot.drawDottedLine(float(mark.x), bottom, float(mark.x), top, 3)
    is_left_of_line = label.x + label.width / 2 < _across(chart, mark.x) * size[0]
    plot.setJustification(java.Plot.RIGHT if is_left_of_line else java.Plot.LEFT)
    plot.addText(f" {mark.label} ", float(mark.x), top - label.bottom / size[1] * (top - bottom))
    plot.setJustification(java.Plot.LEFT)


def _across(chart: Chart, x: Any) -> Any:
    """From 0 at the left of the frame to 1 at its right."""
    scale = np.log if chart.log_x else np.asarray
    first, last = scale(chart.x_limits)
    return (scale(x) - first) / (last - first)


def _doubles(values: np.ndarray) -> Any:
    return java.array(np.asarray(values, np.float64))
