"""Fields whose phases are known, from other geometry than our generator's."""

from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

PORE, HYDRATES, PORTLANDITE, CLINKER = range(4)
# The greys of those four phases, as three operators might set the microscope.
GREYS = ((20, 110, 145, 205), (45, 125, 160, 225), (12, 85, 115, 170))


def read_labels(path: Path, enlarge: int) -> np.ndarray:
    return np.asarray(Image.open(path)).repeat(enlarge, axis=0).repeat(enlarge, axis=1)


def grown_grains(seed: int, shape: tuple[int, int], porosity: float, radius: float) -> np.ndarray:
    """Labels of cores of clinker, whose shells of hydrates have grown until that much is left."""
    rng = np.random.default_rng(seed)
    outside = np.full(shape, np.inf)
    for size in (0.3 * radius, radius, 2 * radius):
        centres = rng.random(shape) < 0.03 / size**2
        outside = np.minimum(outside, ndimage.distance_transform_edt(~centres) - size)
    rough = ndimage.gaussian_filter(rng.standard_normal(shape), radius / 4)
    outside += radius / 4 * rough / rough.std()
    core, shell = np.quantile(outside, [0.06 + 0.005 * porosity, 1 - porosity / 100])
    patches = ndimage.gaussian_filter(rng.standard_normal(shape), radius)
    labels = np.where(patches > 1.1 * patches.std(), PORTLANDITE, HYDRATES)
    labels[outside <= core], labels[outside > shell] = CLINKER, PORE
    return labels.astype(np.uint8)


def photograph(
    labels: np.ndarray,
    seed: int = 0,
    *,
    greys: tuple[int, ...] = GREYS[0],
    blur: float = 1.0,
    noise: float = 5.0,
    mottling: float = 6.0,
) -> np.ndarray:
    """An 8-bit image of labels. `mottling` is the hydrates' own spread of grey."""
    rng = np.random.default_rng(seed)
    texture = ndimage.gaussian_filter(rng.standard_normal(labels.shape), 2)
    grey = np.take(greys, labels) + (labels == HYDRATES) * texture * (mottling / texture.std())
    grey = ndimage.gaussian_filter(grey, blur) + rng.normal(0, noise, labels.shape)
    return np.rint(grey).clip(0, 255).astype(np.uint8)


def share(labels: np.ndarray, phase: int) -> float:
    return 100 * float(np.mean(labels == phase))
