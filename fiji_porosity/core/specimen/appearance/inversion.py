"""Inverted greys. A paste's solid grains are bright; only resin is as solid and dark."""

import numpy as np

from fiji_porosity.core.arrays.sampling import evenly_spaced
from fiji_porosity.core.specimen.appearance.view import View

# As shares of the way from the median to the darkest or the brightest grey.
_DARK, _BRIGHT, _EXTREME = 0.3, 0.25, 0.7
_LEAST_MEDIAN = 0.4  # of the span. Below it lies resin, or no room for dark grains
_MORE_RUNS = 1.7
_GAPS = (4, 8)  # between the nine spots of a patch, in pixels
_PATCHES = 110  # along each side
_SOLID = 0.22  # a patch's spread, over its distance from the median
_NOISE_TAIL = 1.3  # standard deviations
# As shares of the patches.
_FEWEST_GRAINS, _FEW_GRAINS = 0.001, 0.01
_FEWEST_PIXELS = 50  # of the field to a patch in a grain; a small field needs more of them


def looks_inverted(view: View) -> bool:
    if not _LEAST_MEDIAN < view.scaled_median < 1 or not _has_more_dark_runs(view):
        return False
    return any(_has_dark_grains(view, gap) for gap in _GAPS)


def _has_more_dark_runs(view: View) -> bool:
    greys = view.rows[:: 1 + (view.shape[1] > 1000)].ravel()
    dark = greys < view.median - _DARK * (view.median - view.dark)
    bright = greys > view.median + _DARK * (view.bright - view.median)
    bright &= greys < view.median + _EXTREME * (view.bright - view.median)
    return _runs(dark) > _MORE_RUNS * _runs(bright)


def _runs(where: np.ndarray) -> int:
    """The number of positions at which it holds four times over twelve pixels."""
    where = where[4:] & where[:-4]
    return int(np.count_nonzero(where[8:] & where[:-8]))


def _has_dark_grains(view: View, gap: int) -> bool:
    spots = _patches(view, gap)
    median = view.scaled_median
    offsets = spots.mean(axis=0) - median
    count = int(np.count_nonzero(~np.isnan(offsets)))
    offsets = offsets[spots.std(axis=0) < _SOLID * np.abs(offsets)]
    # Noise carries the darkest pixels below the resin.
    resin = min(median / 2, _NOISE_TAIL * view.noise)
    depths, heights = -offsets / (median - resin), offsets / (1 - median)
    dark, bright = depths[depths > _DARK], heights[heights > _BRIGHT]
    # Resin is the darkest there is. Grains are of several greys, with others beyond them.
    dark_grains, bright_grains = (int(np.sum(each < _EXTREME)) for each in (dark, bright))
    least = count * max(_FEWEST_GRAINS, _FEWEST_PIXELS / (view.shape[0] * view.shape[1]))
    if dark_grains < max(8, least, 0.15 * dark.size):
        return False
    if bright.size < min(dark.size / 3, 1.7 * dark_grains, _FEW_GRAINS * count):
        return True
    # An inverted void is solid and bright, but at the very end of the greys.
    return (
        dark_grains > max(_FEW_GRAINS * count, 0.4 * dark.size) and dark_grains > 6 * bright_grains
    )


def _patches(view: View, gap: int) -> np.ndarray:
    """Nine spots of each patch. A spot is the mean of four pixels, which halves the noise."""
    steps = np.array([0, 1, gap, gap + 1, 2 * gap, 2 * gap + 1])[:, np.newaxis]
    rows, columns = (
        (steps + evenly_spaced(side - 2 * gap - 1, _PATCHES)).ravel() for side in view.shape
    )
    greys = view.at(rows, columns).reshape(3, 2, _PATCHES, 3, 2, _PATCHES)
    greys = greys[:, 0] + greys[:, 1]
    spots = (greys[..., 0, :] + greys[..., 1, :]) / 4
    return spots.swapaxes(1, 2).reshape(9, -1)
