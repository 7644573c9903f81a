import re

import numpy as np
import pytest

import fiji_porosity as fp
from benchmarks.disturbances import as_bytes
from fiji_porosity.cli import main
from tests.batch.studies import mortar, mortar_sample, paste, sample, save, table
from tests.core.clinker.drawings import SLAG_GREY, blended, hydrated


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


def study(folder, *fields):
    for number, pixels in enumerate(fields, 1):
        save(folder / f"f{number}.tif", pixels)
    return folder


@pytest.mark.parametrize("per", ["field", "sample"])
def test_a_field_without_clinker_has_no_degree_and_the_mean_says_so(tmp_path, per):
    folder = study(tmp_path / "a", blended(1)[0], blended(2)[0], hydrated())
    result = fp.run_batch(folder, tmp_path / "out", w_c=0.5, threshold_per=per)
    *others, bare = table(result.out / "fields.csv")
    assert (bare["Hydration"], bare["Clinker_threshold"], float(bare["Clinker_pct"])) == ("", "", 0)
    (row,) = result.summary
    assert row["Hydration"] == pytest.approx(np.mean([float(e["Hydration"]) for e in others]))
    for text in (row["Warnings"], str(result), result.report.read_text(encoding="utf-8")):
        assert "lacks 1 of 3 fields" in " ".join(text.split())


def test_a_sample_without_any_clinker_has_an_empty_degree(tmp_path):
    result = fp.run_batch(study(tmp_path / "a", hydrated(1), hydrated(2)), tmp_path / "o", w_c=0.5)
    (row,) = table(result.out / "summary.csv")
    assert (row["Hydration"], row["Hydration_CI_low"]) == ("", "")
    assert "lacks 2 of 2 fields" in row["Warnings"]
    assert "No clinker was found in 2 fields" in result.report.read_text(encoding="utf-8")


@pytest.mark.parametrize("gain", [1, 0.7])
def test_the_fields_of_a_sample_agree_and_one_that_cannot_is_named(tmp_path, gain):
    (few, truth), (slag, _) = blended(3, 0.06), blended(4, 0)
    few, slag = (as_bytes(gain * each) for each in (few, slag))
    assert min(fp.phases(few).clinker, fp.phases(slag).clinker) > 8
    fields = *(blended(seed)[0] for seed in (1, 2, 5)), few, slag
    rows = run(study(tmp_path / "a", *fields), tmp_path / "out", phases=True).rows
    assert [row["Clinker_pct"] for row in rows[3:]] == pytest.approx([truth, 0], abs=0.3)
    assert ["Clinker unlike" in row["Warnings"] for row in rows] == [False] * 4 + [True]


def test_a_given_grey_holds_for_every_field(tmp_path):
    fields = blended(1)[0], blended(4, 0)[0]
    rows = run(study(tmp_path / "a", *fields), tmp_path / "out", clinker_grey=SLAG_GREY).rows
    alone = [fp.phases(each, clinker_grey=SLAG_GREY).clinker for each in fields]
    assert [row["Clinker_pct"] for row in rows] == alone
    assert min(alone) > 8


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
