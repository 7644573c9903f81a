"""The resin around a specimen: dark, even, and unbroken along much of the field's edge."""

import numpy as np

from fiji_porosity.core.arrays.windows import square_sums
from fiji_porosity.core.specimen.appearance.view import View
from fiji_porosity.core.specimen.blanks.walls import from_each_side

_LEAST_RUN = 12  # points of the coarse grid
# The length of edge that it lines, as a share of the shorter side and in pixels. Pores and air
# voids that the edge cuts line less.
_LINED, _LINED_PIXELS = 0.55, 150
# Where so much of the specimen is resin too, pores are wide. It must line a whole side, or more.
_POROUS, _LINED_WHEN_POROUS = 0.08, 1.4
_THINNEST = 5  # pixels
_LEAST_SHARE = 0.01
_RESIN_POSITION = 0.55  # of the way from the specimen's darkest grey to its median
_PASTE_SPREAD, _NOISE_ALONE = 0.7, 1.3
_CLEAR, _APART = 3.0, 2.6  # standard deviations of the resin's grey


def resin_share(view: View) -> float:
    """The share of the analysed pixels that is resin beside the specimen, or 0."""
    # Where most of the field is resin, the median is too.
    level = max(view.median - 0.3 * (view.median - view.dark), view.dark + 0.25 * view.span)
    rim = _rim(view.grid)
    start, length = _longest_run(rim < level, np.ones(len(rim)))
    if length < _LEAST_RUN:
        return 0.0
    run = view.scaled(np.roll(rim, -start)[: int(length)])
    grey = float(np.median(run))
    noise = 1.25 * float(np.abs(run - grey).mean())

    greys = view.close
    tolerance = max(_CLEAR * noise, 0.04)
    body, sides = _from_the_edge(np.abs(greys - grey) > tolerance, ~np.isnan(greys), view.shape)
    height, width = (side / len(greys) for side in view.shape)
    lengths = np.repeat((width, height, width, height), len(greys))
    _, lined = _longest_run(_around(sides), lengths)
    if lined < max(_LINED * min(view.shape), _LINED_PIXELS):
        return 0.0
    resin, rest = greys[body], greys[~body & (~np.isnan(greys))]
    share = resin.size / (resin.size + rest.size)
    if share < _LEAST_SHARE or rest.size < 200:
        return 0.0
    is_long = lined > _LINED_WHEN_POROUS * min(view.shape) or np.mean(sides, axis=1).max() > 0.95
    if not is_long and np.mean(rest < grey + tolerance / 2) > _POROUS:
        return 0.0
    darkest, lower, median = np.quantile(rest, (0.003, 0.16, 0.5))
    if resin.std() > max(_PASTE_SPREAD * (median - lower), _NOISE_ALONE * view.noise):
        return 0.0  # paste, in a dark tile
    is_resin = grey - darkest < _RESIN_POSITION * (median - darkest)
    return share if is_resin and median - grey > _APART * resin.std() else 0.0


def _rim(grid: np.ndarray) -> np.ndarray:
    """The outermost pixels that count, once around, and as many for each side."""
    sides = from_each_side(grid[:, ::2])
    return _around([s[(~np.isnan(s)).argmax(axis=0), np.arange(s.shape[1])] for s in sides])


def _around(sides: list[np.ndarray]) -> np.ndarray:
    top, bottom, left, right = sides
    return np.concatenate((top, right, bottom[::-1], left[::-1]))


def _longest_run(ring: np.ndarray, lengths: np.ndarray) -> tuple[int, float]:
    """Its start and length. A ring has no ends."""
    breaks = (~ring).nonzero()[0]
    if not breaks.size:
        return 0, float(lengths.sum())
    walked = np.tile(lengths * ring, 2).cumsum()
    runs = np.diff(walked[np.append(breaks, breaks[0] + len(ring))])
    return int(breaks[runs.argmax()]) + 1, float(runs.max())


def _from_the_edge(
    differs: np.ndarray, counts: np.ndarray, shape: tuple[int, ...]
) -> tuple[np.ndarray, list[np.ndarray]]:
    """What lies between the edge and the specimen, and where it lines each side."""
    # Noise and dust differ here and there. The specimen differs along with its neighbours.
    is_specimen = differs & (square_sums(differs, 3) >= 3)
    body = np.zeros(differs.shape, bool)
    lined = []
    views = zip(*map(from_each_side, (is_specimen, counts, body)), strict=True)
    for side, (specimen, counted, found) in enumerate(views):
        before = ~np.logical_or.accumulate(specimen) & counted
        found |= before
        across = shape[side // 2]
        lined.append(np.count_nonzero(before, axis=0) * across / len(before) >= _THINNEST)
    return body, lined
