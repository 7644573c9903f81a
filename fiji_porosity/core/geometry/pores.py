"""The size and shape of each pore, and the distribution of sizes."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.arrays.arguments import length_scale, matching_masks
from fiji_porosity.core.geometry.perimeter import perimeters
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import mortar as warn

__all__ = [
    "RESOLUTION_LIMIT_PX",
    "PoreSizes",
    "SizeDistribution",
    "measure_pores",
    "pool_distributions",
]

# A pore under three pixels across is all edge, so blur and threshold decide its size.
RESOLUTION_LIMIT_PX = 3.0


@dataclass(frozen=True, eq=False)
class SizeDistribution:
    """How the pore area is shared among diameters; small enough to keep for every field.

    Attributes
    ----------
    diameter
        The distinct equivalent diameters, ascending, in `unit`.
    area, count
        The total area, in `unit` squared, and the number of the pores of each diameter.
    unit
        "µm", or "px" when the pixel size is unknown.
    resolution_limit
        The diameter below which sizes are unreliable. Smaller pores are still included.
    """

    diameter: np.ndarray
    area: np.ndarray
    count: np.ndarray
    unit: str
    resolution_limit: float

    @property
    def cumulative(self) -> np.ndarray:
        """Percent of the pore area in pores of each diameter or less."""
        total = np.cumsum(self.area)
        return 100 * (total / total[-1]) if total.size else total

    @property
    def median(self) -> float | None:
        """The least diameter that, with all below it, holds half the pore area; None if empty."""
        if self.diameter.size == 0:
            return None
        # The allowance keeps an exact half from depending on the pixel size's rounding.
        return float(self.diameter[np.searchsorted(self.cumulative, 50 - 1e-9)])


@dataclass(frozen=True, eq=False)
class PoreSizes:
    """The pores of one field. Arrays have one entry a pore, in the scan order of first pixels.

    Attributes
    ----------
    area, diameter
        Area without any holes, in `unit` squared, and the diameter of a circle of that area.
    circularity
        ``4π area / perimeter²``, at most 1, with the outer perimeter as ImageJ traces it.
    touches_edge
        Whether the pore meets the frame's edge or an excluded pixel, and so may be larger.
    x, y
        The centroid in pixels. As in ImageJ, the centre of the first pixel is (0.5, 0.5).
    distribution
        The area-weighted distribution of all these pores.
    """

    area: np.ndarray
    diameter: np.ndarray
    circularity: np.ndarray
    touches_edge: np.ndarray
    x: np.ndarray
    y: np.ndarray
    distribution: SizeDistribution
    warnings: tuple[str, ...] = ()

    @property
    def unit(self) -> str:
        """The unit of length: "µm", or "px" when the pixel size is unknown."""
        return self.distribution.unit

    @property
    def resolution_limit(self) -> float:
        """The diameter below which sizes are unreliable: three pixels, in `unit`."""
        return self.distribution.resolution_limit

    @property
    def median_diameter(self) -> float | None:
        """The area-weighted median diameter, or None when there are no pores."""
        return self.distribution.median


def measure_pores(
    pores: np.ndarray, analysed: np.ndarray, *, pixel_size: float | None
) -> PoreSizes:
    """Measure each 8-connected pore.

    Parameters
    ----------
    pores, analysed
        Masks of one size, whose border is the frame's edge. Only analysed pixels can be pore.
    pixel_size
        In µm. With None, sizes are in pixels.

    Examples
    --------
    >>> pores = np.array([[1, 0, 0, 1], [0, 1, 0, 0]], bool)
    >>> measure_pores(pores, np.ones_like(pores), pixel_size=0.5).area.tolist()
    [0.5, 0.25]
    """
    from scipy import ndimage

    pores, analysed = matching_masks(pore=pores, analysed=analysed)
    scale, unit = length_scale(pixel_size)
    pores = pores & analysed
    labels, count = ndimage.label(pores, np.ones((3, 3), bool))
    places = np.flatnonzero(pores)
    owner = labels.ravel()[places] - 1
    y, x = np.divmod(places, pores.shape[1])
    pixels = np.bincount(owner, minlength=count)
    touches_edge = np.zeros(count, bool)
    touches_edge[owner[_beside_excluded(analysed).ravel()[places]]] = True

    area = pixels * scale**2
    diameter = 2 * np.sqrt(area / np.pi)
    distribution = _grouped(diameter, area, np.ones(count), unit, RESOLUTION_LIMIT_PX * scale)
    return PoreSizes(
        area=area,
        diameter=diameter,
        circularity=np.minimum(4 * np.pi * pixels / perimeters(labels, count) ** 2, 1),
        touches_edge=touches_edge,
        x=np.bincount(owner, x, count) / pixels + 0.5,
        y=np.bincount(owner, y, count) / pixels + 0.5,
        distribution=distribution,
        warnings=_warnings(distribution),
    )


def pool_distributions(distributions: Iterable[SizeDistribution]) -> SizeDistribution:
    """The distribution of all the pores of several fields, with the coarsest resolution limit."""
    parts = list(distributions)
    if not parts:
        raise PorosityError("There are no pore sizes to pool. Measure at least one field.")
    if len({part.unit for part in parts}) > 1:
        raise PorosityError(
            "Pore sizes in µm and in pixels cannot be pooled. Give every field its pixel size."
        )
    return _grouped(
        np.concatenate([part.diameter for part in parts]),
        np.concatenate([part.area for part in parts]),
        np.concatenate([part.count for part in parts]),
        parts[0].unit,
        max(part.resolution_limit for part in parts),
    )


def _grouped(
    diameter: np.ndarray, area: np.ndarray, count: np.ndarray, unit: str, limit: float
) -> SizeDistribution:
    distinct, group = np.unique(diameter, return_inverse=True)
    areas, counts = np.bincount(group, area), np.bincount(group, count)
    return SizeDistribution(distinct, areas.astype(float), counts.astype(np.int64), unit, limit)


def _beside_excluded(analysed: np.ndarray) -> np.ndarray:
    """True where any of the eight neighbours is excluded or beyond the frame."""
    excluded = np.pad(~analysed, 1, constant_values=True)
    excluded = excluded[:-2] | excluded[1:-1] | excluded[2:]
    return excluded[:, :-2] | excluded[:, 1:-1] | excluded[:, 2:]


def _warnings(distribution: SizeDistribution) -> tuple[str, ...]:
    warnings = []
    if distribution.unit == "px":
        warnings.append(warn.LENGTHS_IN_PIXELS(lengths="pore sizes"))
    median = distribution.median
    if median is not None and median < distribution.resolution_limit:
        warnings.append(warn.UNRESOLVED_SIZES(limit=RESOLUTION_LIMIT_PX))
    return tuple(warnings)
