"""From a survey to a cut between the greys of resin and hydrates."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.smoothing import sigma_that_leaves
from fiji_porosity.core.contrast.peaks import PhasePeak, hydrates_peak, phase_peaks, resin_peak
from fiji_porosity.core.contrast.resin import Resin, darkest_floor, find_resin, without_dust
from fiji_porosity.core.contrast.survey import Survey
from fiji_porosity.errors import PorosityError

# Cuts are shares of the way from resin to hydrates. A blurred wall lies at a half, but scattered
# pores are small and never get as dark as resin.
_SCATTERED_CUTS = (0.593, 0.575)
CUT_DOUBT = 0.05
# Over these porosities pores come to touch each other and the clinker, and the walls set the cut.
CROWDED = (0.11, 0.19)
_CROWDED_CUTS = (0.44, 0.7)
# Blur hides part of what lies beside a narrow pore, so its walls' lean weighs more.
_LEAN_WEIGHTS = (1.05, 0.5)
# From narrow pores to wide ones, this share of their pixels gets as dark as the floor.
_FLOOR, _WIDE_FOR_CUT, _WIDE_FOR_LEAN = 0.15, (0.1, 0.55), (0.3, 0.7)
_WALL, _WALL_WIDTH = 0.55, 0.15
_CUT_WITHOUT_PORES, _HIGH_WHEN_UNRESOLVED = 0.1, 0.9
# Each pair runs from what mottled hydrates show by themselves to what only pores show: the slope
# of the walls over that in the hydrates, and the resin's depth in the hydrates' own spread.
_STEEPNESS, _DEPTH = (1.12, 1.3), (5.7, 7.0)
_RESOLVED_STEEPNESS = 1.65
# The cut lies so many standard deviations of the remaining noise below the hydrates.
NOISE_MARGIN = 4.5
MOST_SMOOTHING = 3.0


@dataclass(frozen=True, eq=False)
class Levels:
    """The greys of a paste, and the cut between them.

    Attributes
    ----------
    cut, low, high
        The threshold, and how far down and up it could as well lie.
    shows_pores, is_resolved
        Whether anything is darker than the hydrates' own mottling, and whether it has clear walls.
    """

    resin: Resin
    hydrates: float
    cut: float
    low: float
    high: float
    smoothing: float
    shows_pores: bool
    is_resolved: bool
    has_resin_peak: bool
    peaks: tuple[PhasePeak, ...]
    survey: Survey


def find_levels(survey: Survey, *, resin: float | None = None, b: float | None = None) -> Levels:
    """The greys that are given are kept."""
    peaks = phase_peaks(survey)
    clean = without_dust(survey, float(np.median(survey.greys[::8])))
    if clean is not survey:
        # If no clear pores are left, those few were the pores.
        with suppress(PorosityError):
            if (levels := _levels(clean, peaks, resin, b)).shows_pores and levels.is_resolved:
                return levels
    return _levels(survey, peaks, resin, b)


def _levels(survey: Survey, peaks: list[PhasePeak], resin: float | None, b: float | None) -> Levels:
    floor = darkest_floor(survey) if resin is None else resin
    if b is None:
        own = hydrates_peak(peaks, survey, floor)
        hydrates = own.grey
    else:
        own, hydrates = min(peaks, key=lambda peak: abs(peak.grey - b)), b
    pool = resin_peak(peaks, floor, hydrates)
    dark = find_resin(survey, pool, hydrates) if resin is None else Resin(resin)
    contrast = hydrates - dark.grey
    if contrast <= 0:
        raise PorosityError(
            f"No threshold: nothing is darker than the hydrates (b = {hydrates:.6g}, resin = "
            f"{dark.grey:.6g}). Check b and resin on the plot."
        )

    places = (survey.greys - dark.grey) / contrast
    steepness = _steepness(survey, places)
    depth = (hydrates - darkest_floor(survey)) / own.width
    evidence = max(_ramp(steepness, _STEEPNESS), _ramp(depth, _DEPTH), pool is not None)
    is_resolved = pool is not None or steepness > _RESOLVED_STEEPNESS or depth > _DEPTH[1]
    # A nearly fixed cut follows differences best. Among crowded pores it would be points out.
    pores = np.count_nonzero(places < _WALL)
    floor_share = np.count_nonzero(places < _FLOOR) / (pores + 1)
    scattered = float(np.interp(floor_share, _WIDE_FOR_CUT, _SCATTERED_CUTS))
    lean = np.interp(floor_share, _WIDE_FOR_LEAN, _LEAN_WEIGHTS) * _lean(survey, places) / contrast
    by_walls = float(np.clip(0.5 + lean, *_CROWDED_CUTS))
    cut = scattered + _ramp(pores / len(places), CROWDED) * (by_walls - scattered)
    if resin is None:
        # Without pores, the darkest spots are the hydrates' own mottling, and show no resin.
        cut = _CUT_WITHOUT_PORES + evidence * (cut - _CUT_WITHOUT_PORES)
    doubt = math.hypot(CUT_DOUBT, (1 - cut) * dark.doubt / contrast)
    low = min(cut - doubt, by_walls - CUT_DOUBT / 2)
    high = cut + doubt if is_resolved else _HIGH_WHEN_UNRESOLVED
    noise = survey.effective_noise
    allowed = (1 - cut) * contrast / (NOISE_MARGIN * noise) if noise else 1.0
    return Levels(
        resin=dark,
        hydrates=hydrates,
        cut=dark.grey + cut * contrast,
        low=dark.grey + low * contrast,
        high=dark.grey + high * contrast,
        smoothing=sigma_that_leaves(allowed, MOST_SMOOTHING),
        shows_pores=evidence >= 0.5,
        is_resolved=is_resolved,
        has_resin_peak=pool is not None,
        peaks=tuple(peaks),
        survey=survey,
    )


def _ramp(value: float, ends: tuple[float, float]) -> float:
    return float(np.interp(value, ends, (0, 1)))


def _lean(survey: Survey, places: np.ndarray) -> float:
    """A wall lies half-way between what is on its two sides, be that hydrates or clinker."""
    # The slope turns an area of wall pixels into a length of wall.
    wall = np.flatnonzero(np.abs(places - _WALL) < _WALL_WIDTH)
    weights = (1 - ((places[wall] - _WALL) / _WALL_WIDTH) ** 2) * survey.slopes[wall]
    return float(np.average(survey.leans[wall], weights=weights)) if weights.any() else 0.0


def _steepness(survey: Survey, places: np.ndarray) -> float:
    """The typical slope at the grey of walls, over that at the grey of the hydrates."""
    at_walls, in_hydrates = (
        survey.slopes[np.abs(places - place) < _WALL_WIDTH] for place in (_WALL, 1)
    )
    if not at_walls.size or not in_hydrates.size:
        return 0.0
    # Noise adds the same to the squared slope at every grey, and would hide the walls.
    of_noise = 0.4 * survey.smoothed_noise**2
    wall, hydrate = (float(np.median(each)) ** 2 - of_noise for each in (at_walls, in_hydrates))
    hydrate = max(hydrate, of_noise / 2)
    return math.sqrt(max(0.0, wall) / hydrate) if hydrate else math.inf
