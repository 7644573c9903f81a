import numpy as np
import pytest

import fiji_porosity as fp
from tests.batch.studies import paste, sample, save

GIVEN = [
    {"threshold": 70},
    {"a": 15},
    {"b": 122},
    {"method": "overflow", "lower": "20-60"},
    {"method": "overflow", "upper": "90-110"},
    {"method": "contrast", "resin": 14},
    {"clinker_threshold": 190},
]
CHANGES = {"brighter": (1, 18), "flatter": (0.7, 0)}


def changed(pixels, change):
    gain, shift = CHANGES[change]
    return np.rint((pixels - 122.0) * gain + 122 + shift).clip(0, 255).astype(np.uint8)


def run(folder, **options):
    return fp.run_batch(folder, folder.parent / "out", masks=False, report=False, **options)


def named(result):
    return [
        (row["Image"], row["Method"]) for row in result.rows if "brightness:" in row["Warnings"]
    ]


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("options", [*GIVEN, {"threshold_per": "sample"}], ids=str)
def test_a_field_that_was_imaged_otherwise_is_named(tmp_path, options, change):
    save(sample(tmp_path / "a") / "odd.tif", changed(paste(5), change))
    result = run(tmp_path / "a", **options)
    assert [image for image, _ in named(result)] == ["odd.tif"]
    assert "Fields differ in brightness: odd.tif. " in result.summary[0]["Warnings"]


def two_samples(folder, second):
    sample(folder / "a")
    for seed in range(4, 7):
        save(folder / "b" / f"{seed}.tif", second(seed))
    return folder


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("options", GIVEN, ids=str)
def test_so_is_a_sample(tmp_path, options, change):
    result = run(two_samples(tmp_path / "in", lambda seed: changed(paste(seed), change)), **options)
    assert result.warnings[0].startswith("Samples differ in brightness: in b, compared with a, ")
    assert result.warnings[0] in result.differences[0]["Warnings"]
    assert not named(result)


@pytest.mark.parametrize("porosity", [3.0, 25.0])
def test_a_sample_of_another_porosity_is_not(tmp_path, porosity):
    result = run(two_samples(tmp_path / "in", lambda seed: paste(seed, porosity)), threshold=70)
    assert "in brightness" not in str(result)


@pytest.mark.parametrize("per", ["field", "sample"])
def test_samples_that_find_their_own_greys_may_differ(tmp_path, per):
    folder = two_samples(tmp_path / "in", lambda seed: changed(paste(seed), "brighter"))
    assert "in brightness" not in str(run(folder, threshold_per=per))


def test_only_the_method_that_uses_the_grey_is_warned_of(tmp_path):
    save(sample(tmp_path / "a") / "odd.tif", changed(paste(5), "brighter"))
    assert named(run(tmp_path / "a", method="triangle,fixed", threshold=70)) == [
        ("odd.tif", "fixed")
    ]
