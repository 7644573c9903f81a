"""Voids of any shape, cracks, and the warnings about what was left in the paste."""

import subprocess
import sys

import numpy as np
import pytest

import fiji_porosity as fp
from benchmarks.aggregate import CHANGES, PASTES
from benchmarks.concrete_labels import COARSE, CRACKED
from benchmarks.known_truth import grown_grains, photograph, read_labels
from fiji_porosity.warnings import mortar as warn
from tests.core.mortar.test_grains import SHAPE, X, Y, disc, painted, read
from tests.images import PROJECT, real_image

ANY = {"air_voids": True, "void_shape": "any"}
VOIDS = {
    "round": disc(240, 320, 60),
    "star": disc(240, 320, 70 + 30 * np.sin(5 * np.arctan2(Y - 240, X - 320))),
    "triangle": (Y < 330) & (np.abs(X - 320) < (Y - 130) / 2),
    "slot": (np.abs(Y - 240) < 35) & (np.abs(X - 320) < 150),
    "cut by the frame": disc(40, 320, 70),
    "band at the frame": Y < 45,
    "corner": Y + X < 170,
}
CRACKS = {
    "straight": np.abs(Y - 240) < 3,
    "wavy": np.abs(Y - 240 - 25 * np.sin(X / 40)) < 3,
    "slanting": np.abs(Y - 0.45 * X - 50) < 2,
    "wide": np.abs(X - 300 - 15 * np.sin(Y / 50)) < 12,
    "short": (np.abs(X - 300) < 3) & (np.abs(Y - 240) < 130),
}


@pytest.fixture(scope="module")
def plain():
    return fp.synthetic_field(4, shape=SHAPE).field.pixels


def measure(pixels, *method, **options):
    return fp.measure(pixels, *method, **{"pixel_size": 0.5, "data_bar": 0} | options)


def void_warning(pixels, **options):
    warnings = measure(pixels, **options).warnings
    return next((each for each in warnings if each.startswith(warn.VOID.name)), None)


@pytest.mark.parametrize("name", VOIDS)
def test_a_void_of_any_shape_leaves_whole_and_capillaries_stay(plain, name):
    void = VOIDS[name]
    result = measure(painted(plain, void, 14), **ANY)
    assert result.air_voids[void].mean() > 0.99
    assert result.air_content == pytest.approx(100 * void.mean(), rel=0.12)
    assert result.porosity == pytest.approx(measure(plain, region=~void).porosity, abs=0.5)
    assert not warn.VOID.is_among(result.warnings)


@pytest.mark.parametrize("name", CRACKS)
def test_a_crack_is_reported_apart(plain, name):
    crack = CRACKS[name]
    result = measure(painted(plain, crack, 14), cracks=True)
    assert result.cracks[crack].mean() > 0.95
    assert result.porosity == pytest.approx(measure(plain).porosity, abs=0.5)
    assert result.crack_share == pytest.approx(100 * result.cracks.mean())


def test_a_crack_under_the_length_is_a_pore(plain):
    pixels = painted(plain, CRACKS["short"], 14)
    assert measure(pixels, cracks=True, crack_length=170).crack_share == 0


def test_a_void_and_a_crack_that_meet_are_each_counted_once(plain):
    result = measure(painted(plain, VOIDS["star"] | CRACKS["straight"], 14), cracks=True, **ANY)
    voids, cracks = result.air_voids, result.cracks
    assert not (voids & cracks).any()
    assert voids[VOIDS["star"]].mean() > 0.8
    assert (voids | cracks)[VOIDS["star"] | CRACKS["straight"]].mean() > 0.98


@pytest.mark.parametrize(("porosity", "diameter"), [(10, 5.5), (35, 5.5), (20, 20), (40, 25)])
def test_capillary_pores_are_neither_voids_nor_cracks(porosity, diameter):
    field = fp.synthetic_field(6, shape=SHAPE, porosity=porosity, pore_diameter=diameter).field
    result = fp.measure(field, cracks=True, **ANY)
    assert (result.air_content, result.crack_share) == (0, 0)
    for method in ("regression2", "contrast"):
        assert not warn.VOID.is_among(fp.measure(field.pixels, method).warnings)


@pytest.mark.parametrize("name", PASTES)
def test_a_real_paste_has_no_voids_or_cracks(name):
    result = measure(read(name), cracks=True, **ANY)
    assert (result.air_content, result.crack_share) == (0, 0)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({}, "use air_voids with void_shape=any."),
        ({"air_voids": True}, "use void_shape=any."),
        ({"void_shape": "any"}, "use air_voids."),
        ({**ANY, "void_diameter": 200}, "use void_diameter="),
    ],
)
def test_the_void_warning_names_only_what_is_not_in_force(plain, options, advice):
    assert advice in void_warning(painted(plain, VOIDS["triangle"], 14), **options)


