"""Previews, pyramid levels and colours are no fields, and no real field vanishes."""

import numpy as np
import pytest
import tifffile
from scipy import ndimage

import fiji_porosity as fp
from fiji_porosity.files.reading import read_fields
from tests.file_forms import FIRE, GREYS, phrases, specimen, with_bar
from tests.images import PASTES, real_image
from tests.page_forms import PAGE_FORMS, as_rgb, deepened, reduced, save_pages

FIELDS = [with_bar(specimen(384, 512, seed), 40) for seed in range(3)]
MARKED = {"subfiletype": 1}


def palette(colours):
    return {"photometric": "palette", "colormap": colours.T.astype(np.uint16) * 257}


def with_green_scale_bar(pixels):
    rgb = as_rgb(pixels)
    rgb[20:28, 20:140] = 0, 255, 0
    return rgb


def padded(pixels, tile=64):
    return np.pad(pixels, [(0, -side % tile) for side in pixels.shape])


def assert_fields(path, expected, warnings=()):
    fields = list(read_fields(path))
    assert len(fields) == len(expected)
    for number, (field, pixels) in enumerate(zip(fields, expected, strict=True), 1):
        assert np.array_equal(field.pixels, pixels)
        assert (field.slice, phrases(field)) == (number, list(warnings))


@pytest.fixture(params=["synthetic", "noisy", *PASTES])
def field(request):
    if request.param in PASTES:
        return fp.read(real_image(request.param)).pixels
    noise = np.random.default_rng(0).normal(0, 15 * (request.param == "noisy"), (601, 803))
    return np.clip(specimen(601, 803) + noise, 0, 255).astype(np.uint8)


@pytest.mark.parametrize("form", [form for form in PAGE_FORMS if form != "colours as pages.tif"])
def test_every_form(tmp_path, form):
    expected = PAGE_FORMS[form](tmp_path / form, FIELDS)
    assert_fields(tmp_path / form, expected, ["Several channels"] * form.startswith("signals"))


@pytest.mark.parametrize("form", ["colours as pages.tif", "composite.tif", "pyramid.tif"])
def test_one_field_gives_no_interval(tmp_path, form):
    PAGE_FORMS[form](tmp_path / form, FIELDS)
    result = fp.run_batch(tmp_path / form, tmp_path / "out", masks=False, report=False, jobs=1)
    assert [(row["N"], row["CI_low_pct"]) for row in result.summary] == [(1, None)]


PREVIEWS = {
    "8 bits": lambda p: p,
    "stretched": lambda p: np.clip(1.6 * p - 50, 0, 255).astype(np.uint8),
    "gamma": lambda p: (255 * (p / 255) ** 0.6).astype(np.uint8),
    "with a data bar": lambda p: with_bar(p, 50),
    "RGB with a data bar": lambda p: as_rgb(with_bar(p, 50)),
    "RGB with a scale bar": with_green_scale_bar,
    "smoothed RGB": lambda p: as_rgb(ndimage.gaussian_filter(p, 1.5)),
    "false colour": lambda p: FIRE[p],
    "palette": lambda p: (p, palette(GREYS)),
    "JPEG": lambda p: (p, {"compression": "jpeg", "compressionargs": {"level": 60}}),
    "RGB JPEG": lambda p: (as_rgb(p), {"compression": "jpeg"}),
    "three quarters": lambda p: reduced(p, 4 / 3),
    "half, RGB": lambda p: as_rgb(reduced(p, 2)),
    "every other pixel": lambda p: p[::2, ::2],
    "every third pixel": lambda p: p[::3, ::3],
    "small, with a data bar": lambda p: reduced(with_bar(p, 50), 2.5),
    "marked": lambda p: (p, MARKED),
}


@pytest.mark.parametrize("preview", PREVIEWS)
def test_a_preview_before_or_after_its_field(tmp_path, field, preview):
    pages = PREVIEWS[preview](field), deepened(field)
    for name, order in (("before.tif", pages), ("after.tif", pages[::-1])):
        save_pages(tmp_path / name, *order)
        assert_fields(tmp_path / name, [deepened(field)])


