"""Statistics of a sample: the porosities of its fields, in percent."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Protocol

import numpy as np

from fiji_porosity.core.arrays.arguments import positive_number
from fiji_porosity.core.options import Options
from fiji_porosity.errors import PorosityError

__all__ = [
    "Difference",
    "Estimate",
    "Summary",
    "difference_of",
    "find_outliers",
    "pooled_porosity",
    "running_statistics",
    "student_quantile",
    "summarize",
    "welch_difference",
]

_FEWEST_FOR_OUTLIERS = 4
# In points. Fields that agree more closely than this differ by less than a grey level is worth.
_LEAST_SPREAD = 0.1


class _Measured(Protocol):
    @property
    def porosity(self) -> float: ...


Porosities = Iterable[float | _Measured]


@dataclass(frozen=True)
class Summary:
    """The porosity of a sample. One field has no variance, interval or number of fields needed.

    Attributes
    ----------
    n
        Number of fields.
    mean, minimum, maximum
        In percent.
    variance
        With n - 1 in the denominator.
    ci_low, ci_high
        The 95 % Student interval of the mean.
    fields_needed
        Fields that would narrow the interval to the mean plus or minus `precision` points.
    """

    n: int
    mean: float
    variance: float | None
    ci_low: float | None
    ci_high: float | None
    minimum: float
    maximum: float
    fields_needed: int | None
    precision: float


@dataclass(frozen=True)
class Difference:
    """The first mean minus the second, with its 95 % Welch interval.

    The interval is None when a sample has one field. When neither sample varies, the interval
    has no width and the degrees of freedom are None.
    """

    difference: float
    ci_low: float | None
    ci_high: float | None
    degrees_of_freedom: float | None


@dataclass(frozen=True)
class Estimate:
    """A porosity in percent and its standard error, which is None for one field."""

    value: float
    error: float | None
    degrees_of_freedom: float

    @property
    def interval(self) -> tuple[float, float] | tuple[None, None]:
        """At 95 %."""
        if self.error is None:
            return None, None
        half = student_quantile(self.degrees_of_freedom) * self.error
        return self.value - half, self.value + half


def summarize(values: Porosities, precision: float = Options.precision) -> Summary:
    """Summarise the fields of one sample.

    Parameters
    ----------
    values
        Porosities in percent, or results that have a `porosity`.
    precision
        The wanted half-width of the interval, in points of porosity.

    Examples
    --------
    >>> summary = summarize([5.1, 6.3, 7.0, 6.6, 5.8, 6.9])
    >>> round(summary.mean, 2), summary.fields_needed
    (6.28, 348)
    """
    precision = positive_number("precision", precision)
    sample = _porosities(values)
    n, least, most = sample.size, float(sample.min()), float(sample.max())
    # Measuring from the first value makes equal values give exactly no variance.
    offsets = sample - sample[0]
    mean = float(sample[0] + offsets.mean())
    if n == 1:
        return Summary(n, mean, None, None, None, least, most, None, precision)
    variance = float(offsets.var(ddof=1))
    quantile = student_quantile(n - 1)
    half = quantile * math.sqrt(variance / n)
    needed = variance * (quantile / precision) * (quantile / precision)
    if not math.isfinite(needed):
        raise PorosityError(f"The precision {precision:g} is too small to reach. Try 0.1.")
    return Summary(
        n, mean, variance, mean - half, mean + half, least, most, math.ceil(needed), precision
    )


def welch_difference(first: Porosities, second: Porosities) -> Difference:
    """The mean of `first` minus that of `second`, without assuming equal variances."""
    return difference_of(_mean(summarize(first)), _mean(summarize(second)))


def _mean(sample: Summary) -> Estimate:
    error = None if sample.variance is None else math.sqrt(sample.variance / sample.n)
    return Estimate(sample.mean, error, sample.n - 1)


def difference_of(one: Estimate, other: Estimate) -> Difference:
    """With Welch's interval."""
    difference = one.value - other.value
    if one.error is None or other.error is None:
        return Difference(difference, None, None, None)
    error = math.hypot(one.error, other.error)
    if error == 0:
        return Difference(difference, difference, difference, None)
    freedom = 1 / sum(
        (its / error) ** 4 / each.degrees_of_freedom
        for each, its in ((one, one.error), (other, other.error))
    )
    low, high = Estimate(difference, error, freedom).interval
    return Difference(difference, low, high, freedom)


