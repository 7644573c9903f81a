"""From a survey to the greys of resin and hydrates, and the cut between them.

A height is a grey on the scale from resin (0) to hydrates (1), whose unit is the contrast. The
constants were chosen on known truth. docs/contrast.md says what each rule earns.
"""

import math
from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.sampling import quantile
from fiji_porosity.core.contrast.peaks import PhasePeak, hydrates_peak, phase_peaks, resin_peak
from fiji_porosity.core.contrast.resin import Resin, darkest_pores, find_resin
from fiji_porosity.core.contrast.survey import Survey
from fiji_porosity.errors import PorosityError

# A wall lies half-way between the greys on its two sides. Sharpening overshoots a little.
_CUT = 0.46
# The solid side lies half-way from the hydrates to the median solid, taken at this height at most.
_SOLIDS_WEIGHT, _BRIGHTEST_SOLIDS = 0.3, 1.5
# The pixels of walls and of hydrates are those within a band around their heights.
_WALL_HEIGHT, _BAND = 0.45, 0.15
# The gradient at walls over that in the hydrates. Mottling alone gives 0.8 to 1.2, and pores that
# are twice as wide as the blur up to 1.5.
_SOME_WALLS, _CLEAR_WALLS = 1.22, 1.6
# The darkest pores' distance from the hydrates, in widths of their peak. Mottling alone reaches
# 4.9, and such pores 6.4.
_SOME_DEPTH, _CLEAR_DEPTH = 5.5, 6.5
# Pores with their blurred walls, and the darker mottling, lie below this height.
_CLEARLY_DARK = 0.8
# Without pores, the darkest spots are the hydrates' own mottling, and only those are counted.
_CUT_WITHOUT_PORES = 0.0
# The smoothing's sigma in pixels: the least, that for noise as large as the contrast, and the most.
# With less, added noise raises the porosity of real pastes, and with more it lowers it.
_LEAST_SMOOTHING, _SMOOTHING_FOR_NOISE, _MOST_SMOOTHING = 0.4, 3.6, 3.0


@dataclass(frozen=True, eq=False)
class Levels:
    """The greys of a paste, and the cut between them.

    Attributes
    ----------
    hydrates, width
        The grey of the hydrates, and the standard deviation of their peak.
    smoothing
        The sigma in pixels that the noise calls for.
    wall_gradient
        The mean gradient at the walls of pores, in contrasts a pixel.
    dark_percent
        The share of the smoothed pixels that are clearly darker than the hydrates.
    shows_pores, is_resolved
        Whether anything stands out from the hydrates' own mottling, and whether it does so clearly.
    """

    resin: Resin
    hydrates: float
    width: float
    cut: float
    smoothing: float
    wall_gradient: float
    dark_percent: float
    shows_pores: bool
    is_resolved: bool
    has_resin_peak: bool
    peaks: tuple[PhasePeak, ...]

    @property
    def contrast(self) -> float:
        return self.hydrates - self.resin.grey

    def grey_at(self, height: float) -> float:
        return self.resin.grey + height * self.contrast


def find_levels(survey: Survey, *, resin: float | None = None, b: float | None = None) -> Levels:
    """The greys that are given are kept."""
    samples = survey.samples
    peaks, darkest = phase_peaks(samples), darkest_pores(survey)
    dark_end = darkest if resin is None else resin
    if b is None:
        peak = hydrates_peak(peaks, samples, dark_end)
    else:
        peak = min(peaks, key=lambda each: abs(each.grey - b))
    hydrates = peak.grey if b is None else b
    wide_pores = resin_peak(peaks, dark_end, hydrates)
    dark = find_resin(survey, wide_pores, darkest, hydrates) if resin is None else Resin(resin)
    contrast = hydrates - dark.grey
    if contrast <= 0:
        raise PorosityError(
            f"No threshold: nothing is darker than the hydrates (b = {hydrates:.6g}, resin = "
            f"{dark.grey:.6g}). Check b and resin on the plot."
        )

    heights = (samples.greys - dark.grey) / contrast
    at_walls, in_hydrates = (
        _mean(samples.gradients[np.abs(heights - height) < _BAND]) / contrast
        for height in (_WALL_HEIGHT, 1)
    )
    depth = (hydrates - darkest) / peak.width
    is_resolved = (
        wide_pores is not None or at_walls > _CLEAR_WALLS * in_hydrates or depth > _CLEAR_DEPTH
    )
    shows_pores = is_resolved or at_walls > _SOME_WALLS * in_hydrates or depth > _SOME_DEPTH
    cut = _cut(heights) if shows_pores or resin is not None else _CUT_WITHOUT_PORES
    smoothing = math.hypot(_LEAST_SMOOTHING, _SMOOTHING_FOR_NOISE * survey.noise / contrast)
    return Levels(
        resin=dark,
        hydrates=hydrates,
        width=peak.width,
        cut=dark.grey + cut * contrast,
        smoothing=round(min(smoothing, _MOST_SMOOTHING), 2),
        wall_gradient=at_walls,
        dark_percent=100 * _mean(heights < _CLEARLY_DARK),
        shows_pores=shows_pores,
        is_resolved=is_resolved,
        has_resin_peak=wide_pores is not None,
        peaks=tuple(peaks),
    )


def _cut(heights: np.ndarray) -> float:
    solids = heights[heights > _CUT]
    median = float(np.clip(quantile(solids, 0.5), 1, _BRIGHTEST_SOLIDS)) if solids.size else 1.0
    return _CUT + _SOLIDS_WEIGHT * (median - 1)


def _mean(values: np.ndarray) -> float:
    return float(values.mean()) if values.size else 0.0
