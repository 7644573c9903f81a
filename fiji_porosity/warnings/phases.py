"""Warnings about clinker and the degree of hydration."""

from fiji_porosity.warnings.kind import Kind

NO_CLINKER_PEAK = Kind(
    "No clinker peak",
    "little or no clinker is left, or it hardly stands out. It was assumed to lie at grey {grey}.",
    "Check the overlay, or set clinker_threshold.",
)
CLINKER_RIVALS = Kind(
    "Several clinker candidates",
    "the peak at grey {grey} was taken for clinker, and not that at {rivals}, which may be slag, "
    "fly ash or clinker too.",
    "Check the overlay, or set clinker_threshold.",
)
CLINKER_SATURATED = Kind(
    "Clinker is saturated",
    "{percent:.1f} % of the pixels are clipped at white, which hides the clinker's peak, so other "
    "bright phases may count as clinker.",
    "Lower the contrast at the microscope, or set clinker_threshold.",
)
IMPOSSIBLE_HYDRATION = Kind(
    "Impossible degree of hydration",
    "{degree:.2f} at a water/cement ratio of {w_c:g}, since {cause}.",
    "Check the ratio and the overlay, and take the mean of many fields.",
)
