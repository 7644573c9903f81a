import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.batch.itz_and_pore_rows import ITZ_COLUMNS, PORE_COLUMNS, itz_rows, pore_rows
from fiji_porosity.core.geometry.itz import profile_by_distance
from fiji_porosity.core.geometry.pores import measure_pores
from tests.batch.studies import mortar, mortar_sample, paste, sample, save, table


def column(rows, name):
    return [float(row[name] or "nan") for row in rows]


def test_itz_rows_of_a_line_of_pixels():
    grain, pores = np.array([[1, 0, 0, 0]], bool), np.array([[0, 1, 0, 0]], bool)
    rows = itz_rows(profile_by_distance(pores, ~grain, grain, pixel_size=0.1, strip=0.2, reach=0.6))
    assert tuple(rows[0]) == ITZ_COLUMNS
    assert [list(row.values())[:7] for row in rows] == [
        [0.1, 0.0, 0.2, "µm", 50, 1, 2],
        [0.3, 0.2, 0.4, "µm", 0, 0, 1],
        [0.5, 0.4, 0.6, "µm", None, 0, 0],
    ]


def test_pore_rows_of_a_square():
    pores = np.pad(np.ones((2, 2), bool), 2)
    (row,) = pore_rows(measure_pores(pores, pores | True, pixel_size=None))
    assert tuple(row) == PORE_COLUMNS
    assert [row[name] for name in ("Area", "Unit", "Touches_edge", "X_px")] == [4, "px", 0, 3]
    assert pore_rows(measure_pores(pores & False, pores | True, pixel_size=None)) == []


def test_profiles_are_those_of_itz_profile(tmp_path):
    images, masks = mortar_sample(tmp_path)
    strips = {"strip": 4, "reach": 24, "skip_edge": True}
    result = fp.run_batch(images, tmp_path / "out", aggregate=masks, itz=True, **strips)
    alone = [
        fp.itz_profile(fp.measure(mortar(seed).field, aggregate=mortar(seed).aggregate), **strips)
        for seed in range(3)
    ]
    porosities = np.array([profile.porosity for profile in alone])
    assert column(table(result.out / "itz_fields.csv"), "Porosity_pct") == [*porosities.flat]
    rows = table(result.out / "itz_summary.csv")
    assert column(rows, "Mean_pct") == pytest.approx(porosities.mean(axis=0))
    assert column(rows, "CI_low_pct")[0] == pytest.approx(fp.summarize(porosities[:, 0]).ci_low)
    assert "Distance from aggregate (µm)" in result.report.read_text("utf-8")


def test_a_field_without_a_grain_keeps_its_porosity(tmp_path):
    images, masks = mortar_sample(tmp_path, 1)
    save(images / "paste.tif", paste())
    save(masks / "paste.tif", 0 * paste())
    result = fp.run_batch(images, tmp_path / "out", aggregate=masks, itz=True)
    assert (result.failed, result.summary[0]["N"]) == (0, 2)
    assert "No ITZ profile" in result.summary[0]["Warnings"]
    assert set(column(table(result.out / "itz_summary.csv"), "N")) == {1}


def test_every_pore_is_listed_and_pooled(tmp_path):
    result = fp.run_batch(sample(tmp_path / "a"), tmp_path / "out", pore_sizes=True)
    alone = [fp.pore_sizes(fp.measure(paste(seed), pixel_size=0.5)) for seed in range(3)]
    areas = np.concatenate([sizes.area for sizes in alone])
    assert column(table(result.out / "pores.csv"), "Area") == [*areas]
    rows = table(result.out / "pore_sizes.csv")
    assert sum(column(rows, "Pores")) == areas.size
    assert column(rows, "Cumulative_area_pct")[-1] == 100
    areas.sort()
    median = 2 * np.sqrt(areas[areas.cumsum() >= areas.sum() / 2][0] / np.pi)
    assert column(rows, "Median_diameter")[0] == pytest.approx(median)
    assert f"median {median:.3g} µm" in result.report.read_text("utf-8")


def test_microns_and_pixels_are_never_pooled(tmp_path):
    images, masks = mortar_sample(tmp_path, 2)
    save(images / "m1.tif", mortar(1).field.pixels, pixel_size=None)
    result = fp.run_batch(images, tmp_path / "out", aggregate=masks, itz=True, pore_sizes=True)
    for name in ("itz_summary.csv", "pore_sizes.csv"):
        assert {row["Unit"] for row in table(result.out / name)} == {"µm", "px"}
    assert "Mixed pixel sizes" in str(result)


def test_a_batch_picks_the_aggregates_class_as_measure_does(tmp_path):
    drawn = mortar()
    save(tmp_path / "in" / "m.tif", drawn.field.pixels)
    save(tmp_path / "labels" / "m.tif", drawn.aggregate.astype("uint8") + 1)
    options = {"aggregate": tmp_path / "labels", "aggregate_label": 2, "itz": True}
    (row,) = fp.run_batch(tmp_path / "in", tmp_path / "out", report=False, **options).rows
    assert row["Porosity_pct"] == fp.measure(drawn.field, aggregate=drawn.aggregate).porosity
