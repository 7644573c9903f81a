"""The cumulative curve in bin numbers, and the lines that a rule draws on it."""

from dataclasses import dataclass

import numpy as np

Section = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Curve:
    """A histogram with its landmarks, in bin numbers.

    `half_width` and `dark_peak` (its bin, or 0 without one) guide the overflow rule, and
    `lower` and `upper` are sections chosen by the user.
    """

    counts: np.ndarray
    cumulative: np.ndarray
    a: int
    b: int
    half_width: int = 0
    dark_peak: int = 0
    lower: Section | None = None
    upper: Section | None = None


@dataclass(frozen=True)
class Line:
    """A straight line along the cumulative curve, made for the bins `first` to `last`."""

    first: int
    last: int
    height_at_first: float
    slope: float

    def at(self, position: float) -> float:
        return self.height_at_first + self.slope * (position - self.first)


@dataclass(frozen=True, eq=False)
class Construction:
    """The bin that a rule found, and how: its lines, and any score from `first_scored` on."""

    bin: int
    lines: tuple[Line, ...] = ()
    scores: np.ndarray | None = None
    first_scored: int = 0
