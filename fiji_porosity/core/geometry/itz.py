"""Porosity against distance: from aggregate (the ITZ), or from the specimen's surface."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fiji_porosity.core.arrays.arguments import length_scale, positive_number
from fiji_porosity.core.arrays.blocks import Rows
from fiji_porosity.core.geometry.distances import distances_from
from fiji_porosity.core.options import Options
from fiji_porosity.core.statistics import summarize
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import mortar as warn
from fiji_porosity.warnings import surface as warn_of_surface

_MOST_STRIPS = 10_000
# 3 * 0.1 / 0.3 exceeds 1 in floating point, and so does a pixel size that was stored in 32 bits.
_JUST_UNDER_ONE = 1 - 2e-7
# What distances are measured from, and what a profile of each is called.
AGGREGATE, SURFACE = "aggregate", "the surface"
PROFILE_NAMES = {AGGREGATE: "ITZ profile", SURFACE: "Depth profile"}


@dataclass(frozen=True, eq=False)
class ItzProfile:
    """The porosity of one field in strips of distance. Arrays have one entry a strip.

    Attributes
    ----------
    distance
        The centre of each strip, in `unit`.
    porosity
        Percent; NaN where the strip is empty.
    pixels, pore_pixels
        The pixels that were counted, and the pores among them.
    edge_pixels
        Pixels nearer to the frame's edge than to the `origin`. They are part of `pixels`
        unless `skip_edge` is set.
    unit
        "µm", or "px" when the pixel size is unknown.
    strip
        The width of a strip, in `unit`.
    clinker
        Percent, in a profile of phases, and otherwise None.
    origin
        What the distances are from: "aggregate" or "the surface".
    """

    distance: np.ndarray
    porosity: np.ndarray
    pixels: np.ndarray
    pore_pixels: np.ndarray
    edge_pixels: np.ndarray
    unit: str
    strip: float
    skip_edge: bool = False
    warnings: tuple[str, ...] = ()
    clinker: np.ndarray | None = None
    origin: str = AGGREGATE


@dataclass(frozen=True, eq=False)
class MeanProfile:
    """The profile of a sample, in which every field has the same weight.

    Attributes
    ----------
    distance
        The centre of each strip, in `unit`.
    mean, ci_low, ci_high
        Percent, with the 95 % Student interval across fields. The mean is NaN where no field has
        pixels in the strip, and the interval where fewer than two have.
    fields, pixels
        The fields that have pixels in the strip, and the sum of those pixels.
    clinker
        The mean in percent, if every profile has one.
    """

    distance: np.ndarray
    mean: np.ndarray
    ci_low: np.ndarray
    ci_high: np.ndarray
    fields: np.ndarray
    pixels: np.ndarray
    unit: str
    strip: float
    clinker: np.ndarray | None = None
    origin: str = AGGREGATE


def profile_by_distance(
    pores: Rows,
    analysed: Rows,
    source: Rows,
    *,
    pixel_size: float | None,
    strip: float = Options.strip,
    reach: float = Options.reach,
    skip_edge: bool = False,
    clinker: Rows | None = None,
    origin: str = AGGREGATE,
) -> ItzProfile:
    """Measure porosity in strips of equal width around the aggregate or the mounting resin.

    Distances are exact Euclidean ones between pixel centres, so a pixel beside the source is
    one pixel away. Strip k, counted from 0, holds ``k * strip < distance <= (k + 1) * strip``.

    Parameters
    ----------
    pores, analysed, source, clinker
        Masks, read a few rows at a time. The border of `analysed` is the frame's edge, and the
        others may have further rows. The source never counts as analysed.
    pixel_size
        In µm. With None, `strip`, `reach` and the distances are in pixels.
    strip, reach
        The width of a strip and how far to go. A reach that is no multiple of the width is
        rounded up to a whole strip.
    skip_edge
        Leave out the pixels that a source just outside the frame could be nearer to.
    """
    scale, unit = length_scale(pixel_size)
    strip, reach = positive_number("strip width", strip), positive_number("reach", reach)
    count = strip_count(strip, reach, unit)
    height, width = analysed.shape
    y, x = np.arange(height)[:, None], np.arange(width)
    # To the first pixel beyond the frame, which is where an unseen grain could begin.
    beyond_y, beyond_x = np.minimum(y + 1, height - y), np.minimum(x + 1, width - x)

    # One histogram serves all counts. Its axes are strip, near the edge or not, and phase.
    counts = np.zeros((count + 1, 2, 3), np.int64)
    for rows, distance in distances_from(source, height, count * strip / scale + 1):
        strips = np.minimum(distance * (scale / strip * _JUST_UNDER_ONE), count).astype(np.intp)
        near_edge = (beyond_y[rows] < distance) | (beyond_x < distance)
        phase = pores[rows] if clinker is None else np.where(clinker[rows], 2, pores[rows])
        keys = (6 * strips + 3 * near_edge + phase)[analysed[rows] & (distance > 0)]
        counts += np.bincount(keys, minlength=counts.size).reshape(counts.shape)
    counts = counts[:count]
    kept = counts[:, 0] if skip_edge else counts.sum(axis=1)
    pixels = kept.sum(axis=1)
    _, porosity, of_clinker = 100 * kept.T / np.where(pixels, pixels, np.nan)
    return ItzProfile(
        distance=(np.arange(count) + 0.5) * strip,
        porosity=porosity,
        pixels=pixels,
        pore_pixels=kept[:, 1],
        edge_pixels=counts[:, 1].sum(axis=1),
        unit=unit,
        strip=strip,
        skip_edge=bool(skip_edge),
        warnings=tuple(_warnings(pixels, strip, scale, unit, origin)),
        clinker=None if clinker is None else of_clinker,
        origin=origin,
    )


def mean_profile(profiles: Iterable[ItzProfile]) -> MeanProfile:
    """Average the profiles of a sample's fields, out to the furthest strip of any of them."""
    profiles = list(profiles)
    if not profiles:
        raise PorosityError("There are no ITZ profiles to average. Measure at least one field.")
    longest = max(profiles, key=lambda profile: profile.distance.size)
    count = longest.distance.size
    porosity, pixels = np.full((len(profiles), count), np.nan), np.zeros(count, np.int64)
    for row, profile in zip(porosity, profiles, strict=True):
        _check_alike(longest, profile)
        row[: profile.porosity.size] = profile.porosity
        pixels[: profile.pixels.size] += profile.pixels

    present = ~np.isnan(porosity)
    mean, low, high = np.full((3, count), np.nan)
    for index in np.flatnonzero(present.any(axis=0)):
        summary = summarize(porosity[present[:, index], index])
        mean[index] = summary.mean
        if summary.n > 1:
            low[index], high[index] = summary.ci_low, summary.ci_high
    fields = present.sum(axis=0)
    of_clinker = [
        replace(each, porosity=each.clinker, clinker=None)
        for each in profiles
        if each.clinker is not None
    ]
    clinker = mean_profile(of_clinker).mean if len(of_clinker) == len(profiles) else None
    distance, unit, strip = longest.distance.copy(), longest.unit, longest.strip
    return MeanProfile(
        distance, mean, low, high, fields, pixels, unit, strip, clinker, longest.origin
    )


