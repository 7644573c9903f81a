"""The phases that are brighter than the hydrates: their greys, shapes and neighbours.

The numbers were chosen on the fields that `choice` names. Lengths are in pixels.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import as_bytes, dilated, eroded, without_specks
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.peaks import find_peaks
from fiji_porosity.core.arrays.sampling import grid_sample, quantile
from fiji_porosity.core.arrays.smoothing import sigma_that_leaves, smoothed_curve, smoothed_rows
from fiji_porosity.core.clinker.tiles import bounded

# Smoothing leaves noise of this share of the bright pixels' spread, within these sigmas.
_NOISE_LEFT, _SIGMAS = 0.07, (1.0, 2.5)
# The flattest pixels are the insides of grains. The rest are mostly mixtures of two phases.
_FLAT_SHARE = 0.5
# The histogram's axis is logarithmic, so that a far particle costs the others no resolution.
_BINS, _BIN_WIDTH, _SMOOTHING_BINS = 300, 0.012, 1.4
# A peak under this share of the spread is that of the hydrates.
_HYDRATES_OWN = 0.2
# A taller peak takes in those whose heights are within this ratio. Belite has 0.8 or more of
# alite's height, and portlandite 0.5 to 0.7.
ONE_FAMILY = 0.78
# Grains too small for a peak show as pixels this many times as high as the brightest peak.
_BEYOND_A_PEAK = 1.3
# A phase that covers less, in percent, is specks.
_LEAST_SHARE = 0.08
# A threshold leaves above it this share of flat pixels that are dimmer than the second number
# times the phase's height, as a share of those that are brighter.
_TOLERATED, _HIGHEST_CUT = 0.05, 0.75
# A scale bar and its lettering fit into this share of the field's height.
_STRIP = 0.1
# Veins of a brighter mineral, up to twice as many pixels wide, do not cut a grain into pieces.
_VEIN = 4
# An edge's other side is read at least so many pixels out, and further where edges are wider.
_LEAST_REACH = 3
# The same in widths of the edge. Blur draws a grain's outline back further from a pore.
_TO_SOLID, _TO_PORE = 0.5, 0.9
# Fewer pores than this share of the other side tell nothing about rims.
_FEWEST_PORES = 0.005
_MEDIAN_TO_SD = 1.48


@dataclass(frozen=True)
class BrightPhase:
    """One peak of the histogram.

    Attributes
    ----------
    grey, dimmest
        Its grey, and that of the dimmest peak that was joined to it.
    threshold
        The grey that parts it from what is dimmer.
    matrix
        The median grey of the dimmer solids. It is steadier than the hydrates' peak.
    height
        The step from the matrix up to it, over that from resin to the matrix.
    share, scattered
        The percentage of the paste that it covers, and the same outside its largest grain and its
        fullest strip.
    solidity
        The area of its grains over that of their convex hulls.
    on_dimmer
        The share of its edge that lies on the next dimmer phase, less what chance would give.
    on_pores
        How often its edge lies on a pore, as a multiple of chance. It is 1 without pores.
    noise, is_saturated
        The standard deviation of the pixels inside its grains, and whether they are clipped.
    """

    grey: float
    dimmest: float
    threshold: float
    matrix: float
    height: float
    share: float
    scattered: float
    solidity: float
    on_dimmer: float
    on_pores: float
    noise: float
    is_saturated: bool

    @property
    def is_in_one_place(self) -> bool:
        return self.scattered < _LEAST_SHARE


class _Peak(NamedTuple):
    """The heights of a peak above the hydrates, and of the outermost that were joined to it."""

    main: float
    dimmest: float
    brightest: float


def bright_phases(
    image: MaskedImage, pores: np.ndarray, hydrates: float, resin: float
) -> list[BrightPhase]:
    """From dim to bright."""
    noise = noise_level(image)
    image, pores = bounded(image, pores)
    raw = np.nan_to_num(image.pixels - np.float64(hydrates)).astype(np.float32)
    # The median removes dead and hot pixels, which a Gaussian would spread.
    heights = cv2.medianBlur(raw, 3)
    sample = grid_sample(heights)[grid_sample(image.counted())]
    if not (sample > 0).any():
        return []
    spread = quantile(sample[sample > 0], 0.85)
    sigma = sigma_that_leaves(_NOISE_LEFT * spread / noise, _SIGMAS[1]) if noise else 0
    smooth = smoothed_rows(replace(image, pixels=heights), max(sigma, _SIGMAS[0]))
    view = _View(smooth, raw, pores, hydrates, resin)
    peaks = _peaks(view, spread)
    phases = view.phases(peaks)
    # One particle must not hide small grains that are dimmer than it.
    top = next((phase for phase in reversed(phases) if not phase.is_in_one_place), None)
    least = top.matrix + _BEYOND_A_PEAK * (top.grey - top.matrix) - hydrates if top else spread
    beyond = smooth[_scattered(without_specks(smooth > least))]
    if not beyond.size:
        return phases
    height = quantile(beyond, 0.75)
    lower = [peak for peak in peaks if not least < peak.main < _BEYOND_A_PEAK * height]
    return view.phases(sorted([*lower, _Peak(height, height, height)]))


class _View:
    """A smoothed image as heights above the hydrates' grey, with NaN where it does not count."""

    def __init__(
        self, heights: np.ndarray, raw: np.ndarray, pores: np.ndarray, hydrates: float, resin: float
    ) -> None:
        self.heights, self._raw, self._pores = heights, raw, pores
        self._hydrates, self._contrast = hydrates, hydrates - resin
        self._counted = ~np.isnan(heights)
        self._count = int(np.count_nonzero(self._counted))
        self._down, self._across = (cv2.Sobel(heights, -1, x, 1 - x, scale=1 / 8) for x in (0, 1))
        self._slopes = np.hypot(self._down, self._across)

    def phases(self, peaks: list[_Peak]) -> list[BrightPhase]:
        """Those peaks that are more than specks."""
        peaks, hydrates, nothing = list(peaks), _Peak(0, 0, 0), _Peak(np.inf, np.inf, np.inf)
        while peaks:
            padded = [hydrates, hydrates, *peaks, nothing]
            masks = (self._masks(*padded[at + 1 : at + 4]) for at in range(len(peaks)))
            shares = [self._percent(own) for _, _, own in masks]
            if min(shares) >= _LEAST_SHARE:
                return [self._phase(*padded[at : at + 4]) for at in range(len(peaks))]
            del peaks[shares.index(min(shares))]
        return []

    def _percent(self, mask: np.ndarray) -> float:
        return 100 * int(np.count_nonzero(mask)) / self._count

    def _masks(self, below: _Peak, peak: _Peak, above: _Peak) -> tuple[np.ndarray, ...]:
        """The pixels that are at least as bright as a peak, their grains, and its own part."""
        bright = self.heights > (below.brightest + peak.dimmest) / 2
        grains = without_specks(bright)
        brighter = dilated(self.heights > (peak.brightest + above.dimmest) / 2, 1.5)
        return bright, grains, without_specks(grains & ~brighter)

    def _phase(self, second: _Peak, below: _Peak, peak: _Peak, above: _Peak) -> BrightPhase:
        bright, grains, own = self._masks(below, peak, above)
        rest = self._counted & ~dilated(bright, 1)
        dimmer, is_pore = self.heights[rest][::3], self._pores[rest][::3]
        solids = dimmer[~is_pore]
        matrix = quantile(solids, 0.5) if solids.size else 0.0
        scattered = _scattered(own)
        # One particle of the same grey must not speak for all the grains.
        typical = scattered if self._percent(scattered) >= _LEAST_SHARE else own
        outside, on_pores = self._other_side(typical & ~eroded(grains, 1), peak.main - matrix)
        on_peak = below.dimmest - (below.dimmest - second.brightest) / 4
        inside = typical & eroded(own, 1)
        inside = inside if inside.any() else own
        raw, smooth = self._raw[inside], self.heights[inside]
        # Clipped pixels share one grey, where the hydrates have many.
        white = quantile(raw, 0.95)
        is_saturated = quantile(raw, 0.5) == white < 1.05 * peak.main and self._is_noisy(rest)
        return BrightPhase(
            grey=self._hydrates + peak.main,
            dimmest=self._hydrates + peak.dimmest,
            threshold=self._hydrates + self._threshold(below.brightest, peak.dimmest),
            matrix=self._hydrates + matrix,
            height=(peak.main - matrix) / max(self._contrast + matrix, self._contrast / 2),
            share=self._percent(own),
            scattered=self._percent(scattered),
            solidity=_solidity(grains & dilated(own, _VEIN)),
            on_dimmer=_share(outside > on_peak) - _share(dimmer > on_peak),
            on_pores=on_pores / _share(is_pore) if _share(is_pore) > _FEWEST_PORES else 1.0,
            noise=_MEDIAN_TO_SD * quantile(np.abs(raw - smooth), 0.5),
            is_saturated=is_saturated,
        )

    def _threshold(self, below: float, own: float) -> float:
        """Half-way keeps the most grains. It rises only to clear portlandite that has no peak."""
        heights, weights = self.flat
        highest = _HIGHEST_CUT * own
        tolerated = _TOLERATED * weights[heights > highest].sum()
        between = (heights > (below + own) / 2) & (heights < highest)
        order = np.argsort(-heights[between])
        too_many = heights[between][order][weights[between][order].cumsum() > tolerated]
        return float(too_many[0]) if too_many.size else (below + own) / 2

    @cached_property
    def flat(self) -> tuple[np.ndarray, np.ndarray]:
        """The heights of the flattest pixels, and weights that fall to 0 with their slopes."""
        is_bright = (self.heights > 0) & (self._slopes >= 0)
        most = quantile(self._slopes[is_bright], _FLAT_SHARE) if is_bright.any() else 0.0
        is_flat = self._slopes <= most
        return self.heights[is_flat], 1 - (self._slopes[is_flat] / (most or 1)) ** 2

    def _is_noisy(self, where: np.ndarray) -> bool:
        return _share((self._raw[:, 1:] != self._raw[:, :-1])[where[:, 1:]]) > 0.5

    def _other_side(self, edges: np.ndarray, step: float) -> tuple[np.ndarray, float]:
        """The heights just downhill of the grains' edges, and the share of pores among them."""
        edge = (edges & (self._slopes > 0)).nonzero()
        slopes = self._slopes[edge]
        if not slopes.size:
            return slopes, 0.0
        width = step / quantile(slopes, 0.75)

        def downhill(distance: float) -> tuple[np.ndarray, ...]:
            ways = zip(edge, (self._down, self._across), edges.shape, strict=True)
            return tuple(
                np.rint(at - distance * way[edge] / slopes).astype(np.intp).clip(0, side - 1)
                for at, way, side in ways
            )

        reach, to_pore = (max(_LEAST_REACH, each * width) for each in (_TO_SOLID, _TO_PORE))
        heights = np.minimum(self.heights[downhill(reach)], self.heights[downhill(reach + 1)])
        counts = ~np.isnan(heights)
        return heights[counts], _share(self._pores[downhill(to_pore)][counts])


