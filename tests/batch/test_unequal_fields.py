import re

import numpy as np
import pytest

import fiji_porosity as fp
from tests.batch.studies import paste, sample, save, table

POOLED = ["Pooled_pct", "Pooled_CI_low_pct", "Pooled_CI_high_pct"]


@pytest.fixture(scope="module")
def unequal(tmp_path_factory):
    """Each sample has three fields of paste, and one with a porous sliver of it."""
    folder = tmp_path_factory.mktemp("unequal")
    for name, first, porosity in (("a", 0, 10.0), ("b", 4, 14.0)):
        for index in range(4):
            pixels = paste(first + index, porosity if index else 25.0)
            sand = np.zeros(pixels.shape, np.uint8)
            sand[:, : 8 * index or 190] = 1
            save(folder / "in" / name / f"{index}.tif", pixels)
            save(folder / "sand" / name / f"{index}.tif", sand)
    return fp.run_batch(folder / "in", folder / "out", aggregate=folder / "sand", threshold=70)


def test_the_pooled_porosity_is_all_pores_over_all_paste(unequal):
    for row, saved in zip(unequal.summary, table(unequal.out / "summary.csv"), strict=True):
        fields = [each for each in unequal.rows if each["Sample"] == row["Sample"]]
        pores, area = (sum(each[name] for each in fields) for name in ("Pore_px", "Analysed_px"))
        assert row["Pooled_pct"] == pytest.approx(100 * pores / area)
        assert row["Mean_pct"] == pytest.approx(np.mean([each["Porosity_pct"] for each in fields]))
        assert row["Pooled_CI_low_pct"] < row["Pooled_pct"] < row["Mean_pct"] - 1
        assert list(saved).index("Aggregate_pct") < list(saved).index("Pooled_pct")
        assert [float(saved[name]) for name in POOLED] == pytest.approx([row[n] for n in POOLED])


def test_it_leads_the_printout_and_the_report(unequal):
    first, second = (row["Pooled_pct"] for row in unequal.summary)
    assert unequal.differences[0]["Pooled_difference_pct"] == pytest.approx(first - second)
    assert f"{first:.2f}" in str(unequal).splitlines()[1]
    assert re.search(rf"a minus b +fixed +{first - second:.2f}", str(unequal))
    page = unequal.report.read_text("utf-8")
    shown = [f"{first:.2f}", f"{second:.2f}", f"{first - second:+.2f}"]
    assert re.findall(r"<td><strong>(.*?)</strong>", page)[:3] == shown
    assert "total pore area over its total analysed area" in page


def test_equal_fields_lead_with_their_mean_and_a_copy_adds_no_area(tmp_path):
    save(sample(tmp_path / "a") / "f9.tif", paste(0))
    result = fp.run_batch(tmp_path / "a", tmp_path / "out", masks=False)
    (row,) = result.summary
    means = [row[name] for name in ("Mean_pct", "CI_low_pct", "CI_high_pct")]
    assert [row[name] for name in POOLED] == pytest.approx(means)
    assert "ooled" not in str(result) + result.report.read_text("utf-8").split("</style>")[1]
