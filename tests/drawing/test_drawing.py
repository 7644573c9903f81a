from dataclasses import replace

import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.core.thresholds.methods import METHODS, PAPER_METHODS
from fiji_porosity.drawing import colours
from fiji_porosity.drawing.charts import construction_chart
from fiji_porosity.drawing.montage import GAP, LABEL_HEIGHT, PANEL_WIDTH, montage
from fiji_porosity.drawing.overlay import overlay_picture
from tests.file_forms import with_bar


@pytest.mark.parametrize("method", PAPER_METHODS)
def test_a_figure_marks_a_t_and_b_and_names_the_construction(synthetic, method):
    result = fp.measure(synthetic.astype(np.uint16) * 257, method)
    histogram, cumulative = fp.plot_fit(result).axes
    marks = [f"a={result.a}", f"t={result.threshold}", f"b={result.b}"]
    assert [text.get_text() for text in histogram.texts] == marks
    legend = " ".join(text.get_text() for text in cumulative.get_legend().get_texts())
    assert all(
        label in legend for label in (*METHODS[method].line_labels, METHODS[method].score_label)
    )


@pytest.mark.parametrize(
    ("method", "best"),
    [("triangle", np.argmax), ("regression1", np.argmin), ("moments", np.argmin)],
)
def test_the_plotted_score_is_best_at_the_threshold(synthetic, method, best):
    result = fp.measure(synthetic, method)
    score = construction_chart(result.fit, method).series[-1]
    assert score.x[best(score.y)] == result.threshold


def test_the_plotted_lines_cross_at_the_threshold(synthetic):
    result = fp.measure(synthetic * np.float32(0.01) - 3)
    lower, upper = result.fit.lines
    crossing = (lower.intercept - upper.intercept) / (upper.slope - lower.slope)
    assert 0 <= crossing - result.threshold < 0.0101


def test_the_overlay_colours_exactly_what_it_should(mortar):
    result = fp.measure(
        with_bar(mortar.field.pixels), aggregate=np.pad(mortar.aggregate, ((0, 30), (0, 0)))
    )
    red, green, blue = np.moveaxis(np.asarray(overlay_picture(result), int), 2, 0)
    assert np.array_equal((red > green) & (green > blue), result.mask)
    assert np.array_equal((blue > green) & (green > red), result.aggregate)
    assert np.array_equal(red == blue, result.analysed & ~result.mask)
    assert max(overlay_picture(result, 100).size) == 100


@pytest.mark.parametrize("stride", [1, 2, 7, 11])
def test_a_thinned_result_has_the_same_layers(mortar, stride):
    aggregate = np.pad(mortar.aggregate, ((0, 30), (0, 0)))
    whole = fp.measure(with_bar(mortar.field.pixels), aggregate=aggregate, air_voids=True)
    thin = replace(whole, area=whole.area.thinned(stride))
    for layer in ("mask", "analysed", "aggregate", "air_voids"):
        assert getattr(thin, layer).any()
        assert np.array_equal(getattr(thin, layer), getattr(whole, layer)[::stride, ::stride])


@pytest.mark.parametrize("max_side", [None, 100])
def test_the_overlay_shows_the_pores_that_were_measured(synthetic, max_side):
    pixels = synthetic.copy()
    result = fp.measure(pixels)
    pixels[:] = 200
    red, _, blue = np.moveaxis(np.asarray(overlay_picture(result, max_side), int), 2, 0)
    assert (red > blue).any()


def test_a_failed_method_has_its_reason_in_place_of_a_mask(synthetic):
    outcomes = fp.compare(synthetic, lower=(110, 130), upper=(200, 240))
    sheet = np.asarray(montage(list(outcomes.values())))
    failed, triangle = (
        sheet[GAP + LABEL_HEIGHT :, left : left + PANEL_WIDTH][:315]
        for left in (GAP, 2 * GAP + PANEL_WIDTH)
    )
    assert (failed == colours.as_rgb(colours.VERMILION)).all(axis=2).any()
    assert triangle.mean() / 2.55 == pytest.approx(outcomes["triangle"].porosity, abs=0.3)


def test_a_notebook_shows_numbers_pictures_and_the_name_as_text(synthetic):
    result = fp.measure(fp.Field(synthetic[:60, :90], name="<b>f.tif"))
    html = result._repr_html_()
    assert f"{result.porosity:.2f} %" in html
    assert "Small area" in html
    assert "&lt;b&gt;f.tif" in html
    assert html.count("data:image/png") == 2


def test_profile_and_size_figures(mortar):
    result = fp.measure(mortar.field, aggregate=mortar.aggregate)
    profile, sizes = fp.itz_profile(result), fp.pore_sizes(result)
    (axes,) = fp.plot_itz_profile(fp.mean_profile([profile, profile])).axes
    assert axes.lines[0].get_ydata() == pytest.approx(profile.porosity, nan_ok=True)
    figure = fp.plot_pore_sizes(sizes)
    marks = {text.get_text(): text.xy[0] for text in figure.axes[0].texts}
    assert marks == {"resolution limit": 1.5, "median": sizes.median_diameter}
    assert figure._repr_png_().startswith(b"\x89PNG")
