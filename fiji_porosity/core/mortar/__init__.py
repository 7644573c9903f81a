"""What a mortar holds besides paste: aggregate, air voids and cracks."""

from fiji_porosity.core.mortar.paste import (
    AUTO,
    GRAIN_DIAMETER,
    find_aggregate,
    find_paste,
    is_auto,
)

__all__ = ["AUTO", "GRAIN_DIAMETER", "find_aggregate", "find_paste", "is_auto"]
