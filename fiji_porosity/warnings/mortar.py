"""Warnings about aggregate, air voids, the ITZ profile and pore sizes."""

from fiji_porosity.warnings.kind import Gravity, Kind

AGGREGATE = Kind(
    "Aggregate in the field",
    "large smooth grains count as paste, so the porosity and the threshold may be wrong.",
    "Use aggregate=auto or Find Aggregate, or give a mask.",
    gravity=Gravity.GRAVE,
)
GRAINS_IN_PIXELS = Kind(
    "Grain size assumed",
    "the pixel size is unknown, so grain_diameter was taken as {diameter:.4g} pixels, as if a "
    "pixel were 1 µm. Filler or clinker of that size may pass for aggregate, and finer sand "
    "may be missed.",
    "Give pixel_size.",
)
SMALL_GRAINS = Kind(
    "Small grains count as paste",
    "under {diameter} pixels across, a grain has too little texture to be told from paste.",
    "Use a higher magnification or a larger grain_diameter.",
)
MISSED_AGGREGATE = Kind(
    "Aggregate may be missed",
    "{percent:.0f} % of what counts as paste is smoother than the rest, as grains of several "
    "minerals are.",
    "Check the overlay, and add any missed grains with Find Aggregate or in the saved mask.",
)
PASTE_AS_AGGREGATE = Kind(
    "Aggregate may be paste",
    "{percent:.0f} % of the field was left out as aggregate because it is smooth, but little of "
    "it is shaped like grains of sand. Dense, carbonated or denoised paste is smooth too.",
    "Check the overlay. If the specimen has no sand or stone, measure without aggregate=auto.",
    gravity=Gravity.GRAVE,
)
VOIDS_IN_PIXELS = Kind(
    "Pixel size unknown",
    "void_diameter is in pixels, not µm.",
    "Give pixel_size.",
)
CRACKS_IN_PIXELS = Kind(
    "Crack length assumed",
    "the pixel size is unknown, so crack_length is in pixels, not µm.",
    "Give pixel_size.",
)
VOID = Kind(
    "Air void or large pores",
    "dark bodies far wider than the other pores hold about {percent:.0f} % of the pixels, and "
    "they count as pore. To leave them out, {advice}.",
    "Use the option that the warning names, or select around them.",
    says_remedy=False,
)
SMALL_VOIDS = Kind(
    "Small air voids count as pore",
    "under {diameter} pixels across, round cannot be told from irregular.",
    "Use a higher magnification or a larger void_diameter.",
)
LENGTHS_IN_PIXELS = Kind(
    "The pixel size is unknown",
    "The pixel size is unknown, so {lengths} are in pixels, not µm.",
    "Set the pixel size to get µm.",
    gravity=Gravity.MINOR,
    says_name=False,
)
NARROW_STRIPS = Kind(
    "narrower than a pixel",
    "The strips ({strip:g} {unit}) are narrower than a pixel ({pixel:g} {unit}), so some are "
    "empty.",
    "Use wider strips.",
    gravity=Gravity.MINOR,
    says_name=False,
)
EMPTY_STRIPS = Kind(
    "No analysed paste lies within reach",
    "No analysed paste lies within reach of the aggregate, so every strip is empty.",
    "Check the aggregate mask, the selection and the reach.",
    gravity=Gravity.MINOR,
    says_name=False,
)
AGGREGATE_NOT_EXCLUDED = Kind(
    "Aggregate is in the threshold",
    "it was not excluded when the field was measured.",
    "Pass the same aggregate to measure.",
)
NO_PROFILE = Kind(
    "No ITZ profile",
    "{cause}",
    "Check the field's aggregate mask.",
    gravity=Gravity.MINOR,
    says_remedy=False,
)
UNRESOLVED_SIZES = Kind(
    "The median pore is below the resolution limit",
    "The median pore is below the resolution limit of {limit:g} pixels, so the sizes mostly "
    "reflect blur and noise.",
    "Use a higher magnification or a slower scan.",
    gravity=Gravity.MINOR,
    says_name=False,
)
