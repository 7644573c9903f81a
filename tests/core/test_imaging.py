import numpy as np
import pytest

import fiji_porosity as fp
from benchmarks.known_truth import CLINKER, HYDRATES, grown_grains, photograph
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.imaging import difference, differences_from_the_rest, imaging_of
from tests.images import real_image


def drawn(seed, **look):
    return fp.synthetic_field(seed, shape=(300, 400), **look).field.pixels


def seen(pixels, gain=1.0, shift=0.0):
    greys = (pixels - pixels.mean()) * gain + pixels.mean() + shift
    return imaging_of(MaskedImage(np.rint(greys).clip(0, 255).astype(np.uint8)))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("change", "words"),
    [
        *(({"shift": shift}, "hydrates are at grey") for shift in (-14, 14)),
        *(({"gain": gain}, "contrast is about") for gain in (0.7, 1.3)),
    ],
)
def test_another_brightness_or_contrast_shows_in_another_field(seed, change, words):
    one, other = seen(drawn(seed), **change), seen(drawn(seed + 10))
    assert words in difference(one, other)
    assert words in difference(other, one)


def test_another_contrast_shows_though_the_noise_is_the_same():
    labels = [grown_grains(seed, (300, 400), 12, radius=9) for seed in (1, 2)]
    flat = photograph(labels[0], greys=(56, 110, 131, 167), mottling=3.6)
    assert "about 0.6" in difference(seen(flat), seen(photograph(labels[1])))


@pytest.mark.parametrize("diameter", [4, 6, 16])
def test_porosity_alone_is_no_difference(diameter):
    fields = [seen(drawn(p, porosity=p, pore_diameter=diameter)) for p in (2, 6, 12, 20, 30)]
    assert {difference(one, other) for one in fields for other in fields} == {""}


def test_clinker_alone_is_no_difference_nor_with_porosity():
    young, old = (grown_grains(0, (300, 400), porosity, radius=9) for porosity in (30, 4))
    fields = [young, old, *(np.where(each == CLINKER, HYDRATES, each) for each in (young, old))]
    fields = [seen(photograph(labels)) for labels in fields]
    assert {difference(one, other) for one in fields for other in fields} == {""}


@pytest.mark.parametrize("grey", [0, 255])
def test_a_blemish_neither_raises_an_alarm_nor_hides_a_change(grey):
    blemished, other = drawn(1), seen(drawn(2))
    blemished[100:135, 100:135] = grey
    assert not difference(seen(blemished), other)
    assert difference(seen(blemished, shift=15), other)


def test_only_the_pixels_that_count_are_judged():
    pixels, sand = drawn(1), np.zeros((300, 400), bool)
    pixels[:, 150:], sand[:, 150:] = 160, True
    paste = MaskedImage(pixels).without(pack(sand))
    assert not difference(imaging_of(paste), seen(drawn(2)))
    assert imaging_of(paste.part(slice(0, 30))) is None


@pytest.mark.parametrize("scale", [257, 1 / 255])
def test_the_unit_of_grey_does_not_matter(scale):
    fields = [drawn(0) + 0.0, drawn(1) + 0.0, drawn(2) + 15.0]
    found = differences_from_the_rest([imaging_of(MaskedImage(each * scale)) for each in fields])
    assert list(map(bool, found)) == [False, False, True]


@pytest.mark.parametrize("half", [1, 2, 50])
def test_of_two_equal_groups_neither_is_the_rest(half):
    found = differences_from_the_rest([seen(drawn(0)), seen(drawn(1), gain=0.7)] * half)
    assert sum(map(bool, found)) >= max(2, half)


@pytest.mark.parametrize(
    "name",
    ["edxia/map_example_BSE.derived.png", "kleiner-denoise/guided.tiff", "cem3dmg/SampleA.bmp"],
)
def test_the_tiles_of_a_real_paste_are_alike(name):
    bands = np.array_split(fp.read(real_image(name)).pixels, 2)
    tiles = [tile for band in bands for tile in np.array_split(band, 3, axis=1)]
    assert not any(differences_from_the_rest(list(map(seen, tiles))))
    assert differences_from_the_rest([seen(tiles[0], shift=20), *map(seen, tiles[1:])])[0]
