"""Resin at the edge, an uneven field and inverted greys are named, and good fields are not."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.disturbances import IMAGING, as_bytes, as_jpeg, with_void
from benchmarks.good_fields import enlarged
from benchmarks.known_truth import grown_grains, photograph, read_labels
from fiji_porosity.core.specimen.appearance.judging import appearance_warnings
from fiji_porosity.core.specimen.area import find_area
from fiji_porosity.core.specimen.surface.mounting import resin_left_in
from fiji_porosity.warnings import specimen as warn
from fiji_porosity.warnings.kind import name_of
from fiji_porosity.warnings.surface import MOSTLY_BESIDE, RESIN_AT_EDGE
from tests.images import PASTES, real_image

OTHER_PASTES = ("cem3dmg/SampleA.bmp", "flat-paste/bse_new.bmp")
CONCRETES = ("nist-concrete/Sample__10_10_.ome.tif", "nist-concrete/Sample__14_17_.ome.tif")
OUTLINES = {
    "side": lambda y, x, share: x < share + 0.01 * np.sin(20 * y),
    "corner": lambda y, x, share: x + y < np.sqrt(2 * share),
    "around": lambda y, x, share: np.hypot(x - 0.5, y - 0.5) > np.sqrt((1 - share) / np.pi),
}


def warnings_of(pixels, **masks):
    area = find_area(fp.Field(pixels), **masks)
    return resin_left_in(area)[1] or appearance_warnings(area.image)


def kinds(pixels, **masks):
    return [each.kind for each in warnings_of(pixels, **masks)]


def with_resin(pixels, share, outline="side", grey=25):
    y, x = np.meshgrid(*(np.linspace(0, 1, side) for side in pixels.shape), indexing="ij")
    resin = OUTLINES[outline](y, x, share)
    return as_bytes(np.where(resin, np.random.default_rng(0).normal(grey, 7, x.shape), pixels))


def with_tile(pixels, tiles, row, column, offset=0, gain=1):
    height, width = np.array(pixels.shape) // tiles
    altered = pixels.astype(float)
    tile = altered[row * height :, column * width :][:height, :width]
    tile[:] = gain * tile + offset
    return as_bytes(altered)


def quarters(pixels):
    return [part for half in np.array_split(pixels, 2) for part in np.array_split(half, 2, axis=1)]


FAULTS = {
    RESIN_AT_EDGE: lambda p: with_resin(p, 0.08),
    MOSTLY_BESIDE: lambda p: with_resin(p, 0.45),
    warn.UNEVEN: lambda p: with_tile(p, 2, 0, 1, -35),
    warn.INVERTED_GREYS: lambda p: 255 - p,
}
each_fault = pytest.mark.parametrize("kind", FAULTS, ids=lambda kind: kind.name)


@each_fault
def test_every_method_names_the_fault_once(synthetic, kind):
    pixels = FAULTS[kind](synthetic)
    results = [*fp.compare(pixels).values(), fp.measure(pixels, "contrast")]
    for result in (*results, fp.measure(pixels, "fixed", threshold=80)):
        assert result.error or list(map(name_of, result.warnings)).count(kind.name) == 1
    assert not results[-1].error


@each_fault
@pytest.mark.parametrize(
    "convert",
    [
        lambda p: as_jpeg(p, 75),
        lambda p: p.astype(">u2") * 8 + 20000,
        lambda p: (p.astype(np.int16) - 128).astype(np.int8),
        lambda p: p.astype(np.int64) * 10**9,
        lambda p: p / np.float16(255),
        lambda p: p * 1e-9 + 1e-3,
        lambda p: np.where(np.eye(*p.shape, dtype=bool), np.inf, p),
        lambda p: np.pad(p, 37, constant_values=255),
        lambda p: np.rot90(p),
        lambda p: np.rot90(p, 2),
    ],
)
def test_the_form_of_the_image_does_not_matter(synthetic, kind, convert):
    assert kinds(convert(synthetic)) == []
    assert kinds(convert(FAULTS[kind](synthetic))) == [kind]


@each_fault
def test_only_the_analysed_pixels_are_judged(synthetic, kind):
    both = np.hstack([synthetic, FAULTS[kind](synthetic)])[:, :-3]
    left = np.broadcast_to(np.arange(both.shape[1]) < synthetic.shape[1], both.shape)
    assert kinds(both, region=left) == []
    assert kinds(both, region=~left) == [kind]


@each_fault
def test_a_mortar_with_its_mask(kind):
    mortar = fp.synthetic_field(2, shape=(480, 640), aggregate=20)
    assert kinds(FAULTS[kind](mortar.field.pixels), aggregate=mortar.aggregate) == [kind]


@pytest.mark.parametrize(
    ("outline", "share"),
    [("side", 0.04), ("side", 0.4), ("side", 0.8), ("corner", 0.07), ("around", 0.35)],
)
@pytest.mark.parametrize("grey", [15, 47])
def test_resin_is_named_with_its_share(paste, outline, share, grey):
    (warning,) = warnings_of(with_resin(paste, share, outline, grey))
    said = [warning.kind(percent=100 * share + off) for off in range(-2, 3)]
    assert warning.kind in (RESIN_AT_EDGE, MOSTLY_BESIDE)
    assert warning in said


@pytest.mark.parametrize("place", [(2, 1, 0), (3, 1, 1), (4, 3, 0)])
@pytest.mark.parametrize("change", [(-40, 1), (45, 1), (0, 0.65)])
def test_a_tile_of_other_brightness(paste, place, change):
    assert kinds(with_tile(paste, *place, *change)) == [warn.UNEVEN]


def test_unevenness_without_a_sharp_seam(paste):
    assert kinds(as_bytes(paste + np.linspace(-30, 30, paste.shape[1]))) == [warn.UNEVEN]
    mosaic = Image.fromarray(with_tile(np.tile(paste, (2, 2)), 2, 1, 1, -40))
    assert kinds(np.array(mosaic.resize((901, 777)))) == [warn.UNEVEN]


def test_another_picture_beside_the_paste(synthetic):
    other = as_bytes(np.random.default_rng(0).normal(122, 10, synthetic.shape))
    assert kinds(np.hstack([synthetic, other])) == [warn.UNEVEN]


@pytest.mark.parametrize("name", PASTES + OTHER_PASTES)
def test_real_pastes_look_inverted_only_when_they_are(name):
    pixels = fp.read(real_image(name)).pixels
    assert kinds(255 - pixels) == kinds(255 - quarters(pixels)[3]) == [warn.INVERTED_GREYS]


@pytest.mark.parametrize("seed", range(4))
def test_the_resin_of_a_noisy_young_paste_is_no_dark_grain(seed):
    labels = grown_grains(seed, (400, 500), 35, 8)
    pixels = photograph(np.minimum(labels, 2), seed, greys=(30, 85, 104), noise=15)
    assert kinds(pixels) == []


@pytest.mark.parametrize("name", PASTES + OTHER_PASTES + CONCRETES)
def test_real_fields_get_no_warning(name):
    pixels = fp.read(real_image(name)).pixels
    for each in (pixels, pixels.T, as_jpeg(pixels, 70), *quarters(pixels)):
        assert kinds(each) == []


def test_imaging_a_void_and_an_even_mosaic_get_no_warning(paste):
    altered = [alter(paste) for group in IMAGING.values() for alter in group.values()]
    for each in (*altered, with_void(paste, 0.15)[0], np.tile(paste, (2, 3))):
        assert kinds(each) == []


@pytest.mark.parametrize("seed", range(12))
def test_synthetic_pastes_and_mortars_get_no_warning(seed):
    rng = np.random.default_rng(seed)
    field = fp.synthetic_field(
        seed,
        shape=(360, 480),
        porosity=rng.uniform(0, 35),
        pore_diameter=rng.choice([3, 6, 12, 30]),
        noise=rng.uniform(2, 12),
        aggregate=rng.choice([0, 40]),
        air_voids=rng.choice([0, 8]),
    )
    assert kinds(field.field.pixels) == kinds(field.field.pixels, aggregate=field.aggregate) == []


@pytest.mark.parametrize("hours", [12, 24, 65])
def test_simulated_pastes_get_no_warning(hours):
    path = real_image("").parent / "microstructures" / f"alite_{hours}h.labels.png"
    assert kinds(photograph(read_labels(path, 3))) == []


def test_a_young_paste_is_no_specimens_edge():
    pixels = photograph(grown_grains(1, (400, 500), 42, 12))
    assert fp.measure(pixels, "contrast").warnings == ()
    assert kinds(with_resin(pixels, 0.1, grey=20)) == [RESIN_AT_EDGE]


@pytest.mark.parametrize("shape", [(1, 5000), (119, 400), (120, 120), (121, 9000), (3000, 125)])
def test_any_shape_and_any_selection_can_be_judged(shape):
    rng = np.random.default_rng(0)
    pixels = as_bytes(rng.normal(120, 15, shape))
    for share in (0, 0.001, 0.2, 1):
        assert kinds(pixels, region=rng.random(shape) < share) == []


@pytest.mark.parametrize(("enlarge", "blur", "noise"), [(1, 0, 0), (2, 0.5, 3), (3, 1.2, 10)])
@pytest.mark.parametrize("porosity", [10, 15, 30])
def test_edges_that_are_all_sharp_are_no_seams(enlarge, blur, noise, porosity):
    shape = (400, 500) if enlarge == 1 else (200, 260)
    field = fp.synthetic_field(1, shape=shape, porosity=porosity, blur=blur, noise=noise).field
    assert kinds(field.pixels.repeat(enlarge, axis=0).repeat(enlarge, axis=1)) == []


def test_a_very_dark_tile_in_a_corner_is_no_resin(paste):
    assert kinds(with_tile(np.tile(paste, (3, 3)), 3, 0, 0, -60)) == [warn.UNEVEN]


@pytest.mark.parametrize("centre", [(0, 0), (180, 240), (360, 200)])
@pytest.mark.parametrize("step", [30, 45, 80])
def test_a_large_pitted_grain_is_no_shading(synthetic, centre, step):
    y, x = np.indices(synthetic.shape)
    grain = ndimage.gaussian_filter(1.0 * (np.hypot(y - centre[0], x - centre[1]) < 150), 1.5)
    assert kinds(as_bytes(synthetic + grain * (step - 0.3 * (synthetic - 124.0)))) == []


@pytest.mark.parametrize(("times", "top", "left"), [(3, 256, 0), (3, 384, 0), (4, 96, 512)])
def test_real_portlandite_is_no_shading(edxia, times, top, left):
    assert kinds(enlarged(edxia[top:, left:][: 768 // times, : 1024 // times], times)) == []


@pytest.mark.parametrize(
    "shade", [lambda y, x: 20 * x, lambda y, x: 12 * (x - y), lambda y, x: -25 * (x * x + y * y)]
)
def test_shading_is_named(synthetic, shade):
    y, x = np.meshgrid(*(np.linspace(-1, 1, side) for side in synthetic.shape), indexing="ij")
    assert kinds(as_bytes(synthetic + shade(y, x))) == [warn.UNEVEN]


def test_black_lines_do_not_hide_an_odd_tile(synthetic):
    pixels = with_tile(synthetic, 2, 0, 1, -30)
    pixels[178:182] = pixels[:, 238:242] = 0
    assert kinds(pixels) == [warn.UNEVEN]
