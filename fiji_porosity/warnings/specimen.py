"""Warnings about which pixels were taken for specimen."""

from fiji_porosity.warnings.kind import Gravity, Kind

ANNOTATION = Kind(
    "Coloured or transparent pixels",
    "{percent:.1f} % of the field was left out as annotation.",
    "If pores were painted, measure the original.",
)
INVALID_PIXELS = Kind(
    "Invalid pixels",
    "{count} NaN or infinite pixels were left out.",
    "Check that you meant them.",
    says_remedy=False,
    gravity=Gravity.MINOR,
)
SELECTION_IGNORED = Kind(
    "Selection ignored",
    "a line or a point has no area, so the whole image counts.",
    "Use an area tool.",
    says_remedy=False,
)
SEVERAL_CLASSES = Kind(
    "Several classes in the mask",
    "the values {values} were all left out as aggregate, though they seem to be different "
    "materials and not numbered grains.",
    "Set aggregate_label to the value of the aggregate.",
)
NO_SUCH_LABEL = Kind(
    "Label not in the mask",
    "aggregate_label is {label}, but the mask holds {values}, so nothing was left out.",
    "Unless this field has no aggregate, set aggregate_label to one of the mask's values.",
)
INVERTED_MASK = Kind(
    "The mask looks inverted",
    "the {percent:.0f} % that it leaves out is rough and holds the dark pixels, as paste does, "
    "and what was measured is smooth, as aggregate is.",
    "Check the overlay, and set aggregate_label to the value of the grains: 0 if they are black.",
    gravity=Gravity.GRAVE,
)
PATCH = Kind(
    "A flat area",
    "{percent:.0f} % of the field is a box of one grey value, and was left out.",
    "If it was painted as a pore or a grain, measure the original.",
)
UNEVEN = Kind(
    "Uneven field",
    "one part has another brightness or contrast than the rest, as with shading or an odd tile in "
    "a mosaic. No one threshold fits both.",
    "Check the overlay; measure the parts one by one, or even out the brightness.",
)
INVERTED_GREYS = Kind(
    "The greys look inverted",
    "the solid grains are dark and the fine gaps bright, so grains were counted as pore.",
    "Invert the image (Edit > Invert). If the dark grains are aggregate, leave them out.",
    gravity=Gravity.GRAVE,
)
PORES_MASKED = Kind(
    "The mask covers the pores",
    "what it leaves out as aggregate is fine and dark, so the porosity reads far too low.",
    "Give the mask of the aggregate, or set aggregate_label to its value.",
    gravity=Gravity.GRAVE,
)
