"""Whether a histogram is that of a paste."""

from collections.abc import Iterable, Iterator

import numpy as np

from fiji_porosity.core.arrays.grey_range import OUTLIER_SHARE
from fiji_porosity.core.histograms.histogram import TIP_SHARE, Histogram
from fiji_porosity.core.histograms.landmarks import (
    NOTABLE_CLIPPING,
    RESIN_MAJORITY,
    Shape,
    find_shape,
)
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import thresholds as warn

FEWEST_LEVELS_TO_PEAK = 8  # a quarter of them must make a line
# The rest are judgements, checked on the real pastes and on faults painted into simulated ones.
FEW_LEVELS_TO_PEAK = 30
FEW_PIXELS = 10_000
RIVAL_SIZE = 0.7  # of the hydrates' peak
# Shares of the pixels.
NOTABLE_SHARE, HEAVY_SATURATION = 0.02, 0.05
_FLAT_BACKGROUND, _HALF_TONES = 0.25, 0.05
_LEAST_TAIL = 0.01  # of the pixels below b
# Of all pixels, in the darker half from a to b. Pastes of 3 % porosity or more had 0.0047 or more.
_LEAST_DARK = 0.004
_DARK_END = 0.15  # of the way from the darkest grey to the ninth decile
_OTHER_PEAK = 0.1  # of the way from a to b
_SPIKE = 3  # a bin's count over its neighbours'


def grey_text(value: float) -> str:
    return f"{value:.6g}"


def refuse_a_mask(histogram: Histogram) -> None:
    # Few values make up most of a mask, however small its objects are. A dim paste with white
    # lettering has many.
    is_flat = histogram.counts.max() > _FLAT_BACKGROUND * histogram.total
    if _is_two_toned(histogram, TIP_SHARE) and (is_flat or _is_two_toned(histogram, OUTLIER_SHARE)):
        raise PorosityError(
            "The image is a mask, or nearly: almost every pixel is black or white. "
            "Measure the greyscale original."
        )


def _is_two_toned(histogram: Histogram, tail: float) -> bool:
    dark, bright = histogram.bin_at(tail), histogram.bin_at(1 - tail)
    margin = (bright - dark) // 10
    between = histogram.cumulative[bright - margin] - histogram.cumulative[dark + margin]
    return bool(margin and between < _HALF_TONES * histogram.total)


def refuse_far_values(
    histogram: Histogram, given: Iterable[tuple[str, float]], *, eight_bit: bool
) -> None:
    """`given` are the grey values that the user set, each with the name of its option."""
    darkest, brightest = histogram.levels[0].item(), histogram.levels[-1].item()
    reach = 0 if eight_bit else 2 * len(histogram.levels) * histogram.step
    for name, value in given:
        # Resin that was clipped away lies below black.
        below = len(histogram.levels) if name == "resin" and eight_bit else reach
        if not darkest - below <= value <= brightest + reach:
            raise PorosityError(
                f"Outside the image's grey values: {name} = {grey_text(value)}, but the image "
                f"runs from {grey_text(darkest)} to {grey_text(brightest)}."
            )


def refuse_resin_as_peak(histogram: Histogram, shape: Shape) -> None:
    dark, nine_tenths = histogram.bin_at(TIP_SHARE), histogram.bin_at(0.9)
    if shape.b - dark < _DARK_END * (nine_tenths - dark):
        raise PorosityError(
            f"Resin is the main peak: it lies at the dark end ({_grey(histogram, shape.b)}), and "
            "no hydrate peak follows. Select an area of paste, or set b to the hydrates' grey."
        )


def refuse_close_landmarks(histogram: Histogram, a: int, b: int) -> None:
    if b - a < FEWEST_LEVELS_TO_PEAK:
        raise PorosityError(
            f"The peak is too close to the start: b ({_grey(histogram, b)}) must lie at least "
            f"{FEWEST_LEVELS_TO_PEAK} grey levels above a ({_grey(histogram, a)}). Check a and b, "
            "or image the field with more contrast."
        )


def histogram_warnings(histogram: Histogram, shape: Shape) -> tuple[str, ...]:
    return (
        *_dark_peak(histogram, shape),
        *_rival_peaks(histogram, shape),
        *_black(histogram, shape),
        *_saturation_and_spike(histogram),
        *_missing_tail(histogram, shape),
        *low_contrast_warnings(histogram, shape.a, shape.b),
        *_small_area(histogram),
    )


