"""A round outline fitted to points of which many may be astray. Points are complex: x + iy."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.morphology import Window

_FEWEST_POINTS = 12
# The radius may swing by this share either way: a long axis 1.3 times the short one.
_MOST_OVAL = 0.13
# Even the most oval outline has this share of its points on one circle. Most pores have less.
_ROUGHLY_ROUND = 0.4


@dataclass(frozen=True)
class Outline:
    """A circle or a slight oval.

    In the direction u, a complex number of length 1, it lies ``radius + Re(oval * u²)`` from the
    centre. Points within `tolerance` of it count as on it.
    """

    centre: complex
    radius: float
    oval: complex
    tolerance: float

    def points(self, directions: np.ndarray, height: float) -> np.ndarray:
        """The points `height` outside the outline, in the given directions from its centre."""
        return self.centre + directions * (self.radius + (self.oval * directions**2).real + height)

    def heights(self, points: np.ndarray | complex) -> np.ndarray:
        """How far outside the outline each point is; negative inside."""
        offsets = np.asarray(points) - self.centre
        distance = np.abs(offsets)
        swing = (self.oval * offsets**2).real / np.maximum(distance**2, 1e-9)
        return distance - self.radius - swing

    def moved(self, scale: float, shift: complex) -> "Outline":
        """Enlarged about the origin, and then shifted."""
        sizes = scale * self.radius, scale * self.oval, scale * self.tolerance
        return Outline(scale * self.centre + shift, *sizes)

    def heights_in(self, shape: tuple[int, ...]) -> Iterator[tuple[Window, np.ndarray]]:
        """The part of an image that holds the outline, in blocks, and each pixel's height there."""
        half = self.radius + abs(self.oval) + self.tolerance + 1
        rows, columns = (
            slice(max(0, int(middle - half)), min(side, int(middle + half) + 1))
            for middle, side in zip((self.centre.imag, self.centre.real), shape, strict=True)
        )
        if rows.start >= rows.stop or columns.start >= columns.stop:
            return
        for block in row_blocks(rows.stop - rows.start, columns.stop - columns.start):
            window = slice(rows.start + block.start, rows.start + block.stop), columns
            y, x = np.ogrid[window]
            yield window, self.heights(x + 1j * y)


def fit_outline(points: np.ndarray, inside: complex) -> Outline | None:
    """The outline through most of `points`, which go in order around the point `inside`.

    None if they are too few, lie along a line, or are far from round.
    """
    if points.size < _FEWEST_POINTS:
        return None
    size = float(np.median(np.abs(points - inside)))
    tolerance = 0.6 + 0.05 * size
    centres, radii = _circles_through_triples(points)
    plausible = radii < 8 * size
    if not plausible.any():
        return None
    centres, radii = centres[plausible], radii[plausible]
    misses = np.abs(np.abs(points - centres[:, None]) - radii[:, None])
    best = np.minimum(misses, tolerance).sum(axis=1).argmin()
    if np.mean(misses[best] <= tolerance) < _ROUGHLY_ROUND:
        return None
    circle = Outline(complex(centres[best]), float(radii[best]), 0j, tolerance)
    # Narrow gates shut out debris and side pores; wide ones let in the ends of an oval.
    fits = [_settled(circle, points, gates) for gates in ((1.5, 1.5, 1.5), (8, 5, 3, 2, 1.5))]
    return min(
        (fit for fit in fits if fit is not None and tolerance < fit.radius < 8 * size),
        key=lambda fit: float(np.minimum(np.abs(fit.heights(points)), tolerance).sum()),
        default=None,
    )


def _settled(outline: Outline, points: np.ndarray, gates: tuple[float, ...]) -> Outline | None:
    """Fit again and again to the points that lie within each gate, given in tolerances."""
    for gate in gates:
        near = points[np.abs(outline.heights(points)) <= gate * outline.tolerance]
        if near.size < _FEWEST_POINTS:
            return None
        outline = _refined(outline, near)
    return outline


def _circles_through_triples(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Centres and radii of circles through evenly spaced triples, both wide and narrow ones."""
    starts = np.arange(0, points.size, 3)
    gaps = points.size // np.array([[3], [5], [8]])
    first, second, third = (points[(starts + k * gaps).ravel() % points.size] for k in range(3))
    one, other = second - first, third - first
    cross = (one.conj() * other).imag
    bent = np.abs(cross) > 1e-6
    offsets = (abs(one) ** 2 * other - abs(other) ** 2 * one)[bent] / (2j * cross[bent])
    return first[bent] + offsets, np.abs(offsets)


def _refined(outline: Outline, points: np.ndarray) -> Outline:
    """One least-squares step toward `points`."""
    u = np.exp(1j * np.angle(points - outline.centre))
    terms = [np.ones(u.size), u.real, u.imag]
    # Points on one side only cannot tell an oval from a circle of another size.
    if abs(u.mean()) < 0.5:
        terms += [(u**2).real, -(u**2).imag]
    step = np.zeros(5)
    distances = np.abs(points - outline.centre)
    step[: len(terms)] = np.linalg.lstsq(np.transpose(terms), distances, rcond=None)[0]
    radius, oval = float(step[0]), complex(step[3], step[4])
    if abs(oval) > _MOST_OVAL * abs(radius):
        oval *= _MOST_OVAL * abs(radius) / abs(oval)
    return Outline(outline.centre + complex(step[1], step[2]), radius, oval, outline.tolerance)
