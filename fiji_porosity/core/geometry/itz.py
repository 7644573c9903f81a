"""Porosity against distance from aggregate: the interfacial transition zone (ITZ)."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fiji_porosity.core.arrays.arguments import length_scale, matching_masks, positive_number
from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.options import Options
from fiji_porosity.core.statistics import summarize
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import mortar as warn

__all__ = ["ItzProfile", "MeanProfile", "mean_profile", "profile_by_distance", "strip_count"]

_MOST_STRIPS = 10_000
# 3 * 0.1 / 0.3 exceeds 1 in floating point, and so does a pixel size that was stored in 32 bits.
_JUST_UNDER_ONE = 1 - 2e-7
_PIXELS_AT_ONCE = 1 << 16


@dataclass(frozen=True, eq=False)
class ItzProfile:
    """The porosity of one field in strips around its aggregate. Arrays have one entry a strip.

    Attributes
    ----------
    distance
        The centre of each strip, in `unit`.
    porosity
        Percent; NaN where the strip is empty.
    pixels, pore_pixels
        The pixels that were counted, and the pores among them.
    edge_pixels
        Pixels nearer to the frame's edge than to any aggregate. They are part of `pixels`
        unless `skip_edge` is set.
    unit
        "µm", or "px" when the pixel size is unknown.
    strip
        The width of a strip, in `unit`.
    clinker
        Percent, in a profile of phases, and otherwise None.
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


def profile_by_distance(
    pores: np.ndarray,
    analysed: np.ndarray,
    aggregate: np.ndarray,
    *,
    pixel_size: float | None,
    strip: float = Options.strip,
    reach: float = Options.reach,
    skip_edge: bool = False,
) -> ItzProfile:
    """Measure porosity in strips of equal width around the aggregate.

    Distances are exact Euclidean ones between pixel centres, so a pixel beside the aggregate is
    one pixel away. Strip k, counted from 0, holds ``k * strip < distance <= (k + 1) * strip``.

    Parameters
    ----------
    pores, analysed, aggregate
        Masks of one size, whose border is the frame's edge. Aggregate never counts as analysed.
    pixel_size
        In µm. With None, `strip`, `reach` and the distances are in pixels.
    strip, reach
        The width of a strip and how far to go. A reach that is no multiple of the width is
        rounded up to a whole strip.
    skip_edge
        Leave out the pixels that a grain just outside the frame could be nearer to.
    """
    pores, analysed, aggregate = matching_masks(pore=pores, analysed=analysed, aggregate=aggregate)
    scale, unit = length_scale(pixel_size)
    strip, reach = positive_number("strip width", strip), positive_number("reach", reach)
    count = strip_count(strip, reach, unit)
    if not aggregate.any():
        raise PorosityError(
            "There is no aggregate in this field, so there is no distance to measure from. "
            "Select the grains, or give a mask in which they are not 0."
        )

    # One histogram serves all counts: its axes are strip, near the edge or not, pore or not.
    counts = np.zeros((count + 1, 2, 2), np.int64)
    for rows, distance, near_edge in _distances(aggregate):
        strips = np.minimum(distance * (scale / strip * _JUST_UNDER_ONE), count).astype(np.intp)
        keys = (4 * strips + 2 * near_edge + pores[rows])[analysed[rows] & ~aggregate[rows]]
        counts += np.bincount(keys, minlength=counts.size).reshape(counts.shape)
    counts = counts[:count]
    kept = counts[:, 0] if skip_edge else counts.sum(axis=1)
    pixels, pore_pixels = kept.sum(axis=1), kept[:, 1]
    return ItzProfile(
        distance=(np.arange(count) + 0.5) * strip,
        porosity=np.divide(100 * pore_pixels, pixels, out=np.full(count, np.nan), where=pixels > 0),
        pixels=pixels,
        pore_pixels=pore_pixels,
        edge_pixels=counts[:, 1].sum(axis=1),
        unit=unit,
        strip=strip,
        skip_edge=bool(skip_edge),
        warnings=tuple(_warnings(pixels, strip, scale, unit)),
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
    return MeanProfile(distance, mean, low, high, fields, pixels, unit, strip, clinker)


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


def _distances(aggregate: np.ndarray) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
    """Bands of rows, their distance to aggregate in pixels, and where the frame's edge is nearer.

    Bands keep the temporary arrays small, which is both faster and lighter than one whole map.
    """
    from scipy import ndimage

    nearest_y, nearest_x = ndimage.distance_transform_edt(
        ~aggregate, return_distances=False, return_indices=True
    )
    height, width = aggregate.shape
    y, x = np.arange(height, dtype=float)[:, None], np.arange(width, dtype=float)
    # To the first pixel beyond the frame, which is where an unseen grain could begin.
    beyond_y, beyond_x = np.minimum(y + 1, height - y), np.minimum(x + 1, width - x)
    for rows in row_blocks(height, width, _PIXELS_AT_ONCE):
        distance = np.sqrt((nearest_y[rows] - y[rows]) ** 2 + (nearest_x[rows] - x) ** 2)
        yield rows, distance, (beyond_y[rows] < distance) | (beyond_x < distance)


def _warnings(pixels: np.ndarray, strip: float, scale: float, unit: str) -> Iterator[str]:
    if unit == "px":
        yield warn.LENGTHS_IN_PIXELS(lengths="the ITZ strips and distances")
    if strip < scale * _JUST_UNDER_ONE:
        yield warn.NARROW_STRIPS(strip=strip, pixel=scale, unit=unit)
    if not pixels.any():
        yield warn.EMPTY_STRIPS()


def _check_alike(one: ItzProfile, other: ItzProfile) -> None:
    if one.unit != other.unit:
        raise PorosityError(
            "ITZ profiles in µm and in pixels cannot be averaged. Give every field its pixel size."
        )
    if not math.isclose(one.strip, other.strip):
        raise PorosityError(
            f"ITZ profiles with different strips ({one.strip:g} and {other.strip:g} {one.unit}) "
            "cannot be averaged. Use one strip width for the whole sample."
        )