LEVELS = {
    "averaged": lambda p, n: reduced(p, 2**n),
    "sampled": lambda p, n: p[:: 2**n, :: 2**n],
    "in thirds": lambda p, n: reduced(p, 1.5**n),
    "JPEG": lambda p, n: (reduced(p, 2**n), {"compression": "jpeg"}),
    "padded to tiles": lambda p, n: padded(reduced(p, 2**n)),
}


@pytest.mark.parametrize("level", LEVELS)
def test_a_pyramid_down_to_a_few_pixels(tmp_path, field, level):
    pages = [field, *(LEVELS[level](field, n) for n in range(1, 8))]
    for name, order in (("down.tif", pages), ("up.tif", pages[::-1])):
        save_pages(tmp_path / name, *order)
        assert_fields(tmp_path / name, [field])


def test_previews_in_a_block_after_all_the_fields(tmp_path):
    save_pages(tmp_path / "f.tif", *FIELDS, *(reduced(pixels, 2) for pixels in FIELDS))
    assert_fields(tmp_path / "f.tif", FIELDS)


@pytest.mark.parametrize("seed", range(5))
def test_other_fields_stay_whatever_their_size_and_type(tmp_path, seed):
    rng = np.random.default_rng(seed)
    fields = []
    for number in range(8):
        width = rng.choice([800, 400, 200, 790])
        pixels = with_bar(specimen(width * 3 // 4, width, 10 * seed + number), width // 16)
        fields.append(deepened(pixels) if rng.random() < 0.5 else pixels)
    save_pages(tmp_path / "f.tif", *fields)
    assert_fields(tmp_path / "f.tif", fields)


def test_a_closer_look_at_a_field_is_a_field(tmp_path, field):
    height, width = field.shape
    parts = field[: height // 2, : width // 2], field[height // 4 : -height // 4, width // 4 :]
    save_pages(tmp_path / "f.tif", field, *parts)
    assert_fields(tmp_path / "f.tif", [field, *parts])


@pytest.mark.parametrize("change", [lambda p: p[:, :-2], deepened], ids=["narrower", "deeper"])
def test_the_next_slice_of_a_volume_is_a_field(tmp_path, change):
    shapes = ndimage.gaussian_filter(specimen(384, 512), 1)
    noise = np.random.default_rng(0).normal(0, 6, (2, *shapes.shape))
    first, second = np.clip(shapes + noise, 0, 255).astype(np.uint8)
    save_pages(tmp_path / "f.tif", first, change(second))
    assert_fields(tmp_path / "f.tif", [first, change(second)])


def test_a_field_that_is_wrongly_marked_as_a_copy_stays(tmp_path):
    save_pages(tmp_path / "f.tif", FIELDS[0], *((pixels, MARKED) for pixels in FIELDS[1:]))
    assert_fields(tmp_path / "f.tif", FIELDS)
    save_pages(tmp_path / "all.tif", *((pixels, MARKED) for pixels in FIELDS))
    assert_fields(tmp_path / "all.tif", FIELDS)


def test_a_small_page_that_repeats_nothing_is_named(tmp_path):
    save_pages(tmp_path / "f.tif", FIELDS[0], specimen(96, 128, 7))
    assert_fields(tmp_path / "f.tif", FIELDS[:1], ["Small pages left out"])


@pytest.mark.parametrize("kind", ["imagej", "ome"])
def test_colours_with_a_scale_bar_and_alpha(tmp_path, kind):
    planes = [*with_green_scale_bar(FIELDS[0]).transpose(2, 0, 1), np.full_like(FIELDS[0], 255)]
    options = {"photometric": "minisblack", "metadata": {"axes": "CYX"}, kind: True}
    tifffile.imwrite(tmp_path / "f.tif", np.stack(planes), **options)
    (field,) = read_fields(tmp_path / "f.tif")
    assert np.count_nonzero(field.annotations) == 8 * 120
    assert np.array_equal(field.pixels[30:], FIELDS[0][30:])
