"""The number does not depend on how the field was imaged, and a doubtful one says so."""

import numpy as np
import pytest

import fiji_porosity as fp
from benchmarks.disturbances import IMAGING, as_bytes, as_jpeg, dithered, with_void
from tests.file_forms import phrases
from tests.images import real_image


def test_imaging_moves_the_porosity_of_a_real_paste_by_under_a_point(paste):
    altered = [alter(paste) for group in IMAGING.values() for alter in group.values()]
    assert np.ptp([fp.measure(pixels).porosity for pixels in [paste, *altered]]) <= 1.0


def test_a_dead_pixel_moves_no_methods_threshold(paste):
    brighter, dead = (
        fp.compare(IMAGING["brightness"][name](paste)) for name in ("+25", "+25 with a dead pixel")
    )
    assert [each.threshold for each in dead.values()] == [
        each.threshold for each in brighter.values()
    ]


@pytest.mark.parametrize("share", [0.05, 0.15, 0.3])
@pytest.mark.parametrize(("grey", "noise"), [(0, 0), (3, 3), (15, 4), (20, 6)])
@pytest.mark.parametrize("offset", [0, 25])
def test_a_void_hardly_moves_the_threshold_and_is_named(paste, share, grey, noise, offset):
    paste = as_bytes(paste + float(offset))
    pixels, void = with_void(paste, share, grey=grey, noise=noise)
    result = fp.measure(pixels)
    assert abs(result.threshold - fp.measure(paste).threshold) <= 3
    assert "Air void or large pores" in phrases(result)
    assert result.mask[void].all()


@pytest.mark.parametrize("defect", [np.s_[100], np.s_[100:120, 100:120], np.s_[7, 7]])
@pytest.mark.parametrize("noise", [0, 4])
def test_a_few_black_pixels_do_not_move_the_start(paste, defect, noise):
    clean = as_bytes(paste * 0.7 + 60)
    pixels = clean.copy()
    pixels[defect] = as_bytes(np.random.default_rng(0).normal(4 * noise, noise, clean.shape))[
        defect
    ]
    assert abs(fp.measure(pixels).threshold - fp.measure(clean).threshold) <= 1


@pytest.mark.parametrize("porosity", [3, 8, 14, 25])
@pytest.mark.parametrize("noise", [2, 6])
def test_large_pores_read_within_four_and_a_half_points(porosity, noise):
    field = fp.synthetic_field(
        1, shape=(480, 640), porosity=porosity, pore_diameter=30, noise=noise
    )
    assert fp.measure(field.field).porosity == pytest.approx(field.porosity, abs=4.5)


@pytest.mark.parametrize(
    "convert",
    [
        lambda p: p.astype(np.uint16) * 257,
        lambda p: p.astype(np.uint16) * 256,
        lambda p: np.round(p * (4095 / 255)).astype(np.uint16),
        lambda p: p.astype(">u2") + 30000,
        lambda p: (p.astype(np.int16) - 128).astype(np.int8),
        lambda p: p.astype(np.int64) * 10**9 - 10**10,
        lambda p: p / np.float16(255),
        lambda p: p * 1e-9 + 1e-3,
    ],
)
def test_other_number_types_give_the_same_pores_in_their_own_units(synthetic, convert):
    for method, result in fp.compare(convert(synthetic)).items():
        expected = fp.measure(synthetic, method)
        assert np.array_equal(result.mask, expected.mask)
        assert result.threshold == convert(np.array([expected.threshold], np.uint8))[0]
        assert result.sensitivity == expected.sensitivity


@pytest.mark.parametrize(("dtype", "hot"), [(np.uint16, 65535), (np.float32, 1e30)])
def test_stray_values_do_not_squeeze_a_narrow_band(synthetic, dtype, hot):
    pixels = (30000 + 5 * dithered(synthetic)).astype(dtype)
    pixels[3, 3:6], pixels[20:24] = (0, 1, 700), hot
    result, expected = fp.measure(pixels), fp.measure(synthetic)
    assert result.threshold == pytest.approx(30000 + 5 * expected.threshold, abs=8)
    assert result.pore_pixels == np.count_nonzero(pixels <= result.threshold)


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("edxia/example_map_1_BSE.derived.png", "Resin is the main peak"),
        ("nasa-ebc/010417#4_S2480009.tif", "Rival peaks"),
        ("glass-scipy/MV_HFV_012.jpg", "Rival peaks"),
        ("sandstone-northsea/gray.png", "Air void or large pores"),
    ],
)
def test_real_images_that_are_no_paste_get_their_own_warning(name, phrase):
    assert phrase in phrases(fp.measure(real_image(name)))


def test_a_real_mask_is_refused():
    with pytest.raises(fp.PorosityError, match="is a mask"):
        fp.measure(real_image("sandstone-northsea/segmented.png"))


def with_patch(pixels, value):
    patched = pixels.copy()
    patched[40:160, 40:160] = value
    return patched


NOISE = np.random.default_rng(0).normal(0, 1, (360, 480))


@pytest.mark.parametrize(
    ("alter", "phrase"),
    [
        (lambda p: as_bytes(p - 45.0), "Clipped at black"),
        (lambda p: as_bytes(p * 1.7), "Clipped at white"),
        (lambda p: as_bytes(p / 5), "Low contrast"),
        (lambda p: p[:60, :90], "Small area"),
        (lambda p: with_patch(p, 180), "A flat area"),
        (lambda p: as_bytes(120 + 15 * NOISE), "No tail of pores"),
        (lambda p: np.hstack([p, as_bytes(205 + 5 * NOISE[:, :300])]), "Rival peaks"),
        (lambda p: np.hstack([p, as_bytes(20 + 4 * NOISE)]), "Resin is the main peak"),
        (lambda p: with_void(p, 0.35)[0], "Implausible porosity"),
    ],
)
def test_each_doubt_has_its_warning(synthetic, alter, phrase):
    assert fp.measure(synthetic).warnings == ()
    assert phrase in phrases(fp.measure(alter(synthetic), data_bar=0))


def test_taller_clinker_is_not_taken_for_the_hydrates(synthetic):
    pixels = np.hstack([synthetic, as_bytes(205 + 5 * NOISE[:, :400])])
    assert fp.measure(pixels).threshold == pytest.approx(fp.measure(synthetic).threshold, abs=1)


@pytest.mark.parametrize(
    ("alter", "cause"),
    [
        (np.zeros_like, "blank"),
        (lambda p: p > 90, "is a mask"),
        (lambda p: as_jpeg((p > 90) * np.uint8(255)), "is a mask, or nearly"),
        (lambda p: p // 40, "Too few grey levels"),
        (lambda p: p[:20, :20], "Too few pixels"),
        (lambda p: np.full(p.shape, np.nan), "No pixels"),
        (lambda p: as_bytes(10 + 25 * np.abs(NOISE) ** 2), "Resin is the main peak"),
        (lambda p: as_bytes(100 + 1.6 * NOISE), "too close to the start"),
    ],
)
def test_what_is_no_micrograph_is_refused_with_the_cause(synthetic, alter, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        fp.measure(alter(synthetic))
