from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from benchmarks import pooled_interval
from fiji_porosity.core.statistics import (
    Difference,
    difference_of,
    find_outliers,
    pooled_porosity,
    running_statistics,
    student_quantile,
    summarize,
    welch_difference,
)
from fiji_porosity.errors import PorosityError

FIELDS = [5.1, 6.3, 7.0, 6.6, 5.8, 6.9]


def test_known_summary():
    s = summarize(FIELDS)
    assert (s.n, s.minimum, s.maximum, s.fields_needed) == (6, 5.1, 7.0, 348)
    assert (s.mean, s.variance) == pytest.approx((6.2833, 0.52567), abs=5e-5)
    assert (s.ci_low, s.ci_high) == pytest.approx((5.5225, 7.0442), abs=5e-5)
    assert summarize(FIELDS, precision=0.5).fields_needed == 14


def test_results_arrays_and_generators_are_accepted():
    expected = summarize(FIELDS)
    assert summarize(SimpleNamespace(porosity=value) for value in FIELDS) == expected
    assert summarize(np.array(FIELDS)) == expected
    assert summarize(np.array([200, 100], np.uint8)).mean == 150


def test_one_field_has_a_mean_and_no_interval():
    s = summarize([6.5])
    assert (s.n, s.mean, s.minimum, s.maximum) == (1, 6.5, 6.5, 6.5)
    assert s.variance is s.ci_low is s.ci_high is s.fields_needed is None


def test_equal_fields_have_exactly_no_variance():
    s = summarize([0.1] * 7)
    assert (s.mean, s.variance, s.ci_low, s.ci_high, s.fields_needed) == (0.1, 0, 0.1, 0.1, 0)


@pytest.mark.parametrize(
    "values", [[], [1, np.nan], [np.inf], [1, None], ["5.1"], "51", 5.1, None, np.ones((2, 2))]
)
@pytest.mark.parametrize("function", [summarize, find_outliers, running_statistics])
def test_bad_values_are_refused(function, values):
    with pytest.raises(PorosityError, match=r"[Pp]orosit"):
        function(values)


@pytest.mark.parametrize("precision", [0, -0.1, np.nan, np.inf, "0.1", None, 1e-200])
def test_a_bad_precision_is_refused(precision):
    with pytest.raises(PorosityError, match="precision"):
        summarize(FIELDS, precision)


def test_the_student_quantile_is_that_of_the_tables():
    found = [student_quantile(freedom) for freedom in (1, 5, 30)]
    assert found == pytest.approx([12.706, 2.571, 2.042], abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_welch_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    first, second = (rng.normal(8, rng.uniform(0.1, 2), rng.integers(2, 40)) for _ in range(2))
    ours, theirs = welch_difference(first, second), stats.ttest_ind(first, second, equal_var=False)
    assert ours.difference == pytest.approx(first.mean() - second.mean())
    assert ours.degrees_of_freedom == pytest.approx(theirs.df)
    assert (ours.ci_low, ours.ci_high) == pytest.approx(tuple(theirs.confidence_interval()))


def test_welch_without_spread():
    assert welch_difference([5], [1, 3]) == Difference(3, None, None, None)
    assert welch_difference([5, 5], [3, 3]) == Difference(2, 2, 2, None)
    one_varies = welch_difference(FIELDS, [0, 0])
    assert one_varies.degrees_of_freedom == 5
    assert one_varies.ci_low == pytest.approx(summarize(FIELDS).ci_low)


@pytest.mark.parametrize(
    ("values", "flagged"),
    [
        (FIELDS, []),
        ([*FIELDS, 15], [6]),
        ([*FIELDS, 25, 26], [6, 7]),
        ([0.5, *FIELDS * 3], [0]),
        ([5, 5, 5, 5, 9], [4]),
        ([5, 5, 5, 5, 5.1], []),
        ([5, 5, 5, 5, 5, 4, 4, 6, 6], []),
        ([5] * 6, []),
        ([5, 6, 50], []),
    ],
)
def test_outliers(values, flagged):
    assert find_outliers(values) == [index in flagged for index in range(len(values))]


@pytest.mark.parametrize("n", [4, 5, 6, 7, 10, 30, 60])
def test_normal_samples_are_seldom_flagged(n):
    samples = np.random.default_rng(n).normal(10, 1.5, (600, n))
    assert np.mean([any(find_outliers(sample)) for sample in samples]) < 0.05


def test_running_statistics_are_those_of_each_prefix():
    values = np.random.default_rng(0).normal(40, 1e-4, 30)
    means, variances = running_statistics(values)
    assert means == pytest.approx([values[:n].mean() for n in range(1, 31)])
    np.testing.assert_allclose(variances[1:], [values[:n].var(ddof=1) for n in range(2, 31)])
    assert np.isnan(variances[0])
    np.testing.assert_array_equal(running_statistics([3]), [[3], [np.nan]])


def test_the_pooled_porosity_is_all_pores_over_all_paste():
    pooled = pooled_porosity([10, 20, 40], [700, 200, 100])
    assert pooled.value == pytest.approx(100 * (70 + 40 + 40) / 1000)
    without_each = np.array([80 / 3, 110 / 8, 110 / 9])
    assert pooled.error == pytest.approx(np.sqrt(2 * without_each.var()))
    assert pooled_porosity([12.5], [40]).interval == (None, None)
    assert pooled_porosity([0.1] * 3, [3, 7, 11]).interval == (0.1, 0.1)


def test_equal_areas_give_the_mean_and_its_intervals():
    mean, others = summarize(FIELDS), [4.0, 5.5, 4.9]
    pooled = pooled_porosity(FIELDS, [9] * 6)
    assert (pooled.value, *pooled.interval) == pytest.approx((mean.mean, mean.ci_low, mean.ci_high))
    difference = difference_of(pooled, pooled_porosity(others, [2] * 3))
    assert vars(difference) == pytest.approx(vars(welch_difference(FIELDS, others)))


@pytest.mark.parametrize("fields", [3, 10])
@pytest.mark.parametrize("kind", pooled_interval.POPULATIONS)
def test_the_pooled_interval_holds_the_truth_about_95_times_in_100(kind, fields):
    population = pooled_interval.POPULATIONS[kind](np.random.default_rng(0))
    assert 92 <= pooled_interval.coverage(population, fields, trials=800).ours <= 99
