"""The five rules, against known values and against plain, slow arithmetic."""

import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.core.thresholds import rules
from tests.file_forms import phrases
from tests.images import EDXIA_PASTE, KLEINER_PASTE, real_image

FOUR = ("triangle", "moments", "regression1", "regression2")


@pytest.mark.parametrize(
    ("name", "offset", "options", "landmarks", "thresholds"),
    [
        (EDXIA_PASTE, 0, {"a": 0, "b": 134}, (0, 134), [87, 89, 92, 89]),
        (EDXIA_PASTE, 0, {"convention": "published"}, (0, 134), [87, 89, 89, 89]),
        (EDXIA_PASTE, 10, {"convention": "published"}, (10, 144), [107, 99, 99, 109]),
        (KLEINER_PASTE, 0, {"a": 0, "b": 94}, (0, 94), [65, 68, 68, 66]),
        (KLEINER_PASTE, 0, {"convention": "published"}, (0, 94), [65, 68, 66, 66]),
    ],
)
def test_known_values(name, offset, options, landmarks, thresholds):
    pixels = np.minimum(fp.read(real_image(name)).pixels, 255 - offset) + offset
    results = fp.compare(pixels, **options)
    assert [results[method].threshold for method in FOUR] == thresholds
    assert {(results[method].a, results[method].b) for method in FOUR} == {landmarks}
    assert phrases(results["triangle"]) == (
        ["The published convention assumes a = 0, but here a = 10"] if offset else []
    )


@pytest.mark.parametrize(
    ("name", "b", "porosity"), [(EDXIA_PASTE, 134, 10.28), (KLEINER_PASTE, 94, 8.95)]
)
def test_own_landmarks_come_close_to_the_known_ones(name, b, porosity):
    own, known = fp.compare(real_image(name)), fp.compare(real_image(name), a=0, b=b)
    assert round(known["regression2"].porosity, 2) == porosity
    assert all(abs(own[method].threshold - known[method].threshold) <= 3 for method in FOUR)
    assert all(result.warnings == () for result in own.values())


def test_published_refuses_what_the_papers_code_cannot_do(synthetic):
    brighter = np.minimum(synthetic, 215) + 40
    with pytest.raises(fp.PorosityError, match="published convention has no answer"):
        fp.measure(brighter, convention="published")
    with pytest.raises(fp.PorosityError, match="8-bit"):
        fp.measure(synthetic.astype(np.uint16), convention="published")
    overflow = fp.measure(synthetic.astype(np.uint16), "overflow", convention="published")
    assert overflow.threshold == fp.measure(synthetic, "overflow").threshold


def random_curve(seed):
    rng = np.random.default_rng(seed)
    levels = np.arange(256)
    peak, width = rng.uniform(90, 170), rng.uniform(8, 20)
    shape = np.exp(-(((levels - peak) / width) ** 2)) + 0.3 * np.exp(-abs(levels - peak) / 30)
    counts = rng.poisson(10 ** rng.uniform(3, 7) * shape).astype(float)
    return rules.Curve(counts, counts.cumsum(), int(rng.integers(0, 30)), int(peak))


def line(curve, first, last):
    levels = np.arange(first, last + 1)
    coefficients = np.polyfit(levels, curve.cumulative[levels], 1)
    return coefficients, ((np.polyval(coefficients, levels) - curve.cumulative[levels]) ** 2).sum()


@pytest.mark.parametrize("seed", range(12))
def test_the_rules_agree_with_plain_arithmetic(seed):
    curve = random_curve(seed)
    a, b, heights = curve.a, curve.b, curve.cumulative
    n = (b - a) // 4
    slope, intercept = line(curve, a, a + n - 1)[0] - line(curve, b - n, b + n - 1)[0]
    assert rules.regression2(curve).bin == int(-intercept / slope)

    splits = range(a + 2, b)
    best = min(splits, key=lambda t: line(curve, a, t - 1)[1] + line(curve, t, b)[1])
    assert rules.regression1(curve).bin == best

    def area_of_triangle(t):
        return abs((b - a) * (heights[t] - heights[a]) - (t - a) * (heights[b] - heights[a]))

    assert rules.triangle(curve).bin == max(range(a, b + 1), key=area_of_triangle)

    shares = curve.counts[a:b] / curve.counts[a:b].sum()
    m1, m2, m3 = (shares @ np.arange(a, b) ** power for power in (1, 2, 3))
    dark, bright = sorted(np.roots([1, *np.linalg.solve([[m1, 1], [m2, m1]], [-m2, -m3])]))
    nearest = np.abs(shares.cumsum() - (bright - m1) / (bright - dark)).argmin()
    assert rules.moments(curve).bin == a + nearest


def test_overflow_crosses_the_given_sections_where_geometry_says():
    # Ten pixels a level up to 100 and a hundred beyond: the cumulative curve bends at 100.
    counts = np.r_[np.full(101, 10), np.full(60, 100)]
    pixels = np.repeat(np.arange(161, dtype=np.uint8), counts).reshape(10, -1)
    result = fp.measure(pixels, "overflow", lower=(5, 60), upper=(110, 150), b=140, data_bar=0)
    assert (result.threshold, result.pore_pixels, result.sensitivity) == (
        100,
        1010,
        50 * 220 / 7010,
    )
    lower, upper = result.fit.lines
    assert (lower.section, upper.section) == ((5, 60), (110, 150))
    assert lower.at(100) == pytest.approx(upper.at(100)) == pytest.approx(result.porosity)


def test_what_was_found_automatically_can_be_given_back(synthetic):
    for pixels in (synthetic, synthetic / np.float32(255)):
        for method, found in fp.compare(pixels).items():
            sections = [line.section for line in found.fit.lines]
            given = {"lower": sections[0], "upper": sections[-1]} if method == "overflow" else {}
            again = fp.measure(pixels, method, a=found.a, b=found.b, **given)
            assert again.threshold == found.threshold