def pooled_porosity(values: Porosities, areas: Sequence[float]) -> Estimate:
    """All the pores over all the analysed area. With equal areas, it is the mean and its interval.

    The usual error of a ratio estimate is too small for a few unequal fields: its interval holds
    the truth as seldom as 85 times in 100 (benchmarks/pooled_interval.py). So the error is the
    jackknife's, and the degrees of freedom count the equal fields that these are worth (Kish).
    """
    sample = _porosities(values)
    weights = np.divide(areas, math.fsum(areas))
    # Measuring from the first value makes equal values give exactly no error.
    offsets = sample - sample[0]
    offset = float(weights @ offsets)
    pooled = float(sample[0] + offset)
    if sample.size == 1:
        return Estimate(pooled, None, 0)
    moves_without_each = weights * (offset - offsets) / (1 - weights)
    error = math.sqrt((sample.size - 1) * moves_without_each.var())
    return Estimate(pooled, error, max(1.0, 1 / float(weights @ weights) - 1))


def find_outliers(values: Porosities) -> list[bool]:
    """Flag the fields that stand far from the rest; none where there are fewer than four.

    A field is flagged when it lies more than ``3.7 + 18 / (n - 2)`` robust standard deviations
    from the median. The limit is wider for few fields, whose spread is poorly known, so that
    about one normal sample in twenty, or fewer, has any flag.
    """
    sample = _porosities(values)
    if sample.size < _FEWEST_FOR_OUTLIERS:
        return [False] * sample.size
    deviation = np.abs(sample - np.median(sample))
    # Both scale to a normal standard deviation. The second serves when most values are equal.
    spread = np.median(deviation) / 0.6745 or np.quantile(deviation, 0.75, method="lower") / 1.1503
    limit = (3.7 + 18 / (sample.size - 2)) * max(float(spread), _LEAST_SPREAD)
    return [bool(far) for far in deviation > limit]


def running_statistics(values: Porosities) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the variance of the first 1, 2, ... n fields. The first variance is NaN."""
    sample = _porosities(values)
    offsets = sample - sample[0]
    counts = np.arange(1, sample.size + 1)
    means = np.cumsum(offsets) / counts
    # Welford's update never subtracts two large sums.
    squares = np.cumsum((offsets[1:] - means[:-1]) * (offsets[1:] - means[1:]))
    return sample[0] + means, np.concatenate([[np.nan], squares / counts[:-1]])


def student_quantile(degrees_of_freedom: float) -> float:
    """The factor that turns a standard error into the half-width of a 95 % interval."""
    from scipy.special import stdtrit  # slow to load

    return float(stdtrit(degrees_of_freedom, 0.975))


def _porosities(values: Porosities) -> np.ndarray:
    if not np.iterable(values) or isinstance(values, str | bytes):
        raise PorosityError(
            "Statistics need a list of porosities or of results, one for each field, "
            f"not a single {type(values).__name__}."
        )
    sample = []
    for position, value in enumerate(values, 1):
        number: object = getattr(value, "porosity", value)
        if not isinstance(number, Real) or not math.isfinite(number):
            raise PorosityError(
                f"Porosity number {position} is {number!r}, which is not a finite number. "
                "Leave out the fields that could not be measured."
            )
        sample.append(float(number))
    if not sample:
        raise PorosityError("There are no porosities to summarise. Measure at least one field.")
    return np.array(sample)
