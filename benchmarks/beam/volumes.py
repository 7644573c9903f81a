"""A block of paste that is filled one phase after another. All lengths are in µm."""

import cv2
import numpy as np
from scipy import ndimage

from benchmarks.beam.materials import LABEL

# Finer detail than this many voxels cannot be drawn.
_FINEST = 0.8


class Volume:
    """It starts as outer product. `labels` is (depth, side, side), and its top is the surface."""

    def __init__(self, shape: tuple[int, int, int], voxel: float, seed: int) -> None:
        self.labels = np.full(shape, LABEL["outer"], np.uint8)
        self.voxel = voxel
        self.rng = np.random.default_rng(seed)

    def holds(self, name: str) -> np.ndarray:
        return self.labels == LABEL[name]

    def noise(self, length: float) -> np.ndarray:
        """White noise under a Gaussian of this standard deviation, scaled to unit variance."""
        depth, side, _ = self.labels.shape
        sigma = max(_FINEST, length / self.voxel)
        zoom = max(1, int(sigma / 1.5))
        # Spare planes keep the filter's wrapping from joining the bottom to the surface.
        shape = -(-depth // zoom) + 12, -(-side // zoom), -(-side // zoom)
        white = self.rng.standard_normal(shape, np.float32)
        coarse = ndimage.gaussian_filter(white, sigma / zoom, mode="wrap")
        coarse /= coarse.std()
        planes = []
        for z in range(depth):
            above, part = z // zoom, z % zoom / zoom
            plane = (1 - part) * coarse[above] + part * coarse[above + 1]
            planes.append(cv2.resize(plane, (side, side), interpolation=cv2.INTER_CUBIC))
        return np.stack(planes)

    def balls(self, radii: tuple[float, float], cover: float) -> np.ndarray:
        """How far inside the nearest of many overlapping balls each voxel is; negative outside.

        Each octave of radii has the same volume, and all together have `cover` times the block's.
        """
        shape, (least, most) = np.array(self.labels.shape), np.divide(radii, self.voxel)
        reach = 2 * least + 2
        inside = np.full(shape, -reach, np.float32)
        spread = least**-3 - most**-3
        mean_volume = 4 * np.pi * np.log(most / least) / spread
        count = int(cover * np.prod(shape + 2 * most) / mean_volume)
        sizes = (least**-3 - spread * self.rng.random(count)) ** (-1 / 3)
        centres = self.rng.uniform(-most, shape + most, (count, 3))
        starts = np.ceil(centres - (sizes + reach)[:, None]).astype(int).clip(0)
        ends = np.minimum(np.ceil(centres + (sizes + reach)[:, None]).astype(int), shape)
        for ball in np.flatnonzero((ends > starts).all(axis=1)):
            box = tuple(map(slice, starts[ball], ends[ball]))
            squares = sum((a - at) ** 2 for a, at in zip(np.ogrid[box], centres[ball], strict=True))
            np.maximum(inside[box], sizes[ball] - np.sqrt(squares), out=inside[box])
        return inside * self.voxel

    def fill(self, name: str, relief: np.ndarray, share: float, within: str = "outer") -> None:
        """Put a phase where `relief` is highest, until it has this share of the whole block."""
        if share:
            free = self.holds(within)
            level = np.quantile(relief[:, ::3, ::3][free[:, ::3, ::3]], 1 - share / free.mean())
            self.labels[free & (relief > level)] = LABEL[name]

    def mottle(self, length: float = 0.4, share: float = 0.27) -> None:
        """Make this share of the outer product denser, and as much of it looser. Do it last."""
        texture, outer = self.noise(length), self.holds("outer").mean()
        self.fill("dense", texture, share * outer)
        self.fill("loose", -texture, share * outer)
