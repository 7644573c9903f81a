"""Synthetic backscattered-electron fields of cement, whose pores are known."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from fiji_porosity.core.field import Field
from fiji_porosity.errors import PorosityError

__all__ = ["SyntheticField", "synthetic_field"]

_RESIN, _SAND, _HYDRATES, _PORTLANDITE, _CLINKER = 14.0, 128.0, 124.0, 162.0, 218.0
_MOST_PORES = 50.0
_MOST_INCLUSIONS = 60.0
_MOST_OUTSIDE = 90.0
_SIDES = (16, 8192)


@dataclass(frozen=True, eq=False)
class SyntheticField:
    """A synthetic image and the truth about it.

    Attributes
    ----------
    field
        The 8-bit image, with no data bar.
    pores, aggregate, air_voids
        The true masks, before blur and noise. No two of them overlap.
    porosity
        The pores in percent of the paste, which is all but aggregate, air and mounting resin.
    bulk_porosity, itz_excess, itz_width
        The gradient that was asked for; see `porosity_at`.
    clinker
        The true mask of the unhydrated cores, less any pores in them.
    outside
        The true mask of the mounting resin.
    """

    field: Field
    pores: np.ndarray
    aggregate: np.ndarray
    air_voids: np.ndarray
    porosity: float
    bulk_porosity: float
    itz_excess: float
    itz_width: float
    clinker: np.ndarray
    outside: np.ndarray

    def porosity_at(self, distance: ArrayLike) -> np.ndarray:
        """The expected porosity, in percent, at `distance` µm from the nearest aggregate."""
        return _gradient(np.asarray(distance), self.bulk_porosity, self.itz_excess, self.itz_width)


def synthetic_field(
    seed: int = 0,
    *,
    shape: tuple[int, int] = (768, 1024),
    porosity: float = 10.0,
    pore_diameter: float = 5.5,
    blur: float = 1.2,
    noise: float = 4.0,
    pixel_size: float = 0.5,
    aggregate: float = 0.0,
    air_voids: float = 0.0,
    itz_excess: float = 0.0,
    itz_width: float = 15.0,
    realistic_sand: bool = False,
    outside: float = 0.0,
    leached_excess: float = 0.0,
    leached_depth: float = 60.0,
) -> SyntheticField:
    """Draw a field of cement paste or mortar with a known pore mask.

    Parameters
    ----------
    seed
        The same seed gives the same field. Blur and noise do not change its masks.
    shape
        Rows and columns.
    porosity
        Percent of the paste, far from any aggregate.
    pore_diameter
        In pixels: about the area-weighted median at 10 % porosity. Sizes spread widely around it.
    blur
        Standard deviation of the beam, in pixels.
    noise
        Standard deviation of the detector's noise, in grey levels.
    pixel_size
        In µm. It calibrates the field and `itz_width`; grains keep their size in pixels.
    aggregate, air_voids
        Percent of the frame.
    itz_excess, itz_width
        At a distance d from aggregate, porosity is higher by ``itz_excess * exp(-d / itz_width)``
        points. The width is in µm.
    realistic_sand
        Give the grains several greys, scratches and pits. The masks and the paste stay the same.
    outside
        Percent of the frame that is mounting resin, left of an uneven surface.
    leached_excess, leached_depth
        Near that surface, porosity is higher by so many points. Half of the excess is left at this
        depth, in µm.

    Examples
    --------
    >>> round(synthetic_field(1, shape=(200, 300), porosity=12).porosity, 2)
    12.0
    """
    _check_seed_and_shape(seed, shape)
    _check_range("porosity", porosity, 0, _MOST_PORES)
    _check_range("pore_diameter", pore_diameter, 1, 500)
    _check_range("blur", blur, 0, 50)
    _check_range("noise", noise, 0, 100)
    _check_range("pixel_size", pixel_size, 1e-6, 1e6)
    _check_range("aggregate", aggregate, 0, _MOST_INCLUSIONS)
    _check_range("air_voids", air_voids, 0, _MOST_INCLUSIONS - aggregate)
    _check_range("itz_excess", itz_excess, 0, _MOST_PORES - porosity)
    _check_range("itz_width", itz_width, 1e-6, 1e6)
    _check_range("outside", outside, 0, _MOST_OUTSIDE)
    _check_range("leached_excess", leached_excess, 0, _MOST_PORES - porosity if outside else 0)
    _check_range("leached_depth", leached_depth, 1e-6, 1e6)
    if itz_excess and round(aggregate / 100 * shape[0] * shape[1]) == 0:
        raise PorosityError("A synthetic field with itz_excess needs aggregate, such as 30 (%).")

    from scipy import ndimage

    from fiji_porosity.core.simulation.sand import weather
    from fiji_porosity.core.simulation.shapes import pack, texture

    shape = (int(shape[0]), int(shape[1]))
    # One stream for each part, so that changing one argument leaves the other parts alone.
    streams = np.random.default_rng(seed).spawn(6)
    for_voids, for_sand, for_solids, for_pores, for_noise, for_surface = streams
    side = math.sqrt(shape[0] * shape[1])
    void_radius = side * max(0.055, math.sqrt(air_voids / 100 / (4 * math.pi)))
    voids = pack(for_voids, np.zeros(shape, bool), air_voids, void_radius, None)
    sand = pack(for_sand, voids, aggregate, 0.2 * side, 0.14)
    resin = _mounting_resin(for_surface, shape, outside)
    paste = ~(sand | voids)

    grey, dense, clinker = _solids(for_solids, paste)
    distance = ndimage.distance_transform_edt(~sand) if itz_excess else np.zeros(shape)
    wanted = _gradient(distance * pixel_size, porosity, itz_excess, itz_width) / 100
    if leached_excess and resin.any():
        depth = ndimage.distance_transform_edt(~resin) * pixel_size
        wanted += leached_excess / 100 / (1 + (depth / leached_depth) ** 6)
    scale = pore_diameter / 5.4
    relief = texture(for_pores, shape, {0.7 * scale: 0.75, 1.5 * scale: 1.0, 4 * scale: 0.55})
    pores = _pores(relief, wanted, distance, paste, dense)

    grey[sand] = _SAND + 0.1 * (grey[sand] - _HYDRATES)
    if realistic_sand:
        grey[sand] += weather(for_sand, sand)
    # The specimen was sawn, so the surface cuts through grains and pores alike.
    pores, sand, voids, paste, clinker = (m & ~resin for m in (pores, sand, voids, paste, clinker))
    grey[pores | voids | resin] = _RESIN
    grey = ndimage.gaussian_filter(grey, blur)
    grey += noise * for_noise.standard_normal(shape, np.float32)
    field = Field(
        np.rint(grey).clip(0, 255).astype(np.uint8),
        pixel_size=float(pixel_size),
        data_bar=0,
        name=f"synthetic-{'mortar' if aggregate else 'paste'}-{seed}",
    )
    true_porosity = 100 * int(pores.sum()) / int(paste.sum())
    gradient = porosity, itz_excess, itz_width
    return SyntheticField(
        field, pores, sand, voids, true_porosity, *gradient, clinker & ~pores, resin
    )


def _mounting_resin(rng: np.random.Generator, shape: tuple[int, int], percent: float) -> np.ndarray:
    height, width = shape
    turns = np.arange(height)[:, np.newaxis] / height * (2, 7, 19) + rng.random(3)
    waves = np.sin(2 * np.pi * turns) @ (1, 0.4, 0.15)
    usual = percent / 100 * width
    surface = usual + min(0.01 * height, 0.3 * usual) * waves
    return np.asarray(np.arange(width) < surface[:, np.newaxis])


def _gradient(distance: np.ndarray, bulk: float, excess: float, width: float) -> np.ndarray:
    return bulk + excess * np.exp(-distance / width)


def _solids(rng: np.random.Generator, paste: np.ndarray) -> tuple[np.ndarray, ...]:
    """The grey of the paste without its pores, where it is too dense for any, and its clinker."""
    from fiji_porosity.core.simulation.shapes import random_shape, texture

    shape = paste.shape
    fine = texture(rng, shape, {0.8: 1.0, 2.0: 0.9, 6.0: 0.45, 25.0: 0.25})
    grey = _HYDRATES + 18 * fine
    patches = texture(rng, shape, {1.5: 0.4, 5.0: 0.55, 20.0: 1.0})
    dense = (patches > 1.35) & paste
    grey[dense] = _PORTLANDITE + 9 * fine[dense]

    taken, clinker = ~paste, np.zeros_like(paste)
    count = np.count_nonzero(paste) // 900
    # A power law, largest first: a few large grains among many small ones.
    radii = np.sort(3 * rng.uniform(0.013, 1, count) ** -0.66)[::-1]
    for radius in radii[radii < min(shape) / 6]:
        for _ in range(3):
            grain = random_shape(rng, taken, float(radius), 0.03)
            rough = fine[grain.window]
            depth = grain.depth + 0.6 * rough
            inside = depth > 0
            if not taken[grain.window][inside].any():
                break
        else:
            continue
        greys, core = _grain_grey(rng, float(radius), depth[inside], rough[inside])
        grey[grain.window][inside], clinker[grain.window][inside] = greys, core
        taken[grain.window] |= inside
        dense[grain.window] |= inside
    return grey, dense, clinker


def _grain_grey(
    rng: np.random.Generator, radius: float, depth: np.ndarray, rough: np.ndarray
) -> tuple[np.ndarray, np.ndarray | bool]:
    """Filler, a wholly hydrated grain, or clinker in a rim of hydrates; and where clinker is."""
    kind, shade = rng.random(), rng.standard_normal()
    if kind < 0.3:
        return _PORTLANDITE + 6 + 12 * shade + 3 * rough, False
    hydrated = _HYDRATES + 8 + 5 * shade + 8 * rough
    if kind < 0.5:
        return hydrated, False
    core = depth > radius * rng.uniform(0.15, 0.4)
    return np.where(core, _CLINKER + 9 * rng.standard_normal() + 4 * rough, hydrated), core


def _pores(
    relief: np.ndarray,
    wanted: np.ndarray,
    distance: np.ndarray,
    paste: np.ndarray,
    dense: np.ndarray,
) -> np.ndarray:
    """The lowest parts of `relief`, so that each paste pixel is a pore with chance `wanted`."""
    from scipy.special import ndtr

    wanted, dense = wanted[paste], dense[paste]
    count = round(float(wanted.sum()))
    pores = np.zeros_like(paste)
    if count == 0:
        return pores
    # Grains keep clear of aggregate, so the room for pores differs from one distance to the next.
    ring = np.minimum(distance[paste], 60).astype(np.intp)
    room = np.bincount(ring, ~dense) / np.maximum(np.bincount(ring), 1)
    rank = ndtr(relief[paste]) * room[ring] / np.maximum(wanted, 1e-9)
    rank[dense] += rank.max()
    chosen = np.zeros(rank.size, bool)
    chosen[np.argpartition(rank, count - 1)[:count]] = True
    pores[paste] = chosen
    return pores


def _check_seed_and_shape(seed: object, shape: object) -> None:
    if not isinstance(seed, Integral) or int(seed) < 0:
        raise PorosityError(
            f"The seed of a synthetic field must be a whole number, 0 or more, not {seed!r}."
        )
    least, most = _SIDES
    if not (
        isinstance(shape, tuple | list)
        and len(shape) == 2
        and all(isinstance(side, Integral) and least <= int(side) <= most for side in shape)
    ):
        raise PorosityError(
            f"The shape of a synthetic field must be two whole numbers (rows, columns) "
            f"from {least} to {most}, not {shape!r}."
        )


def _check_range(name: str, value: object, least: float, most: float) -> None:
    if not isinstance(value, Real) or not least <= float(value) <= most:
        raise PorosityError(
            f"The {name} of this synthetic field must be a number from {least:g} to {most:g}, "
            f"not {value!r}."
        )
