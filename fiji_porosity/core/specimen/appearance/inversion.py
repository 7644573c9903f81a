"""Inverted greys. A paste's solid grains are bright; only resin is as solid and dark."""

import numpy as np

from fiji_porosity.core.arrays.sampling import evenly_spaced
from fiji_porosity.core.specimen.appearance.view import Overview

# All were chosen on real and simulated pastes, as they are and inverted.
# As shares of the way from the median to the darkest or the brightest grey.
_DARK, _BRIGHT, _EXTREME = 0.3, 0.25, 0.7
_LEAST_MEDIAN = 0.4  # of the span. Below it lies resin, or no room for dark grains
_MORE_RUNS = 1.7
_GAPS = (4, 8)  # between the nine samples of a patch, in pixels
_PATCHES = 110  # along each side
_SOLID = 0.22  # a patch's spread, over its distance from the median
_NOISE_TAIL = 1.3  # standard deviations
# As shares of the patches.
_FEWEST_GRAINS, _FEW_GRAINS = 0.001, 0.01
# Dark grains as a share of the dark patches, and bright patches over dark grains.
_SOME_GRAINS, _MANY_GRAINS, _FEW_BRIGHT = 0.15, 0.4, 1.7
_FAR_MORE = 6  # dark grains over bright grains
_FEWEST_PATCHES = 8
_FEWEST_PIXELS = 50  # of the field to a patch in a grain; a small field needs more of them


def looks_inverted(view: Overview) -> bool:
    if not _LEAST_MEDIAN < view.scaled_median < 1 or not _has_more_dark_runs(view):
        return False
    return any(_has_dark_grains(view, gap) for gap in _GAPS)


def _has_more_dark_runs(view: Overview) -> bool:
    greys = view.rows.ravel()
    dark = greys < view.median - _DARK * (view.median - view.dark)
    bright = greys > view.median + _DARK * (view.bright - view.median)
    bright &= greys < view.median + _EXTREME * (view.bright - view.median)
    return _runs(dark) > _MORE_RUNS * _runs(bright)


def _runs(where: np.ndarray) -> int:
    """The number of positions at which it holds four times over twelve pixels."""
    where = where[4:] & where[:-4]
    return int(np.count_nonzero(where[8:] & where[:-8]))


def _has_dark_grains(view: Overview, gap: int) -> bool:
    samples = _patches(view, gap)
    median = view.scaled_median
    offsets = samples.mean(axis=0) - median
    count = int(np.count_nonzero(~np.isnan(offsets)))
    offsets = offsets[samples.std(axis=0) < _SOLID * np.abs(offsets)]
    # Noise carries the darkest pixels below the resin.
    resin = min(median / 2, _NOISE_TAIL * view.noise)
    depths, heights = -offsets / (median - resin), offsets / (1 - median)
    dark, bright = depths[depths > _DARK], heights[heights > _BRIGHT]
    # Resin is the darkest there is. Grains are of several greys, with others beyond them.
    dark_grains, bright_grains = (int(np.sum(each < _EXTREME)) for each in (dark, bright))
    least = count * max(_FEWEST_GRAINS, _FEWEST_PIXELS / (view.shape[0] * view.shape[1]))
    if dark_grains < max(_FEWEST_PATCHES, least, _SOME_GRAINS * dark.size):
        return False
    if bright.size < min(dark.size / 3, _FEW_BRIGHT * dark_grains, _FEW_GRAINS * count):
        return True
    # An inverted void is solid and bright, but at the very end of the greys.
    more_than = _FEW_GRAINS * count, _MANY_GRAINS * dark.size, _FAR_MORE * bright_grains
    return dark_grains > max(more_than)


def _patches(view: Overview, gap: int) -> np.ndarray:
    """Nine samples of each patch. Each is the mean of four pixels, which halves the noise."""
    steps = np.array([0, 1, gap, gap + 1, 2 * gap, 2 * gap + 1])[:, np.newaxis]
    rows, columns = (
        (steps + evenly_spaced(side - 2 * gap - 1, _PATCHES)).ravel() for side in view.shape
    )
    greys = view.at(rows, columns).reshape(3, 2, _PATCHES, 3, 2, _PATCHES)
    greys = greys[:, 0] + greys[:, 1]
    samples = (greys[..., 0, :] + greys[..., 1, :]) / 4
    return samples.swapaxes(1, 2).reshape(9, -1)
