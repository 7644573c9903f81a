"""Warnings about which pixels were taken for specimen."""

from fiji_porosity.warnings.kind import Kind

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
)
SELECTION_IGNORED = Kind(
    "Selection ignored",
    "a line or a point has no area, so the whole image counts.",
    "Use an area tool.",
    says_remedy=False,
)
