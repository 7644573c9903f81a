"""Mounting resin and depth profiles in a batch."""

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.cli import main
from tests.batch.studies import table

STRIPS = {"strip": 20, "reach": 100, "pixel_size": 0.5}


@pytest.fixture(scope="module")
def drawn():
    """Two fields with a surface, and one without."""
    return [
        fp.synthetic_field(seed, shape=(300, 400), outside=share, leached_excess=share / 2)
        for seed, share in enumerate((20, 30, 0))
    ]


@pytest.fixture
def study(drawn, tmp_path):
    for folder in ("paste", "resin"):
        (tmp_path / folder).mkdir()
    for number, each in enumerate(drawn):
        tifffile.imwrite(tmp_path / "paste" / f"f{number}.tif", each.field.pixels)
        tifffile.imwrite(tmp_path / "resin" / f"f{number}_mask.tif", each.outside.view("u1"))
    return tmp_path / "paste"


def test_depth_finds_the_resin_and_averages_the_fields_with_a_surface(drawn, study, tmp_path):
    flags = ["--depth", "--phases", "--strip=20", "--reach=100", "--pixel-size=0.5"]
    assert main(["batch", str(study), "--out", str(tmp_path / "out"), *flags]) == 0
    found = [fp.phases(each.field, outside="auto") for each in drawn[:2]]
    expected = fp.mean_profile(fp.depth_profile(each, strip=20, reach=100) for each in found)
    rows = table(tmp_path / "out" / "depth_summary.csv")
    assert [float(row["Mean_pct"]) for row in rows] == pytest.approx(expected.mean)
    assert [float(row["Clinker_pct"]) for row in rows] == pytest.approx(expected.clinker)
    assert len(table(tmp_path / "out" / "depth_fields.csv")) == 10
    shares = [float(row["Outside_pct"]) for row in table(tmp_path / "out" / "fields.csv")]
    assert shares == pytest.approx([20, 30, 0], abs=0.6)
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    for words in (
        "Distance from the surface (µm)",
        "No depth profile",
        "In 2 fields, the mounting",
    ):
        assert words in page

    fp.run_batch(study, tmp_path / "out", report=False)
    assert not list((tmp_path / "out").glob("depth*"))


def test_masks_of_the_resin_are_matched_by_name(drawn, study, tmp_path):
    (tmp_path / "resin" / "f1_mask.tif").unlink()
    run = fp.run_batch(tmp_path, tmp_path / "out", outside=tmp_path / "resin", report=False)
    first, second, _ = run.rows
    assert first["Porosity_pct"] == fp.measure(drawn[0].field, outside=drawn[0].outside).porosity
    assert second["Error"].startswith("No outside mask")
    with pytest.raises(fp.PorosityError, match="same folder"):
        fp.run_batch(study, tmp_path / "out", outside=tmp_path, aggregate=tmp_path)


def test_one_threshold_for_the_sample_has_the_grey_of_its_mounting_resin(drawn, study, tmp_path):
    options = {"method": "contrast", "threshold_per": "sample", "recovery": True, "report": False}
    run = fp.run_batch(study, tmp_path / "out", outside="auto", **options)
    greys = [fp.measure(each.field, "contrast", outside="auto").resin for each in drawn[:2]]
    assert [row["Resin"] for row in run.rows] == pytest.approx([np.median(greys)] * 3)


def test_itz_and_depth_together(tmp_path):
    mortar = fp.synthetic_field(1, shape=(480, 640), aggregate=30, outside=20)
    (tmp_path / "in").mkdir()
    tifffile.imwrite(tmp_path / "in" / "f.tif", mortar.field.pixels)
    options = {"aggregate": "auto", "grain_diameter": 30, "itz": True, "depth": True}
    fp.run_batch(tmp_path / "in", tmp_path / "out", report=False, **options, **STRIPS)
    result = fp.measure(mortar.field, aggregate="auto", grain_diameter=30, outside="auto")
    assert not (result.aggregate & result.outside).any()
    for name, profile_of in (("itz", fp.itz_profile), ("depth", fp.depth_profile)):
        counted = [
            int(row["Analysed_px"]) for row in table(tmp_path / "out" / f"{name}_fields.csv")
        ]
        assert counted == profile_of(result, strip=20, reach=100).pixels.tolist()
