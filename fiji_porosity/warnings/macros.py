"""Warnings about a folder that a macro works through."""

from fiji_porosity.warnings.kind import Kind

CHANGED_SINCE_POOLING = Kind(
    "Threshold is of the saved files",
    "the macro has changed this field's pixels, but the sample's threshold was found without its "
    "steps.",
    "Save the changed images and run on those, or use threshold_per=field.",
)
