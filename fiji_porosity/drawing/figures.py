"""Charts as matplotlib figures."""

import io
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from fiji_porosity.core.geometry.itz import ItzProfile, MeanProfile
from fiji_porosity.core.geometry.pores import PoreSizes
from fiji_porosity.core.result import Result
from fiji_porosity.drawing import charts
from fiji_porosity.drawing.charts import Chart

__all__ = ["draw_chart", "plot_fit", "plot_itz_profile", "plot_pore_sizes"]

_LINE_STYLES: dict[charts.Style, dict[str, Any]] = {
    "line": {"linewidth": 1.2},
    "thick": {"linewidth": 3, "alpha": 0.85, "solid_capstyle": "butt"},
    "dashed": {"linewidth": 1, "linestyle": "--"},
    "points": {"linewidth": 1.2, "marker": "o", "markersize": 4},
}


class NotebookFigure(Figure):
    """A figure that shows itself in a notebook without pyplot, which would keep it alive."""

    def _repr_png_(self) -> bytes:
        png = io.BytesIO()
        self.savefig(png, format="png")
        return png.getvalue()


def plot_fit(result: Result) -> Figure:
    """The histogram with a, b and t, beside the cumulative curve with the method's construction.

    Examples
    --------
    >>> import fiji_porosity as fp
    >>> figure = fp.plot_fit(fp.measure(fp.synthetic_field().field))
    >>> len(figure.axes)
    2
    """
    return _figure(
        charts.histogram_chart(result.fit), charts.construction_chart(result.fit, result.method)
    )


def plot_itz_profile(profile: ItzProfile | MeanProfile) -> Figure:
    """An ITZ or depth profile; a mean profile has its 95 % intervals."""
    return _figure(charts.itz_chart({"": profile}))


def plot_pore_sizes(sizes: PoreSizes) -> Figure:
    """The area-weighted size distribution, with its median and the resolution limit."""
    return _figure(charts.size_chart({"": sizes.distribution}))


def draw_chart(axes: Axes, chart: Chart) -> None:
    handles, labels = [], []
    for series in chart.series:
        (line,) = axes.plot(series.x, series.y, color=series.colour, **_LINE_STYLES[series.style])
        if series.low is not None and series.high is not None:
            axes.vlines(series.x, series.low, series.high, color=series.colour, linewidth=1)
        if series.label:
            handles.append(line)
            # A sample's name is the user's text, not a formula.
            labels.append(series.label.replace("$", r"\$"))
    for mark in chart.marks:
        axes.axvline(mark.x, color=mark.colour, linewidth=1, linestyle=":")
        axes.annotate(
            mark.label,
            (mark.x, 1),
            xycoords=axes.get_xaxis_transform(),
            xytext=(3, -11),
            textcoords="offset points",
            color=mark.colour,
            fontsize="small",
        )
    if chart.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set(title=chart.title, xlabel=chart.x_label, ylabel=chart.y_label)
    axes.set(xlim=chart.x_limits, ylim=chart.y_limits)
    axes.spines[["top", "right"]].set_visible(False)
    if handles:
        position: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.16)}
        axes.legend(handles, labels, fontsize="small", frameon=False, ncols=2, **position)


def _figure(*panels: Chart) -> Figure:
    figure = NotebookFigure(figsize=(5.4 * len(panels), 4.2), layout="constrained")
    for axes, chart in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        draw_chart(axes, chart)
    return figure
