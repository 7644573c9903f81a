"""A scan that is searched in tiles gives what one search of the whole would."""

import cv2
import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.core.arrays import morphology, tiles
from fiji_porosity.core.mortar import paste
from fiji_porosity.core.mortar.voids.cracks import find_cracks
from tests.file_forms import phrases
from tests.images import KLEINER_PASTE, real_image

ALL = {"aggregate": "auto", "air_voids": True, "void_shape": "any", "cracks": True}


@pytest.fixture(scope="module")
def concrete():
    pixels = fp.synthetic_field(5, shape=(900, 1900), aggregate=30, air_voids=3).field.pixels.copy()
    return cv2.line(pixels, (0, 200), (1900, 700), 15, 5)


@pytest.fixture
def small_tiles(monkeypatch):
    def use():
        monkeypatch.setattr(tiles, "_WHOLE_SIDE", 1000)
        monkeypatch.setattr(tiles, "_TILE_SIDE", 1000)

    return use


def test_tiles_have_the_shares_of_the_whole_and_report_their_progress(concrete, small_tiles):
    whole, reports = fp.measure(concrete, pixel_size=0.5, **ALL), []
    small_tiles()
    with fp.watch_progress(lambda *report: reports.append(report)):
        tiled = fp.measure(concrete, pixel_size=0.5, **ALL)
    for name, within in (("aggregate_share", 1), ("air_content", 0.1), ("crack_share", 0.1)):
        assert getattr(whole, name) > 0.3
        assert getattr(tiled, name) == pytest.approx(getattr(whole, name), abs=within)
    assert tiled.porosity == pytest.approx(whole.porosity, abs=0.5)
    ended = [step for step, done, total in reports if done == total > 1]
    assert ended == ["Finding aggregate", "Finding voids and cracks"]


@pytest.mark.parametrize("seed", range(5))
def test_parts_that_wind_through_many_blocks_are_found_whole(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    mask, seeds = rng.random((90, 40)) < 0.42, rng.random((90, 40)) < 0.003
    expected = morphology.components_holding(mask, seeds)
    monkeypatch.setattr(morphology, "_LABELLED_PIXELS", 200)
    np.testing.assert_array_equal(morphology.components_holding(mask, seeds), expected)


def test_a_crack_is_found_in_a_strip_that_is_too_long_for_opencv_4_to_turn():
    pores = np.zeros((200, 33_000), np.uint8)
    cv2.line(pores, (32_800, 10), (32_980, 190), 1, 3)
    assert find_cracks(pores > 0, min_length=100)[pores > 0].mean() > 0.9


def test_opencv_running_out_of_memory_is_said_plainly(concrete, monkeypatch):
    def exhaust(*_, **__):
        cv2.resize(np.zeros((2, 2), np.float64), (2**23, 2**23))

    monkeypatch.setattr(paste, "find_grains", exhaust)
    with pytest.raises(MemoryError, match="Not enough memory"):
        fp.measure(concrete, aggregate="auto")


@pytest.mark.parametrize("strength", [15, 25])
def test_a_denoised_paste_is_not_taken_for_aggregate_in_silence(strength):
    pixels = fp.read(real_image(KLEINER_PASTE)).pixels
    result = fp.measure(
        cv2.fastNlMeansDenoising(pixels, h=strength), aggregate="auto", pixel_size=1
    )
    assert result.aggregate_share < 2 or "Aggregate may be paste" in phrases(result)
