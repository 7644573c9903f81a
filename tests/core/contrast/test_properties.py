"""What must leave the contrast method's result alone."""

import numpy as np
import pytest
from scipy import ndimage

import fiji_porosity as fp
from benchmarks import disturbances
from benchmarks.disturbances import IMAGING, as_bytes
from fiji_porosity.core import recovery
from fiji_porosity.core.contrast import sharpening
from tests.file_forms import phrases
from tests.images import NOISY_PASTE, PASTES, real_image

CHANGES = {
    "brighter": lambda pixels: as_bytes(pixels + 20.0),
    "softer": IMAGING["contrast"]["x0.7"],
    "noisier": disturbances.with_noise,
    "JPEG": lambda pixels: disturbances.as_jpeg(pixels, 75),
    "dusty": disturbances.with_dust,
    **IMAGING["bit depth"],
}


@pytest.fixture(scope="module", params=[*PASTES, NOISY_PASTE])
def real(request):
    return fp.measure(real_image(request.param), "contrast")


@pytest.fixture(scope="module")
def noisy():
    return fp.synthetic_field(2, shape=(300, 400), pore_diameter=8, noise=15).field.pixels


def test_a_real_paste_is_warned_of_only_if_its_pores_are_narrow(real):
    wide = ndimage.binary_opening(real.mask, np.ones((3, 3))).sum() / real.mask.sum()
    assert phrases(real) == ([] if wide > 0.5 else ["Narrow pores"])


@pytest.mark.parametrize("change", CHANGES)
def test_imaging_moves_a_real_paste_by_under_a_point(real, change):
    changed = fp.measure(CHANGES[change](real.field.pixels), "contrast")
    assert changed.porosity == pytest.approx(real.porosity, abs=1)


@pytest.mark.parametrize("radii", [(2, 3, 4), (4, 6, 8)])
@pytest.mark.parametrize(("paint", "most"), [(0, 1.2), (0.04, 1.2), (0.08, 1.3)])
def test_pores_painted_into_a_real_paste_show(real, radii, paint, most, monkeypatch):
    """Black paint must not pass for clipped resin. Bright paint is taken for the resin's grey."""
    monkeypatch.setattr(recovery, "RADII", radii)
    monkeypatch.setattr(recovery, "_PAINT", paint)
    assert 0.85 < fp.recovery(real.field, "contrast").share < most


@pytest.mark.parametrize(("count", "side"), [(6, 8), (20, 3)])
def test_many_specks_of_dust_do_not_pass_for_the_resin(real, count, side):
    dusty = as_bytes(0.7 * real.field.pixels + 50)
    clean = fp.measure(dusty, "contrast")
    for y, x in np.random.default_rng(0).integers(500, size=(count, 2)):
        dusty[y : y + side, x : x + side] = 0
    assert fp.measure(dusty, "contrast").threshold == pytest.approx(clean.threshold, abs=2)


def test_clipping_is_allowed_for_and_named(edxia):
    result = fp.measure(disturbances.stretched_about_mean(edxia), "contrast")
    assert result.porosity == pytest.approx(fp.measure(edxia, "contrast").porosity, abs=1)
    assert "Resin level clipped" in phrases(result)


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "i4", "f4", "f8"])
def test_the_mask_is_exactly_the_porosity_at_any_depth(noisy, dtype):
    pixels = noisy if dtype == "u1" else (100 * disturbances.dithered(noisy) + 60).astype(dtype)
    result = fp.measure(pixels, "contrast")
    assert result.smoothing > 0
    assert 100 * result.mask.mean() == pytest.approx(result.porosity, abs=1e-9)
    assert result.porosity == pytest.approx(fp.measure(noisy, "contrast").porosity, abs=0.4)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("excluded_as", ["region", "aggregate"])
def test_no_excluded_pixel_leaks_in(noisy, seed, excluded_as):
    rng = np.random.default_rng(seed)
    out = np.kron(rng.random((10, 10)) < 0.3, np.ones((30, 40), bool))
    options = {excluded_as: ~out if excluded_as == "region" else out, "data_bar": 20}
    out = out | (np.arange(300) >= 280)[:, None]
    fillings = (noisy, rng.integers(0, 10, noisy.shape), rng.integers(245, 256, noisy.shape))
    first, *others = (
        fp.measure(np.where(out, filling, noisy).astype(np.uint8), "contrast", **options)
        for filling in fillings
    )
    assert first.smoothing > 0 and not first.mask[out].any()
    for other in others:
        np.testing.assert_array_equal(other.mask, first.mask)
        assert other.porosity_range == first.porosity_range


def test_given_greys_are_kept_and_set_the_cut(synthetic):
    result = fp.measure(synthetic, "contrast", resin=20, b=120)
    assert (result.resin, result.b) == (20, 120)
    assert result.threshold == pytest.approx(20 + 0.46 * 100, abs=1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "triangle", "resin": 10}, "resin is for the contrast method"),
        ({"method": "contrast", "resin": 130, "b": 120}, "must be below b"),
        ({"method": "contrast", "resin": 5000}, "Outside the image's grey values"),
    ],
)
def test_greys_that_cannot_be_are_refused(synthetic, options, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        fp.measure(synthetic, **options)


def test_other_methods_have_no_resin_and_no_range(synthetic):
    result = fp.measure(synthetic)
    assert (result.resin, result.porosity_range, result.smoothing) == (None, None, 0)


def test_a_scan_that_is_sharpened_as_it_is_read_equals_one_that_is_kept(noisy, monkeypatch):
    kept = fp.measure(noisy, "contrast").mask
    monkeypatch.setattr(sharpening, "_MOST_KEPT_PIXELS", 0)
    np.testing.assert_array_equal(fp.measure(noisy, "contrast").mask, kept)


@pytest.mark.parametrize("seed", range(4))
def test_whole_grey_values_are_cut_within_half_a_level_of_fractions(seed):
    pixels = fp.synthetic_field(seed, shape=(300, 400), porosity=20).field.pixels // 4
    greys = {"resin": 5 + seed / 2, "b": 31}
    whole, fractions = (fp.measure(pixels.astype(t), "contrast", **greys) for t in ("u1", "f4"))
    assert abs(whole.threshold + 0.5 - fractions.threshold) <= 0.5


@pytest.mark.parametrize("seed", range(2))
def test_specks_that_are_darker_than_any_pore_do_not_pass_for_the_resin(seed):
    dusty = as_bytes(fp.synthetic_field(seed, shape=(400, 400), porosity=4).field.pixels / 2 + 100)
    clean = fp.measure(dusty, "contrast")
    rng = np.random.default_rng(seed)
    for y, x in rng.integers(390, size=(10, 2)):
        dusty[y : y + 7, x : x + 7] = rng.integers(40, 80, (7, 7))
    assert fp.measure(dusty, "contrast").resin == pytest.approx(clean.resin, abs=2)
