"""The fields of one sample hold the same clinker, so they settle together which phase it is."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median_high
from typing import TypeVar

from fiji_porosity.core.arrays.sampling import evenly_spaced
from fiji_porosity.core.clinker.bright_phases import ONE_FAMILY, BrightPhase
from fiji_porosity.core.clinker.grains import Cut

_Field = TypeVar("_Field")
# Those who vote are measured twice, and more would hardly change a median.
_MOST_VOTERS = 9
# Two fields were imaged alike if their matrices differ by less than this share of the step up to
# clinker. Fields of one simulated paste differ by 0.1 at most.
_ALIKE = 0.2


@dataclass(frozen=True)
class Vote:
    """The phase that a field took for clinker, or that most fields of a sample took.

    Attributes
    ----------
    is_sure
        Whether no other choice would have given a very different share.
    is_binding
        Whether all the fields are to use this very `cut`.
    """

    phase: BrightPhase
    cut: Cut
    is_sure: bool
    is_binding: bool = False


def voters(fields: Sequence[_Field]) -> list[_Field]:
    count = min(len(fields), _MOST_VOTERS)
    return [fields[at] for at in evenly_spaced(len(fields), count)] if count else []


def agreed(votes: Iterable[Vote | None], *, is_binding: bool) -> Vote | None:
    """The median vote, of the sure ones if there are any. A tie goes to the brighter phase."""
    cast = [vote for vote in votes if vote]
    cast = [vote for vote in cast if vote.is_sure] or cast
    if not cast:
        return None
    middle = median_high(vote.phase.height for vote in cast)
    return replace(next(v for v in cast if v.phase.height == middle), is_binding=is_binding)


def matching(
    phases: Sequence[BrightPhase], own: BrightPhase | None, sample: BrightPhase
) -> BrightPhase | None:
    """The field's phase that is the sample's clinker, by its grey or else by its height.

    Greys are the surer, but fields may have been taken at another brightness or contrast.
    """
    step = sample.grey - sample.matrix

    def by_grey(phase: BrightPhase) -> float:
        is_alike = abs(phase.matrix - sample.matrix) < _ALIKE * step
        return _likeness(phase.grey - sample.matrix, step) if is_alike else 0.0

    def by_height(phase: BrightPhase) -> float:
        return _likeness(phase.height, sample.height)

    for likeness in (by_grey, by_height):
        best = max(phases, key=likeness, default=None)
        for phase in (own, best):
            if phase and likeness(phase) > ONE_FAMILY:
                return phase
    return None


def _likeness(one: float, other: float) -> float:
    return min(one, other) / max(one, other)
