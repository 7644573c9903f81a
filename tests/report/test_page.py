import base64
import io
import re
from html import unescape

import numpy as np
import pytest
from PIL import Image

import fiji_porosity as fp
from fiji_porosity.drawing import colours
from fiji_porosity.drawing.charts import Chart, Series
from fiji_porosity.report import svg
from fiji_porosity.report.gallery import Gallery
from tests.batch.studies import mortar_sample, paste, sample, save


def page(folder, **options):
    return fp.run_batch(folder, folder / "out", masks=False, **options).report.read_text("utf-8")


def methods(folder, **options):
    return unescape(re.search("<blockquote>(.*)</blockquote>", page(folder, **options), re.S)[1])


def test_doubtful_fields_come_first(tmp_path):
    sample(tmp_path, 8)
    save(tmp_path / "x-porous.tif", paste(0, 28.0))
    (tmp_path / "z-broken.tif").touch()
    names = re.findall(r"/</span> (\S+)", page(tmp_path))
    assert names[:2] == ["z-broken.tif", "x-porous.tif"]
    assert len(names) == 10


def test_whether_enough_fields_were_taken(tmp_path):
    sample(tmp_path)
    assert "<strong>Enough." in page(tmp_path, precision=5)
    needed = fp.summarize(fp.measure(paste(seed)) for seed in range(3)).fields_needed
    assert f"the aim needs about {needed} fields" in page(tmp_path)


@pytest.mark.parametrize("copies", [0, 1, 2])
def test_samples_with_no_spread_have_a_report(tmp_path, copies):
    (tmp_path / "broken.tif").touch()
    for copy in range(copies):
        save(tmp_path / f"f{copy}.tif", paste())
    html = page(tmp_path, method="all", pore_sizes=True)
    assert html.count("<img") == 5 * copies
    assert not re.search(r"\b(nan|inf|None)\b", re.sub('src=".*?"', "", html))


@pytest.mark.parametrize("scale", [np.uint16(257), np.float32(1e-9), np.float32(1e9)])
def test_any_grey_scale_is_plotted(tmp_path, scale):
    save(tmp_path / "f.tif", paste() * scale)
    assert page(tmp_path).count('aria-label="Histogram"') == 1


def test_the_methods_paragraph_says_what_was_run(tmp_path):
    sample(tmp_path / "a", 2)
    sample(tmp_path / "b", 3)
    text = methods(tmp_path)
    for words in (fp.__version__, "2 to 3 fields for each of 2 samples", "0.5 µm", "Welch", "Żak"):
        assert words in text
    assert not re.search("Overflow|Wong|Tsai|data bar|ggregate|air voids", text)

    text = methods(tmp_path / "a", method="overflow", data_bar=9)
    assert all(words in text for words in ("own automatic rule", "Wong", "(9 rows)"))
    assert not re.search("Regression II|Welch", text)
    text = methods(tmp_path / "a", method="overflow", lower=(20, 50), upper=(110, 140))
    assert "grey values 20 to 50" in text
    assert "automatic" not in text
    text = methods(tmp_path / "a", method="moments", convention="published", b=125)
    assert all(words in text for words in ("that of the code published", "grey value 125", "Tsai"))


def test_the_methods_paragraph_of_a_mortar(tmp_path):
    images, masks = mortar_sample(tmp_path, 2)
    text = methods(images, aggregate=masks, itz=True, strip=4, pore_sizes=True, air_voids=True)
    for words in ("refers to the paste", "4 µm wide", "8-connected", "30 µm across"):
        assert words in text


