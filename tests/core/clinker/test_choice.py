"""Which phase is taken for clinker, and what is said where the image cannot tell."""

import re
from contextlib import suppress
from pathlib import Path

import cv2
import numpy as np
import pytest
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.clinker import trials
from benchmarks.disturbances import as_bytes
from benchmarks.known_truth import CLINKER, photograph, read_labels, share
from fiji_porosity.core.clinker import tiles
from tests.core.clinker.drawings import (
    CLINKER_GREY,
    SLAG_GREY,
    blended,
    clinker_warnings,
    hydrated,
    labels_of,
)
from tests.images import (
    EDXIA_PASTE,
    FLAT_PASTE,
    KLEINER_PASTE,
    NOISY_PASTE,
    microstructure,
    real_image,
)

FIELDS = Path(__file__).with_name("fields")


@pytest.fixture(scope="module")
def rendered():
    return {trial.name.partition("-")[0]: trial for trial in trials(FIELDS)}


def real(name):
    return fp.read(real_image(name)).pixels


def choices(warning):
    pairs = re.findall(r"clinker_grey=(\S+) it would be (\S+) %", warning)
    return {float(grey): float(percent) for grey, percent in pairs}


def with_particle(pixels, grey):
    y, x = np.indices(pixels.shape)
    disc = np.hypot(y - 110, x - 130) < np.sqrt(0.01 * pixels.size / np.pi)
    cover = ndimage.gaussian_filter(disc.astype(float), 1)
    particle = np.random.default_rng(0).normal(grey, 3, pixels.shape)
    return as_bytes(pixels * (1 - cover) + particle * cover)


def with_lettering(pixels):
    return cv2.putText(pixels.copy(), "20 um BSE", (20, 250), 0, 0.5, 255, 2, cv2.LINE_AA)


@pytest.mark.parametrize("paste", ["minerals", "ferrite", "scarce", "slag", "young"])
def test_hard_pastes_under_a_simulated_beam(rendered, paste):
    assert rendered[paste].error < (3.5 if paste == "young" else 2)


def test_the_bright_rims_of_slag_are_no_belite():
    errors = [trial.error for trial in trials(FIELDS) if "much-slag" in trial.name]
    assert 0 < max(errors) < 2.5


def test_portlandite_alone_is_no_clinker_and_gives_no_degree(rendered):
    for found in (rendered["none"].found, fp.phases(hydrated(), w_c=0.5)):
        assert (found.clinker, found.clinker_grey, found.clinker_threshold) == (0, None, None)
        assert found.degree_of_hydration is None
        assert clinker_warnings(found) == ["No clinker peak"]


def test_the_user_can_take_what_the_rule_would_not():
    ((grey, percent),) = choices(fp.phases(hydrated()).warnings[-1]).items()
    found = fp.phases(hydrated(), w_c=0.5, clinker_grey=grey)
    assert found.clinker == pytest.approx(percent, abs=0.05)
    assert found.degree_of_hydration == fp.degree_of_hydration(found.clinker, 0.5)
    assert not clinker_warnings(found)


def test_much_slag_beside_little_clinker_is_named_with_the_share_of_each_choice():
    pixels, truth = blended(clinker_part=0.2)
    found = fp.phases(pixels)
    assert found.clinker == pytest.approx(truth, abs=0.5)
    assert clinker_warnings(found) == ["Several clinker candidates"]
    assert f"{found.clinker:.1f} %" in found.warnings[-1]
    ((grey, percent),) = choices(found.warnings[-1]).items()
    assert grey == pytest.approx(SLAG_GREY, abs=3)
    assert percent == pytest.approx(share(labels_of(), CLINKER), abs=2.5)
    assert fp.phases(pixels, clinker_grey=grey).clinker == pytest.approx(percent, abs=0.05)


