"""What the caller gives comes before what a field brings with it."""

from dataclasses import replace

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.options import Options
from fiji_porosity.core.specimen.labels import labelled
from fiji_porosity.warnings import files as warn


def as_measured(
    field: Field, options: Options, region: np.ndarray | None, aggregate: np.ndarray | str | None
) -> tuple[Field, np.ndarray | None]:
    """The field with the pixel size in force, and the region: the given one or the saved one."""
    field = field.with_pixel_size(options.pixel_size)
    selection = field.selection
    # A program may have cut the pixels since they were read.
    if region is not None or selection is None or selection.shape != field.pixels.shape:
        return field, region
    if outlines_a_grain(selection, aggregate, options.aggregate_label):
        return field, None
    warning = warn.SAVED_SELECTION(percent=100 * np.count_nonzero(selection) / selection.size)
    return replace(field, selection=None, warnings=(*field.warnings, warning)), selection


def outlines_a_grain(
    selection: np.ndarray, aggregate: np.ndarray | str | None, label: int | None
) -> bool:
    """Whether a selection is all aggregate, and so not meant as the area to measure."""
    if not isinstance(aggregate, np.ndarray) or aggregate.shape != selection.shape:
        return False
    return bool(selection.any() and labelled(aggregate, label)[:][selection].all())
