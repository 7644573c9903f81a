import numpy as np
import pytest

from fiji_porosity.core.arrays.grey_range import grey_range


def test_the_range_is_the_central_95_percent_of_what_counts():
    found = grey_range(np.append(np.arange(1000.0), np.full(500, np.nan)))
    assert (*found, found.span) == (25, 500, 974, 949)
    assert grey_range(np.full(3, np.nan)).span == 0


@pytest.mark.parametrize("extreme", [-1e30, 0, 255, np.inf])
def test_a_few_extremes_leave_the_ends_among_the_other_greys(extreme):
    greys = np.random.default_rng(0).uniform(100, 140, 5000)
    clean = grey_range(greys)
    greys[:100] = extreme
    assert grey_range(greys) == pytest.approx(clean, abs=1)