def test_a_given_grey_stands_for_its_phase_and_a_brighter_one_never_gives_more():
    pixels, truth = blended()
    shares = {grey: fp.phases(pixels, clinker_grey=grey).clinker for grey in range(135, 256, 10)}
    assert list(shares.values()) == sorted(shares.values(), reverse=True)
    assert shares[CLINKER_GREY - 10] == shares[CLINKER_GREY + 10] == pytest.approx(truth, abs=1)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"clinker_grey": 90}, "must be above"),
        ({"clinker_grey": 200, "clinker_threshold": 180}, "not both"),
    ],
)
def test_a_grey_that_cannot_be_clinker_is_refused(given, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        fp.phases(blended()[0], **given)


@pytest.mark.parametrize("height", [0.33, 0.45, 0.7, 1.2])
def test_clinker_is_found_at_any_height_above_portlandite(height):
    labels = labels_of()
    pixels = photograph(labels, greys=(20, 110, 110 + 45 * height, 110 + 90 * height), mottling=3)
    assert fp.phases(pixels).clinker == pytest.approx(share(labels, CLINKER), abs=1.5)


@pytest.mark.parametrize("paste", ["drawn", KLEINER_PASTE, NOISY_PASTE])
def test_a_bright_particle_or_lettering_changes_nothing(paste):
    pixels = photograph(labels_of(), greys=(20, 90, 115, 160)) if paste == "drawn" else real(paste)
    clean = fp.phases(pixels)
    for blemished in (
        with_particle(pixels, 240),
        with_particle(pixels, 300),
        with_lettering(pixels),
    ):
        found = fp.phases(blemished)
        assert found.clinker == pytest.approx(clean.clinker, abs=0.3 + 0.015 * clean.clinker)
        assert found.clinker_grey == pytest.approx(clean.clinker_grey, abs=2)
        assert clinker_warnings(found) == clinker_warnings(clean) == []


@pytest.mark.parametrize(
    ("dtype", "gain", "offset"),
    [("u2", 16, 20_000), ("f4", 1e-5, 0), ("f4", 3, -400), ("i4", 1e4, 0)],
)
def test_the_grey_scale_does_not_matter(dtype, gain, offset):
    pixels = blended()[0]
    found = fp.phases((gain * pixels.astype(float) + offset).astype(dtype))
    assert found.clinker == pytest.approx(fp.phases(pixels).clinker, abs=0.15)


@pytest.mark.parametrize("seed", range(12))
def test_any_small_or_masked_part_gives_shares_or_a_refusal(seed):
    rng = np.random.default_rng(seed)
    pixels = photograph(labels_of(seed), noise=rng.choice([0, 5, 25]), mottling=rng.choice([0, 6]))
    pixels = pixels[: rng.integers(30, 200), : rng.integers(30, 200)]
    region = ndimage.gaussian_filter(rng.standard_normal(pixels.shape), 6) > rng.choice([-1, 0])
    with suppress(fp.PorosityError):
        found = fp.phases(pixels, region=region, w_c=0.5)
        assert not found.labels[~region].any()
        assert (found.degree_of_hydration is None) == (found.clinker_grey is None)


def test_a_large_scan_is_judged_from_tiles_and_outlined_in_blocks(monkeypatch):
    monkeypatch.setattr(tiles, "_MOST_TILES", 2)
    labels = np.tile(labels_of(), (6, 3))
    found = fp.phases(photograph(labels))
    assert np.mean((found.labels == 3) != (labels == CLINKER)) < 0.015


@pytest.mark.parametrize(
    ("name", "least", "most"),
    [(EDXIA_PASTE, 2, 4.5), (KLEINER_PASTE, 5, 8), (NOISY_PASTE, 32, 38), (FLAT_PASTE, 19, 25)],
)
def test_real_pastes_whose_overlays_were_looked_at(name, least, most):
    found = fp.phases(real(name))
    assert least < found.clinker < most
    assert not clinker_warnings(found)


def test_a_real_paste_of_alite_reads_as_its_author_has_it():
    assert fp.phases(real("../clinker/c3s-7d.png")).clinker == pytest.approx(17.4, abs=2)


def test_leaving_out_the_sand_of_a_real_concrete_takes_the_same_grains():
    pixels = real("../clinker/concrete.jpg")
    whole, paste = fp.phases(pixels), fp.phases(pixels, aggregate="auto")
    one, other = (whole.labels == 3) & (paste.labels > 0), paste.labels == 3
    assert (one & other).sum() > 0.9 * (one | other).sum()
    assert clinker_warnings(whole) == clinker_warnings(paste) == ["Several clinker candidates"]


@pytest.mark.parametrize(("enlarge", "is_warned"), [(2, True), (5, False)])
def test_many_grains_that_are_too_small_to_judge_are_named(enlarge, is_warned):
    found = fp.phases(photograph(read_labels(microstructure("24h"), enlarge)))
    assert any("Specks" in each for each in found.warnings) == is_warned
