"""Level or upright lines at which the image changes from one pixel to the next."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiji_porosity.core.arrays.sampling import evenly_spaced, quantile
from fiji_porosity.core.specimen.appearance.view import Overview

# All were chosen on mosaics made from real and simulated pastes, also enlarged and rescaled.
_BANDS, _LINES_IN_BAND = 18, 20
_FEWEST_BANDS, _SHORTEST = 3, 90  # the latter in pixels
_SIGNIFICANT = 5.0  # standard deviations
_BLURRED = 0.4  # of a step, still seen two pixels away, shows an edge in the specimen
_JOINED = 0.58  # of the lines jump most at a joint. Anywhere else, a third do
# In an enlarged or unblurred image all edges are sharp. A seam outdoes nearly all positions.
_HIGH, _RARE = 0.97, 1.35
_MARGIN = 0.03  # of the field
_MOST_SEAMS = 24


class Seam(NamedTuple):
    """It runs from line `first` to `end`, just before `position`.

    `sign` is 1 if the greys step up, -1 if down, and 0 where two pictures merely meet.
    `is_sharp` says that the specimen's own edges are less so.
    """

    is_upright: bool
    position: int
    first: int
    end: int
    sign: int
    is_sharp: bool


def find_seams(view: Overview) -> Iterator[Seam]:
    for is_upright in (True, False):
        length, width = view.shape if is_upright else view.shape[::-1]
        lines = evenly_spaced(length, min(length // _BANDS, _LINES_IN_BAND) * _BANDS)
        greys = view.stored(lines) if is_upright else view.stored(np.arange(width), lines).T
        yield from _steps(greys, length, is_upright)
        for position in _joints(greys):
            yield Seam(is_upright, position, 0, length, sign=0, is_sharp=True)


def _steps(greys: np.ndarray, length: int, is_upright: bool) -> Iterator[Seam]:
    """Where line after line steps the same way, in a run of bands."""
    before, after = greys[:, :-1], greys[:, 1:]
    signs = (after > before).view(np.int8) - (after < before).view(np.int8)
    in_band = len(greys) // _BANDS
    totals = np.zeros((_BANDS + 1, signs.shape[1]), np.int16)
    totals[1:] = signs.reshape(_BANDS, in_band, -1).sum(axis=1, dtype=np.int8).cumsum(axis=0)
    firsts, ends = np.triu_indices(_BANDS + 1, max(_FEWEST_BANDS, -(-_SHORTEST * _BANDS // length)))
    chance = np.sqrt(in_band * (ends - firsts), dtype=np.float32)[:, np.newaxis]
    scores = (totals[ends] - totals[firsts]) / chance
    sharpness = np.abs(scores[:, 1:-1] - (scores[:, :-2] + scores[:, 2:]) / 2).max(axis=0)
    rare = _RARE * quantile(sharpness, _HIGH)
    for position in _highest(np.abs(scores).max(axis=0), _SIGNIFICANT):
        run = np.abs(scores[:, position]).argmax()
        left, _, score, _, right = scores[run, position - 2 : position + 3].tolist()
        if max(left / score, right / score) < _BLURRED:
            first, end = (int(band[run]) * length // _BANDS for band in (firsts, ends))
            is_sharp = bool(sharpness[position - 1] > rare)
            yield Seam(is_upright, position + 1, first, end, 1 if score > 0 else -1, is_sharp)


def _joints(greys: np.ndarray) -> list[int]:
    """Where nearly every line jumps, whichever way."""
    before, after = greys[:, :-1], greys[:, 1:]
    jumps = np.maximum(before, after) - np.minimum(before, after)
    is_greatest = jumps[:, 1:-1] > np.maximum(jumps[:, :-2], jumps[:, 2:])
    shares = is_greatest.sum(axis=0, dtype=np.uint16) / len(greys)
    least = max(_JOINED, _RARE * quantile(shares, _HIGH))
    return [position + 2 for position in _highest(shares, least)]


def _highest(scores: np.ndarray, least: float) -> list[int]:
    margin = int(_MARGIN * len(scores))
    positions = margin + (scores[margin:-margin] > least).nonzero()[0]
    return list(map(int, positions[np.argsort(-scores[positions])[:_MOST_SEAMS]]))
