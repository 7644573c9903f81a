"""Warnings that must come when they should, and only then."""

import pytest

import fiji_porosity as fp
from benchmarks.known_truth import grown_grains, photograph
from tests.file_forms import phrases
from tests.images import FLAT_PASTE, NOISY_PASTE, real_image


def test_a_noisy_real_paste_is_sent_to_the_contrast_method():
    for result in fp.compare(real_image(NOISY_PASTE)).values():
        (noise,) = (warning for warning in result.warnings if warning.startswith("Noise"))
        assert "contrast" in noise


def test_a_clean_real_paste_gets_no_warning(paste):
    assert {result.warnings for result in fp.compare(paste).values()} == {()}


@pytest.mark.parametrize(("noise", "warned"), [(4, False), (30, True)])
def test_noise_is_named_where_much_of_the_mask_is_specks(noise, warned):
    field = fp.synthetic_field(1, shape=(300, 400), porosity=4, noise=noise).field
    assert ("Noise" in phrases(fp.measure(field))) == warned


def test_a_paste_with_hardly_any_contrast_is_named_by_every_method():
    found = fp.compare(real_image(FLAT_PASTE), methods="all,contrast")
    assert "Unsteady threshold" in phrases(found["regression2"])
    assert all(result.error or result.warnings for result in found.values())


@pytest.mark.parametrize("porosity", [20, 30, 40])
@pytest.mark.parametrize("seed", range(3))
def test_a_methods_warnings_do_not_depend_on_the_methods_beside_it(porosity, seed):
    field = fp.Field(photograph(grown_grains(seed, (400, 500), porosity, 10), seed), 0.5)
    for name, together in fp.compare(field, methods="all,contrast").items():
        assert together.error or together.warnings == fp.measure(field, name).warnings
