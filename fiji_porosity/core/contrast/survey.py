"""What the contrast method needs to know of a field. That of many fields can be pooled."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.sampling import irregular_stride
from fiji_porosity.core.arrays.smoothing import noise_left, smoothed_rows
from fiji_porosity.errors import PorosityError

SURVEY_SIGMA = 0.8
CELL = 8
_REACH = 3
_RING = ((0, 3), (0, -3), (3, 0), (-3, 0), (2, 2), (2, -2), (-2, 2), (-2, -2))
_SPECKLE_AS_NOISE = 0.7
_SAMPLED_PIXELS = 80_000
_FEWEST_SAMPLES = 200
_MOST_POOLED = 1_000_000
# Dark cells that touch are one body if they lie within this share of the way to the median grey.
_BODY_DEPTH = 0.12
# A body counts once, so that dust cannot pass for many pores, and again for each such share.
_BODY_SHARE = 0.04
_PIXELS_PER_KEPT_FLOOR = 2_000
_FEWEST_KEPT_FLOORS = 100


@dataclass(frozen=True, eq=False)
class Survey:
    """A lightly smoothed copy of the analysed pixels, in brief.

    Attributes
    ----------
    greys, slopes, bends
        Grey value, gradient and absolute Laplacian at evenly spread pixels.
    leans
        How far above each of those greys the middle of its surroundings' extremes lies.
    unsmoothed
        The same pixels as they were recorded.
    floors
        The lowest grey of each of the darkest pores, sorted.
    noise, speckle
        The unsmoothed pixels' noise, as neighbours show it, and as pixels two apart do. JPEG
        and denoising remove the first and leave the second.
    darkest, brightest
        The extremes of the unsmoothed pixels, where a detector clips.
    """

    greys: np.ndarray
    slopes: np.ndarray
    bends: np.ndarray
    leans: np.ndarray
    unsmoothed: np.ndarray
    floors: np.ndarray
    noise: float
    speckle: float
    darkest: float
    brightest: float
    pixels: int

    @property
    def black(self) -> float:
        """The share of the pixels that have the darkest value."""
        return np.count_nonzero(self.unsmoothed == self.darkest) / len(self.unsmoothed)

    @property
    def white(self) -> float:
        return np.count_nonzero(self.unsmoothed == self.brightest) / len(self.unsmoothed)

    @property
    def effective_noise(self) -> float:
        """What smoothing must allow for, also after JPEG or denoising."""
        return max(self.noise, _SPECKLE_AS_NOISE * self.speckle)

    @property
    def smoothed_noise(self) -> float:
        return self.noise * noise_left(SURVEY_SIGMA)


def survey_field(image: MaskedImage) -> Survey:
    pixels, count, (height, width) = image.pixels, image.count, image.shape
    stride = irregular_stride(count // _SAMPLED_PIXELS, width)
    cells = np.empty((-(-height // CELL), -(-width // CELL)), np.result_type(pixels, np.float32))
    samples = []
    for block in row_blocks(len(cells), CELL * width, 2**19):
        top, bottom = CELL * block.start, min(height, CELL * block.stop)
        window = slice(max(0, top - _REACH), min(height, bottom + _REACH))
        smooth = smoothed_rows(image, SURVEY_SIGMA, window)
        cells[block] = _cell_minima(smooth[top - window.start : bottom - window.start])
        samples.append(_samples(smooth, pixels[window], stride))
    greys, slopes, bends, leans, raw = map(np.concatenate, zip(*samples, strict=True))
    if len(greys) < _FEWEST_SAMPLES:
        raise PorosityError(
            "Too few pixels: the analysed area is too small or too thin to show the walls of "
            "pores. Analyse a larger area."
        )
    floors = _floors(cells, float(np.median(greys[::8])))[: _kept_floors(count)]
    noise, speckle = noise_level(image), noise_level(image, gap=2)
    extremes = [end.item() for block in image.values() for end in (block.min(), block.max())]
    darkest, brightest = min(extremes), max(extremes)
    sampled = greys, slopes, bends, leans, raw
    return Survey(*sampled, floors, noise, speckle, darkest, brightest, count)


def pooled(surveys: Sequence[Survey]) -> Survey:
    """As if the fields were one image. However many they are, the result is of bounded size."""
    pixels = sum(each.pixels for each in surveys)
    density = min(_MOST_POOLED / pixels, *(len(each.greys) / each.pixels for each in surveys))
    picks = [
        np.linspace(0, len(each.greys) - 1, round(density * each.pixels)).round().astype(np.intp)
        for each in surveys
    ]
    greys, slopes, bends, leans, raw = (
        np.concatenate([getattr(e, name)[pick] for e, pick in zip(surveys, picks, strict=True)])
        for name in ("greys", "slopes", "bends", "leans", "unsmoothed")
    )
    floors = np.sort(np.concatenate([each.floors for each in surveys]))[: _kept_floors(pixels)]
    noise = sum(each.noise * each.pixels for each in surveys) / pixels
    speckle = sum(each.speckle * each.pixels for each in surveys) / pixels
    darkest, brightest = min(e.darkest for e in surveys), max(e.brightest for e in surveys)
    sampled = greys, slopes, bends, leans, raw
    return Survey(*sampled, floors, noise, speckle, darkest, brightest, pixels)


def _kept_floors(pixels: int) -> int:
    return max(_FEWEST_KEPT_FLOORS, pixels // _PIXELS_PER_KEPT_FLOOR)


def _samples(smooth: np.ndarray, raw: np.ndarray, stride: int) -> tuple[np.ndarray, ...]:
    width = smooth.shape[1]
    first = _REACH * (width + 1)
    end = max(first, smooth.size - first)
    smooth, raw = smooth.ravel(), raw.ravel()

    def near(flat: np.ndarray, down: int, across: int) -> np.ndarray:
        start = first + down * width + across
        return flat[start:][: end - first : stride].astype(smooth.dtype)

    grey = near(smooth, 0, 0)
    left, right, up, down = (near(smooth, *way) for way in ((0, -1), (0, 1), (-1, 0), (1, 0)))
    across, along = (right - left).astype(np.float64), (down - up).astype(np.float64)
    slope = np.sqrt(across * across + along * along) / 2
    bend = np.abs((left - grey) + (right - grey) + (up - grey) + (down - grey))
    ring = [grey, *(near(smooth, *way) for way in _RING)]
    lean = (reduce(np.maximum, ring) + reduce(np.minimum, ring)) / 2 - grey
    column = np.arange(first, end, stride, dtype=np.int32) % np.int32(width)
    usable = np.isfinite(bend + lean) & (column >= _REACH) & (column < width - _REACH)
    sampled = grey, slope, bend, lean, raw[first:end:stride]
    return tuple(each[usable] for each in sampled)


def _cell_minima(smooth: np.ndarray) -> np.ndarray:
    """NaN where a whole cell is excluded."""
    for _ in range(2):
        least = smooth[::CELL].copy()
        for offset in range(1, CELL):
            part = smooth[offset::CELL]
            np.fmin(least[: len(part)], part, out=least[: len(part)])
        smooth = least.T
    return smooth


def _floors(cells: np.ndarray, median: float) -> np.ndarray:
    analysed = np.isfinite(cells)
    cells[~analysed] = np.inf
    # Not the very darkest, which may be a dead pixel far below all else.
    darkest = np.partition(cells.ravel(), 2)[2] if np.count_nonzero(analysed) > 2 else cells.min()
    is_body = cells <= darkest + _BODY_DEPTH * (median - darkest)
    count, labels = cv2.connectedComponents(is_body.view(np.uint8))
    count -= 1
    bodies = np.full(count, np.inf)
    np.minimum.at(bodies, labels[is_body] - 1, cells[is_body].astype(np.float64))
    shares = np.bincount(labels[is_body] - 1, minlength=count) / np.count_nonzero(analysed)
    is_pit = (
        analysed & ~is_body & (cells == cv2.erode(cells, None, borderType=cv2.BORDER_REPLICATE))
    )
    return np.sort(np.append(bodies.repeat(1 + (shares / _BODY_SHARE).astype(int)), cells[is_pit]))
