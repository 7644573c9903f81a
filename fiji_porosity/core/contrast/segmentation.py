"""The contrast method on one area: its levels, the smoothed pixels, and the pores below the cut."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.arrays.smoothing import smoothed
from fiji_porosity.core.contrast.levels import Levels, find_levels
from fiji_porosity.core.contrast.survey import survey_field
from fiji_porosity.core.fit import Fit
from fiji_porosity.core.histograms import diagnosis
from fiji_porosity.core.histograms.diagnosis import grey_text
from fiji_porosity.core.histograms.histogram import Histogram, build_histogram, parted_at
from fiji_porosity.core.histograms.landmarks import START_SHARE
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.warnings import thresholds as warn

_RIVAL_FLAT_SHARE = 0.08
_MOSTLY_RESIN = 55


@dataclass(frozen=True, eq=False, kw_only=True)
class ContrastFit(Fit):
    """With the greys that the threshold came from: the field's own, or those of its sample."""

    greys: Levels


def contrast_fit(
    area: Area, histogram: Histogram, options: Options, shared: Levels | None = None
) -> Fit:
    """`histogram` is that of the unsmoothed pixels, and `shared` the levels of a whole sample."""
    diagnosis.refuse_a_mask(histogram)
    diagnosis.refuse_far_values(histogram, options.greys, eight_bit=area.image.dtype == np.uint8)
    survey = survey_field(area.image)
    own = find_levels(survey, resin=area.known_resin(options.resin), b=options.b)
    levels = shared or own
    warnings = (*_warnings(levels, histogram), *diagnosis.recording_warnings(histogram))

    image = smoothed(area.image, levels.smoothing)
    if levels.smoothing:
        histogram = build_histogram(image)
    threshold = _in_type(levels.cut, image.dtype)
    histogram, position = parted_at(histogram, threshold, image)
    if (porosity := 100 * histogram.cumulative[position] / histogram.total) > _MOSTLY_RESIN:
        where = f"the dark phase at grey {grey_text(round_grey(levels.resin.grey, histogram))}"
        warnings += (warn.MOSTLY_RESIN(where=where, percent=porosity),)
    start = histogram.levels[histogram.bin_at(START_SHARE)].item()
    pores = partial(image.at_or_below, threshold)
    return ContrastFit.at(
        histogram,
        position,
        threshold,
        a=min(start, threshold) if options.a is None else options.a,
        b=round_grey(own.hydrates, histogram) if options.b is None else options.b,
        warnings=warnings,
        resin=levels.resin.grey,
        threshold_range=(levels.low, levels.high),
        smoothing=levels.smoothing,
        greys=levels,
        has_dark_peak=own.has_resin_peak,
        pores=PackedMask.from_blocks(image.shape, pores) if levels.smoothing else None,
    )


def round_grey(grey: float, histogram: Histogram) -> float:
    """No more digits than the bins resolve."""
    decimals = max(0, int(np.ceil(-np.log10(histogram.step))))
    return round(grey) if histogram.levels.dtype.kind == "i" else round(grey, decimals + 1)


def _in_type(cut: float, dtype: np.dtype) -> float:
    # A whole grey value stands for all that round to it, up to half a level above.
    return dtype.type(cut).item() if dtype.kind == "f" else round(cut - 0.5)


def _warnings(levels: Levels, histogram: Histogram) -> Iterator[str]:
    if not levels.shows_pores:
        yield warn.NO_WALLS()
    elif not levels.is_resolved:
        yield warn.BARELY_RESOLVED()
    if levels.resin.is_clipped:
        yield warn.RESIN_CLIPPED(percent=100 * levels.survey.black)
    rivals = [
        grey_text(round_grey(peak.grey, histogram))
        for peak in levels.peaks
        if levels.cut < peak.grey < levels.hydrates - 2 * peak.width
        and peak.flat_share > _RIVAL_FLAT_SHARE
    ]
    if rivals:
        b = grey_text(round_grey(levels.hydrates, histogram))
        yield warn.RIVAL_PEAKS(b=b, rivals=" and ".join(rivals))
    if levels.shows_pores:
        between = map(histogram.nearest_bin, (levels.resin.grey, levels.hydrates))
        yield from diagnosis.low_contrast_warnings(histogram, *between)
