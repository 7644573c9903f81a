import numpy as np
import pytest
from scipy import ndimage

import fiji_porosity as fp
from fiji_porosity.core.geometry.pores import measure_pores
from fiji_porosity.core.simulation.synthetic import synthetic_field

SMALL = (200, 260)


def smoothed_histogram(pixels):
    return ndimage.gaussian_filter1d(np.bincount(pixels.ravel(), minlength=256) / pixels.size, 3)


@pytest.fixture(scope="module")
def default():
    return synthetic_field()


def test_the_default_is_a_calibrated_8_bit_paste_labelled_synthetic(default):
    field = default.field
    assert (field.pixels.shape, field.pixels.dtype) == ((768, 1024), np.uint8)
    assert (field.pixel_size, field.data_bar) == (0.5, 0)
    assert "synthetic" in field.name
    assert not default.aggregate.any() and not default.air_voids.any()


def test_the_histogram_has_one_main_peak_a_dark_tail_and_a_clinker_hump(default):
    counts = smoothed_histogram(default.field.pixels)
    peak = counts.argmax()
    assert 110 < peak < 140
    assert (np.diff(counts[: peak + 1]) >= 0).all()
    assert 0.02 < counts[peak // 3] / counts[peak] < 0.1
    assert 0.15 < counts[162] / counts[peak] < 0.5
    assert counts[198] < counts[205:].max() < 0.2 * counts[peak]


def test_regression2_lands_near_the_truth_without_warnings(default):
    result = fp.measure(default.field)
    assert result.porosity == pytest.approx(default.porosity, abs=3)
    assert not result.warnings


def test_large_pores_form_a_dark_peak():
    counts = smoothed_histogram(synthetic_field(shape=(400, 500), pore_diameter=30).field.pixels)
    assert counts[:30].max() > 2 * counts[55]


@pytest.mark.parametrize("diameter", [4, 8, 16])
def test_pore_diameter_is_about_the_median(diameter):
    pores = synthetic_field(1, shape=(500, 600), pore_diameter=diameter).pores
    sizes = measure_pores(pores, np.ones_like(pores), pixel_size=None)
    assert sizes.median_diameter == pytest.approx(diameter, rel=0.25)


def test_the_seed_decides_the_field():
    one, again, other = (synthetic_field(seed, shape=SMALL, aggregate=20) for seed in (3, 3, 4))
    assert np.array_equal(one.field.pixels, again.field.pixels)
    assert not np.array_equal(one.pores, other.pores)


def test_blur_and_noise_leave_the_truth_alone():
    sharp = synthetic_field(2, shape=SMALL, blur=0, noise=0)
    noisy = synthetic_field(2, shape=SMALL, blur=0, noise=6)
    assert np.array_equal(sharp.pores, synthetic_field(2, shape=SMALL, blur=3).pores)
    assert np.array_equal(sharp.pores, sharp.field.pixels == sharp.field.pixels.min())
    difference = noisy.field.pixels.astype(float) - sharp.field.pixels
    assert difference.std() == pytest.approx(6, rel=0.05)


@pytest.mark.parametrize("seed", range(12))
def test_the_masks_have_the_shares_asked_for(seed):
    rng = np.random.default_rng(seed)
    porosity, aggregate, air = rng.uniform(0, [50, 45, 15])
    shape = tuple(rng.integers(80, 250, 2))
    truth = synthetic_field(
        seed, shape=shape, porosity=porosity, aggregate=aggregate, air_voids=air
    )
    paste = ~truth.aggregate & ~truth.air_voids
    assert not (truth.aggregate & truth.air_voids).any() and not truth.pores[~paste].any()
    assert 100 * truth.aggregate.mean() == pytest.approx(aggregate, abs=0.02)
    assert 100 * truth.air_voids.mean() == pytest.approx(air, abs=0.02)
    assert truth.porosity == pytest.approx(100 * truth.pores[paste].mean())
    assert truth.porosity == pytest.approx(porosity, abs=0.02)


@pytest.mark.parametrize(
    "options",
    [
        {"shape": (16, 16)},
        {"shape": (16, 900), "aggregate": 30},
        {"porosity": 0},
        {"porosity": 50},
        {"pore_diameter": 1},
        {"shape": (16, 16), "pore_diameter": 500},
        {"aggregate": 60},
        {"air_voids": 50},
    ],
)
def test_the_extremes_work(options):
    truth = synthetic_field(**{"shape": SMALL, **options})
    assert truth.porosity == pytest.approx(options.get("porosity", 10), abs=0.2)


def test_sand_has_nearly_the_grey_of_the_hydrates():
    truth = synthetic_field(shape=(300, 400), aggregate=30)
    pixels = truth.field.pixels
    hydrates = smoothed_histogram(pixels[~truth.aggregate]).argmax()
    assert np.median(pixels[truth.aggregate]) == pytest.approx(hydrates, abs=10)


def test_the_expected_porosity_decays_from_the_aggregate():
    truth = synthetic_field(shape=SMALL, porosity=8, aggregate=20, itz_excess=12, itz_width=10)
    assert truth.porosity_at([0, 10, 1000]) == pytest.approx([20, 8 + 12 / np.e, 8])
    assert 8 < truth.porosity < 20


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seed": -1}, "seed"),
        ({"seed": 1.5}, "seed"),
        ({"shape": (0, 100)}, "shape"),
        ({"shape": 100}, "shape"),
        ({"shape": (10**6, 10**6)}, "shape"),
        ({"porosity": float("nan")}, "porosity"),
        ({"porosity": "10"}, "porosity"),
        ({"pore_diameter": 0}, "pore_diameter"),
        ({"blur": -1}, "blur"),
        ({"noise": -1}, "noise"),
        ({"pixel_size": 0}, "pixel_size"),
        ({"aggregate": 50, "air_voids": 20}, "air_voids"),
        ({"itz_excess": 5}, "needs aggregate"),
        ({"aggregate": 20, "itz_excess": 45}, "itz_excess"),
        ({"itz_width": 0}, "itz_width"),
    ],
)
def test_bad_arguments_are_refused_by_name(options, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        synthetic_field(**options)


def test_the_clinker_mask_is_where_the_brightest_phase_is():
    truth = fp.synthetic_field(2, shape=(300, 400), blur=0, noise=0, aggregate=20)
    assert not (truth.clinker & (truth.pores | truth.aggregate)).any()
    assert np.mean(truth.clinker != (truth.field.pixels > 197)) < 0.1 * truth.clinker.mean()


def test_realistic_sand_changes_only_the_look_of_the_sand():
    plain, real = (
        fp.synthetic_field(2, shape=(300, 400), aggregate=40, blur=0, noise=0, realistic_sand=real)
        for real in (False, True)
    )
    sand = plain.aggregate
    assert np.array_equal(real.aggregate, sand)
    assert np.array_equal(real.field.pixels[~sand], plain.field.pixels[~sand])
    assert real.field.pixels[sand].std() > 4 * plain.field.pixels[sand].std()
    assert 0.003 < np.mean(real.field.pixels[sand] < 90) < 0.03
