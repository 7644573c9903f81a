"""The contrast method reads near the truth, and says so where it cannot."""

import numpy as np
import pytest
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.disturbances import as_bytes
from benchmarks.known_truth import (
    CLINKER,
    GREYS,
    HYDRATES,
    PORE,
    grown_grains,
    photograph,
    read_labels,
    share,
)
from tests.file_forms import phrases
from tests.images import microstructure

SHAPE = (400, 500)


def draw(seed, **settings):
    return fp.synthetic_field(seed, shape=SHAPE, **settings)


@pytest.mark.parametrize(
    ("pore_diameter", "noise", "within"), [(6, 4, 1), (6, 15, 1.2), (12, 8, 0.5), (30, 15, 0.5)]
)
def test_it_follows_the_truth_from_dense_to_young_pastes(pore_diameter, noise, within):
    truth = [2, 8, 15, 28, 40]
    results = [
        fp.measure(
            draw(seed, porosity=porosity, pore_diameter=pore_diameter, noise=noise).field,
            "contrast",
        )
        for seed, porosity in enumerate(truth)
    ]
    read = np.array([result.porosity for result in results])
    assert np.abs(read - truth).mean() <= within
    assert np.polyfit(truth, read, 1)[0] == pytest.approx(1, abs=0.1)
    ranges = np.array([result.porosity_range for result in results])
    assert ((ranges[:, 0] <= read) & (read <= ranges[:, 1])).all()
    assert ((ranges[:, 0] <= truth) & (truth <= ranges[:, 1])).sum() >= 3
    assert [result.fit.warnings for result in results] == [()] * len(truth)


@pytest.mark.parametrize("age", ["12h", "24h", "65h"])
@pytest.mark.parametrize("greys", GREYS)
def test_a_microstructure_that_we_did_not_draw(age, greys):
    labels = read_labels(microstructure(age), 4)[:, :1600]
    result = fp.measure(photograph(labels, greys=greys), "contrast", pixel_size=0.25)
    assert result.porosity == pytest.approx(share(labels, PORE), abs=1.2)
    assert result.resin == pytest.approx(greys[0], abs=6)
    assert result.warnings == ()


@pytest.mark.parametrize("noise", [0, 4, 15])
def test_a_paste_without_pores_reads_next_to_none_and_names_both_causes(noise):
    result = fp.measure(draw(1, porosity=0, noise=noise).field, "contrast")
    assert result.porosity <= 0.5
    assert "No pore walls" in phrases(result)


@pytest.mark.parametrize("porosity", [5, 15, 25])
@pytest.mark.parametrize("noise", [2, 15])
def test_unresolved_pores_never_give_a_bare_number(porosity, noise):
    field = draw(2, porosity=porosity, pore_diameter=4, blur=2, noise=noise).field
    assert {"No pore walls", "Pores barely resolved"} & set(phrases(fp.measure(field, "contrast")))


def test_pores_that_are_darker_than_mottling_count_though_noise_hides_their_walls():
    look = {"porosity": 2, "pore_diameter": 5, "blur": 2, "noise": 15}
    result = fp.measure(fp.synthetic_field(2, shape=(300, 400), **look).field, "contrast")
    assert result.porosity == pytest.approx(2, abs=1)
    assert "Pores barely resolved" in phrases(result)


def test_a_resin_level_that_is_clipped_away_is_named_and_can_be_given():
    labels = grown_grains(0, SHAPE, 12, 10)
    pixels = as_bytes(photograph(labels) - 45.0)
    assert "Resin level clipped" in phrases(fp.measure(pixels, "contrast"))
    given = fp.measure(pixels, "contrast", resin=GREYS[0][0] - 45)
    assert given.porosity == pytest.approx(12, abs=1)
    assert "Resin level clipped" not in phrases(given)


@pytest.mark.parametrize(("pore_diameter", "blur"), [(6, 0), (6, 1.2), (12, 1.2), (24, 0.8)])
def test_the_level_floor_of_a_noiseless_field_is_not_clipping(pore_diameter, blur):
    field = draw(1, porosity=15, pore_diameter=pore_diameter, blur=blur, noise=0).field
    assert fp.measure(field, "contrast").fit.warnings == ()


def test_a_noisier_field_is_smoothed_more():
    fields = [draw(1, noise=noise).field for noise in (2, 15, 25)]
    calm, noisy, noisier = (fp.measure(field, "contrast").smoothing for field in fields)
    assert calm < 0.45 < noisy < noisier


def test_the_resin_level_does_not_drift_with_the_size_of_a_scan():
    pixels = fp.synthetic_field(4, shape=(1400, 1400), porosity=6).field.pixels
    whole, part = (fp.measure(each, "contrast") for each in (pixels, pixels[:600, :600]))
    assert part.threshold == pytest.approx(whole.threshold, abs=2)


def test_the_hydrates_are_found_beside_more_resin_than_paste():
    field = fp.synthetic_field(43, shape=(360, 480), pore_diameter=6, noise=3, outside=60).field
    result = fp.measure(field, "contrast")
    assert result.b == pytest.approx(125, abs=5)
    assert "Resin is the main peak" in phrases(result)


def test_the_darker_of_two_solids_is_no_resin_in_a_paste_without_pores():
    labels = grown_grains(1, SHAPE, 0, 18)
    relief = ndimage.gaussian_filter(np.random.default_rng(1).standard_normal(SHAPE), 12)
    labels[labels < CLINKER] = 1 + (relief > np.quantile(relief, 0.45))[labels < CLINKER]
    pixels = photograph(labels, greys=(20, 105, 125, 225), noise=2, mottling=1)
    result = fp.measure(pixels, "contrast")
    assert result.porosity < 0.5 and result.b == pytest.approx(105, abs=2)


def test_a_bright_grain_gets_no_halo_of_pores():
    labels = grown_grains(2, SHAPE, 8, 12)
    pixels = photograph(labels, greys=(20, 80, 95, 230), noise=3, mottling=3)
    beside = ndimage.binary_dilation(labels == CLINKER, iterations=5) & (labels == HYDRATES)
    assert fp.measure(pixels, "contrast").mask[beside].mean() < 0.005


def test_deep_pores_count_as_resolved_though_the_mottling_is_as_steep_as_their_walls():
    pixels = photograph(grown_grains(4, SHAPE, 4, 18), blur=4, mottling=0, noise=2)
    texture = ndimage.gaussian_filter(np.random.default_rng(4).standard_normal(SHAPE), 1)
    result = fp.measure(as_bytes(pixels + 16 * texture / texture.std()), "contrast")
    assert "Pores barely resolved" not in phrases(result)


def test_sharp_walls_are_not_sharpened_until_the_mottling_passes_for_pores():
    field = draw(3, porosity=20, pore_diameter=24, blur=0.5, noise=3).field
    assert fp.measure(field, "contrast").porosity == pytest.approx(20, abs=0.3)
