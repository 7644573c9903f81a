import pytest

import fiji_porosity as fp
from fiji_porosity.batch.summaries.settings import SETTINGS
from tests.batch.studies import paste, save, table

PIXEL_SIZE, VOLTAGE = SETTINGS


def study(folder, **samples):
    seeds = iter(range(99))
    for name, voltages in samples.items():
        for index, voltage in enumerate(voltages):
            path = save(folder / name / f"f{index}.tif", paste(next(seeds)))
            if voltage:
                path.with_suffix(".txt").write_text(f"$CM_ACCEL_VOLT {voltage}\n")
    return fp.run_batch(folder, folder / "out", masks=False)


@pytest.mark.parametrize("sizes", [[], [None, None], [0.5, 0.5], [0.5, 0.505]])
def test_equal_pixel_sizes_give_no_warning(sizes):
    assert not list(PIXEL_SIZE.mixed(sizes))


def test_mixed_pixel_sizes_are_named():
    assert "from 0.25 to 0.5 µm" in next(PIXEL_SIZE.mixed([0.5, 0.25, 0.5]))
    assert "unknown in 1 of 3" in next(PIXEL_SIZE.mixed([0.5, None, 0.5]))


def test_mixed_voltages_within_a_sample(tmp_path):
    result = study(tmp_path, a=[15, 20, 15])
    assert [row["Beam_kV"] for row in table(result.out / "fields.csv")] == ["15", "20", "15"]
    report = result.report.read_text("utf-8")
    for text in (result.summary[0]["Warnings"], str(result), report):
        assert "Mixed beam voltages" in text
        assert "from 15 to 20 kV" in text
    assert "The accelerating voltage was 15 to 20 kV." in report


def test_voltages_between_samples(tmp_path):
    result = study(tmp_path, a=[None, 15], b=[20, 20], c=[15, 15])
    assert [text.partition(":")[0] for text in result.warnings] == [
        "Samples differ in beam voltage"
    ]
    assert "a: 15 kV; b: 20 kV; c: 15 kV" in result.warnings[0]
    assert ["kV" in row["Warnings"] for row in result.differences] == [True, False, True]
    assert "a: 15 kV; b: 20 kV" in result.report.read_text("utf-8")


def test_a_lost_record_or_a_drift_is_no_other_voltage(tmp_path):
    result = study(tmp_path, a=[15, 14.98, None], b=[None, None])
    assert result.warnings == ()
    assert "was 15 kV where it was recorded." in result.report.read_text("utf-8")
