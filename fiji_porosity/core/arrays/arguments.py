"""Checks on the numbers and masks that callers pass in."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from fiji_porosity.errors import PorosityError

__all__ = ["length_scale", "matching_masks", "positive_number"]


def positive_number(name: str, value: object) -> float:
    """`value` as a float; refused by `name` unless it is finite and above 0."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise PorosityError(f"The {name} must be a number above 0, not {value!r}.")
    return float(value)


def length_scale(pixel_size: float | None) -> tuple[float, str]:
    """The length of one pixel and its unit: µm when the size is known, px otherwise."""
    if pixel_size is None:
        return 1.0, "px"
    return positive_number("pixel size", pixel_size), "µm"


def matching_masks(**masks: ArrayLike) -> list[np.ndarray]:
    """The masks as bool arrays, True where non-zero; refused unless 2-D and of one size."""
    arrays = {name: np.asarray(mask) for name, mask in masks.items()}
    first_name, first = next(iter(arrays.items()))
    for name, array in arrays.items():
        if array.ndim != 2 or array.size == 0 or array.dtype.kind not in "buif":
            raise PorosityError(f"The {name} mask must be a 2-D image of numbers or True/False.")
        if array.shape != first.shape:
            raise PorosityError(
                f"The masks differ in size: the {name} mask is {array.shape[1]} × "
                f"{array.shape[0]} pixels and the {first_name} mask is {first.shape[1]} × "
                f"{first.shape[0]}. Use masks made from the same image."
            )
    return [array.astype(bool, copy=False) for array in arrays.values()]
