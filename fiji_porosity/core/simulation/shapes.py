"""The random shapes from which synthetic fields are built: textures, grains and discs."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from fiji_porosity.errors import PorosityError

__all__ = ["DrawnShape", "pack", "random_shape", "texture"]


@dataclass(frozen=True, eq=False)
class DrawnShape:
    """A grain or disc: where it lies in the frame, and each pixel's depth below its surface."""

    window: tuple[slice, slice]
    depth: np.ndarray


def texture(
    rng: np.random.Generator, shape: tuple[int, ...], weights: dict[float, float]
) -> np.ndarray:
    """Gaussian noise of unit variance; `weights` gives the strength of each scale in pixels."""
    rows, columns = (fft.next_fast_len(side, real=True) for side in shape)
    down, across = fft.fftfreq(rows), fft.rfftfreq(columns)
    power = np.zeros((down.size, across.size), np.float32)
    for scale, weight in weights.items():
        decay = -((2 * np.pi * scale) ** 2)
        # The floor keeps products out of the subnormal range, where arithmetic is slow.
        first, second = (np.exp(np.maximum(decay * f**2, -30)) for f in (down, across))
        power += np.outer(((weight * scale) ** 2 * first).astype("f4"), second.astype("f4"))
    power[0, 0] = 0
    white = rng.standard_normal((*power.shape, 2), np.float32).view(np.complex64)[..., 0]
    values = fft.irfft2(white * np.sqrt(power), (rows, columns))[: shape[0], : shape[1]]
    return (values - values.mean()) / values.std()


def random_shape(
    rng: np.random.Generator, taken: np.ndarray, radius: float, rounding: float | None
) -> DrawnShape:
    """A convex grain about `radius` pixels in size, centred clear of `taken` if that is easy.

    Corners are sharp with a `rounding` near 0 and worn with 0.15. None gives a disc.
    """
    for _ in range(50):
        centre = rng.random(2) * taken.shape
        row, column, core = int(centre[0]), int(centre[1]), int(0.6 * radius)
        if not taken[
            max(0, row - core) : row + core + 1, max(0, column - core) : column + core + 1
        ].any():
            break
    half = 2 * radius + 1
    rows, columns = (
        slice(max(0, int(middle - half)), min(side, int(middle + half) + 1))
        for middle, side in zip(centre, taken.shape, strict=True)
    )
    y = (np.arange(rows.start, rows.stop) + 0.5 - centre[0]).astype("f4")[:, None]
    x = (np.arange(columns.start, columns.stop) + 0.5 - centre[1]).astype("f4")
    if rounding is None:
        return DrawnShape((rows, columns), radius - np.hypot(y, x))

    faces = int(rng.integers(5, 8))
    turn, stretch = rng.uniform(0, 2 * np.pi), rng.uniform(1.0, 1.5)
    angles = (np.arange(faces) + rng.uniform(-0.3, 0.3, faces)) * 2 * np.pi / faces
    reach = np.hypot(stretch * np.cos(angles), np.sin(angles) / stretch)
    offsets = radius * reach * rng.uniform(0.65, 1.0, faces)
    sines, cosines, offsets = np.array(
        [np.sin(angles + turn), np.cos(angles + turn), offsets], "f4"
    )[..., None, None]
    softness = rounding * radius
    # A soft minimum of the distances to the faces wears the corners away.
    outside = np.clip((sines * y - offsets + cosines * x) / softness, -30, 60)
    return DrawnShape((rows, columns), -softness * np.log(np.exp(outside).sum(axis=0)))


def pack(
    rng: np.random.Generator,
    taken: np.ndarray,
    percent: float,
    radius: float,
    rounding: float | None,
) -> np.ndarray:
    """Cover `percent` of the frame with shapes that touch neither each other nor `taken`."""
    placed, taken = np.zeros_like(taken), taken.copy()
    remaining = round(percent / 100 * taken.size)
    failures = 0
    while remaining > 0:
        size = radius * rng.uniform(0.6, 1.2)
        if remaining < 1.7 * math.pi * size**2:
            # One shape takes all the rest, so that no crumb is left for the last.
            size = min(1.5 * radius, 1.5 * math.sqrt(remaining / math.pi) + 1)
        grain = random_shape(rng, taken, size, rounding)
        depth = grain.depth
        if np.count_nonzero(depth > 0) > remaining:
            depth = depth - np.partition(depth, -remaining - 1, axis=None)[-remaining - 1]
        inside = depth > 0
        if inside.any() and not taken[grain.window][depth > -3].any():
            placed[grain.window] |= inside
            taken[grain.window] |= inside
            remaining -= int(np.count_nonzero(inside))
            continue
        failures += 1
        if failures % 4 == 0:
            radius = max(2.0, 0.95 * radius)
        if failures > 5000:
            raise PorosityError(
                "The synthetic field has no room for so much aggregate and so many air voids. "
                "Ask for less of them, or for a larger field."
            )
    return placed
