"""The look of real sand: several minerals, and the scratches and pits that polishing leaves."""

import numpy as np
from scipy import ndimage

from fiji_porosity.core.simulation.shapes import texture

__all__ = ["weather"]

# Quartz, sodium feldspar, calcite and potassium feldspar: greys above quartz, and their shares.
_MINERALS, _SHARES = (0.0, -8.0, 24.0, 38.0), (0.5, 0.15, 0.2, 0.15)
_PIT_SHARE = 0.012
_PIXELS_TO_A_SCRATCH = 4000


def weather(rng: np.random.Generator, sand: np.ndarray) -> np.ndarray:
    """What to add to the grey of each pixel of plain sand."""
    labels, count = ndimage.label(sand)
    minerals = rng.choice(_MINERALS, count + 1, p=_SHARES) + rng.normal(0, 2, count + 1)
    change = minerals[labels] + 1.5 * texture(rng, sand.shape, {30.0: 1.0})

    relief = texture(rng, sand.shape, {1.0: 1.0, 2.5: 0.6})
    change[relief < np.quantile(relief, _PIT_SHARE)] -= 70

    for _ in range(sand.size // _PIXELS_TO_A_SCRATCH):
        start, angle = rng.random(2) * sand.shape, rng.uniform(0, np.pi)
        steps = np.arange(rng.integers(15, 120))[:, None]
        points = (start + steps * (np.sin(angle), np.cos(angle))).astype(int)
        rows, columns = points[((points >= 0) & (points < sand.shape)).all(axis=1)].T
        change[rows, columns] -= rng.uniform(10, 45)
    return np.asarray(change[sand])
