"""Seeded properties that hold for any field."""

import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.core.arrays import masked_image
from fiji_porosity.core.thresholds.methods import CONVENTIONS
from fiji_porosity.drawing.charts import construction_chart, histogram_chart
from fiji_porosity.warnings.specimen import PORES_MASKED
from tests.file_forms import phrases


@pytest.mark.parametrize("seed", range(8))
def test_shifting_the_grey_levels_shifts_the_threshold_and_nothing_else(seed):
    rng = np.random.default_rng(seed)
    field = fp.synthetic_field(
        seed, shape=(160, 200), porosity=rng.uniform(4, 20), pore_diameter=rng.uniform(5, 20)
    )
    pixels = (field.field.pixels * 0.75).astype(np.uint8)
    for dtype, shift in ((np.uint8, rng.integers(1, 60)), (np.int16, rng.integers(-9000, 9000))):
        before, after = (
            fp.compare(pixels.astype(dtype)),
            fp.compare(pixels.astype(dtype) + int(shift)),
        )
        for old, new in zip(before.values(), after.values(), strict=True):
            assert (new.threshold, new.a, new.b) == (
                old.threshold + shift,
                old.a + shift,
                old.b + shift,
            )
            assert (new.sensitivity, phrases(new)) == (old.sensitivity, phrases(old))
            assert np.array_equal(new.mask, old.mask)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("seed", range(4))
def test_excluded_pixels_have_no_effect_whatever_their_values(synthetic, dtype, seed):
    rng = np.random.default_rng(seed)
    region = np.kron(rng.random((9, 12)) < 0.8, np.ones((40, 40), bool))
    aggregate = rng.random(synthetic.shape) < 0.1
    options = {"region": region, "aggregate": aggregate, "data_bar": int(rng.integers(1, 60))}
    expected = fp.compare(synthetic.astype(dtype), **options)
    analysed = expected["moments"].analysed
    fills = {np.uint8: [0, 255], np.uint16: [0, 65535], np.float32: [np.nan, -np.inf, 1e30]}[dtype]
    for fill in [*fills, rng.integers(0, 256, synthetic.shape)]:
        pixels = np.where(analysed, synthetic.astype(dtype), fill).astype(dtype)
        for method, result in fp.compare(pixels, **options).items():
            assert result.porosity == expected[method].porosity
            # The check of the mask itself must look beneath it.
            others = tuple(each for each in result.warnings if each.kind is not PORES_MASKED)
            assert others == expected[method].warnings
            assert np.array_equal(result.mask, expected[method].mask)


def random_pixels(rng):
    levels = np.arange(256)
    shape = rng.random(256) ** rng.integers(1, 60) * rng.choice([0, 0.01, 1])
    for _ in range(rng.integers(1, 5)):
        centre, width = rng.uniform(-20, 275), 10 ** rng.uniform(-0.5, 1.8)
        shape += rng.random() * np.exp(
            -(np.abs((levels - centre) / width).clip(0, 20) ** rng.uniform(1, 2))
        )
    shape[:: rng.integers(2, 9)] *= rng.choice([0, 1, 1, 3])
    values = rng.choice(256, (40, rng.choice([30, 500])), p=shape / shape.sum())
    forms = (
        values.astype(np.uint8),
        (values * rng.integers(1, 250) + rng.integers(0, 3, values.shape)).astype(np.uint16),
        ((values + rng.random(values.shape)) ** rng.uniform(0.5, 3) - 100).astype(np.float32),
    )
    return forms[rng.integers(3)]


def test_any_histogram_gives_a_threshold_between_a_and_b_or_a_refusal():
    rng = np.random.default_rng(0)
    answers = 0
    for _ in range(900):
        pixels = random_pixels(rng)
        options = {"convention": rng.choice(CONVENTIONS)}
        if rng.random() < 0.3:
            ends = rng.uniform(pixels.min(), pixels.max(), 6)
            given = {
                "a": ends[0],
                "b": ends[1],
                "lower": sorted(ends[2:4]),
                "upper": sorted(ends[4:]),
            }
            options |= {name: value for name, value in given.items() if rng.random() < 0.4}
        try:
            outcomes = fp.compare(pixels, data_bar=0, **options)
        except fp.PorosityError:
            continue
        for result in (outcome for outcome in outcomes.values() if not outcome.error):
            answers += 1
            assert result.a <= result.threshold <= result.b
            assert np.array_equal(result.mask, pixels <= result.threshold)
            assert result.porosity == pytest.approx(100 * result.mask.mean())
            for chart in (
                histogram_chart(result.fit),
                construction_chart(result.fit, result.method),
            ):
                assert np.isfinite([*chart.x_limits, *chart.y_limits]).all()
    assert answers > 1000


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.float32])
def test_counting_in_blocks_misses_no_pixel(synthetic, monkeypatch, dtype):
    pixels = (synthetic + np.random.default_rng(0).random(synthetic.shape)).astype(dtype)[:, 1:]
    expected = fp.measure(pixels)
    monkeypatch.setattr(masked_image, "BLOCK_PIXELS", 9999)
    result = fp.measure(pixels)
    assert result.threshold == pytest.approx(expected.threshold, abs=1)
    assert (result.pore_pixels, result.analysed_pixels) == (result.mask.sum(), pixels.size)
