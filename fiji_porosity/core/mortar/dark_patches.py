"""A glance for voids, on a lattice, so that a warning about them needs no heavy library."""

import numpy as np

from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.mortar.chords import LINES, usual_chord

__all__ = ["void_share", "widest_capillary"]

# In simulated pastes, fine or coarse, no pore is 4 times as wide as the longer cuts through pores.
_VOID_IN_CHORDS = 4.5
_SURELY_A_VOID = 100
_RADIUS = 3


def widest_capillary(pixels: np.ndarray, included: PackedMask | None, threshold: float) -> float:
    """The width in pixels beyond which a dark body is not one of this field's ordinary pores."""
    rows = slice(None, None, max(1, len(pixels) // LINES))
    pores = pixels[rows] <= threshold
    if included is not None:
        pores &= included[rows]
    return min(_VOID_IN_CHORDS * usual_chord(pores, 0.8), _SURELY_A_VOID)


def void_share(
    pixels: np.ndarray, included: PackedMask | None, threshold: float, width: float
) -> float:
    """About how much of the included pixels lies in dark bodies that are `width` pixels wide."""
    stride = max(1, int(np.ceil(width / (2 * _RADIUS))))
    dark = pixels[::stride, ::stride] <= threshold
    count = dark.size
    if included is not None:
        counted = included[::stride][:, ::stride]
        dark &= counted
        count = int(np.count_nonzero(counted))
    # Two points may be debris or noise.
    middles = dark & (_in_disc(~dark, _RADIUS) <= 2)
    if not middles.any():
        return 0.0
    return np.count_nonzero(dark & (_in_disc(middles, _RADIUS + 2) > 0)) / count


def _in_disc(mask: np.ndarray, radius: int) -> np.ndarray:
    """How many points of the mask lie within the radius. It is mirrored at the frame."""
    height, width = mask.shape
    padded = np.pad(mask, radius, mode="reflect").view(np.uint8)
    across = [padded[:, radius : radius + width]]
    for half in range(1, radius + 1):
        left, right = (padded[:, radius + side :][:, :width] for side in (-half, half))
        across.append(across[-1] + left + right)
    counts = np.zeros(mask.shape, np.uint8)
    for down in range(-radius, radius + 1):
        counts += across[int((radius**2 + 1 - down**2) ** 0.5)][radius + down :][:height]
    return counts
