"""Warnings about clinker and the degree of hydration."""

from fiji_porosity.warnings.kind import Kind

_CHOOSE = "Check the overlay. In Cement Phases, click on a grain of clinker, or set clinker_grey."
# The other choices, for the `others` of a warning.
IF_CLINKER = "With clinker_grey={grey} it would be {share:.1f} %."
IF_NONE = "If that phase is portlandite or slag, it would be 0 %."

NO_CLINKER_PEAK = Kind(
    "No clinker peak",
    "no bright phase looks like clinker, so its share is 0 % and there is no degree of "
    "hydration.{others}",
    _CHOOSE,
)
CLINKER_RIVALS = Kind(
    "Several clinker candidates",
    "the image cannot tell clinker from slag, filler or portlandite. From grey {grey} up, clinker "
    "is {share:.1f} %. {others}",
    _CHOOSE,
)
UNLIKE_CLINKER = Kind(
    "Clinker unlike the sample's",
    "the bright phase at grey {grey} is not the clinker of the sample's other fields.",
    "Check the overlay, and that the field belongs to this sample.",
)
CLINKER_SATURATED = Kind(
    "Clinker is saturated",
    "{percent:.1f} % of the pixels are clipped at white, which hides the clinker's peak, so other "
    "bright phases may count as clinker.",
    "Lower the contrast at the microscope, or set clinker_threshold.",
)
CLINKER_SPECKS = Kind(
    "Specks may be clinker",
    "bright specks on {percent:.1f} % of the paste are too small to be told from portlandite, and "
    "were not counted. Clinker may be several points out.",
    "Use smaller pixels, or set clinker_threshold.",
)
FIELDS_WITHOUT_CLINKER = Kind(
    "Fields without clinker",
    "the mean degree of hydration lacks {fields}, in which no clinker was found. If they truly "
    "have none, it is too low.",
    "Check their overlays. With clinker_grey, every field counts.",
)
IMPOSSIBLE_HYDRATION = Kind(
    "Impossible degree of hydration",
    "{degree:.2f} at a water/cement ratio of {w_c:g}, since {cause}.",
    "Check the ratio and the overlay, and take the mean of many fields.",
)
