"""Mounting resin is found and left out, and nothing else is taken for it."""

import tracemalloc

import cv2
import numpy as np
import pytest

import fiji_porosity as fp
from benchmarks.disturbances import as_bytes, as_jpeg
from benchmarks.known_truth import grown_grains, photograph
from benchmarks.surface import LAYERS, first_strip_excess, leached, outside_of, strip_errors
from benchmarks.surface_scenes import FAULTS, OUTLINES, Paste, mounted, with_cut_void
from fiji_porosity.core.arrays.morphology import dilated, eroded
from fiji_porosity.warnings import surface as warn
from tests.images import PASTES, real_image

Y, X = np.indices((480, 640))
LEFT = 100 + 8 * np.sin(Y / 30) > X


@pytest.fixture(scope="module")
def plain():
    """Resin is at about 70, and the hydrates at 145."""
    return as_bytes(60 + 0.7 * fp.synthetic_field(7, shape=X.shape).field.pixels)


def painted(pixels, where, grey=70, noise=4):
    return as_bytes(np.where(where, np.random.default_rng(0).normal(grey, noise, X.shape), pixels))


def assert_outlined(found, truth, within=4):
    assert np.count_nonzero(found != truth) < within * np.count_nonzero(dilated(truth, 1) & ~truth)


@pytest.mark.parametrize("outline", OUTLINES)
@pytest.mark.parametrize(("seed", "share"), [*enumerate((0.05, 0.2, 0.5, 0.8))])
def test_any_outline_on_any_side(plain, outline, seed, share):
    pixels, truth = mounted(Paste(plain, 70, 145), seed, outline, share)
    assert_outlined(outside_of(pixels), truth, within=2)


@pytest.mark.parametrize("fault", FAULTS)
def test_untidy_resin_and_a_damaged_layer(plain, fault):
    pixels, truth = mounted(Paste(plain, 70, 145), 1, "ragged", 0.15, (fault, "JPEG"))
    assert_outlined(outside_of(pixels), truth)


@pytest.mark.parametrize("name", PASTES)
@pytest.mark.parametrize("seed", range(3))
def test_real_pastes(name, seed):
    pixels = fp.read(real_image(name)).pixels
    paste = Paste(pixels, np.quantile(pixels, 0.001), np.median(pixels))
    scene = mounted(paste, seed, OUTLINES[seed], 0.1, FAULTS[seed::3])
    assert_outlined(outside_of(scene.pixels), scene.outside)
    assert not outside_of(pixels).any()


def test_a_core_is_round_but_no_void(plain):
    around = np.hypot(Y - 240, X - 600) > 480
    assert_outlined(outside_of(painted(plain, around)), around)


@pytest.mark.parametrize("width", [6, 20, 44])
def test_a_crack_that_opens_into_the_resin_stays_specimen(plain, width):
    crack = (np.abs(Y - 200 - X / 8) < width / 2) & (X < 500)
    assert not outside_of(painted(plain, LEFT | crack))[:, 150:].any()


def test_resin_that_jpeg_has_flattened_is_no_frame(plain):
    result = fp.measure(as_jpeg(painted(plain, X < 96, noise=1), 60), "contrast", outside="auto")
    assert_outlined(result.outside, X < 96)
    assert (result.outside_share, result.resin) == pytest.approx((15, 70), abs=1)
    assert result.warnings == ()


@pytest.mark.parametrize("grey", [0, 255])
def test_seams_lettering_and_a_particle_change_nothing(plain, grey):
    for resin in (LEFT, np.zeros_like(LEFT)):
        pixels = painted(plain, resin)
        pixels[200:203] = pixels[:, 40:43] = 0
        pixels[np.hypot(Y - 100, X - 400) < 31] = 255
        cv2.putText(pixels, "50 um", (5, 460), cv2.FONT_HERSHEY_SIMPLEX, 0.6, grey, 2)
        result = fp.measure(pixels, outside="auto")
        assert (result.outside | ~result.analysed)[eroded(resin, 4)].all()
        assert not result.outside[~dilated(resin, 4)].any()
        assert warn.RESIN_AT_EDGE.is_among(fp.measure(pixels).warnings) == resin.any()


@pytest.mark.parametrize("seed", range(12))
def test_a_void_cut_by_the_frame_is_no_surface(plain, seed):
    assert not outside_of(with_cut_void(Paste(plain, 70, 145), seed).pixels).any()


@pytest.mark.parametrize(("porosity", "radius"), [(0, 30), (35, 12), (45, 12), (45, 24), (50, 8)])
def test_a_very_porous_or_very_dense_paste_has_no_surface(porosity, radius):
    assert not outside_of(photograph(grown_grains(3, (400, 500), porosity, radius))).any()


def test_dark_sand_and_a_black_frame_are_no_resin(plain):
    assert not outside_of(painted(plain, LEFT, grey=125)).any()
    assert not outside_of(np.pad(plain, ((0, 0), (80, 0)))).any()


