"""The five threshold rules. Each takes a `Curve` and finds a bin; none sees a grey value."""

import math

import numpy as np

from fiji_porosity.core.histograms.curve import Construction, Curve, Line, Section
from fiji_porosity.errors import PorosityError


def regression2(curve: Curve) -> Construction:
    """Cross a line through the first quarter of a..b with one through the hydrates' peak."""
    n = (curve.b - curve.a) // 4
    return cross_sections(curve, (curve.a, curve.a + n - 1), (curve.b - n, curve.b + n - 1))


def regression1(curve: Curve) -> Construction:
    """Split a..b where two lines fit the cumulative curve best."""
    heights = curve.cumulative[curve.a : curve.b + 1]
    errors = _errors_of_prefixes(heights)[:-2] + _errors_of_prefixes(heights[::-1])[-3::-1]
    split = curve.a + 2 + int(errors.argmin())
    lines = fit_line(curve, (curve.a, split - 1)), fit_line(curve, (split, curve.b))
    return Construction(split, lines, errors, curve.a + 2)


def triangle(curve: Curve, *, search: Section | None = None) -> Construction:
    """Find the bin where the cumulative curve is furthest from its chord from a to b."""
    a, b, heights = curve.a, curve.b, curve.cumulative
    chord = Line(a, b, float(heights[a]), float(heights[b] - heights[a]) / (b - a))
    first, last = search or (a, b)
    # The vertical gap is proportional to the distance, and does not depend on the axes' scales.
    along_chord = chord.at(first) + chord.slope * np.arange(last - first + 1)
    gaps = np.abs(along_chord - heights[first : last + 1])
    return Construction(first + int(gaps.argmax()), (chord,), gaps, first)


def moments(curve: Curve) -> Construction:
    """Find the share of dark pixels that preserves the first three moments of a..b-1 (Tsai)."""
    counts = curve.counts[curve.a : curve.b]
    if np.count_nonzero(counts) < 2:
        raise PorosityError("No threshold: fewer than two grey levels occur between a and b.")
    total = counts.sum()
    shares = counts / total
    positions = np.arange(len(counts), dtype=np.float64)
    offsets = positions - shares @ positions
    weighted_squares = shares * offsets * offsets
    skewness = (weighted_squares @ offsets) / weighted_squares.sum() ** 1.5
    # The weights of a two-level distribution follow from its skewness alone.
    dark_share = (1 + skewness / math.sqrt(skewness**2 + 4)) / 2
    misses = np.abs(shares.cumsum() - dark_share) * total
    target = curve.cumulative[curve.a] - counts[0] + dark_share * total
    level_line = Line(curve.a, curve.b - 1, float(target), 0.0)
    return Construction(curve.a + int(misses.argmin()), (level_line,), misses, curve.a)


def overflow(curve: Curve) -> Construction:
    """Cross lines through two straight sections, picking those that the user left open."""
    reach = max(1, curve.half_width)
    upper = curve.upper or (max(0, curve.b - reach), curve.b + reach)
    lower = curve.lower or _flattest_section(curve, before=upper[0])
    if lower[0] >= upper[0] or lower[1] >= upper[1]:
        raise PorosityError("Wrong sections: the lower one must lie on the dark side of the upper.")
    return cross_sections(curve, lower, upper)


def cross_sections(curve: Curve, lower: Section, upper: Section) -> Construction:
    flat, steep = fit_line(curve, lower), fit_line(curve, upper)
    if steep.slope <= flat.slope * (1 + 1e-9):
        raise PorosityError(
            "No threshold: the cumulative curve is no steeper at the hydrates than at the pores, "
            "so it has no bend to find. Check a, b and any sections on the plot."
        )
    distance = (flat.height_at_first - steep.at(flat.first)) / (steep.slope - flat.slope)
    # Rounding error must not push a crossing that lies exactly on a level to the one below.
    return Construction(flat.first + math.floor(distance + 1e-9), (flat, steep))


def fit_line(curve: Curve, section: Section) -> Line:
    """The least-squares line through a section of the cumulative curve, ends included."""
    first, last = section
    size = last - first + 1
    if size < 2:
        raise PorosityError("Wrong sections: a line needs a section of two grey levels or more.")
    heights = curve.cumulative[first : last + 1]
    if len(heights) < size:
        # Past the brightest pixel, the cumulative curve stays level.
        heights = np.append(heights, np.full(size - len(heights), curve.cumulative[-1]))
    middle = (size - 1) / 2
    slope = float((np.arange(size) - middle) @ heights) / (size * (size**2 - 1) / 12)
    return Line(first, last, float(heights.sum()) / size - slope * middle, slope)


def _errors_of_prefixes(heights: np.ndarray) -> np.ndarray:
    """Squared error of the best line through the first 2, 3, ... points, from running sums."""
    # Sums of squares of values far from zero would cancel and lose the error.
    y = heights - heights[0]
    n = np.arange(1.0, len(y) + 1)
    sum_y = y.cumsum()
    covariance = ((n * y).cumsum() - sum_y * (n + 1) / 2)[1:]
    spread = ((y * y).cumsum() - sum_y * sum_y / n)[1:]
    return spread - covariance * covariance / (n * (n * n - 1) / 12)[1:]


def _flattest_section(curve: Curve, *, before: int) -> Section:
    first = max(curve.a, curve.dark_peak)
    size = min((curve.b - curve.a) // 4, before - first)
    if size < 2:
        raise PorosityError(
            "No threshold: the cumulative curve has no flat section below the hydrates' peak. "
            "Give the lower and upper sections yourself."
        )
    heights = curve.cumulative[first:before]
    start = first + int((heights[size - 1 :] - heights[: len(heights) - size + 1]).argmin())
    return start, start + size - 1
