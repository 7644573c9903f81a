"""The options that the commands on an open image share."""

from dataclasses import replace

from fiji_porosity.batch.batch_options import BATCH_OPTIONS
from fiji_porosity.core import text_parsing
from fiji_porosity.core.options import ALL_METHODS, OPTIONS, Option
from fiji_porosity.core.thresholds.methods import (
    CONTRAST,
    DEFAULT_METHOD,
    FIXED,
    METHODS,
    PAPER_METHODS,
)
from fiji_porosity.imagej.commands.command import KEEP_GOING, switch
from fiji_porosity.imagej.reading import selections

AGGREGATE = Option(
    "aggregate",
    selections.NO_MASK,
    str,
    "where the aggregate is: auto to find it, selection, manager (the ROI Manager), an open "
    "mask's title, a mask file, or a folder of masks named like the images",
)
OUTSIDE = Option(
    "outside",
    selections.NO_MASK,
    str,
    "where the mounting resin is, to leave it out: auto to find it, or a selection or mask as for "
    "aggregate",
)
CURRENT_SLICE = switch("current_slice", "of a stack, measure only the slice that is shown")
THRESHOLD_PER = replace(
    BATCH_OPTIONS["threshold_per"],
    help="find a threshold for each field, or one for the sample: all the slices of a stack",
)
ONE_METHOD = replace(OPTIONS["method"], choices=tuple(METHODS), parser=text_parsing.one_of(METHODS))

# The default first, then ours and the rest of the paper's.
METHOD_ORDER = tuple(dict.fromkeys((DEFAULT_METHOD, CONTRAST, *reversed(PAPER_METHODS), *METHODS)))
METHOD_WORDINGS = {name: METHODS[name].label for name in METHOD_ORDER}
SEVERAL_WORDINGS = {
    f"{DEFAULT_METHOD},{CONTRAST}": f"{METHODS[DEFAULT_METHOD].label} and Contrast",
    ALL_METHODS: "the paper's five",
    f"{ALL_METHODS},{CONTRAST}": "the paper's five and Contrast",
}


def declared(*names: str) -> tuple[Option, ...]:
    return tuple(OPTIONS[name] for name in names)


def field_options(method: str | None = None) -> tuple[Option, ...]:
    """The options of a measurement by one method, or by any."""
    sections = method is None or METHODS[method].takes_sections
    return (
        *declared("data_bar", "pixel_size", "convention", "a", "b"),
        *(declared("lower", "upper") if sections else ()),
        *(declared("threshold") if method in (None, FIXED) else ()),
        *(declared("resin") if method in (None, CONTRAST) else ()),
        *(OUTSIDE, AGGREGATE),
        *declared("aggregate_label", "grain_diameter"),
        *declared("air_voids", "void_diameter", "void_shape", "cracks", "crack_length"),
        *(THRESHOLD_PER, CURRENT_SLICE, KEEP_GOING),
    )
