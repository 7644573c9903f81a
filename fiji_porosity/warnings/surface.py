"""Warnings about the mounting resin and the depth profile."""

from fiji_porosity.warnings.kind import Gravity, Kind

_LEAVE_IT_OUT = "Leave it out with outside=auto (in a dialog: Outside, find the mounting resin)."

RESIN_AT_EDGE = Kind(
    "Resin at the edge",
    "about {percent:.0f} % of the field is a dark, even area along its edge, like the resin "
    "around a specimen. It counts as part of the specimen.",
    _LEAVE_IT_OUT,
    gravity=Gravity.GRAVE,
)
MOSTLY_BESIDE = Kind(
    "Resin is the main peak",
    "about {percent:.0f} % of the field is resin beyond the specimen's edge. It counts as pore, or "
    "is taken for the hydrates.",
    _LEAVE_IT_OUT,
    gravity=Gravity.GRAVE,
)
OUTSIDE_NOT_RESIN = Kind(
    "The outside is no resin",
    "what the mask leaves out is brighter than much of what was measured.",
    "Check the overlay. The mask must be 0 on the specimen.",
)
RESIN_IN_THRESHOLD = Kind(
    "Mounting resin is in the threshold",
    "the field was measured with the resin, which shifts the threshold of every strip.",
    "Pass the same outside to measure.",
)
NOTHING_IN_REACH = Kind(
    "No paste near the surface",
    "no analysed paste lies within reach of it, so every strip is empty.",
    "Check the selection and the reach.",
)
DEPTH_NOT_PROFILED = Kind(
    "No depth profile",
    "{cause}",
    "Fields without a surface are left out of the mean profile. Their porosity still counts.",
    says_remedy=False,
    gravity=Gravity.MINOR,
)
