"""The option outside and Depth Profile, called from macros."""

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.bridge import java
from tests.imagej.commands.rows import scaled_row


@pytest.fixture(scope="module")
def leached():
    return fp.synthetic_field(1, shape=(300, 400), outside=20, leached_excess=15)


@pytest.fixture
def image(ij, leached):
    return ij.open(leached.field.pixels, "leached.tif", leached.field.pixel_size)


@pytest.mark.parametrize("source", ["auto", "file", "selection"])
def test_outside_from_each_source(ij, leached, image, source, tmp_path):
    box = np.broadcast_to(np.arange(400) < 85, (300, 400))
    tifffile.imwrite(tmp_path / "resin.tif", box * np.uint8(255))
    if source == "selection":
        image.setRoi(java.Roi(0, 0, 85, 300))
    value = str(tmp_path / "resin.tif") if source == "file" else source
    ij.run(image, join_options({"outside": value}), "Pores by Contrast")
    expected = fp.measure(leached.field, "contrast", outside="auto" if source == "auto" else box)
    assert ij.rows() == [scaled_row("leached.tif", expected)]
    assert np.array_equal(ij.overlay_mask(image, "mounting resin"), expected.outside)


def test_depth_profile_finds_the_resin_by_default(ij, leached, image):
    ij.run(image, "method=contrast strip=20 reach=100 clinker results", "Depth Profile")
    expected = fp.depth_profile(fp.phases(leached.field, outside="auto"), strip=20, reach=100)
    assert [row["Porosity_pct"] for row in ij.rows()] == expected.porosity.tolist()
    assert [row["Clinker_pct"] for row in ij.rows()] == expected.clinker.tolist()


def test_a_field_without_a_surface_says_so(ij, synthetic):
    with pytest.raises(fp.PorosityError, match="No surface: no mounting resin was found"):
        ij.run(ij.open(synthetic), "strip=10", "Depth Profile")
