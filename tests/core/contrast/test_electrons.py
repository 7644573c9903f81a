"""Fields that benchmarks.beam.pore_scenes has rendered with simulated electrons."""

from pathlib import Path

import pytest

import fiji_porosity as fp
from benchmarks.known_truth import by_electrons
from tests.file_forms import phrases

FIELDS = Path(__file__).with_name("fields")


def readings(prefix):
    found = [
        (each.porosity, fp.measure(each.field, "contrast")) for each in by_electrons(FIELDS, prefix)
    ]
    assert len(found) == 2
    return found


def holds(result, truth):
    low, high = result.porosity_range
    return low <= truth <= high


def test_resolved_pores_read_true_with_no_warning():
    for truth, result in readings("size-1000"):
        assert result.porosity == pytest.approx(truth, abs=0.6)
        assert holds(result, truth) and result.warnings == ()


@pytest.mark.parametrize("prefix", ["check-blobs", "tuning-gaps"])
def test_narrow_pores_at_the_papers_settings_are_restored(prefix):
    for truth, result in readings(prefix):
        assert result.porosity == pytest.approx(truth, abs=1.7)
        assert holds(result, truth)


def test_fine_pores_among_wide_ones_read_low_and_are_named():
    for truth, result in readings("tuning-bubbles"):
        assert result.porosity < truth - 2
        assert phrases(result) == ["Narrow pores"]


@pytest.mark.parametrize("prefix", ["check-none", "size-500"])
def test_no_pores_and_pores_of_one_pixel_cannot_be_told_apart(prefix):
    for truth, result in readings(prefix):
        assert result.porosity < 0.5 and "No pore walls" in phrases(result)
        assert result.porosity_range[1] > truth
