import numpy as np
import pytest
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.aggregate import CHANGES, PASTES, agreement, found_in, pasted, shares_found
from benchmarks.concrete_labels import COARSE, CRACKED, polygon
from benchmarks.known_truth import grown_grains, photograph
from fiji_porosity.core.specimen.area import Part
from fiji_porosity.warnings import mortar as warn
from tests.images import real_image

SHAPE = (480, 640)
Y, X = np.indices(SHAPE)


def disc(y, x, radius):
    return np.hypot(Y - y, X - x) <= radius


def painted(pixels, mask, grey):
    noise = np.random.default_rng(0).normal(0, 4, pixels.shape)
    share = ndimage.gaussian_filter(mask.astype(float), 1)
    return np.rint(share * (grey + noise) + (1 - share) * pixels).clip(0, 255).astype(np.uint8)


def overlap(one, other):
    return (one & other).sum() / (one | other).sum()


def read(name):
    return fp.read(real_image(name)).pixels


@pytest.fixture(scope="module")
def truth():
    return fp.synthetic_field(3, shape=SHAPE, aggregate=35, realistic_sand=True, pixel_size=1)


@pytest.fixture(scope="module")
def plain():
    return fp.synthetic_field(4, shape=SHAPE).field.pixels


@pytest.mark.parametrize(("seed", "realistic"), [(1, False), (23, True), (29, True)])
def test_the_found_mask_gives_the_true_itz_profile(seed, realistic):
    truth = fp.synthetic_field(seed, aggregate=35, itz_excess=12, realistic_sand=realistic)
    found = agreement(truth.field.pixels, truth.aggregate)
    assert found.overlap > 0.98
    assert found.outline < 1.2
    assert found.itz < 1


@pytest.mark.parametrize("name", PASTES)
def test_real_quartz_in_a_real_paste(name):
    found = agreement(*pasted(read(name), read(CRACKED.path), 24))
    assert found.overlap > 0.95
    assert found.outline < 1.5


@pytest.mark.parametrize("labels", [CRACKED, COARSE], ids=["cracked", "coarse"])
@pytest.mark.parametrize("change", list(CHANGES)[:4])
def test_real_sand_is_found_and_real_paste_is_left(labels, change):
    shares = shares_found(read(labels.path), labels, change)
    assert min(shares["sand"]) >= 90
    assert max(shares["paste"]) <= 5
    assert shares["mixed"][-1] >= 85


def test_missed_grains_of_several_minerals_are_shown_and_named():
    result = fp.measure(read(CRACKED.path), aggregate="auto")
    possible = result.area.mask(Part.POSSIBLE_AGGREGATE)
    assert all(possible[polygon(grain)].mean() > 0.6 for grain in CRACKED.mixed[:2])
    assert not any(possible[polygon(patch)].any() for patch in CRACKED.paste)
    assert warn.MISSED_AGGREGATE.is_among(result.warnings)


@pytest.mark.parametrize("name", [*PASTES, "flat-paste/bse_new.bmp"])
@pytest.mark.parametrize("pixel_size", [None, 0.5])
def test_a_real_paste_has_none(name, pixel_size):
    assert not found_in(read(name), pixel_size).any()


@pytest.mark.parametrize(("porosity", "radius"), [(3, 12), (30, 20)])
def test_dense_hydrates_and_coarse_clinker_are_no_aggregate(porosity, radius):
    assert not found_in(photograph(grown_grains(1, SHAPE, porosity, radius))).any()


@pytest.mark.parametrize(("porosity", "radius"), [(2, 6), (2, 12), (12, 12)])
def test_hydrates_as_smooth_as_sand_are_no_aggregate(porosity, radius):
    pixels = photograph(grown_grains(0, SHAPE, porosity, radius), mottling=0)
    assert not found_in(pixels, 0.5).any()


def test_a_good_mortar_draws_no_warning(truth):
    assert fp.measure(truth.field, aggregate="auto").warnings == ()


@pytest.mark.parametrize(
    "convert",
    [
        lambda pixels: pixels.astype(np.uint16) * 257,
        lambda pixels: pixels.astype(np.uint16) * 4 + 30_000,
        lambda pixels: (pixels / 255e6).astype(np.float32),
        lambda pixels: pixels * 1e3 - 9e4,
    ],
)
def test_bit_depth_and_range_do_not_matter(truth, convert):
    pixels = truth.field.pixels
    assert overlap(found_in(convert(pixels), 1), found_in(pixels, 1)) > 0.998


