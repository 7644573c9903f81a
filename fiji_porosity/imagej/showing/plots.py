"""Charts as ImageJ's own plots."""

from typing import Any

import numpy as np

from fiji_porosity.drawing.charts import Chart, Mark, Series
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import show

_DASHES = 30


def make_plot(chart: Chart, title: str, size: tuple[int, int] = (520, 320)) -> Any:
    plot = java.Plot(title, chart.x_label, chart.y_label)
    plot.setFrameSize(*size)
    plot.setAxisXLog(chart.log_x)
    plot.setLimits(*map(float, (*chart.x_limits, *chart.y_limits)))
    for series in chart.series:
        _add_series(plot, series)
    plot.setLineWidth(1)
    for mark in chart.marks:
        _add_mark(plot, mark, chart, frame_height=size[1])
    plot.setColor(java.Color.BLACK)
    plot.addLabel(0, 0, chart.title)
    return plot


def show_plot(chart: Chart, image_title: str) -> None:
    plot = make_plot(chart, f"{chart.title.split(':')[0]} of {image_title}")
    if any(series.label for series in chart.series):
        labels = "\n".join(series.label for series in chart.series if series.style != "dashed")
        plot.setLegend(labels, java.Plot.AUTO_POSITION)
    if java.has_display() and not java.Interpreter.isBatchMode():
        plot.show()
    show(plot.getImagePlus())


def _add_series(plot: Any, series: Series) -> None:
    colour = java.Color.decode(series.colour)
    plot.setColor(colour, colour)
    plot.setLineWidth(3 if series.style == "thick" else 1)
    if series.style == "dashed":
        # Drawn as shapes, helper lines stay out of the legend and of the plot's list of values.
        x = np.linspace(series.x[0], series.x[-1], 2 * _DASHES)
        points = np.column_stack([x, np.interp(x, series.x, series.y)])
        for dash in points.reshape(_DASHES, 4).tolist():
            plot.drawLine(*dash)
        return
    shape = "connected" if series.style == "points" else "line"
    plot.add(shape, _doubles(series.x), _doubles(series.y))


def _add_mark(plot: Any, mark: Mark, chart: Chart, *, frame_height: int) -> None:
    bottom, top = map(float, chart.y_limits)
    plot.setColor(java.Color.decode(mark.colour))
    plot.drawDottedLine(float(mark.x), bottom, float(mark.x), top, 3)
    plot.addText(f" {mark.label}", float(mark.x), top - 24 / frame_height * (top - bottom))


def _doubles(values: np.ndarray) -> Any:
    return java.array(np.asarray(values, np.float64))
