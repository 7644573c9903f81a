"""The contrast method on one area: its levels, and the sharpened pixels below the cut."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.contrast.levels import Levels, find_levels
from fiji_porosity.core.contrast.peaks import MOST_RESIN
from fiji_porosity.core.contrast.sharpening import pores_of, sharpened
from fiji_porosity.core.contrast.survey import survey_field
from fiji_porosity.core.contrast.uncertainty import cut_range, has_faint_pores
from fiji_porosity.core.fit import Fit
from fiji_porosity.core.histograms import diagnosis
from fiji_porosity.core.histograms.diagnosis import grey_text
from fiji_porosity.core.histograms.histogram import Histogram, histogram_of, parted_at
from fiji_porosity.core.histograms.landmarks import START_SHARE
from fiji_porosity.core.histograms.tally import tally
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.warnings import thresholds as warn

# A darker peak with this share of the flat pixels, two widths clear of b, may be the hydrates.
_RIVAL_FLAT_SHARE = 0.08


def contrast_fit(
    area: Area, inkless: MaskedImage, recorded: Histogram, options: Options, shared: Levels | None
) -> Fit:
    """`recorded` counts the unfiltered pixels, and `shared` are the levels of a whole sample."""
    specimen = recorded.without_ink()
    diagnosis.refuse_a_mask(specimen)
    diagnosis.refuse_far_values(recorded, options.greys, eight_bit=area.image.dtype == np.uint8)
    survey = survey_field(inkless)
    own = find_levels(survey, resin=area.known_resin(options.resin), b=options.b)
    levels = shared or own

    image = sharpened(area.image, levels)
    threshold = _in_type(levels.cut, image.dtype)
    histogram, position = parted_at(histogram_of(tally(image)), threshold, image)
    pores = pores_of(image, threshold)
    start = specimen.levels[specimen.bin_at(START_SHARE)].item()
    fit = Fit.at(
        histogram,
        position,
        threshold,
        a=min(start, threshold) if options.a is None else options.a,
        b=round_grey(own.hydrates, specimen) if options.b is None else options.b,
        warnings=(),
        resin=levels.resin.grey,
        threshold_range=cut_range(levels, area.image, pores),
        smoothing=levels.smoothing,
        has_dark_peak=own.has_resin_peak,
        pores=pores,
    )
    warnings = *_warnings(levels, own, fit, specimen), *diagnosis.recording_warnings(specimen)
    return replace(fit, warnings=warnings)


def round_grey(grey: float, histogram: Histogram) -> float:
    """No more digits than the bins resolve."""
    decimals = max(0, int(np.ceil(-np.log10(histogram.step))))
    return round(grey) if histogram.levels.dtype.kind == "i" else round(grey, decimals + 1)


def _in_type(cut: float, dtype: np.dtype) -> float:
    # A whole grey value stands for all that round to it, up to half a level above.
    return dtype.type(cut).item() if dtype.kind == "f" else round(cut - 0.5)


def _warnings(levels: Levels, own: Levels, fit: Fit, recorded: Histogram) -> Iterator[str]:
    def text(grey: float) -> str:
        return grey_text(round_grey(grey, recorded))

    assert fit.porosity_range
    _, highest = fit.porosity_range
    if not levels.shows_pores:
        yield warn.NO_WALLS()
    elif not levels.is_resolved:
        yield warn.BARELY_RESOLVED()
    elif not own.resin.clipped_percent and has_faint_pores(own, fit.porosity, fit.porosity_range):
        yield warn.FAINT_PORES(points=highest - fit.porosity)
    if levels.resin.clipped_percent:
        yield warn.RESIN_CLIPPED(percent=levels.resin.clipped_percent)
    rivals = [
        text(peak.grey)
        for peak in levels.peaks
        if levels.cut < peak.grey < levels.hydrates - 2 * peak.width
        and peak.flat_share > _RIVAL_FLAT_SHARE
    ]
    if rivals:
        yield warn.RIVAL_PEAKS(b=text(levels.hydrates), rivals=" and ".join(rivals))
    if levels.shows_pores:
        between = map(recorded.nearest_bin, (levels.resin.grey, levels.hydrates))
        yield from diagnosis.low_contrast_warnings(recorded, *between)
    if fit.porosity > 100 * MOST_RESIN:
        where = f"the dark phase at grey {text(levels.resin.grey)}"
        yield warn.MOSTLY_RESIN(where=where, percent=fit.porosity)
