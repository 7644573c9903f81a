"""The grey of the resin, from its peak or from the minima of the darkest pores.

The constants were chosen on known truth. docs/contrast.md says what each rule earns.
"""

from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.sampling import quantile
from fiji_porosity.core.contrast.peaks import LEAST_SHARE, PhasePeak
from fiji_porosity.core.contrast.survey import Survey
from fiji_porosity.core.histograms.landmarks import NOTABLE_CLIPPING

_DARKEST_QUANTILE = 0.05
# A peak with this share of the pixels alone gives the grey.
_SURE_SHARE = 0.02
# Dust lies below the median of the minima by over this share of its distance from the median grey.
_DUST_DEPTH = 0.8
# Noise lowers a smoothed minimum by so many of its standard deviations.
_NOISE_DIP = 0.6
# The others are shares of the contrast.
# Pores that brighten faster than this within two pixels are too narrow to get as dark as resin.
_WIDE_RISE = 0.16
# What counts as near black, the furthest that the resin is put below it, and when that is said.
_NEAR_BLACK, _MOST_HIDDEN, _NOTABLY_HIDDEN = 0.08, 0.3, 0.05
# Clipping cuts off a tail. Where pixels crowd this many times as much near black as at these
# heights, the resin is itself about black.
_CROWDED, _ON_THE_WALL = 1.6, (0.2, 0.4)
# Unless over this share of the pores reach black, the quantile stands.
_FEW_CLIPPED = 2 * _DARKEST_QUANTILE


@dataclass(frozen=True)
class Resin:
    """`clipped_percent` is the share of black pixels, where they make the grey a guess."""

    grey: float
    clipped_percent: float = 0.0


def darkest_pores(survey: Survey) -> float:
    """A quantile of the pores' minima, so that it does not depend on the size of the field."""
    minima, _, weights = survey.cores
    usual = _weighted_quantile(minima, weights, 0.5)
    depth = max(0.0, quantile(survey.samples.greys[::4], 0.5) - usual)
    kept = minima >= usual - _DUST_DEPTH * depth
    lowest = _weighted_quantile(minima[kept], weights[kept], _DARKEST_QUANTILE)
    return lowest + _NOISE_DIP * survey.noise


def find_resin(survey: Survey, peak: PhasePeak | None, darkest: float, hydrates: float) -> Resin:
    """`peak` is the one that wide pores make, if any, and `darkest` is from `darkest_pores`."""
    # A small peak counts in part, so that the grey does not jump between two fields of one paste.
    weight = float(np.interp(peak.least_share, (LEAST_SHARE, _SURE_SHARE), (0, 1))) if peak else 0
    seen = darkest + weight * (peak.grey - darkest) if peak else darkest
    contrast = hydrates - seen
    if contrast <= 0:
        return Resin(seen)
    rise = _weighted_quantile(survey.cores.rises, survey.cores.weights, 0.5)
    blurred = (1 - weight) * max(0.0, rise - _WIDE_RISE * contrast)
    hidden, black_share = _hidden_below_black(survey, contrast)
    is_guess = hidden > _NOTABLY_HIDDEN * contrast and black_share > NOTABLE_CLIPPING
    return Resin(seen - blurred - hidden, 100 * black_share if is_guess else 0.0)


def _hidden_below_black(survey: Survey, contrast: float) -> tuple[float, float]:
    """How far the resin may lie below the darkest value, and the share of pixels that have it."""
    recorded, (minima, _, weights) = survey.samples.recorded, survey.cores
    black = recorded.min().item()
    near = black + _NEAR_BLACK * contrast
    clipped_pores = float(weights[minima <= near].sum() / weights.sum())

    def density_between(low: float, high: float) -> float:
        within = (recorded > black + low * contrast) & (recorded <= black + high * contrast)
        return np.count_nonzero(within) / ((high - low) * contrast)

    density, at_black = density_between(0, _NEAR_BLACK), np.count_nonzero(recorded == black)
    if clipped_pores <= _FEW_CLIPPED or not 0 < density < _CROWDED * density_between(*_ON_THE_WALL):
        return 0.0, 0.0
    # Had the histogram gone on at its height just above black, these pixels would reach so far.
    reach = float(np.clip(at_black / density - survey.noise, 0, _MOST_HIDDEN * contrast))
    return reach * (1 - _FEW_CLIPPED / clipped_pores), at_black / len(recorded)


def _weighted_quantile(values: np.ndarray, weights: np.ndarray, share: float) -> float:
    order = values.argsort()
    counted = weights[order].cumsum()
    return float(np.interp(share * counted[-1], counted - weights[order] / 2, values[order]))
