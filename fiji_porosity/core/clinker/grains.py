"""Which peak is the clinker's, and which pixels are clinker."""

from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.blocks import with_overlap
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import dilated, eroded
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.arrays.smoothing import sigma_that_leaves, smoothed_rows
from fiji_porosity.core.contrast.levels import Levels
from fiji_porosity.core.contrast.peaks import PhasePeak, flatness
from fiji_porosity.warnings import phases as warn

# Heights above the hydrates, as shares of the step from resin to hydrates. Backscatter puts
# portlandite at 0.25 to 0.45, slag and calcite about there too, and clinker at 0.65 or more.
_CLINKER_FROM, _RIVAL_FROM, _USUAL_CLINKER = 0.55, 0.42, 0.8
# As shares of the step from hydrates to clinker.
_ONE_FAMILY, _EDGE, _HIGHEST_CUT, _PORTLANDITE = 0.3, 0.5, 0.74, 0.45
_ABOVE_A_PEAK, _CLEARANCE = 0.2, 0.05
# The flat pixels of other phases that may lie above the cut, as a share of the clinker's.
_TOLERATED = 0.1
_SIZEABLE, _LEAST_FLAT_SHARE = 0.25, 0.005
_SATURATED = 0.01
_NOISE_MARGIN, _MOST_SMOOTHING = 4.0, 1.5
# An unsharp mask gives a grain back the corners that blur took, and its edge beside a pore.
_UNSHARP_SIGMA, _UNSHARP_AMOUNT = 1.5, 2.0
# Pores have bright rims if this share of the pixels along them is bright. Else it is under 0.13.
_RIMMED, _RIM_HEIGHT, _RIM_WIDTH = 0.2, 0.3, 3


@dataclass(frozen=True)
class ClinkerCut:
    """A grain is what is brighter than `threshold`, and the pixels beside it above `edge`.

    `grey` is the clinker's peak, if one was taken, and `rim` the grey of a pore's bright rim.
    """

    grey: float | None
    threshold: float
    edge: float | None
    rim: float
    smoothing: float
    warnings: tuple[str, ...] = ()


def find_clinker_cut(levels: Levels, given: float | None) -> ClinkerCut:
    b = levels.hydrates
    if given is not None:
        step = (given - b) / _EDGE
        return ClinkerCut(None, given, None, b + _RIM_HEIGHT * step, _smoothing(levels, step / 4))
    grey, is_peak, warnings = _clinker_grey(levels)
    step, cut = grey - b, _cut_above_other_phases(levels, grey)
    return ClinkerCut(
        grey if is_peak else None,
        b + cut * step,
        b + _EDGE * step,
        b + _RIM_HEIGHT * step,
        _smoothing(levels, max(0.25, cut - _PORTLANDITE) * step),
        warnings,
    )


def _smoothing(levels: Levels, margin: float) -> float:
    noise = _NOISE_MARGIN * levels.survey.effective_noise
    return sigma_that_leaves(margin / noise if noise else 1.0, _MOST_SMOOTHING)


def _clinker_grey(levels: Levels) -> tuple[float, bool, tuple[str, ...]]:
    """The grey, whether it is that of a peak, and any doubt."""
    survey, b = levels.survey, levels.hydrates
    contrast = b - levels.resin.grey
    peaks = [peak for peak in levels.peaks if peak.flat_share >= _LEAST_FLAT_SHARE]
    bright = [peak for peak in peaks if peak.grey > b + _CLINKER_FROM * contrast]
    # Without resolved pores the step from resin is unknown, and portlandite may pass that test.
    main = _brightest_sizeable(bright, _SIZEABLE if levels.is_resolved else 0)
    if survey.white > _SATURATED and (not main or main.grey > survey.brightest - 2 * main.width):
        return survey.brightest, False, (warn.CLINKER_SATURATED(percent=100 * survey.white),)
    if main is None:
        grey = b + _USUAL_CLINKER * contrast
        return grey, False, (warn.NO_CLINKER_PEAK(grey=f"{grey:.4g}"),)
    near = _ONE_FAMILY * (main.grey - b)
    family = [peak for peak in bright if abs(peak.grey - main.grey) < near]
    shares = [peak.flat_share for peak in family]
    grey = float(np.average([peak.grey for peak in family], weights=shares))
    rivals = " and ".join(
        f"{peak.grey:.4g}"
        for peak in peaks
        if b + max(_RIVAL_FROM * contrast, _EDGE * (grey - b)) < peak.grey < main.grey - near
        and peak.flat_share > _SIZEABLE * sum(shares)
    )
    return grey, True, (warn.CLINKER_RIVALS(grey=f"{grey:.4g}", rivals=rivals),) if rivals else ()


def _brightest_sizeable(peaks: list[PhasePeak], share: float) -> PhasePeak | None:
    """Ferrite and metal are brighter still, but scarce."""
    least = share * max((peak.flat_share for peak in peaks), default=0)
    return next((peak for peak in reversed(peaks) if peak.flat_share >= least), None)


def _cut_above_other_phases(levels: Levels, grey: float) -> float:
    """Half-way keeps the smallest grains. It rises only as far as portlandite or filler needs."""
    b, step = levels.hydrates, grey - levels.hydrates
    places, weights = (levels.survey.greys - b) / step, flatness(levels.survey)
    tops = ((peak.grey - b) / step for peak in levels.peaks)
    clear = [top + _ABOVE_A_PEAK for top in tops if top < 1 - _ONE_FAMILY]
    is_clinker = places > _HIGHEST_CUT
    tolerated = _TOLERATED * weights[is_clinker].sum()
    for cut in np.arange(max(_EDGE, *clear, 0), _HIGHEST_CUT, 0.01).tolist():
        if weights[(places > cut - _CLEARANCE) & ~is_clinker].sum() < tolerated:
            return cut
    return _HIGHEST_CUT


def clinker_pixels(image: MaskedImage, pores: np.ndarray, cut: ClinkerCut) -> PackedMask:
    """One threshold would either take portlandite, or shave the blurred edge off each grain."""

    def block(rows: slice) -> np.ndarray:
        window, own = with_overlap(rows, 2 * _RIM_WIDTH, image.shape[0])
        smooth = smoothed_rows(image, cut.smoothing, window)
        grains = _without_rims(smooth > cut.threshold, pores[window], smooth > cut.rim)
        if cut.edge is not None:
            wide = smoothed_rows(image, np.hypot(cut.smoothing, _UNSHARP_SIGMA), window)
            sharp = smooth + _UNSHARP_AMOUNT * (smooth - wide)
            grains = dilated(grains, 1.5) & (sharp > cut.edge)
        return (grains & ~pores[window])[own]

    return PackedMask.from_blocks(image.shape, block, 2**22)


def _without_rims(cores: np.ndarray, pores: np.ndarray, is_bright: np.ndarray) -> np.ndarray:
    """A rim is a thin line along a pore. Where pores have none, such a line is a small grain."""
    thick = dilated(eroded(cores, 1.5), 1.5)
    along_pores = dilated(pores, 2.9) & ~pores & ~dilated(thick, 2.9)
    if np.count_nonzero(along_pores & is_bright) <= _RIMMED * np.count_nonzero(along_pores):
        return cores
    # Where two rims meet they are thick too, but a grain reaches beyond them.
    return cores & dilated(cores & ~dilated(pores, 1.4 * _RIM_WIDTH), 1.4 * _RIM_WIDTH)
