"""Cement Phases, and clinker in the ITZ profile, from macros."""

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.imagej.bridge import java
from fiji_porosity.tables import field_row, phase_cells
from tests.batch.studies import save, table
from tests.core.clinker.drawings import blended, hydrated


@pytest.mark.parametrize(
    "given",
    [
        {"w_c": 0.5},
        {"clinker_threshold": 190},
        {"clinker_grey": 165},
        {"threshold": 70, "w_c": 0.4, "cement_density": 3},
    ],
)
def test_a_macro_gets_pythons_row_overlay_and_labels(ij, synthetic, given):
    image, expected = ij.open(synthetic), fp.phases(synthetic, **given)
    options = " ".join(f"{key}={value}" for key, value in given.items())
    title = ij.run(image, f"{options} labels plot", "Cement Phases", then="return getTitle();")
    assert ij.rows() == [field_row("field", 1, expected.result) | phase_cells(expected)]
    assert np.array_equal(ij.overlay_mask(image, "clinker"), expected.labels == 3)
    assert np.array_equal(ij.overlay_mask(image, "pores"), expected.labels == 1)
    assert title == "field-phases"
    assert np.array_equal(ij.pixels(ij.image(title)), expected.labels)
    assert ij.image("Phases of").getProperty(java.Plot.PROPERTY_KEY) is not None


def test_a_slice_without_a_result_has_no_number_and_no_labels(ij, synthetic):
    ij.run(ij.open([np.zeros_like(synthetic), synthetic]), "labels", "Cement Phases")
    blank, good = ij.rows()
    assert (blank["Clinker_pct"], good["Clinker_pct"]) == (None, fp.phases(synthetic).clinker)
    assert not ij.pixels(ij.image("phases")).any()


def test_without_clinker_the_degree_is_empty_and_the_plot_still_shows(ij):
    ij.run(ij.open(hydrated()), "w_c=0.5 plot", "Cement Phases")
    (row,) = ij.rows()
    assert (row["Clinker_pct"], row["Hydration"], row["Clinker_threshold"]) == (0, None, None)
    assert ij.image("Phases of").getProperty(java.Plot.PROPERTY_KEY) is not None


@pytest.mark.parametrize("per", ["field", "sample"])
def test_the_slices_of_a_stack_agree_as_the_fields_of_a_folder_do(ij, tmp_path, per):
    fields = [blended(1)[0], blended(2)[0], blended(3, 0.06)[0]]
    ij.run(ij.open(fields), f"threshold_per={per}", "Cement Phases")
    for number, pixels in enumerate(fields):
        save(tmp_path / "a" / f"{number}.tif", pixels)
    batch = fp.run_batch(
        tmp_path / "a", tmp_path / "o", phases=True, threshold_per=per, report=False
    )
    shares = [row["Clinker_pct"] for row in ij.rows()]
    assert shares == [row["Clinker_pct"] for row in batch.rows]
    assert shares[2] < 2 < fp.phases(fields[2]).clinker


@pytest.mark.parametrize(
    ("options", "cause"), [("w_c=50", "w_c must be"), ("clinker_threshold=60", "must be above")]
)
def test_a_bad_option_adds_no_row(ij, synthetic, options, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        ij.run(ij.open(synthetic), options, "Cement Phases")
    assert ij.rows() == []


def test_the_itz_profile_shows_clinker_beside_porosity(ij, mortar, tmp_path):
    tifffile.imwrite(tmp_path / "sand.tif", mortar.aggregate * np.uint8(255))
    image = ij.open(mortar.field.pixels, pixel_size=0.5)
    options = f"method=contrast clinker aggregate=[{tmp_path / 'sand.tif'}] results"
    ij.run(image, f"{options} save=[{tmp_path / 'itz.csv'}]", "ITZ Profile")
    profile = fp.itz_profile(fp.phases(mortar.field, aggregate=mortar.aggregate))
    assert [row["Porosity_pct"] for row in ij.rows()] == profile.porosity.tolist()
    assert [row["Clinker_pct"] for row in ij.rows()] == profile.clinker.tolist()
    assert list(table(tmp_path / "itz.csv")[0])[-2:] == ["Warnings", "Clinker_pct"]
