"""Evenly spread samples, whose size does not depend on that of the image."""

import math

import numpy as np


def evenly_spaced(length: int, count: int) -> np.ndarray:
    """The middles of `count` equal parts of a line of pixels."""
    return np.arange(length, 2 * count * length, 2 * length) // (2 * count)


def grid_sample(values: np.ndarray, pixels: int = 100_000) -> np.ndarray:
    """Every so many rows and columns, to leave at least about so many pixels."""
    stride = max(1, math.isqrt(values.size // pixels))
    return values[::stride, ::stride]


def irregular_stride(least: int, period: int = 1) -> int:
    """A step that does not keep time with the period, nor with evenly spaced ticks or letters."""
    stride = max(1, least)
    while math.gcd(stride, 2 * 3 * 5 * period) > 1:
        stride += 1
    return stride


def quantile(values: np.ndarray, share: float) -> float:
    """The value at this share of the sorted values. It is one of them, and NaN sorts last."""
    rank = int(share * (values.size - 1))
    return float(np.partition(values, rank, axis=None)[rank])


def row_quantiles(greys: np.ndarray, shares: tuple[float, ...], least: float = 1 / 3) -> np.ndarray:
    """Along the last axis, of what is not NaN. They are NaN where that share is under `least`."""
    greys = np.sort(greys)
    if greys.size and not np.isnan(greys[..., -1]).any():
        return greys.take([int(share * greys.shape[-1]) for share in shares], axis=-1)
    counts = np.count_nonzero(~np.isnan(greys), axis=-1, keepdims=True)
    found = np.take_along_axis(greys, (np.array(shares) * counts).astype(np.intp), -1)
    return np.where(counts > least * greys.shape[-1], found, np.nan)
