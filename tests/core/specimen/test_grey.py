import numpy as np
import pytest

from fiji_porosity.core.specimen.data_bar import find_data_bar
from fiji_porosity.core.specimen.grey import to_grey
from fiji_porosity.errors import PorosityError
from tests.file_forms import FIRE, GREYS, specimen, through_jpeg, with_bar

FIELD = specimen()
OPAQUE = np.full_like(FIELD, 255)


def test_plain_array_is_not_copied():
    grey, annotations = to_grey(FIELD)
    assert grey is FIELD
    assert annotations is None


@pytest.mark.parametrize("dtype", ["u1", ">u2", "i2", "f4"])
@pytest.mark.parametrize(
    "channels", [[FIELD], [FIELD, OPAQUE], [FIELD] * 3, [*[FIELD] * 3, OPAQUE]]
)
def test_grey_in_any_channels(channels, dtype):
    grey, annotations = to_grey(np.dstack(channels).astype(dtype))
    assert np.array_equal(grey, FIELD)
    assert grey.dtype.isnative
    assert annotations is None


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(16), np.float32(1 / 255)])
def test_coloured_scale_bar_is_marked_and_the_rest_is_exact(scale):
    colour = np.dstack([FIELD] * 3)
    colour[10:14, 20:80] = (0, 255, 0)
    pixels = colour * scale
    grey, annotations = to_grey(pixels)
    assert annotations[10:14, 20:80].all()
    assert annotations.sum() == 240
    assert np.array_equal(grey[~annotations], (FIELD * scale)[~annotations])
    assert np.array_equal(pixels, colour * scale)


def test_nan_in_every_channel_stays_nan():
    pixels = np.dstack([FIELD] * 3).astype(float)
    pixels[3, 4] = np.nan
    grey, annotations = to_grey(pixels)
    assert np.array_equal(grey, pixels[..., 0], equal_nan=True)
    assert annotations is None


@pytest.mark.parametrize("part", [np.s_[-40:, -35:], np.s_[-60:, :]], ids=["logo", "blue bar"])
def test_colour_in_the_bar_leaves_it_findable(part):
    pixels = np.dstack([with_bar(FIELD, 60)] * 3)
    pixels[part][..., 2] = 200
    grey, annotations = to_grey(pixels)
    assert find_data_bar(grey) == 60
    assert not annotations[:-60].any()


def test_chroma_noise_is_not_colour():
    noise = np.random.default_rng(0).integers(-4, 5, (*FIELD.shape, 3))
    pixels = through_jpeg(np.clip(FIELD[..., np.newaxis] + noise, 0, 255).astype(np.uint8), 95)
    grey, annotations = to_grey(pixels)
    assert annotations is None
    assert np.abs(grey - FIELD.astype(int)).mean() < 3


def test_transparent_pixels_are_not_specimen():
    alpha = OPAQUE.copy()
    alpha[:100] = 0
    assert np.array_equal(to_grey(np.dstack([FIELD, alpha]))[1], alpha == 0)


def test_unused_fourth_channel_is_not_transparency():
    assert to_grey(np.dstack([*[FIELD] * 3, 0 * OPAQUE]))[1] is None


def test_grey_palette_is_applied():
    assert np.array_equal(to_grey(FIELD, GREYS // 2)[0], FIELD // 2)
    assert np.array_equal(to_grey(FIELD.astype(np.uint16), GREYS // 2)[0], FIELD // 2)


def test_colour_entries_of_a_grey_palette_are_annotations_where_used():
    palette = GREYS.copy()
    palette[9:240:9] = (0, 255, 0)
    indices = np.where(FIELD % 9 == 0, FIELD + 1, FIELD)
    assert to_grey(indices, palette)[1] is None
    indices[5, :40] = 18
    assert np.array_equal(to_grey(indices, palette)[1], indices == 18)


@pytest.mark.parametrize(
    "palette",
    [FIRE, FIRE[::-1], GREYS * np.uint8([0, 1, 0]), [(0, 0, 255), *GREYS[1:-1], (255, 0, 0)]],
    ids=["fire", "reversed fire", "green", "HiLo"],
)
def test_false_colour_leaves_the_indices(palette):
    indices = with_bar(FIELD)
    grey, annotations = to_grey(indices, np.array(palette, np.uint8))
    assert grey is indices
    assert annotations is None


def test_colour_pictures_are_refused():
    with pytest.raises(PorosityError, match=r"^Colour picture"):
        to_grey(np.dstack([specimen(seed=seed) for seed in range(3)]))
    with pytest.raises(PorosityError, match=r"^Colour picture"):
        to_grey(FIELD, np.random.default_rng(0).integers(0, 256, (256, 3), np.uint8))


@pytest.mark.parametrize(
    ("pixels", "phrase"),
    [
        (np.zeros((3, 50, 50)), "Not a single image"),
        (np.zeros(50), "Not a single image"),
        (np.zeros(()), "Not a single image"),
        (np.zeros((0, 50)), "Empty image"),
        (np.zeros((5, 5), complex), "Not grey values"),
        (np.zeros((5, 5), object), "Not grey values"),
    ],
)
def test_other_arrays_are_refused(pixels, phrase):
    with pytest.raises(PorosityError, match=f"^{phrase}"):
        to_grey(pixels)


def test_index_beyond_the_palette_is_refused():
    with pytest.raises(PorosityError, match=r"^Unusable palette"):
        to_grey(FIELD, GREYS[:16])
