"""A few extreme pixels move no number, and bring or hide no warning."""

import re
from functools import cache

import numpy as np
import pytest
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.blemishes import BLEMISHES, SCALES, blemished
from benchmarks.disturbances import as_bytes
from benchmarks.known_truth import grown_grains, photograph
from fiji_porosity.core.phases import CLINKER
from fiji_porosity.warnings.kind import name_of
from tests.images import EDXIA_PASTE, KLEINER_PASTE, NOISY_PASTE, real_image

SHAPE = (320, 400)
FIELDS = {
    "paste": lambda: fp.synthetic_field(11, shape=SHAPE).field.pixels,
    "young": lambda: photograph(grown_grains(12, SHAPE, 24, 8), 12),
    "mortar": lambda: fp.synthetic_field(13, shape=SHAPE, aggregate=25).field.pixels,
    "real": lambda: fp.read(real_image(KLEINER_PASTE)).pixels,
}
# Each field in three of the scales, so that each scale has two fields.
CASES = [
    (field, scale) for turn, field in enumerate(FIELDS) for scale in list(SCALES)[turn % 2 :: 2]
]
# Two grey levels of a dim, young paste are worth about as much.
POINTS = 1.5


def outcomes(pixels, name, scale):
    """For each route, the mask that it finds and the names of its warnings."""
    options = {"pixel_size": 1, "aggregate": "auto" if name == "mortar" else None}
    results = fp.compare(pixels, methods="all,contrast", **options)
    grey = SCALES[scale].stored(np.full((1, 1), 75, np.uint8)).item()
    results["fixed"] = fp.measure(pixels, "fixed", threshold=grey, **options)
    found = {method: (each.mask, each.warnings) for method, each in results.items()}
    phases = fp.phases(pixels, **options)
    found["clinker"] = phases.labels == CLINKER, phases.warnings
    found["analysed"] = results["fixed"].analysed, ()
    return {route: (mask, set(map(name_of, said))) for route, (mask, said) in found.items()}


@cache
def clean(name, scale):
    pixels = SCALES[scale].stored(FIELDS[name]())
    return pixels, outcomes(pixels, name, scale)


@pytest.mark.parametrize("blemish", BLEMISHES)
@pytest.mark.parametrize(("name", "scale"), CASES)
def test_a_blemish_changes_nothing_beside_it(name, scale, blemish):
    pixels, expected = clean(name, scale)
    pixels, untouched = blemished(pixels, SCALES[scale], blemish)
    found = outcomes(pixels, name, scale)
    added = np.count_nonzero(found["fixed"][0] & ~expected["fixed"][0]) / found["analysed"][0].sum()
    justified = {"Black marks"} if added > 0.004 else set()
    for route, (mask, warnings) in found.items():
        clean_mask, clean_warnings = expected[route]
        change = 100 * (mask[untouched].mean() - clean_mask[untouched].mean())
        assert abs(change) < POINTS, route
        assert warnings - justified == clean_warnings, route


def with_black_pores(name):
    """About 0.3 % of the pixels are black, all of them in pores."""
    if name != "drawn":
        return fp.read(real_image(name)).pixels[:640, :800]
    pixels = fp.synthetic_field(11, shape=(480, 640), pore_diameter=4).field.pixels
    return as_bytes(pixels - np.quantile(pixels, 0.003))


@pytest.mark.parametrize("scale", ["8 bits", "8 bits, bright"])
@pytest.mark.parametrize("blemish", ["slanting seam", "lost lines", "black lettering"])
@pytest.mark.parametrize("name", ["drawn", EDXIA_PASTE, NOISY_PASTE])
def test_the_darkest_pores_are_not_taken_out_with_the_ink(name, blemish, scale):
    pixels = SCALES[scale].stored(with_black_pores(name))
    marked, untouched = blemished(pixels, SCALES[scale], blemish)
    for method in ("contrast", "regression2"):
        before, after = (fp.measure(each, method).mask[untouched] for each in (pixels, marked))
        assert 100 * after.mean() == pytest.approx(100 * before.mean(), abs=0.6), method


@pytest.mark.parametrize("method", ["contrast", "regression2", "fixed"])
def test_black_marks_that_add_to_the_porosity_are_named(method):
    pixels = FIELDS["paste"]()
    y, x = np.indices(SHAPE)
    marked = np.where((y + x // 20) % 80 == 0, 0, pixels)
    options = {"threshold": 75} if method == "fixed" else {}
    before, after = (fp.measure(each, method, **options) for each in (pixels, marked))
    (said,) = after.warnings
    assert name_of(said) == "Black marks"
    points = float(re.search(r"add (\S+) points", said)[1])
    assert after.porosity - before.porosity == pytest.approx(points, abs=0.4)


@pytest.mark.parametrize("method", ["contrast", "regression2"])
def test_the_lines_of_a_smoothed_mosaic_are_named_and_move_no_threshold(method):
    pixels = SCALES["8 bits, bright"].stored(fp.synthetic_field(5, shape=(700, 900)).field.pixels)
    y, x = np.indices(pixels.shape)
    lines = ndimage.gaussian_filter(1.0 * (((y - 240) % 250 < 3) | ((x - 310) % 320 < 3)), 0.8)
    before, after = (fp.measure(as_bytes(each), method) for each in (pixels, pixels * (1 - lines)))
    assert after.threshold == pytest.approx(before.threshold, abs=1)
    assert list(map(name_of, after.warnings)) == ["Black marks"]


def test_so_much_dust_that_it_drags_the_start_is_named_and_the_remedy_works():
    pixels = SCALES["16 bits, narrow"].stored(FIELDS["paste"]())
    y, x = np.indices(SHAPE)
    dust = ndimage.gaussian_filter(1.0 * (np.hypot(y % 64 - 31, x % 64 - 31) < 1.5), 1.2)
    dusty, good = (pixels * (1 - dust)).astype(np.uint16), fp.measure(pixels)
    assert "Few dark pixels" in map(name_of, fp.measure(dusty).warnings)
    mended = fp.measure(dusty, a=good.a)
    assert "Few dark pixels" not in map(name_of, mended.warnings)
    assert mended.porosity == pytest.approx(good.porosity, abs=1.5)


@pytest.mark.parametrize("name", ["drawn", EDXIA_PASTE, NOISY_PASTE])
def test_black_pores_alone_are_no_ink(name):
    assert fp.measure(with_black_pores(name)).fit.histogram.ink is None


def test_the_only_pores_of_a_dense_paste_are_no_dust():
    made = fp.synthetic_field(1, shape=(480, 640), porosity=0.5, pore_diameter=40)
    assert fp.measure(made.field).fit.histogram.ink is None


def test_the_deepest_pores_of_a_small_field_are_seldom_taken_for_dust():
    pixels = fp.read(real_image(EDXIA_PASTE)).pixels
    corners = np.ndindex(*(side // 176 for side in pixels.shape))
    tiles = [pixels[176 * row :, 176 * column :][:176, :176] for row, column in corners]
    taken = [fp.measure(tile, data_bar=0).fit.histogram.ink is not None for tile in tiles]
    assert sum(taken) <= 1 < len(tiles)


def test_dust_does_not_make_the_resin_of_wide_pores_pass_for_hydrates():
    made = fp.synthetic_field(3, shape=SHAPE, porosity=20, pore_diameter=30)
    pixels = SCALES["8 bits, bright"].stored(made.field.pixels)
    dusty, _ = blemished(pixels, SCALES["8 bits, bright"], "black dust")
    assert fp.measure(dusty, "contrast").porosity == pytest.approx(made.porosity, abs=1)
