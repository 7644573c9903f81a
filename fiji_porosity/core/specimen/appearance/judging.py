"""All the checks of a field's appearance. They hold whatever the method."""

from fiji_porosity.core.specimen.appearance.inversion import looks_inverted
from fiji_porosity.core.specimen.appearance.resin_edge import resin_share
from fiji_porosity.core.specimen.appearance.unevenness import is_uneven
from fiji_porosity.core.specimen.appearance.view import View
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.warnings import specimen as warn

__all__ = ["appearance_warnings"]

# Resin is of one grey, so this much of it stands taller than the hydrates and may pass for them.
_MAIN_PEAK = 0.25


def appearance_warnings(area: Area) -> tuple[str, ...]:
    """At most one, since each of these faults can pass for the next."""
    view = View(area.image)
    if not 0 < view.span < 1e37:
        return ()
    if share := resin_share(view):
        kind = warn.MOSTLY_BESIDE if share > _MAIN_PEAK else warn.RESIN_AT_EDGE
        return (kind(percent=100 * share),)
    if is_uneven(view):
        return (warn.UNEVEN(),)
    return (warn.INVERTED_GREYS(),) if looks_inverted(view) else ()
