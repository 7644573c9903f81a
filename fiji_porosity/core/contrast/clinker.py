"""Which peak is the clinker's, and which pixels are clinker."""

from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.contrast.levels import Levels
from fiji_porosity.core.contrast.peaks import PhasePeak
from fiji_porosity.core.contrast.smoothing import smoothed_rows
from fiji_porosity.warnings import phases as warn

# Heights above the hydrates, as shares of the step from resin to hydrates. Backscatter puts
# portlandite at 0.25 to 0.45, slag and calcite about there too, and clinker at 0.65 or more.
_CLINKER_FROM, _RIVAL_FROM, _USUAL_CLINKER = 0.55, 0.42, 0.8
# As shares of the step from hydrates to clinker.
_ONE_FAMILY, _EDGE, CORE = 0.3, 0.5, 0.74
_SIZEABLE, _LEAST_FLAT_SHARE = 0.25, 0.005
_SATURATED = 0.01
_SIGMA = 0.7
# A grain's edge lies within so many pixels of its core.
_RIM = 1


@dataclass(frozen=True)
class ClinkerCut:
    """A grain is what is brighter than `threshold`, with its rim down to `edge`."""

    grey: float | None
    threshold: float
    edge: float
    warnings: tuple[str, ...] = ()


def find_clinker_cut(levels: Levels, given: float | None) -> ClinkerCut:
    if given is not None:
        return ClinkerCut(None, given, given)
    survey, b = levels.survey, levels.hydrates
    contrast = b - levels.resin.grey
    peaks = [peak for peak in levels.peaks if peak.flat_share >= _LEAST_FLAT_SHARE]
    is_saturated = survey.white > _SATURATED
    bright = [peak for peak in peaks if peak.grey > b + _CLINKER_FROM * contrast]
    warnings: list[str] = []
    main = _brightest_sizeable(bright)
    if is_saturated and (main is None or main.grey > survey.brightest - 2 * main.width):
        grey = survey.brightest
        warnings.append(warn.CLINKER_SATURATED(percent=100 * survey.white))
    elif main is None:
        grey = b + _USUAL_CLINKER * contrast
        warnings.append(warn.NO_CLINKER_PEAK(grey=f"{grey:.4g}"))
    else:
        near = _ONE_FAMILY * (main.grey - b)
        family = [peak for peak in bright if abs(peak.grey - main.grey) < near]
        shares = [peak.flat_share for peak in family]
        grey = float(np.average([peak.grey for peak in family], weights=shares))
        rivals = [
            f"{peak.grey:.4g}"
            for peak in peaks
            if b + max(_RIVAL_FROM * contrast, _EDGE * (grey - b)) < peak.grey < main.grey - near
            and peak.flat_share > _SIZEABLE * sum(shares)
        ]
        if rivals:
            warnings.append(warn.CLINKER_RIVALS(grey=f"{grey:.4g}", rivals=" and ".join(rivals)))
    found = None if main is None else grey
    return ClinkerCut(found, b + CORE * (grey - b), b + _EDGE * (grey - b), tuple(warnings))


def _brightest_sizeable(peaks: list[PhasePeak]) -> PhasePeak | None:
    """Ferrite and metal are brighter still, but scarce."""
    least = _SIZEABLE * max((peak.flat_share for peak in peaks), default=0)
    return next((peak for peak in reversed(peaks) if peak.flat_share >= least), None)


def clinker_pixels(
    pixels: np.ndarray, included: PackedMask | None, pores: np.ndarray, cut: ClinkerCut
) -> PackedMask:
    """One threshold would either take portlandite, or shave the blurred edge off each grain."""
    from scipy import ndimage

    height, width = pixels.shape
    square, margin = np.ones((3, 3), bool), 4 + _RIM
    bits = np.empty((height, -(-width // 8)), np.uint8)
    for rows in row_blocks(height, width, 2**22):
        window = slice(max(0, rows.start - margin), min(height, rows.stop + margin))
        smooth = smoothed_rows(pixels, included, window, _SIGMA)
        core = smooth > cut.threshold
        # The bright rim of a pore is a thin line along it.
        is_thick = ndimage.binary_opening(core, square)
        core &= is_thick | ~ndimage.binary_dilation(pores[window], square, 3)
        grains = ndimage.binary_dilation(core, square, _RIM) & (smooth > cut.edge) & ~pores[window]
        bits[rows] = np.packbits(grains[rows.start - window.start :][: rows.stop - rows.start], 1)
    return PackedMask(bits, width)
