"""Whether a histogram is that of a paste."""

from collections.abc import Iterator

import numpy as np

from fiji_porosity.core.thresholds.histogram import Histogram
from fiji_porosity.core.thresholds.landmarks import NOTABLE_CLIPPING, RESIN_MAJORITY, Shape
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import thresholds as warn

FEWEST_LEVELS_TO_PEAK = 8
FEW_LEVELS_TO_PEAK = 30
FEW_PIXELS = 10_000
NOTABLE_SHARE = 0.02
HEAVY_SATURATION = 0.05
RIVAL_SIZE = 0.7
IMPLAUSIBLE_POROSITY = 40


def grey_text(value: float) -> str:
    return f"{value:.6g}"


def refuse_unless_measurable(histogram: Histogram, shape: Shape, *, b_given: bool) -> None:
    cumulative = histogram.counts.cumsum()
    total = cumulative[-1]
    dark, bright, nine_tenths = cumulative.searchsorted(total * np.array([0.001, 0.999, 0.9]))
    margin = (bright - dark) // 10
    if margin and cumulative[bright - margin] - cumulative[dark + margin] < 0.05 * total:
        raise PorosityError(
            "The image is a mask, or nearly: almost every pixel is black or white. "
            "Measure the greyscale original."
        )
    if not b_given and shape.b - dark < 0.15 * (nine_tenths - dark):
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
    checks = (_dark_peak, _rival_peaks, _clipping, _spike, _missing_tail, _thin_evidence)
    return tuple(warning for check in checks for warning in check(histogram, shape))


def published_warnings(histogram: Histogram, shape: Shape, a: int, b: int) -> Iterator[str]:
    if a > 0:
        yield (warn.PUBLISHED_START(a=a))
    if abs(b - shape.b) > 0.1 * (shape.b - shape.a):
        yield (warn.PUBLISHED_PEAK(b=b, hydrates=_grey(histogram, shape.b)))


def porosity_warnings(porosity: float) -> Iterator[str]:
    if porosity > IMPLAUSIBLE_POROSITY:
        yield (warn.IMPLAUSIBLE(percent=porosity))


def _grey(histogram: Histogram, position: int) -> str:
    return grey_text(histogram.levels[position])


def _dark_peak(histogram: Histogram, shape: Shape) -> Iterator[str]:
    if shape.dark_peak is None:
        return
    share = 1 - shape.fit_counts.sum() / histogram.counts.sum()
    where = f"a dark peak at grey {_grey(histogram, shape.dark_peak.bin)}"
    if share >= RESIN_MAJORITY:
        yield (warn.MOSTLY_RESIN(where=where, percent=100 * share))
    elif share >= NOTABLE_SHARE / 2:
        yield (warn.VOID(where=where, percent=100 * share))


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
        yield (warn.RIVAL_PEAKS(b=_grey(histogram, shape.b), rivals=" and ".join(rivals)))


def _clipping(histogram: Histogram, shape: Shape) -> Iterator[str]:
    shares = histogram.counts[histogram.counts > 0] / histogram.counts.sum()
    if shares[0] >= NOTABLE_CLIPPING:
        yield (warn.CLIPPED_BLACK(percent=100 * shares[0]))
    if shares[-1] >= HEAVY_SATURATION:
        yield (warn.CLIPPED_WHITE(percent=100 * shares[-1]))


def _spike(histogram: Histogram, shape: Shape) -> Iterator[str]:
    occupied = histogram.counts.nonzero()[0]
    counts = histogram.counts[occupied]
    excess = counts[1:-1] - 3 * np.maximum(counts[:-2], counts[2:])
    if excess.size and excess.max() >= NOTABLE_SHARE * counts.sum():
        spike = occupied[1 + excess.argmax()]
        yield (
            warn.FLAT_AREA(
                percent=100 * histogram.counts[spike] / counts.sum(), grey=_grey(histogram, spike)
            )
        )


def _missing_tail(histogram: Histogram, shape: Shape) -> Iterator[str]:
    if histogram.counts[: shape.foot].sum() < 0.01 * histogram.counts[: shape.b].sum():
        yield (warn.NO_TAIL())


def _thin_evidence(histogram: Histogram, shape: Shape) -> Iterator[str]:
    levels = np.count_nonzero(histogram.counts[shape.a : shape.b])
    if levels < FEW_LEVELS_TO_PEAK:
        yield (warn.LOW_CONTRAST(levels=levels))
    if (pixels := int(histogram.counts.sum())) < FEW_PIXELS:
        yield warn.SMALL_AREA(pixels=pixels)
