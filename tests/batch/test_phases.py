import re

import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.cli import main
from tests.batch.studies import mortar, mortar_sample, paste, sample, save, table


def run(inputs, out, **options):
    return fp.run_batch(inputs, out, masks=False, report=False, **options)


def test_rows_are_those_of_phases_and_the_interval_is_over_fields(tmp_path):
    given = {"w_c": 0.5, "cement_density": 3.1}
    result = run(sample(tmp_path / "a"), tmp_path / "out", phases=True, **given)
    alone = [fp.phases(paste(seed), pixel_size=0.5, **given) for seed in range(3)]
    columns = "Method", "Porosity_pct", "Hydrates_pct", "Clinker_pct", "Hydration"
    assert [[row[name] for name in columns] for row in result.rows] == [
        ["contrast", each.porosity, each.hydrates, each.clinker, each.degree_of_hydration]
        for each in alone
    ]
    (row,) = result.summary
    clinker = fp.summarize(each.clinker for each in alone)
    assert row["Mean_pct"] + row["Hydrates_pct"] + row["Clinker_pct"] == pytest.approx(100)
    assert [row["Hydration_CI_low"], row["Hydration"], row["Hydration_CI_high"]] == pytest.approx(
        [
            1 - share / 100 * (1 + 3.1 * 0.5)
            for share in (clinker.ci_high, clinker.mean, clinker.ci_low)
        ]
    )


@pytest.mark.parametrize(
    ("options", "with_phases"),
    [
        ({"w_c": 0.5}, {"contrast": True}),
        ({"clinker_threshold": 190}, {"contrast": True}),
        ({"phases": True, "resin": 14}, {"contrast": True}),
        ({"phases": True, "threshold": 70}, {"fixed": True}),
        ({"phases": True, "method": "triangle"}, {"triangle": False, "contrast": True}),
        (
            {"phases": True, "method": "triangle,fixed", "threshold": 70},
            {"triangle": False, "fixed": True},
        ),
    ],
)
def test_which_rows_have_phases(tmp_path, options, with_phases):
    rows = run(sample(tmp_path / "a", 1), tmp_path / "out", **options).rows
    assert {row["Method"]: row["Clinker_pct"] is not None for row in rows} == with_phases


def test_samples_differ_in_their_ratio(tmp_path):
    for name, porosity in (("Mix A", 8.0), ("mix-b", 12.0), ("slag", 14.0)):
        sample(tmp_path / "in" / name, 2, porosity)
    flags = ["--phases", "--w-c", "mix a=0,4;mix-b=0.6", "--no-report"]
    assert main(["batch", str(tmp_path / "in"), "--out", str(tmp_path / "out"), *flags]) == 0
    first, second, third = table(tmp_path / "out" / "summary.csv")
    for row, ratio in ((first, 0.4), (second, 0.6)):
        expected = fp.degree_of_hydration(float(row["Clinker_pct"]), ratio)
        assert (float(row["W_c"]), float(row["Hydration"])) == pytest.approx((ratio, expected))
    assert (third["Hydration"], bool(third["Clinker_pct"])) == ("", True)


def test_a_ratio_for_an_unknown_sample_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(fp.PorosityError, match="w_c names 'b', but the samples are a"):
        run(sample(tmp_path / "a"), tmp_path / "out", w_c={"b": 0.4})
    assert not (tmp_path / "out").exists()


def test_an_impossible_degree_is_named_and_not_clipped(tmp_path):
    result = run(sample(tmp_path / "a"), tmp_path / "out", w_c=2, clinker_threshold=140)
    assert result.summary[0]["Hydration"] < 0
    assert re.search(r"a: Impossible degree of hydration: -\d", str(result))


def test_a_sample_without_a_clinker_peak_says_so(tmp_path):
    for seed in range(2):
        noise = np.random.default_rng(seed).integers(-4, 5, paste().shape)
        save(
            tmp_path / "a" / f"{seed}.tif",
            np.where(paste(seed) > 140, 124 + noise, paste(seed)).astype("u1"),
        )
    result = run(tmp_path / "a", tmp_path / "out", phases=True)
    assert re.search("2 with “(No clinker peak|Clinker is saturated)”", str(result))


@pytest.mark.parametrize("options", [{}, {"threshold": 70}])
def test_one_clinker_threshold_for_a_sample(tmp_path, options):
    folder, out = sample(tmp_path / "a"), tmp_path / "out"
    for per, count in (("field", 3), ("sample", 1)):
        rows = run(folder, out, phases=True, threshold_per=per, **options).rows
        assert len({row["Clinker_threshold"] for row in rows}) == count


def test_a_clinker_threshold_that_suits_no_field_erases_nothing(tmp_path):
    run(sample(tmp_path / "a", 1), tmp_path / "out")
    result = run(tmp_path / "a", tmp_path / "out", clinker_threshold=20)
    assert not result.saved
    assert "clinker_threshold (20) must be above" in result.problem


def test_the_itz_profile_has_clinker(tmp_path):
    images, masks = mortar_sample(tmp_path, 2)
    out = run(images, tmp_path / "out", phases=True, aggregate=masks, itz=True).out
    alone = [
        fp.itz_profile(fp.phases(mortar(seed).field, aggregate=mortar(seed).aggregate)).clinker
        for seed in range(2)
    ]
    for name, expected in (("fields", np.concatenate(alone)), ("summary", np.mean(alone, axis=0))):
        cells = [float(row["Clinker_pct"]) for row in table(out / f"itz_{name}.csv")]
        assert cells == pytest.approx(expected)
