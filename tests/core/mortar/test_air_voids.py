import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import fiji_porosity as fp
from fiji_porosity.core.mortar.voids.air_voids import draw_voids, void_outlines
from fiji_porosity.core.simulation.synthetic import synthetic_field
from tests.images import EDXIA_PASTE, KLEINER_PASTE, real_image

Y, X = np.indices((240, 320))
THRESHOLDS = {EDXIA_PASTE: 89, KLEINER_PASTE: 66}


def disc(y, x, radius):
    return np.hypot(Y - y, X - x) <= radius


def find_air_voids(pores, analysed, min_diameter):
    pores = pores & analysed
    return draw_voids(void_outlines(pores, analysed, min_diameter), pores, min_diameter) & analysed


def voids_in(pores, min_diameter=30):
    return find_air_voids(pores, np.ones_like(pores), min_diameter=min_diameter)


def overlap(one, other):
    return (one & other).sum() / (one | other).sum()


VOIDS = {
    "disc": disc(120, 160, 40),
    "just large enough": disc(120.3, 160.6, 15),
    "most of the frame": disc(120, 160, 115),
    "oval": np.hypot((Y - 120) * 1.25, X - 160) <= 50,
    "halved by the frame": disc(0, 160, 40),
    "centred beyond the frame": disc(255, 160, 60),
    "in a corner": disc(5, 5, 40),
    "touching": disc(120, 110, 40) | disc(120, 180, 30),
    "merged": disc(120, 110, 40) | disc(120, 170, 40),
    "three around a solid": disc(80, 120, 40) | disc(80, 198, 40) | disc(148, 159, 40),
}
NOT_VOIDS = {
    "nothing": Y < 0,
    "everything": Y >= 0,
    "too small": disc(120, 160, 14),
    "crack": np.abs(Y - 120 - 20 * np.sin(X / 30)) < 8,
    "band of resin": Y < 60,
    "corner of resin": Y + X < 90,
    "square": (abs(Y - 120) < 30) & (abs(X - 160) < 30),
    "long oval": np.hypot((Y - 120) * 2, X - 160) <= 70,
    "cross": disc(120, 160, 90) & ((abs(Y - 120) < 18) | (abs(X - 160) < 18)),
    "gap around a grain": disc(120, 160, 60) & ~disc(120, 160, 42),
}


@pytest.mark.parametrize("name", VOIDS)
def test_round_pores_are_voids(name):
    assert overlap(voids_in(VOIDS[name]), VOIDS[name]) > 0.995


@pytest.mark.parametrize("name", NOT_VOIDS)
def test_other_pores_are_not(name):
    assert not voids_in(NOT_VOIDS[name]).any()


def test_specks_and_debris_belong_to_the_void():
    void = disc(120, 160, 50)
    specks = np.random.default_rng(0).random(void.shape) < 0.1
    pores = void & ~specks & ~disc(120, 160, 14) & ~disc(120, 205, 9)
    assert overlap(voids_in(pores), void) > 0.98


def test_attached_capillaries_stay_pores():
    void = disc(120, 160, 40)
    found = voids_in(void | (abs(Y - 120) < 3) | (abs(X - Y - 30) < 3))
    assert found[void].all()
    assert not found[~disc(120, 160, 44)].any()


def test_a_void_cut_by_the_selection_stays_within_it():
    void, analysed = disc(120, 160, 40), X < 170
    before = void.copy()
    assert np.array_equal(find_air_voids(void, analysed, min_diameter=30), void & analysed)
    assert np.array_equal(void, before)


def test_only_voids_of_the_least_diameter_count():
    small, large = disc(60, 60, 20), disc(140, 200, 45)
    assert np.array_equal(voids_in(small | large, 60), large)
    assert not voids_in(small | large, 1e12).any()


@pytest.mark.parametrize("seed", range(3))
def test_synthetic_voids_are_found_in_a_measured_mask(seed):
    truth = synthetic_field(seed, aggregate=25, air_voids=5, itz_excess=10)
    result = fp.measure(truth.field, aggregate=truth.aggregate)
    found = find_air_voids(result.mask, result.analysed, min_diameter=30)
    assert overlap(found, truth.air_voids) > 0.92


@pytest.mark.parametrize("name", THRESHOLDS)
def test_real_pastes_have_no_voids_until_some_are_painted(name):
    pixels = np.array(Image.open(real_image(name)))
    assert not voids_in(pixels <= THRESHOLDS[name]).any()

    y, x = np.indices(pixels.shape)
    places = [(120, 130, 45), (120, 205, 32), (450, 250, 25), (5, 450, 50)]
    painted = np.any([np.hypot(y - j, x - i) <= radius for j, i, radius in places], axis=0)
    weight = ndimage.gaussian_filter(painted.astype(float), 1)
    resin = np.random.default_rng(0).normal(20, 25, pixels.shape)
    pores = (1 - weight) * pixels + weight * resin <= THRESHOLDS[name]
    assert overlap(voids_in(pores), painted) > 0.93