def recording_warnings(histogram: Histogram) -> tuple[str, ...]:
    """Those that hold however the threshold was found."""
    return *_saturation_and_spike(histogram), *_small_area(histogram)


def low_contrast_warnings(histogram: Histogram, a: int, b: int) -> Iterator[str]:
    if (levels := np.count_nonzero(histogram.counts[a:b])) < FEW_LEVELS_TO_PEAK:
        yield warn.LOW_CONTRAST(levels=levels)


def published_warnings(histogram: Histogram, shape: Shape, a: int, b: int) -> Iterator[str]:
    if a > 0:
        yield warn.PUBLISHED_START(a=a)
    if abs(b - shape.b) > _OTHER_PEAK * (shape.b - shape.a):
        yield warn.PUBLISHED_PEAK(b=b, hydrates=_grey(histogram, shape.b))


def has_dark_peak(histogram: Histogram, shape: Shape) -> bool:
    return shape.dark_peak is not None and _dark_share(histogram, shape) >= NOTABLE_SHARE / 2


def has_tail_of_pores(histogram: Histogram) -> bool:
    return not any(_missing_tail(histogram, find_shape(histogram.counts)))


def _grey(histogram: Histogram, position: int) -> str:
    return grey_text(histogram.levels[position])


def _dark_peak(histogram: Histogram, shape: Shape) -> Iterator[str]:
    if shape.dark_peak and (share := _dark_share(histogram, shape)) >= RESIN_MAJORITY:
        where = f"a dark peak at grey {_grey(histogram, shape.dark_peak.bin)}"
        yield warn.MOSTLY_RESIN(where=where, percent=100 * share)


def _dark_share(histogram: Histogram, shape: Shape) -> float:
    return 1 - shape.fit_counts.sum() / histogram.total


def _rival_peaks(histogram: Histogram, shape: Shape) -> Iterator[str]:
    hydrates = 1 - sum(peak.share for peak in shape.other_peaks)
    rivals = [
        _grey(histogram, peak.bin)
        for peak in shape.other_peaks
        if peak.share >= NOTABLE_SHARE
        and (
            peak.bin < shape.b
            or peak.height >= RIVAL_SIZE * shape.smooth[shape.b]
            or peak.share >= RIVAL_SIZE * hydrates
        )
    ]
    if rivals:
        yield warn.RIVAL_PEAKS(b=_grey(histogram, shape.b), rivals=" and ".join(rivals))


def _black(histogram: Histogram, shape: Shape) -> Iterator[str]:
    share = histogram.counts.item(histogram.cumulative.searchsorted(1)) / histogram.total
    if share >= NOTABLE_CLIPPING:
        yield warn.CLIPPED_BLACK(percent=100 * share)


def _missing_tail(histogram: Histogram, shape: Shape) -> Iterator[str]:
    tail, dark_half = (
        histogram.cumulative.item(end - 1) if end else 0 for end in (shape.tail_end, shape.b)
    )
    if tail < _LEAST_TAIL * dark_half:
        yield warn.NO_TAIL()
    elif shape.fit_counts[shape.a : (shape.a + shape.b) // 2].sum() < _LEAST_DARK * histogram.total:
        yield warn.LOW_START(a=_grey(histogram, shape.a))


def _saturation_and_spike(histogram: Histogram) -> Iterator[str]:
    occupied = histogram.counts.nonzero()[0]
    counts = histogram.counts[occupied]
    total = histogram.total
    if counts[-1] >= HEAVY_SATURATION * total:
        yield warn.CLIPPED_WHITE(percent=100 * counts[-1] / total)
    excess = counts[1:-1] - _SPIKE * np.maximum(counts[:-2], counts[2:])
    if excess.size and excess.max() >= NOTABLE_SHARE * total:
        spike = occupied[1 + excess.argmax()]
        percent = 100 * histogram.counts[spike] / total
        yield warn.FLAT_AREA(percent=percent, grey=_grey(histogram, spike))


def _small_area(histogram: Histogram) -> Iterator[str]:
    if histogram.total < FEW_PIXELS:
        yield warn.SMALL_AREA(pixels=histogram.total)
