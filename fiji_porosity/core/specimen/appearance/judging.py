"""All the checks of a field's appearance. They hold whatever the method."""

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.specimen.appearance.inversion import looks_inverted
from fiji_porosity.core.specimen.appearance.unevenness import is_uneven
from fiji_porosity.core.specimen.appearance.view import Overview
from fiji_porosity.warnings import specimen as warn

__all__ = ["appearance_warnings"]


def appearance_warnings(image: MaskedImage) -> tuple[str, ...]:
    """At most one, since an uneven field can pass for an inverted one."""
    view = Overview(image)
    if not 0 < view.span < 1e37:
        return ()
    if is_uneven(view):
        return (warn.UNEVEN(),)
    return (warn.INVERTED_GREYS(),) if looks_inverted(view) else ()
