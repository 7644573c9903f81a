"""The grey of the resin, from its peak or from the floors of the darkest pores."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fiji_porosity.core.contrast.peaks import PhasePeak
from fiji_porosity.core.contrast.survey import Survey
from fiji_porosity.core.histograms.landmarks import NOTABLE_CLIPPING

# The level is that of the floors at this density, so that it does not drift with a field's size.
_PIXELS_PER_DARKEST_PORE = 200_000
# The very darkest floors may be dust, or holes that the resin did not fill.
_FIRST_TRUSTED_RANK = 4
_MOST_DUST, _CROWD, _DUST_GAP = 30, 3, 0.12
# As shares of the contrast.
_AT_CLIP, _LEAST_NOISE, _MOST_EXTRAPOLATED, _STILL_PORE = 0.01, 0.002, 0.3, 0.5
_LIFTED, _NOTABLY_HIDDEN = 0.06, 0.08
_NEAR_BLACK, _ON_THE_WALL = (0, 0.08), (0.12, 0.3)
# The histogram's height near black over that on the wall: from a cut tail to a floor.
_THINNING, _GATHERED = (0.5, 0.85), 1.5
_HEAP_TO_DEPTH, _SHEER = 3, 20
_LEAST_CLIPPED = 3e-4
# The darkest spots of a level floor lie so many standard deviations of the noise below it.
_NOISE_DIP, _USUAL_DIP, _DEEPEST_NOISE_DIP = 2.5, 3.5, 5


@dataclass(frozen=True)
class Resin:
    """`doubt` is how far off the grey may be. A clipped one is a guess from what is left."""

    grey: float
    doubt: float = 0.0
    is_clipped: bool = False


def darkest_floor(survey: Survey) -> float:
    return float(survey.floors[:_FIRST_TRUSTED_RANK][-1])


def without_dust(survey: Survey, hydrates: float) -> Survey:
    """Less a few floors that lie far below a crowd of others."""
    floors = survey.floors
    most = min(len(floors) // _CROWD, _MOST_DUST + survey.pixels // _PIXELS_PER_DARKEST_PORE)
    for count in range(most, _FIRST_TRUSTED_RANK - 1, -1):
        gap = floors[count] - floors[count - 1]
        if gap > max(
            _DUST_GAP * (hydrates - floors[count]), floors[_CROWD * count - 1] - floors[count]
        ):
            return replace(survey, floors=floors[count:])
    return survey


def find_resin(survey: Survey, pool: PhasePeak | None, hydrates: float) -> Resin:
    """`pool` is the peak that wide pores make, if any. Their darkest spots are only its noise."""
    contrast = hydrates - survey.darkest
    # Without noise, a level floor is no sign of clipping.
    can_clip = survey.black > _LEAST_CLIPPED and survey.noise > _LEAST_NOISE * contrast
    clip = survey.darkest + _AT_CLIP * contrast if can_clip else -math.inf
    # Mottling that denoising has left widens the peak, though it is no noise from pixel to pixel.
    spread = max(survey.smoothed_noise, 0.7 * pool.spread if pool else 0)
    reach = _DEEPEST_NOISE_DIP * spread + 0.03 * contrast
    if pool is None or abs(pool.grey - darkest_floor(survey)) > reach:
        # Smoothing lifts the floor of a narrow pore that was clipped.
        lift = max(0.0, _LIFTED * contrast - survey.noise)
        guesses = (_from_floors(survey, hydrates, level) for level in (clip, clip + lift))
        return min(guesses, key=lambda resin: resin.grey)
    if pool.grey > clip + 0.4 * survey.noise:
        # Wide pores may be lighter than the resin, where solids show through from below.
        return Resin(min(pool.grey, darkest_floor(survey) + _USUAL_DIP * spread), pool.width / 2)
    if _Foot.of(survey, hydrates).gathering > _GATHERED:
        return Resin(pool.grey, pool.width / 2)
    return Resin(pool.grey, _MOST_EXTRAPOLATED * contrast / 2, is_clipped=True)


def _from_floors(survey: Survey, hydrates: float, clip: float) -> Resin:
    """Floors rise about in a straight line with the logarithm of their rank.

    Where the wanted rank is clipped, or too low to trust in a small field, that line is followed
    down from the first ranks that can be read.
    """
    floors, noise = survey.floors, survey.smoothed_noise
    clipped = int(floors.searchsorted(clip))
    wanted = survey.pixels / _PIXELS_PER_DARKEST_PORE
    first = min(len(floors), max(round(wanted), _FIRST_TRUSTED_RANK, clipped))
    lowest = float(floors[first - 1])
    depth = max(0.0, hydrates - lowest)
    pores = floors[first - 1 : floors.searchsorted(lowest + _STILL_PORE * depth, "right")]
    near, far = pores[: 2 * first], pores[: 9 * first]
    rise = float(np.polyfit(np.log(first + np.arange(len(far))), far, 1)[0]) if len(far) > 3 else 0
    extrapolated = min(rise * math.log(first / max(wanted, 0.5)), _MOST_EXTRAPOLATED * depth)
    grey = float(near.mean()) - max(0.0, extrapolated)
    if clipped < _FIRST_TRUSTED_RANK:
        grey = max(grey, float(floors[0]) - rise)
    if rise > 0:
        # Floors that rise no faster than noise alone would make them are dips in a level floor.
        grey += _NOISE_DIP * noise * min(1.0, (0.35 * noise / rise) ** 2)
    if clipped >= _FIRST_TRUSTED_RANK + 2 * wanted:
        grey = min(grey, clip)
    doubt = rise / math.sqrt(first) + max(0.0, extrapolated) / 3
    hidden = survey.darkest - grey if clipped >= _FIRST_TRUSTED_RANK else 0.0
    is_clipped = hidden > _NOTABLY_HIDDEN * depth and survey.black > NOTABLE_CLIPPING
    if hidden > 0:
        foot = _Foot.of(survey, hydrates)
        credible = min(hidden, foot.deepest) * float(np.interp(foot.gathering, _THINNING, (1, 0)))
        grey, is_clipped = survey.darkest - credible, is_clipped and foot.gathering <= _GATHERED
    return Resin(grey, doubt, is_clipped)


@dataclass(frozen=True)
class _Foot:
    """The dark end of the histogram.

    Clipping cuts off a thinning tail, and heaps it on black. Resin that is itself about black
    gathers pixels just above black too. `deepest` is as far below black as the heap could reach.
    """

    gathering: float
    deepest: float

    @classmethod
    def of(cls, survey: Survey, hydrates: float) -> "_Foot":
        contrast = hydrates - survey.darkest
        heights = (survey.unsmoothed.astype(np.float64) - survey.darkest) / contrast
        near, far = (
            float(np.mean((heights > low) & (heights <= high))) / (high - low)
            for low, high in (_NEAR_BLACK, _ON_THE_WALL)
        )
        if _SHEER * far <= survey.black:  # with no blur there are no walls to judge by
            return cls(math.inf, 0.0)
        return cls(near / far, _HEAP_TO_DEPTH * survey.black / ((near + 2 * far) / 3) * contrast)