# Resin along a side or across a corner is the mounting resin, which has a warning of its own.
@pytest.mark.parametrize("name", ["round", "star", "triangle", "slot", "cut by the frame"])
def test_following_the_void_warning_removes_the_void(plain, name):
    pixels = painted(plain, VOIDS[name], 14)
    diameter = float(void_warning(pixels, pixel_size=0.05).rpartition("=")[2].rstrip("."))
    result = measure(pixels, pixel_size=0.05, void_diameter=diameter, **ANY)
    assert result.air_voids[VOIDS[name]].mean() > 0.99
    assert not warn.VOID.is_among(result.warnings)


@pytest.mark.parametrize("pixel_size", [None, 0.25, 1, 3])
@pytest.mark.parametrize("labels", [CRACKED, COARSE], ids=["cracked", "coarse"])
def test_real_concrete_is_said_to_hold_aggregate(labels, pixel_size):
    for change in ("As taken", "Noise 8"):
        pixels = CHANGES[change](read(labels.path))
        assert warn.AGGREGATE.is_among(measure(pixels, pixel_size=pixel_size).warnings)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
def test_aggregate_is_named_until_it_is_left_out(plain, dtype):
    grain = disc(240, 200, 100)
    pixels = painted(plain, grain, 128).astype(dtype)
    assert warn.AGGREGATE.is_among(measure(pixels).warnings)
    assert warn.AGGREGATE.is_among(measure(pixels, region=X < 450).warnings)
    for options in ({"region": ~grain}, {"aggregate": grain}, {"aggregate": "auto"}):
        assert not warn.AGGREGATE.is_among(measure(pixels, **options).warnings)


def test_a_grain_that_fills_most_of_the_field_is_named(plain):
    assert warn.AGGREGATE.is_among(measure(painted(plain, X > 70, 128), threshold=70).warnings)


@pytest.mark.parametrize("grey", [14, 220], ids=["resin", "clinker"])
def test_a_smooth_body_of_resin_or_clinker_is_not_called_aggregate(plain, grey):
    assert not warn.AGGREGATE.is_among(measure(painted(plain, disc(240, 200, 100), grey)).warnings)


@pytest.mark.parametrize("name", [*PASTES, "flat-paste/bse_new.bmp"])
def test_no_real_paste_is_said_to_hold_aggregate(name):
    for change in CHANGES.values():
        result = measure(change(read(name)), threshold=60, pixel_size=None)
        assert not warn.AGGREGATE.is_among(result.warnings)


@pytest.mark.parametrize("hours", [12, 24, 65])
@pytest.mark.parametrize("enlarge", [2, 5])
def test_no_young_paste_is_said_to_hold_aggregate_or_voids(hours, enlarge):
    labels = read_labels(real_image(f"../microstructures/alite_{hours}h.labels.png"), enlarge)
    warnings = fp.measure(photograph(labels), "contrast").warnings
    assert not warn.AGGREGATE.is_among(warnings)
    assert not warn.VOID.is_among(warnings)


@pytest.mark.parametrize("porosity", [3, 10, 30])
def test_wide_shells_of_hydrates_are_not_called_aggregate(porosity):
    pixels = photograph(grown_grains(1, SHAPE, porosity, 12))
    assert not warn.AGGREGATE.is_among(fp.measure(pixels, "contrast").warnings)


def test_dense_hydrates_without_texture_are_not_called_aggregate():
    fields = (photograph(grown_grains(seed, SHAPE, 2, 6), mottling=0) for seed in range(6))
    assert not any(warn.AGGREGATE.is_among(measure(f, threshold=65).warnings) for f in fields)


def test_the_warnings_load_no_heavy_library(plain, tmp_path):
    pixels = painted(painted(plain, disc(240, 480, 100), 128), disc(240, 150, 80), 14)
    np.save(tmp_path / "field.npy", pixels)
    code = (
        "import sys, numpy, fiji_porosity as fp;"
        "warnings = fp.measure(numpy.load(sys.argv[1])).warnings;"
        "print([each.split(':')[0] for each in warnings[:2]], {'scipy'} & {*sys.modules})"
    )
    command = [sys.executable, "-c", code, tmp_path / "field.npy"]
    said = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True, check=True).stdout
    assert said.strip() == f"{[warn.AGGREGATE.name, warn.VOID.name]} set()"
