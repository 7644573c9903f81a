"""What a program may give as an image or a mask: a path, a field or an array."""

import operator
import os
from dataclasses import replace
from functools import reduce

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.mortar import is_auto
from fiji_porosity.core.specimen.grey import to_grey
from fiji_porosity.files.reading import count_fields, read, read_labels, read_mask
from fiji_porosity.warnings.files import FIRST_MASK_SLICE

ImageLike = str | os.PathLike[str] | Field | np.ndarray
MaskLike = str | os.PathLike[str] | np.ndarray


def as_field(image: ImageLike, *masks: MaskLike | None) -> Field:
    """`masks` are those that it will be measured with."""
    if isinstance(image, str | os.PathLike):
        return read(image)
    field = image if isinstance(image, Field) else Field(image, slice_count=1)
    if field.slice_count is None and field.slice == 1:
        # A program made this field. It may be the first of a stack, or may stand alone.
        files = [
            mask for mask in masks if isinstance(mask, str | os.PathLike) and not is_auto(mask)
        ]
        if (count := max(map(count_fields, files), default=1)) > 1:
            field = replace(field, warnings=(*field.warnings, FIRST_MASK_SLICE(count=count)))
    pixels, annotations = to_grey(np.asarray(field.pixels))
    masked = np.ma.getmaskarray(field.pixels) if hasattr(field.pixels, "mask") else None
    if masked is not None and masked.ndim == 3:
        masked = np.asarray(masked.any(axis=2))
    excluded = [mask for mask in (field.annotations, annotations, masked) if mask is not None]
    combined = reduce(operator.or_, excluded) if excluded else None
    if pixels is field.pixels and combined is field.annotations:
        return field
    return replace(field, pixels=pixels, annotations=combined)


def as_mask(mask: MaskLike | None, field: Field) -> np.ndarray | None:
    return (
        read_mask(mask, field.slice, field.slice_count)
        if isinstance(mask, str | os.PathLike)
        else mask
    )


def as_labels(labels: MaskLike | None, field: Field) -> np.ndarray | None:
    return (
        read_labels(labels, field.slice, field.slice_count)
        if isinstance(labels, str | os.PathLike)
        else labels
    )
