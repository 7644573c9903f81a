"""Samples of the analysed pixels, whose size does not depend on the field's."""

from functools import cached_property

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.sampling import evenly_spaced

CELLS = 10  # along each side
SMALLEST_SIDE = 120
_COARSE_ROWS, _COARSE_COLUMNS = 4 * CELLS, 8 * CELLS
_FEWEST_SAMPLED = 300
_TAIL = 0.003
_CLOSE_SIDE = 16 * CELLS


class View:
    """The box around the analysed pixels. In its samples, those that do not count are NaN.

    Attributes
    ----------
    rows, grid
        A few whole rows, and evenly spread pixels of them, in the image's units.
    dark, median, bright
        The grid's middle grey and its ends, without strays.
    """

    def __init__(self, image: MaskedImage) -> None:
        self._image = image
        rows, columns = image.box()
        self._top, self._left = rows.start, columns.start
        self.shape = rows.stop - rows.start, columns.stop - columns.start
        self.dark = self.median = self.bright = 0.0
        if min(self.shape) < SMALLEST_SIDE:
            return
        self.rows = self.stored(evenly_spaced(self.shape[0], _COARSE_ROWS))
        self.grid = self.rows[:, evenly_spaced(self.shape[1], _COARSE_COLUMNS)]
        greys = np.sort(self.grid, axis=None)
        count = int(greys.searchsorted(np.nan))
        if count >= _FEWEST_SAMPLED:
            tail = int(_TAIL * count)
            self.dark, self.median, self.bright = map(
                greys.item, (tail, count // 2, count - 1 - tail)
            )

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
            return self._image.floats(
                self._top + rows, np.s_[self._left : self._left + self.shape[1]]
            )
        return self._image.floats(self._top + rows, self._left + columns)

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.scaled(self.stored(rows, columns))

    def scaled(self, greys: np.ndarray) -> np.ndarray:
        """On a scale from 0 at `dark` to 1 at `bright`, with strays brought near."""
        greys = greys.clip(self.dark - self.span, self.bright + self.span)
        return ((greys - self.dark) / self.span).astype(np.float32, copy=False)

    @cached_property
    def noise(self) -> float:
        """Scaled."""
        return noise_level(self._image) / self.span

    @cached_property
    def close(self) -> np.ndarray:
        """A denser grid, scaled."""
        return self.at(
            evenly_spaced(self.shape[0], _CLOSE_SIDE), evenly_spaced(self.shape[1], _CLOSE_SIDE)
        )