def _peaks(view: _View, spread: float) -> list[_Peak]:
    """The heights of the flat pixels' peaks above the hydrates' own."""
    heights, weights = view.flat
    heights, weights = heights[heights > -spread / 2], weights[heights > -spread / 2]
    places = np.log(2 + 2 * heights / spread) / _BIN_WIDTH
    counts = np.bincount(places.clip(0, _BINS - 2).astype(np.intp), weights, _BINS)
    curve = smoothed_curve(counts, _SMOOTHING_BINS)
    tops = sorted(find_peaks(curve)[0], key=lambda top: -curve[top])
    found = spread * (np.exp((np.array(tops) + 0.5) * _BIN_WIDTH) / 2 - 1)
    left, peaks = [height for height in found.tolist() if height > _HYDRATES_OWN * spread], []
    while left:
        family = [height for height in left if ONE_FAMILY < height / left[0] < 1 / ONE_FAMILY]
        peaks.append(_Peak(left[0], min(family), max(family)))
        left = [height for height in left if height not in family]
    return sorted(peaks)


def _scattered(grains: np.ndarray) -> np.ndarray:
    """Without the largest grain, and then without the fullest strip, which may be lettering."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats(as_bytes(grains))
    if count == 1:
        return grains
    rest = grains & (labels != 1 + stats[1:, cv2.CC_STAT_AREA].argmax())
    rows = max(1, int(_STRIP * len(rest)))
    top = np.convolve(np.count_nonzero(rest, axis=1), np.ones(rows), "valid").argmax()
    rest[top : top + rows] = False
    return rest


def _solidity(grains: np.ndarray) -> float:
    outlines, _ = cv2.findContours(as_bytes(grains), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    hulls = sum(cv2.contourArea(cv2.convexHull(each)) for each in outlines)
    return sum(map(cv2.contourArea, outlines)) / hulls if hulls else 0.0


def _share(marked: np.ndarray) -> float:
    return int(np.count_nonzero(marked)) / max(1, marked.size)
