"""Which of the bright phases are clinker. Order decides first, then neighbours and shape.

The numbers part clinker from portlandite, slag and limestone in simulated pastes like those of
`benchmarks/beam/clinker_scenes.py`, and in the six real fields of the validation.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from fiji_porosity.core.clinker.bright_phases import BrightPhase

# Ferrite has at least the first share of its edge on the silicates, and as a rule the second.
_TOUCHING, _EMBEDDED = 0.1, 0.22
# Silicates have this share of ferrite's height, or at least the second. Portlandite has about 0.6
# of alite's.
_SILICATES, _DIM_SILICATES = 0.65, 0.55
# The ferrite of an ordinary clinker covers less than this, as a share of the silicates.
_USUAL_FERRITE = 1 / 3
# Under this share of them, its grains are too small to show what they touch.
_TRACE = 1 / 8
# In percent of the paste. Under the first, a phase is probably relics of ferrite, or metal. Under
# the second, it may be.
_SCARCE, _FEW = 0.5, 2.5
# The heights of portlandite: at least the first, mostly under the second, and hardly ever over
# the third.
_PORTLANDITE, _HIGH, _VERY_HIGH = 0.27, 0.41, 0.58
# Clinker in a rim of inner product seldom meets a pore. Portlandite grows in them.
_RIMMED, _AMONG_PORES = 0.45, 0.85
# The solidity of crushed grains is mostly above the first. Real portlandite is below the second.
_COMPACT, _RAGGED = 0.82, 0.7


@dataclass(frozen=True)
class Choice:
    """The dimmest phase that is clinker, and any others that could as well be. None is no phase."""

    phase: BrightPhase | None
    rivals: tuple[BrightPhase | None, ...] = ()


def choose(phases: Sequence[BrightPhase]) -> Choice:
    """Start at the brightest, and go down while the next is the main mineral of the clinker."""
    if not phases:
        return Choice(None)
    at, holds_ferrite = len(phases) - 1, False
    rivals: list[BrightPhase | None] = []
    apart: BrightPhase | None = None
    while at:
        taken, (dimmer, phase) = phases[at:], phases[at - 1 : at + 1]
        share = _share(taken)
        is_within, is_minor = _lies_within(phase, dimmer), share < _USUAL_FERRITE * dimmer.share
        if is_within and (is_minor or (dimmer.on_pores < _RIMMED and share < 2 * dimmer.share)):
            is_clear = _is_clearly_ferrite(phase, dimmer) or _is_trace_in(taken, dimmer)
            rivals += [] if is_minor and is_clear else [phase]
        elif not (_is_particle(taken) or _is_trace_in(taken, dimmer)):
            is_rival = is_within or (share < _FEW and _looks_like_clinker(dimmer))
            if is_rival and dimmer.share > share:
                rivals.append(dimmer)
            break
        holds_ferrite = phase.on_dimmer > _EMBEDDED
        apart = apart if holds_ferrite or phase.is_in_one_place else phase
        at -= 1
    chosen = phases[at]
    is_common = chosen.share > _FEW and not holds_ferrite
    if _is_particle(phases[at:]) or (is_common and _looks_like_portlandite(chosen)):
        return Choice(None, (chosen,))
    is_plain = holds_ferrite or chosen.on_pores < _RIMMED or chosen.height > _VERY_HIGH
    is_over_portlandite = any(each.height > _PORTLANDITE for each in phases[:at])
    is_likely = chosen.height > _HIGH and (chosen.solidity > _COMPACT or is_over_portlandite)
    if not is_plain and (apart or not is_likely):
        rivals.append(apart)
    return Choice(chosen, tuple(rivals))


def _lies_within(phase: BrightPhase, dimmer: BrightPhase) -> bool:
    """As ferrite lies between the silicates of one grain."""
    has_a_sign = phase.on_dimmer > _EMBEDDED or _looks_like_clinker(dimmer)
    least = _DIM_SILICATES if has_a_sign else _SILICATES
    is_near = _ratio(dimmer, phase) > least
    return is_near and phase.on_dimmer > _TOUCHING and not _looks_like_portlandite(dimmer)


def _is_clearly_ferrite(phase: BrightPhase, dimmer: BrightPhase) -> bool:
    has_a_sign = phase.on_dimmer > _EMBEDDED or dimmer.solidity > _RAGGED
    return _looks_like_clinker(dimmer) or (has_a_sign and _ratio(dimmer, phase) > _SILICATES)


def _looks_like_clinker(phase: BrightPhase) -> bool:
    least_solidity = _RAGGED if phase.on_pores < _RIMMED else _COMPACT
    return phase.height > _HIGH and phase.solidity > least_solidity


def _looks_like_portlandite(phase: BrightPhase) -> bool:
    return phase.height < _HIGH and phase.on_pores > _AMONG_PORES and phase.solidity < _COMPACT


def _is_trace_in(taken: Sequence[BrightPhase], dimmer: BrightPhase) -> bool:
    """Whether they are too few to be all the clinker, beside a phase that may well be it."""
    is_grains = dimmer.solidity > _RAGGED or dimmer.height > _VERY_HIGH
    if not is_grains or _looks_like_portlandite(dimmer):
        return False
    phase, amount = taken[0], sum(each.scattered for each in taken)
    ratio = _ratio(dimmer, phase)
    has_the_rims = phase.on_pores < _RIMMED and dimmer.on_pores > _AMONG_PORES
    if ratio > _SILICATES and not has_the_rims and amount < _TRACE * dimmer.share:
        return True
    if phase.is_in_one_place or dimmer.height > _VERY_HIGH:
        return amount < _SCARCE
    # A few grains of some size are likelier to be the clinker, unless one of them is nearly all.
    # Where the other phase looks like clinker, they must be scattered too.
    is_likelier = ratio > _DIM_SILICATES and (
        _looks_like_clinker(dimmer) or 4 * amount < phase.share
    )
    return (amount if is_likelier else _share(taken)) < _SCARCE


def _share(taken: Sequence[BrightPhase]) -> float:
    return taken[0].share + sum(each.share for each in taken[1:] if not each.is_in_one_place)


def _is_particle(phases: Sequence[BrightPhase]) -> bool:
    """All in one place, and with no rim of inner product."""
    is_one = all(phase.is_in_one_place for phase in phases)
    return is_one and phases[0].on_pores >= _RIMMED and sum(each.share for each in phases) < _FEW


def _ratio(dimmer: BrightPhase, brighter: BrightPhase) -> float:
    return (dimmer.grey - dimmer.matrix) / (brighter.grey - dimmer.matrix)
