import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.drawing import colours
from fiji_porosity.drawing.charts import Chart, Mark, Series, construction_chart
from fiji_porosity.imagej.bridge.pixels import processor_pixels
from fiji_porosity.imagej.showing.plots import make_plot


def ink_of_marks(chart, colour, **how):
    plot = make_plot(chart, "", **how)
    rgb = processor_pixels(plot.getProcessor().convertToColorProcessor()).astype(int)
    # Without the dotted lines, whose columns have the most of the colour.
    ink = np.abs(rgb - colours.as_rgb(colour)).max(axis=2) < 40
    return int(ink[:, ink.sum(axis=0) < 40].sum())


@pytest.mark.parametrize("method", ["regression2", "triangle"])
def test_the_legend_hides_no_label(ij, synthetic, method):
    chart = construction_chart(fp.measure(synthetic, method).fit, method)
    marks = tuple(Mark(mark.label, mark.x, "#FF00FF") for mark in chart.marks)
    chart = Chart(**vars(chart) | {"marks": marks})
    without = ink_of_marks(chart, "#FF00FF")
    assert ink_of_marks(chart, "#FF00FF", legend=True) == pytest.approx(without, rel=0.05)


def test_labels_of_close_marks_and_at_the_edge_are_whole(ij):
    def ink(*places):
        line = Series("", np.array([0, 100]), np.array([0, 0]), colours.BLACK)
        marks = tuple(Mark("t=88", x, "#FF00FF") for x in places)
        return ink_of_marks(Chart("", "", "", (0, 100), (0, 1), (line,), marks), "#FF00FF")

    assert ink(50, 50, 99) == pytest.approx(3 * ink(50), rel=0.05)
