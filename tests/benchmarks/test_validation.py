import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import fiji_porosity as fp
from benchmarks import accuracy, between_fields, repeatability
from benchmarks.known_truth import Specimen
from benchmarks.pastes import read_pastes
from benchmarks.readings import DEFAULT_LABEL, Reading, our_readings
from tests.images import PROJECT


@pytest.fixture(scope="module")
def paste():
    return fp.synthetic_field(3, shape=(352, 528)).field.pixels


def test_a_refusal_is_counted_and_is_neither_an_error_nor_a_hit():
    readings = [Reading(11.0), Reading(17.0, warned=True), Reading()]
    trials = [accuracy.Trial(Specimen("", None, 10, 0), {"Peer": each}) for each in readings]
    row = accuracy.table_of_methods({"Fields": trials}).splitlines()[-1]
    assert row == "| Peer | 4.0 | +1.0 | 1 |"


def test_halving_the_differences_lowers_the_variance_and_shows_in_the_slope():
    truth = np.array([6.0, 8, 10, 12, 14])
    halved = between_fields.track(truth, 5 + truth / 2)
    assert (halved.variance, halved.slope) == pytest.approx((2.5, 0.5))
    constant = between_fields.track(truth, np.full(5, 10.0))
    assert (constant.variance, constant.slope) == (0, 0)


def test_the_tiles_of_a_paste_average_to_the_whole(paste):
    sample = between_fields.tiled_sample(paste)
    porosities = [reading.porosity for reading in fp.compare(paste).values()]
    assert len(sample.reference) == 6
    assert sample.reference.mean() == pytest.approx(np.median(porosities))


def test_brightness_moves_the_published_convention_and_not_the_robust_one(paste):
    series = repeatability.disturb(
        paste, lambda pixels: our_readings(pixels) | our_readings(pixels, "published")
    )
    robust, published = series[DEFAULT_LABEL], series["Triangle, published"]
    assert robust.shift("brightness") < 1
    assert published.shift("brightness") > 3
    assert all(reading.refused for reading in published.changed["bit depth"])


def test_a_folder_is_read_without_its_data_bars(paste, tmp_path):
    bar = np.zeros((50, paste.shape[1]), np.uint8)
    bar[20:26, 40:200] = 255
    Image.fromarray(np.vstack([paste, bar])).save(tmp_path / "field.png")
    np.testing.assert_array_equal(read_pastes([tmp_path])["field.png"], paste)


def test_imagej_and_scikit_image_agree_on_otsu_at_every_depth():
    # In a process of its own, since Java can be started only once and other tests configure it.
    script = """
import fiji_porosity as fp
from benchmarks.peers import peer_readings
pixels = fp.synthetic_field(1, shape=(200, 300), pore_diameter=20, porosity=20).field.pixels
for image in (pixels, pixels.astype("uint16") * 257, pixels.astype("float32") / 255):
    found = peer_readings(image)
    print(len(found), found["ImageJ Otsu"].porosity, found["scikit-image Otsu"].porosity)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=PROJECT, text=True)
    counts, imagej, scikit_image = np.loadtxt(printed.splitlines()).T
    assert counts.tolist() == [20, 20, 20]
    assert imagej == pytest.approx(scikit_image, abs=0.3)
    assert imagej == pytest.approx(20, abs=2)
