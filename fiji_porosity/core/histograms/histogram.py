"""Any image as counts in about 256 bins, so that every bit depth is treated alike."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fiji_porosity.core.arrays.grey_range import OUTLIER_SHARE
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.histograms.tally import Tally, tally
from fiji_porosity.errors import PorosityError

__all__ = ["Histogram", "checked_tally", "histogram_of"]

USUAL_BINS = 256
MOST_BINS = 384
FEWEST_PIXELS = 1000  # about four to a bin
FEWEST_VALUES = 12  # more than a label image has
_FINEST_LATTICE = 2**16
# The faint ends of a histogram, which are found again by a margin of half the span between them.
TIP_SHARE = 0.001
# A grey this many spans above the usual bright ones is no phase of cement.
_FAR = 1.0


@dataclass(frozen=True, eq=False)
class Histogram:
    """Counts of analysed pixels in bins of one width.

    Attributes
    ----------
    counts
        Pixels in each bin.
    levels
        The brightest grey value of each bin, so that ``pixels <= levels[k]`` selects exactly
        the pixels of bins 0 to k.
    step
        Width of a bin in the image's units.
    ink
        Those of the counts that are black lettering or dead pixels, or lie beside them, if any.
    """

    counts: np.ndarray
    levels: np.ndarray
    step: float
    ink: np.ndarray | None = None

    @cached_property
    def cumulative(self) -> np.ndarray:
        return self.counts.cumsum()

    @cached_property
    def total(self) -> int:
        return int(self.cumulative[-1])

    def without_ink(self) -> "Histogram":
        return self if self.ink is None else replace(self, counts=self.counts - self.ink, ink=None)

    def bin_at(self, share: float) -> int:
        """The first bin at which this share of the pixels has been counted."""
        return int(self.cumulative.searchsorted(math.ceil(share * self.total)))

    def nearest_bin(self, grey: float) -> int:
        return int(np.abs(self.levels - grey).argmin())

    def covering(self, greys: list[float]) -> "Histogram":
        """The same histogram with empty bins added until it spans the grey values."""
        first, last = self.levels[[0, -1]].tolist()
        before = round((first - min([first, *greys])) / self.step)
        after = round((max([last, *greys]) - last) / self.step)
        if before == after == 0:
            return self
        darker = first - self.step * np.arange(before, 0, -1)
        levels = np.concatenate([darker, self.levels, last + self.step * np.arange(1, after + 1)])
        if self.levels.dtype.kind == "i":
            levels = levels.round().astype(np.int64)
        ink = None if self.ink is None else np.pad(self.ink, (before, after))
        return Histogram(np.pad(self.counts, (before, after)), levels, self.step, ink)


def checked_tally(image: MaskedImage) -> Tally:
    """Count the pixels, or refuse if they cannot be a micrograph."""
    _refuse_too_few_pixels(image.count)
    found = tally(image)
    _refuse_too_few_values(len(found.values))
    return found


def histogram_of(found: Tally) -> Histogram:
    """8-bit data keep their 256 levels. Other data are binned over the range that they occupy."""
    values, weights = found
    if values.dtype == np.uint8:
        counts = np.zeros(256, np.int64)
        counts[values] = weights
        return Histogram(counts, np.arange(256), 1)
    levels, step = _choose_levels(values, weights)
    at_or_below = weights.cumsum()[np.searchsorted(values, levels, "right") - 1]
    wide = np.float64 if values.dtype.kind == "f" else np.int64
    return Histogram(np.diff(at_or_below, prepend=0), levels.astype(wide), step)


def parted_at(histogram: Histogram, grey: float, image: MaskedImage) -> tuple[Histogram, int]:
    """The histogram with a bin that ends exactly at a given grey value, and that bin."""
    if histogram.levels.dtype.kind == "i":
        grey = math.floor(grey)
    if (same := np.flatnonzero(histogram.levels == grey)).size:
        return histogram, int(same[0])
    count = sum(np.count_nonzero(block <= grey) for block in image.values())
    levels, cumulative = histogram.levels.copy(), histogram.cumulative.copy()
    position = histogram.nearest_bin(grey)
    if grey < levels[0] or position == len(levels) - 1:
        position = int(levels.searchsorted(grey))
        levels, cumulative = (np.insert(each, position, 0) for each in (levels, cumulative))
    levels[position], cumulative[position] = grey, count
    counts = np.diff(cumulative, prepend=0)
    return Histogram(counts, levels, histogram.step), position


def _refuse_too_few_pixels(count: int) -> None:
    if count == 0:
        raise PorosityError(
            "No pixels to analyse: the selection is empty, or all of it lies on the data bar, "
            "on aggregate or on invalid pixels."
        )
    if count < FEWEST_PIXELS:
        raise PorosityError(
            f"Too few pixels: {count} cannot fill a histogram. Analyse a larger area, "
            f"{FEWEST_PIXELS} pixels at the very least."
        )


def _refuse_too_few_values(count: int) -> None:
    if count == 1:
        raise PorosityError("The image is blank: every analysed pixel has the same grey value.")
    if count == 2:
        raise PorosityError(
            "The image is a mask: it has only two grey levels. Measure the greyscale original."
        )
    if count < FEWEST_VALUES:
        raise PorosityError(
            f"Too few grey levels: the image has only {count}, like a label image or a blank "
            "frame. Measure the greyscale original."
        )


def _choose_levels(values: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, float]:
    """The top value of each bin, and the bins' width."""
    wide = values.astype(np.float64)
    body = wide[_without_far_outliers(wide, weights)]
    span = body[-1] - body[0]
    # Data scaled up from fewer bits occupy a lattice. Bins that follow it have no false gaps.
    gaps = np.diff(body)
    spacing = span / np.round(gaps / np.median(gaps)).sum()
    step = spacing if span / spacing <= MOST_BINS else spacing * round(span / spacing / USUAL_BINS)
    if span / spacing > _FINEST_LATTICE:
        # These gaps are the tally's own, and would differ between an image and its tiles.
        step, spacing = span / USUAL_BINS, span * 1e-7
    edges = body[0] + spacing / 2 + step * np.arange(np.ceil((span - spacing / 2) / step) + 1)
    tops = np.searchsorted(wide, edges, "right") - 1
    empty = np.diff(tops, prepend=-1) == 0
    levels = values[tops]
    # The level of an empty bin must also keep clear of the next cell of a tally.
    clearance = max(spacing / 2, step / 64 if values.itemsize > 2 else 0)
    levels[empty] = np.maximum(edges[empty] - clearance, wide[tops[empty]])
    levels[-1] = values[-1]
    if values[0] < body[0]:
        # An empty stretch keeps dead pixels and black corners apart from the specimen.
        margin = len(levels) // 4
        below = np.maximum(body[0] - step * np.arange(margin, 0, -1), wide[wide < body[0]][-1])
        levels = np.concatenate([below.astype(levels.dtype), levels])
    return levels, float(step)


def _without_far_outliers(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Which values set the range. A dead or saturated pixel must not squeeze a narrow band."""
    inner, counted = values[1:-1], weights[1:-1].cumsum()
    dark, usual = inner[
        counted.searchsorted(counted[-1] * np.array([TIP_SHARE, 1 - OUTLIER_SHARE]))
    ]
    # A heavy particle is more than the tip, so that is sought among the greys near the usual ones.
    near_usual = counted[inner.searchsorted(usual + _FAR * (usual - dark), "right") - 1]
    bright = inner[counted.searchsorted(near_usual * (1 - TIP_SHARE))]
    margin = (bright - dark) / 2
    near = (values >= dark - margin) & (values <= bright + margin)
    return near if np.count_nonzero(near) >= FEWEST_VALUES else np.ones_like(near)
