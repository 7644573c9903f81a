"""Masks as classifiers export them."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.disturbances import as_bytes
from fiji_porosity.warnings import specimen as warn

KINDS = (warn.SEVERAL_CLASSES, warn.NO_SUCH_LABEL, warn.INVERTED_MASK, warn.PORES_MASKED)


def warnings_of(image, mask, label=None):
    result = fp.measure(image, aggregate=mask, aggregate_label=label)
    return [kind for kind in KINDS if kind.is_among(result.warnings)]


def classes(mortar, paste, aggregate, pores):
    return np.select([mortar.aggregate, mortar.pores], [aggregate, pores], paste).astype(np.uint8)


@pytest.mark.parametrize("values", [(0, 1, 2), (1, 2, 1), (2, 1, 3), (1, 0, 2), (255, 0, 255)])
@pytest.mark.parametrize("dtype", [np.uint8, np.int32, np.float32])
def test_the_label_picks_the_class(mortar, values, dtype):
    labels = classes(mortar, *values).astype(dtype)
    result = fp.measure(mortar.field, aggregate=labels, aggregate_label=values[1])
    expected = fp.measure(mortar.field, aggregate=mortar.aggregate)
    assert (result.porosity, result.warnings) == (expected.porosity, expected.warnings)


def test_a_file_keeps_its_classes(mortar, tmp_path):
    Image.fromarray(classes(mortar, 0, 1, 2)).save(path := tmp_path / "classes.png")
    assert warnings_of(mortar.field, path) == [warn.SEVERAL_CLASSES]
    result = fp.measure(mortar.field, aggregate=path, aggregate_label=1)
    assert np.array_equal(result.aggregate, mortar.aggregate)


@pytest.mark.parametrize(
    ("values", "label", "kind"),
    [
        ((0, 1, 2), None, warn.SEVERAL_CLASSES),
        ((0, 255, 128), None, warn.SEVERAL_CLASSES),
        ((1, 2, 0), None, warn.SEVERAL_CLASSES),
        ((0, 255, 0), 1, warn.NO_SUCH_LABEL),
        ((255, 0, 255), None, warn.INVERTED_MASK),
        ((1, 2, 1), 1, warn.INVERTED_MASK),
        ((0, 1, 2), 2, warn.PORES_MASKED),
        ((0, 0, 255), None, warn.PORES_MASKED),
    ],
)
def test_a_wrong_class_is_named(mortar, values, label, kind):
    assert warnings_of(mortar.field, classes(mortar, *values), label) == [kind]


def test_labels_without_a_zero_need_a_label(mortar):
    with pytest.raises(fp.PorosityError, match=r"holds 1 and 2\. Set aggregate_label"):
        fp.measure(mortar.field, aggregate=classes(mortar, 1, 2, 1))


def test_right_masks_get_no_warning(mortar):
    grains = mortar.aggregate
    specks = np.random.default_rng(0).random(grains.shape) < 0.01
    for mask in (grains, ndimage.label(grains)[0], grains ^ specks, grains | mortar.air_voids):
        assert warnings_of(mortar.field, mask) == []
    assert warnings_of(mortar.field, mortar.air_voids) == []
    assert warnings_of(mortar.field, np.ones(grains.shape, np.uint8), 2) == []


@pytest.mark.parametrize("offset", [-1.2, 0, 2])
def test_polarity_in_a_real_paste_with_sand_of_any_grey(paste, mortar, offset):
    paste, grains = paste[:480, :600], mortar.aggregate[:, :600]
    sand = np.median(paste) + paste.std() * np.random.default_rng(0).normal(offset, 0.3, (480, 600))
    pixels = as_bytes(np.where(grains, sand, paste))
    assert warnings_of(pixels, grains) == []
    assert warnings_of(pixels, ~grains) == [warn.INVERTED_MASK]


def test_porous_grains_in_a_dense_paste_are_no_inverted_mask(mortar):
    porous, dense = (
        fp.synthetic_field(1, shape=(480, 640), porosity=share).field.pixels for share in (30, 0)
    )
    assert warnings_of(np.where(mortar.aggregate, porous, dense), mortar.aggregate) == []