def test_a_field_without_a_surface_is_measured_as_before(plain):
    before, after = (fp.measure(plain, "contrast", outside=each) for each in (None, "auto"))
    assert (after.threshold, after.porosity) == (before.threshold, before.porosity)
    assert (before.outside, after.outside.any(), after.outside_share) == (None, False, 0)
    with pytest.raises(fp.PorosityError, match="Measure with outside=auto"):
        fp.depth_profile(before)
    with pytest.raises(fp.PorosityError, match="no mounting resin was found"):
        fp.depth_profile(after)


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "contrast"}, {"air_voids": True, "void_shape": "any"}, {"region": Y > 150}],
    ids=list,
)
@pytest.mark.parametrize("resin", [LEFT, X + Y < 200, X < 400], ids=["side", "corner", "most"])
def test_following_the_warning_works(plain, resin, options):
    pixels, options = painted(plain, resin)[::-1], {"pixel_size": 0.5, **options}
    try:
        said = " ".join(fp.measure(pixels, **options).warnings)
    except fp.PorosityError as error:
        said = str(error)
    assert "outside=auto" in said
    assert "Air void" not in said
    result = fp.measure(pixels, outside="auto", **options)
    assert_outlined(result.outside, resin[::-1], within=2)
    assert not (result.outside & result.analysed).any()
    assert result.warnings == ()


@pytest.mark.parametrize("outside", ["auto", LEFT], ids=["auto", "mask"])
def test_contrast_takes_the_grey_of_the_mounting_resin(plain, outside):
    pixels = painted(plain, LEFT, grey=62)
    assert fp.measure(pixels, "contrast", outside=outside).resin == pytest.approx(62, abs=0.3)
    assert fp.phases(pixels, outside=outside).result.resin == pytest.approx(62, abs=0.3)
    assert fp.recovery(pixels, "contrast", outside=outside).result.resin == pytest.approx(62, abs=1)
    assert fp.measure(pixels, "contrast", outside=outside, resin=75).resin == 75


def test_resin_that_was_painted_black_gives_no_grey(plain):
    assert fp.measure(np.where(LEFT, 0, plain), "contrast", outside=LEFT).resin > 60


def test_wrong_masks(plain):
    pixels = painted(plain, LEFT)
    inverted = fp.measure(pixels, threshold=70, outside=~LEFT)
    assert warn.OUTSIDE_NOT_RESIN.is_among(inverted.warnings)
    assert warn.RESIN_AT_EDGE.is_among(fp.measure(pixels, outside=X < 40).warnings)
    with pytest.raises(fp.PorosityError, match="Nothing to measure"):
        fp.measure(pixels, outside=X >= 0)
    with pytest.raises(fp.PorosityError, match="outside mask's size"):
        fp.measure(pixels, outside=LEFT[1:])
    late = fp.depth_profile(fp.measure(pixels), "auto")
    assert warn.RESIN_IN_THRESHOLD.is_among(late.warnings)


def test_resin_that_was_masked_as_aggregate_draws_no_warning(plain):
    assert not warn.RESIN_AT_EDGE.is_among(
        fp.measure(painted(plain, LEFT), aggregate=LEFT).warnings
    )


def test_sand_at_the_surface_is_specimen():
    mortar = fp.synthetic_field(2, shape=(480, 640), aggregate=45, outside=25)
    result = fp.measure(mortar.field, aggregate=mortar.aggregate, outside="auto")
    assert_outlined(result.outside, mortar.outside, within=1.5)
    assert result.aggregate_share == pytest.approx(
        100 * mortar.aggregate.sum() / (~mortar.outside).sum(), abs=0.3
    )
    assert fp.depth_profile(result, strip=50, reach=300).pixels.sum() == result.analysed_pixels


def test_depth_is_from_the_surface_also_where_that_is_not_selected(plain):
    result = fp.measure(painted(plain, X < 100), outside="auto", region=X >= 300, pixel_size=1)
    profile = fp.depth_profile(result, strip=90, reach=360)
    assert (profile.pixels > 0).tolist() == [False, False, True, True]
    with pytest.raises(fp.PorosityError, match="ITZ and depth"):
        fp.mean_profile([profile, fp.itz_profile(result, X > 600, strip=90, reach=360)])


@pytest.mark.parametrize("layer", LAYERS, ids=str)
def test_a_leached_layer_is_recovered_within_a_point_in_each_strip(layer):
    assert np.abs(strip_errors([leached(seed, *layer) for seed in range(8)])).max() < 1


@pytest.mark.parametrize("method", ["contrast", "regression2", "overflow"])
def test_the_blurred_surface_is_no_pore(plain, method):
    assert abs(first_strip_excess(Paste(plain, 70, 145), method, range(9))) < 1.5


def test_the_profile_of_a_long_strip_needs_little_memory(plain):
    pixels = np.tile(plain, 40)
    pixels[:, :640] = painted(plain, LEFT)
    result = fp.measure(pixels, outside="auto", pixel_size=0.25)
    fp.depth_profile(result, strip=1, reach=1)  # loads SciPy
    tracemalloc.start()
    profile = fp.depth_profile(result, strip=100, reach=6400)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert profile.pixels.sum() == result.analysed_pixels
    assert peak < 3 * pixels.size
