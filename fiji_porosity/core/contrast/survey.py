"""What the contrast method needs to know of a field. That of many fields can be joined."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import NamedTuple

import cv2
import numpy as np

from fiji_porosity.core.arrays.grey_range import grey_range
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import Window, as_bytes
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.sampling import evenly_spaced, irregular_stride
from fiji_porosity.core.arrays.smoothing import smoothed_rows
from fiji_porosity.errors import PorosityError

# In pixels. It leaves a third of the noise, and a pore three pixels wide most of its depth.
SURVEY_SIGMA = 0.8
# These bound time and memory, and hardly affect the result.
_TILE_SIDE, _MOST_TILES = 256, 64
_SAMPLES, _FEWEST_SAMPLES, _MOST_JOINED = 60_000, 200, 1_000_000
# A pore's core is what lies within this share of the way from the typical minimum of a square to
# the median grey. Both were chosen on known truth.
_CORE_HEIGHT, _SQUARE_SIDE = 0.25, 64
# A core counts by its pixels up to this many, so that a hole or a speck of dust is one pore.
_MOST_WEIGHT = 50
# JPEG and denoising leave only the noise between pixels two apart, of which this share counts.
_COARSE_NOISE = 0.7
_RING_ROWS = np.array([[-2], [2], [0], [0]])


class Samples(NamedTuple):
    """Evenly spread pixels: as recorded, and the grey, gradient and Laplacian once smoothed."""

    recorded: np.ndarray
    greys: np.ndarray
    gradients: np.ndarray
    laplacians: np.ndarray


class Cores(NamedTuple):
    """Of each dark pore: its minimum, how much brighter it is 2 pixels away, and its weight."""

    minima: np.ndarray
    rises: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True, eq=False)
class Survey:
    """A lightly smoothed copy of the analysed pixels, in brief.

    Attributes
    ----------
    noise
        The standard deviation of the recorded pixels' noise.
    pixels
        How many analysed pixels it stands for.
    """

    samples: Samples
    cores: Cores
    noise: float
    pixels: int


def survey_field(image: MaskedImage) -> Survey:
    """Give the image from `without_ink`, or black marks may pass for the darkest pores."""
    tiles = [image.part(*window) for window in tile_windows(image)]
    smooth = [smoothed_rows(tile, SURVEY_SIGMA) for tile in tiles]
    surveyed = sum(tile.count for tile in tiles)
    parts = (_samples(*each, surveyed // _SAMPLES) for each in zip(tiles, smooth, strict=True))
    samples = Samples(*map(np.concatenate, zip(*parts, strict=True)))
    if len(samples.greys) < _FEWEST_SAMPLES:
        raise PorosityError(
            "Too few pixels: the analysed area is too small or too thin to show the walls of "
            "pores. Analyse a larger area."
        )
    dark = float(np.nanmedian(np.concatenate([_square_minima(tile) for tile in smooth])))
    limit = dark + _CORE_HEIGHT * max(0, grey_range(samples.greys[::8]).median - dark)
    minima, rises, weights = map(
        np.concatenate, zip(*(_cores(tile, limit) for tile in smooth), strict=True)
    )
    noise = max(noise_level(image), _COARSE_NOISE * noise_level(image, gap=2))
    cores = Cores(minima, rises, weights * image.count / surveyed)
    return Survey(samples, cores, noise, image.count)


def pooled(surveys: Sequence[Survey]) -> Survey:
    """As if the fields were one image. However many they are, the result is of bounded size."""
    pixels = sum(each.pixels for each in surveys)
    density = min(_MOST_JOINED / pixels, *(len(e.samples.greys) / e.pixels for e in surveys))
    parts = (_thinned(each.samples, round(density * each.pixels)) for each in surveys)
    samples = Samples(*map(np.concatenate, zip(*parts, strict=True)))
    cores = Cores(*map(np.concatenate, zip(*(each.cores for each in surveys), strict=True)))
    if (count := len(cores.minima)) > _MOST_JOINED:
        minima, rises, weights = _thinned(cores, _MOST_JOINED)
        cores = Cores(minima, rises, weights * count / _MOST_JOINED)
    noise = sum(each.noise * each.pixels for each in surveys) / pixels
    return Survey(samples, cores, noise, pixels)


def tile_windows(image: MaskedImage) -> Iterator[Window]:
    """Those that cover the analysed pixels of a field, or are spread over those of a scan."""
    rows, columns = (_parts(span) for span in image.box())
    count = len(rows) * len(columns)
    # Steps of the golden ratio spread evenly, wherever they stop.
    stride = irregular_stride(round(0.618 * count), count)
    order = (divmod(step * stride % count, len(columns)) for step in range(count))
    windows = ((rows[row], columns[column]) for row, column in order)
    return islice((window for window in windows if image.counted(*window).any()), _MOST_TILES)


def _parts(span: slice) -> list[slice]:
    count = max(1, round((span.stop - span.start) / _TILE_SIDE))
    ends = np.linspace(span.start, span.stop, count + 1).round().astype(int).tolist()
    return [slice(*each) for each in pairwise(ends)]


def _thinned(columns: Samples | Cores, count: int) -> list[np.ndarray]:
    kept = evenly_spaced(len(columns[0]), max(1, count))
    return [column[kept] for column in columns]


def _samples(tile: MaskedImage, smooth: np.ndarray, least_stride: int) -> Samples:
    width, flat = smooth.shape[1], smooth.ravel()
    at = np.arange(width, flat.size - width, irregular_stride(least_stride, width))
    at = at[(at + 1) % width > 1]
    grey = flat[at]
    left, right, up, down = (flat[at + step] - grey for step in (-1, 1, -width, width))
    gradient, laplacian = np.hypot(right - left, down - up) / 2, left + right + up + down
    counts = np.isfinite(laplacian)
    return Samples(*(each[counts] for each in (tile.pixels.take(at), grey, gradient, laplacian)))


def _square_minima(smooth: np.ndarray) -> np.ndarray:
    """NaN where no pixel of a square counts."""
    for _ in range(2):
        count = max(1, round(len(smooth) / _SQUARE_SIDE))
        bands = smooth[: len(smooth) // count * count].reshape(count, -1, smooth.shape[1])
        smooth = np.fmin.reduce(bands, axis=1).T
    return smooth.ravel()


def _cores(smooth: np.ndarray, limit: float) -> Cores:
    is_core = smooth <= limit
    count, labelled = cv2.connectedComponents(as_bytes(is_core))
    at = np.flatnonzero(is_core)
    labels, greys = labelled.take(at) - 1, smooth.take(at)
    minima, deepest = np.full(count - 1, np.inf, smooth.dtype), np.zeros(count - 1, np.intp)
    np.minimum.at(minima, labels, greys)
    is_minimum = greys == minima[labels]
    deepest[labels[is_minimum]] = at[is_minimum]
    row, column = np.divmod(deepest, smooth.shape[1])
    ring = row + _RING_ROWS, column + _RING_ROWS[::-1]
    around = smooth.take(np.ravel_multi_index(ring, smooth.shape, mode="clip"))
    rises = np.nan_to_num(around - minima).mean(axis=0)
    return Cores(minima, rises, np.bincount(labels, minlength=count - 1).clip(max=_MOST_WEIGHT))
