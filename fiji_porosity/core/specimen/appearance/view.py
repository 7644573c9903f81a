"""Samples of the analysed pixels, whose size does not depend on the field's."""

from functools import cached_property

import numpy as np

from fiji_porosity.core.arrays.grey_range import grey_range
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.sampling import evenly_spaced

SMALLEST_SIDE = 120
# Both grids part evenly into 8 or 10 cells along each side.
_COARSE_ROWS, _COARSE_COLUMNS, _FINE_SIDE = 40, 80, 160
_FEWEST_SAMPLED = 300
_TAIL = 0.003  # ten points of the coarse grid
# The tails of the real pastes at hand end within this many central ranges beyond that range.
_OUTLIER_GAP = 0.6


class Overview:
    """The rows and columns that hold analysed pixels. In its samples, other pixels are NaN.

    Attributes
    ----------
    rows, grid
        A few whole rows, and evenly spread pixels of them, in the image's units.
    dark, median, bright
        The grid's middle grey and its ends, without outliers such as lettering or a heavy particle.
    """

    def __init__(self, image: MaskedImage) -> None:
        self._image = image
        # Tiles that a black line parts thus become neighbours.
        self._rows, self._columns = image.lines()
        self.shape = len(self._rows), len(self._columns)
        self.dark = self.median = self.bright = 0.0
        if min(self.shape) < SMALLEST_SIDE:
            return
        self.rows = self.stored(evenly_spaced(self.shape[0], _COARSE_ROWS))
        self.grid = self.rows[:, evenly_spaced(self.shape[1], _COARSE_COLUMNS)]
        central = grey_range(self.grid)
        gap, greys = _OUTLIER_GAP * central.span, self.grid.astype(np.float64)
        greys = np.sort(greys[(greys >= central.dark - gap) & (greys <= central.bright + gap)])
        if len(greys) >= _FEWEST_SAMPLED:
            tail = int(_TAIL * len(greys))
            self.dark, self.bright = greys.item(tail), greys.item(-1 - tail)
            self.median = central.median

    @property
    def span(self) -> float:
        """0 if there is too little to judge by."""
        return self.bright - self.dark

    @property
    def scaled_median(self) -> float:
        return (self.median - self.dark) / self.span

    def stored(self, rows: np.ndarray, columns: np.ndarray | None = None) -> np.ndarray:
        """Whole rows, or where they cross the columns, in the image's units."""
        if columns is None:
            whole = self._image.floats(self._rows[rows])
            return whole if self.shape[1] == whole.shape[1] else whole.take(self._columns, axis=1)
        return self._image.floats(self._rows[rows], self._columns[columns])

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """On a scale from 0 at `dark` to 1 at `bright`, with outliers brought near."""
        greys = self.stored(rows, columns).clip(self.dark - self.span, self.bright + self.span)
        return ((greys - self.dark) / self.span).astype(np.float32, copy=False)

    @cached_property
    def noise(self) -> float:
        """Scaled."""
        return noise_level(self._image) / self.span

    @cached_property
    def fine_grid(self) -> np.ndarray:
        """Scaled."""
        return self.at(*(evenly_spaced(side, _FINE_SIDE) for side in self.shape))


def in_cells(grid: np.ndarray, count: int) -> np.ndarray:
    """One row for each of `count` by `count` equal parts."""
    blocks = grid.reshape(count, len(grid) // count, count, -1)
    return blocks.swapaxes(1, 2).reshape(count**2, -1)
