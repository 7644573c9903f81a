"""One slice as the core takes it: the field, with the user's selection and masks."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.core.options import Options
from fiji_porosity.core.precedence import outlines_a_grain
from fiji_porosity.imagej.reading import selections
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.grains import is_found_grain
from fiji_porosity.warnings import specimen as warn


class MaskSources(NamedTuple):
    """The values of the options with these names."""

    aggregate: str
    outside: str


@dataclass(frozen=True, eq=False)
class Inputs:
    field: Field
    region: np.ndarray | None
    aggregate: np.ndarray | str | None
    outside: np.ndarray | str | None


def inputs_of(image: OpenImage, number: int, options: Options, sources: MaskSources) -> Inputs:
    field, roi = image.field(number), image.image.getRoi()
    # A grain stays selected after the user has deleted it from the ROI Manager.
    is_left_over = sources.aggregate != selections.NO_MASK and is_found_grain(roi)
    is_region = not is_left_over and sources.outside != selections.SELECTION
    region = selections.selected_area(image) if is_region else None
    if roi is not None and not roi.isArea():
        field = replace(field, warnings=(*field.warnings, warn.SELECTION_IGNORED()))
    aggregate = selections.mask_from(sources.aggregate, image, number)
    outside = selections.mask_from(sources.outside, image, number, "outside")
    if region is not None and outlines_a_grain(region, aggregate, options.aggregate_label):
        region = None
    return Inputs(field, region, aggregate, outside)