def strip_count(strip: float, reach: float, unit: str) -> int:
    """How many strips cover the reach; refused if that is under one, or far too many."""
    if reach < strip * _JUST_UNDER_ONE:
        raise PorosityError(
            f"The reach ({reach:g} {unit}) is less than one strip ({strip:g} {unit}). "
            "Use a longer reach or narrower strips."
        )
    strips = reach / strip * _JUST_UNDER_ONE
    if strips > _MOST_STRIPS:
        raise PorosityError(
            f"Too many strips: {strip:g} {unit} wide out to {reach:g} {unit} makes more than "
            f"{_MOST_STRIPS}. Use wider strips or a shorter reach."
        )
    return math.ceil(strips)


def _warnings(
    pixels: np.ndarray, strip: float, scale: float, unit: str, origin: str
) -> Iterator[str]:
    if unit == "px":
        lengths = "the ITZ strips and distances" if origin == AGGREGATE else "strips and depths"
        yield warn.LENGTHS_IN_PIXELS(lengths=lengths)
    if strip < scale * _JUST_UNDER_ONE:
        yield warn.NARROW_STRIPS(strip=strip, pixel=scale, unit=unit)
    if not pixels.any():
        yield warn.EMPTY_STRIPS() if origin == AGGREGATE else warn_of_surface.NOTHING_IN_REACH()


def _check_alike(one: ItzProfile, other: ItzProfile) -> None:
    if one.origin != other.origin:
        raise PorosityError("ITZ and depth profiles cannot be averaged. Average each kind apart.")
    if one.unit != other.unit:
        raise PorosityError(
            "ITZ profiles in µm and in pixels cannot be averaged. Give every field its pixel size."
        )
    if not math.isclose(one.strip, other.strip):
        raise PorosityError(
            f"ITZ profiles with different strips ({one.strip:g} and {other.strip:g} {one.unit}) "
            "cannot be averaged. Use one strip width for the whole sample."
        )