@pytest.mark.parametrize(
    ("options", "said", "unsaid"),
    [
        (
            {"method": "contrast"},
            ("fiji-porosity's own and not one of those in [1]", "not a confidence interval"),
            "convention|Regression|clinker|painted|Each sample",
        ),
        ({"method": "contrast", "resin": 12}, ("resin was set to grey 12",), "estimated"),
        ({"threshold": 70}, ("the same grey-level threshold, 70",), r"its own|Żak|\[1"),
        (
            {"method": "triangle,fixed", "threshold": 70, "threshold_per": "sample"},
            ("Each sample had one", "Triangle method [1]", "fixed threshold of 70"),
            "its own|contrast",
        ),
        (
            {"w_c": 0.45, "cement_density": 3.1, "recovery": True},
            ("ratio (0.45)", "d = 3.1 ", "plain Portland", "for each field between", "painted"),
            "Regression",
        ),
        ({"clinker_threshold": 190}, ("brighter than grey value 190",), "hydration|sizeable"),
        (
            {"aggregate": "auto", "grain_diameter": 40, "cracks": True, "crack_length": 80},
            ("found automatically", "40 µm", "80 µm long"),
            "mask|air voids",
        ),
        ({"air_voids": True, "void_shape": "any"}, ("any shape",), "Round|cracks"),
    ],
)
def test_the_methods_paragraph_of_each_option(tmp_path, options, said, unsaid):
    text = methods(sample(tmp_path, 2), **options)
    assert [words for words in said if words not in text] == []
    assert not re.search(unsaid, text)


def test_copies_and_frames_are_named_and_not_counted(tmp_path):
    save(sample(tmp_path, 2) / "f9.tif", paste())
    save(tmp_path / "g.tif", np.pad(paste(5), 20, constant_values=255))
    html = page(tmp_path)
    for words in ("3 fields measured", "on 3 fields", "a copy of f1.tif", "Frames and other"):
        assert words in html
    assert "could not be measured" not in html


def test_the_composition_chart_has_each_samples_shares(tmp_path):
    sample(tmp_path / "a", 2, 8.0)
    sample(tmp_path / "b", 2, 20.0)
    result = fp.run_batch(tmp_path, tmp_path / "out", w_c=0.5, method="moments")
    html = result.report.read_text("utf-8")
    widths = np.array(re.findall(r'<rect x="\S+" y="\S+" width="(\S+)"', html), float).reshape(2, 3)
    rows = [row for row in result.summary if row["Method"] == "contrast"]
    shares = [[row[f"{name}_pct"] for name in ("Mean", "Hydrates", "Clinker")] for row in rows]
    assert 100 * widths / widths[0].sum() == pytest.approx(np.array(shares), abs=0.05)
    for text in (html, str(result)):
        assert f"{rows[1]['Hydration_CI_low']:.2f} to {rows[1]['Hydration_CI_high']:.2f}" in text
        assert f"{rows[1]['Range_low_pct']:.1f} to {rows[1]['Range_high_pct']:.1f}" in text
        assert "not with slag or fly ash" in text


@pytest.mark.parametrize("methods", [1, 5])
def test_sixty_noisy_fields_stay_under_15_megabytes(methods):
    pixels = np.tile(fp.synthetic_field(shape=(290, 320), noise=12).field.pixels, (3, 4))
    picture = Gallery(60, methods).draw(fp.measure(pixels, "regression1"))
    assert 60 * methods * len(picture) < 14e6
    jpeg = base64.b64decode(re.search(rb'"thumbnail": "(.*?)"', picture)[1])
    assert Image.open(io.BytesIO(jpeg)).width >= 240


def test_a_curve_lies_where_the_axes_say_and_breaks_at_nan():
    curve = Series("<b>", np.arange(5.0), np.array([0, 5, np.nan, 5, 10]), colours.BLUE)
    html = svg.chart_html(Chart("t", "x", "y", (0, 4), (0, 10), (curve,)), 348, 242)
    assert 'd="M36 208 111 108M261 108 336 8"' in html
    assert '<text x="261" y="223">3</text>' in html
    assert "<b>" not in html


def test_ticks_are_distinct_and_within_any_limits():
    rng = np.random.default_rng(0)
    for _ in range(500):
        span = 10 ** rng.uniform(-9, 9)
        first = span * rng.uniform(-20, 20)
        values, labels = zip(*svg.ticks(first, first + span, most=6), strict=True)
        assert 2 <= len(set(labels)) == len(labels) <= 7
        assert [float(label) for label in labels] == pytest.approx(values, abs=span / 100)
        assert first - span / 1e6 <= values[0] < values[-1] <= first + span * 1.000001
