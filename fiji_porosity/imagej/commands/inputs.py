"""One slice as the core takes it: the field, with the user's selection and aggregate."""

from dataclasses import dataclass, replace

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.options import Options
from fiji_porosity.core.precedence import outlines_a_grain
from fiji_porosity.imagej.reading import selections
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.grains import is_found_grain
from fiji_porosity.warnings import specimen as warn


@dataclass(frozen=True, eq=False)
class Inputs:
    field: Field
    region: np.ndarray | None
    aggregate: np.ndarray | str | None


def inputs_of(image: OpenImage, number: int, options: Options, source: str) -> Inputs:
    """`source` is the value of the option aggregate."""
    field, roi = image.field(number), image.image.getRoi()
    # A grain stays selected after the user has deleted it from the ROI Manager.
    is_left_over = source != selections.NO_AGGREGATE and is_found_grain(roi)
    region = None if is_left_over else selections.selected_area(image)
    if roi is not None and not roi.isArea():
        field = replace(field, warnings=(*field.warnings, warn.SELECTION_IGNORED()))
    aggregate = selections.aggregate_mask(source, image, number)
    if region is not None and outlines_a_grain(region, aggregate, options.aggregate_label):
        region = None
    return Inputs(field, region, aggregate)
