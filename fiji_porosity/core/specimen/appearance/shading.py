"""Shading: the grey of the hydrates drifts smoothly across the field.

A large grain of portlandite or clinker moves the local grey too, but all at once at its outline.
"""

import numpy as np

from fiji_porosity.core.specimen.appearance.view import Overview, in_cells

_CELLS = 8  # along each side
# Both were chosen on shading painted into real pastes, beside enlarged parts with large grains.
_LEAST_DRIFT = 0.11  # of the field's span
_DRIFT_TO_SCATTER = 8.5  # over the cells' median distance from the fitted surface
# The fit has settled after so many rounds, and misses under this share of the span weigh alike.
_ROUNDS, _SMALL_MISS = 8, 0.003


def is_shaded(view: Overview) -> bool:
    """Whether a quadratic surface follows both the cells' greys and the steps between them."""
    greys = _modes(in_cells(view.fine_grid, _CELLS)).reshape(_CELLS, _CELLS)
    known = np.isfinite(greys)
    y, x = np.indices(greys.shape) / _CELLS
    terms = np.dstack((np.ones_like(x), x, y, x * y, x * x, y * y))
    steps = _steps(greys)
    has_step = np.isfinite(steps)
    if np.count_nonzero(has_step) < len(steps) / 3:
        return False
    surface = terms[known] @ _least_deviations(terms[known], greys[known])
    # A grain's outline holds few of the steps, so this fit ignores it.
    by_steps = terms[known] @ _least_deviations(_steps(terms)[has_step], steps[has_step])
    scatter = np.median(np.abs(greys[known] - surface))
    drift = min(np.ptp(surface), np.ptp(by_steps))
    return bool(drift > max(_LEAST_DRIFT, _DRIFT_TO_SCATTER * scatter))


def _modes(cells: np.ndarray) -> np.ndarray:
    """The middle of each cell's densest 30 %, or NaN if under a third of the cell counts.

    It is sought among the darker three quarters, where clinker has little say.
    """
    modes = np.full(len(cells), np.nan)
    for index, greys in enumerate(np.sort(cells)):
        count = int(greys.searchsorted(np.nan))
        if count > len(greys) / 3:
            dense, darker = int(0.3 * count), greys[: 3 * count // 4]
            modes[index] = darker[(darker[dense:] - darker[:-dense]).argmin() + dense // 2]
    return modes


def _steps(cells: np.ndarray) -> np.ndarray:
    """From each cell to the one below it, and to the one beside it."""
    return np.concatenate([*np.diff(cells, axis=0), *np.diff(cells, axis=1)])


def _least_deviations(terms: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The coefficients with the least sum of absolute misses, by reweighted least squares."""
    weights = np.ones(len(values))
    for _ in range(_ROUNDS):
        found = np.linalg.lstsq(terms * weights[:, np.newaxis], values * weights, rcond=None)[0]
        weights = np.maximum(np.abs(values - terms @ found), _SMALL_MISS) ** -0.5
    return found