def test_pixels_without_a_value_are_no_grain(truth):
    pixels, hole = truth.field.pixels.astype(np.float32), disc(240, 320, 70)
    pixels[hole], pixels[0, :2] = np.nan, (np.inf, -np.inf)
    assert overlap(found_in(pixels, 1), truth.aggregate & ~hole) > 0.95


@pytest.mark.parametrize("void", [disc(240, 150, 90), X < 300, disc(240, 480, 14)])
def test_resin_is_never_aggregate_not_even_within_a_grain(plain, void):
    grain = disc(240, 480, 110)
    found = found_in(painted(painted(plain, grain, 128), void, 14), 0.5)
    assert not found[ndimage.binary_erosion(void, iterations=2)].any()
    assert overlap(found, grain & ~void) > 0.95


@pytest.mark.parametrize("grey", [128, 100, 165])
def test_crushed_sand_keeps_its_corners(plain, grey):
    grain = (Y < 400) & (np.abs(X - 380) < 0.7 * (Y - 100))
    found = agreement(painted(plain, grain, grey), grain)
    assert found.overlap > 0.97
    assert found.outline < 1.5


def test_a_grain_as_bright_as_clinker_must_be_twice_as_large(plain):
    small, large = disc(240, 95, 80), disc(240, 420, 150)
    assert overlap(found_in(painted(plain, small | large, 215), 0.5) & ~small, large) > 0.97
    assert not found_in(painted(plain, small, 215), 0.5).any()


def test_fine_sand_is_told_from_a_stray_grain_by_its_amount(plain):
    sand = np.hypot(Y % 160 - 80, X % 160 - 80) <= 28
    assert overlap(found_in(painted(plain, sand, 128), 2), sand) > 0.9
    assert not found_in(painted(plain, disc(80, 80, 28), 128), 2).any()


def test_paste_that_a_ring_of_grains_encloses_stays_paste(plain):
    ring = disc(240, 320, 190) & ~disc(240, 320, 70)
    assert overlap(found_in(painted(plain, ring, 128), 0.5), ring) > 0.97


@pytest.mark.parametrize("paste_width", [30, 90])
def test_a_field_that_is_mostly_one_grain(plain, paste_width):
    grain = paste_width < X
    assert overlap(found_in(painted(plain, grain, 128), 0.5), grain) > 0.99


@pytest.mark.parametrize(
    ("diameter", "pixel_size", "expected"), [(40, 1, 2), (100, 1, 1), (100, 2, 2), (300, 1, 0)]
)
def test_grain_diameter_is_the_smallest_grain_in_micrometres(plain, diameter, pixel_size, expected):
    grains = disc(240, 150, 100), disc(240, 450, 35)
    pixels = painted(plain, grains[0] | grains[1], 128)
    found = fp.find_aggregate(pixels, diameter, pixel_size=pixel_size)
    assert sum(found[grain].mean() > 0.9 for grain in grains) == expected


def test_an_unknown_pixel_size_is_said(truth):
    with pytest.warns(UserWarning, match="Grain size assumed.* 63 pixels"):
        fp.find_aggregate(truth.field.pixels)


def test_a_grain_is_followed_beyond_the_region(truth):
    result = fp.measure(truth.field, aggregate="auto", region=X < 400)
    assert overlap(result.aggregate, truth.aggregate) > 0.97
    assert result.aggregate_share == pytest.approx(100 * truth.aggregate[:, :400].mean(), abs=1)


def test_the_data_bar_is_no_grain(truth):
    pixels = np.pad(truth.field.pixels, ((0, 90), (0, 0)), constant_values=128)
    found = fp.find_aggregate(pixels, pixel_size=1, data_bar=90)
    assert np.array_equal(found, np.pad(found_in(truth.field.pixels, 1), ((0, 90), (0, 0))))


@pytest.mark.parametrize("shape", [(1, 1), (2, 300), (300, 2), (17, 19), (40, 900)])
def test_a_sliver_or_a_blank_has_none(shape):
    noise = np.random.default_rng(0).integers(0, 255, shape, np.uint8)
    assert not found_in(noise).any()
    assert not found_in(np.full(shape, 90, np.uint8)).any()
