"""Rows for ITZ and depth profiles and for pores, shared by ImageJ's tables and the CSV files.

Lengths are in the row's Unit, µm or px, and areas in its square.
"""

import math

import numpy as np

from fiji_porosity.core.geometry.itz import ItzProfile, MeanProfile
from fiji_porosity.core.geometry.pores import PoreSizes, SizeDistribution
from fiji_porosity.tables import Row

_STRIP = ("Distance", "From", "To", "Unit")
ITZ_COLUMNS = (*_STRIP, "Porosity_pct", "Pore_px", "Analysed_px", "Edge_px")
MEAN_ITZ_COLUMNS = (*_STRIP, "N", "Mean_pct", "CI_low_pct", "CI_high_pct", "Analysed_px")
CLINKER_COLUMNS = ("Clinker_pct",)
PORE_COLUMNS = ("Pore", "Area", "Diameter", "Unit", "Circularity", "Touches_edge", "X_px", "Y_px")
DISTRIBUTION_COLUMNS = (
    *("Diameter", "Unit", "Pores", "Area", "Cumulative_area_pct"),
    *("Median_diameter", "Resolution_limit"),
)


def itz_rows(profile: ItzProfile) -> list[Row]:
    """A row for each strip of one field."""
    counts = profile.pore_pixels, profile.pixels, profile.edge_pixels
    return _strip_rows(ITZ_COLUMNS, profile, profile.porosity, *counts)


def mean_itz_rows(profile: MeanProfile) -> list[Row]:
    """A row for each strip of a sample."""
    porosity = profile.mean, profile.ci_low, profile.ci_high
    return _strip_rows(MEAN_ITZ_COLUMNS, profile, profile.fields, *porosity, profile.pixels)


def pore_rows(sizes: PoreSizes) -> list[Row]:
    """A row for each pore. Touches_edge is 1 or 0."""
    numbers = np.arange(1, sizes.area.size + 1)
    shape = sizes.circularity, sizes.touches_edge.astype(int)
    size = sizes.area, sizes.diameter, sizes.unit
    return _rows(PORE_COLUMNS, numbers, *size, *shape, sizes.x, sizes.y)


def distribution_rows(sizes: SizeDistribution) -> list[Row]:
    """A row for each diameter that occurs."""
    amounts = sizes.count, sizes.area, sizes.cumulative
    marks = sizes.median, sizes.resolution_limit
    return _rows(DISTRIBUTION_COLUMNS, sizes.diameter, sizes.unit, *amounts, *marks)


def _strip_rows(
    columns: tuple[str, ...], profile: ItzProfile | MeanProfile, *cells: np.ndarray
) -> list[Row]:
    if profile.clinker is not None:
        columns, cells = (*columns, *CLINKER_COLUMNS), (*cells, profile.clinker)
    # Rounded, or the third strip of 0.1 would end at 0.30000000000000004.
    edges = (np.arange(profile.distance.size + 1) * profile.strip).round(12)
    return _rows(columns, profile.distance.round(12), edges[:-1], edges[1:], profile.unit, *cells)


def _rows(columns: tuple[str, ...], first: np.ndarray, *others: object) -> list[Row]:
    """One argument for each column: an array, or a value for every row. NaN becomes None."""
    cells = [
        _cells(each) if isinstance(each, np.ndarray) else [each] * first.size
        for each in (first, *others)
    ]
    return [dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)]


def _cells(values: np.ndarray) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]
