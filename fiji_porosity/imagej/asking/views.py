"""What a dialog says and draws of a measurement, before OK."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fiji_porosity.core.result import Result
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.drawing.captions import caption
from fiji_porosity.drawing.charts import Chart
from fiji_porosity.drawing.overlay import Layer, layers

Greys = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class View:
    """All that a preview shows.

    Attributes
    ----------
    headline, details
        The answer, and one line more.
    found
        For each option that can be "auto", the words for what it came to.
    greys, levels
        Where each option's sliders stand, and the grey values that a slider can take.
    """

    headline: str
    details: str
    warnings: Sequence[str]
    layers: Sequence[tuple[Layer, np.ndarray]]
    data_bar: int
    found: Mapping[str, str]
    greys: Mapping[str, Greys] = field(default_factory=dict)
    levels: np.ndarray | None = None
    chart: Chart | None = None


def view_of(result: Result) -> View:
    fit = result.fit
    greys: dict[str, Greys] = {"a": (fit.a,), "b": (fit.b,), "threshold": (fit.threshold,)}
    if sections := [line.section for line in fit.lines]:
        greys |= {"lower": sections[0], "upper": sections[-1]}
    return View(
        caption(result),
        _details(result),
        result.warnings,
        list(layers(result)),
        result.data_bar,
        found_in(result.area, result.pixel_size),
        greys,
        fit.levels,
    )


def found_in(area: Area, pixel_size: float | None) -> dict[str, str]:
    rows = len(area.field.pixels) - area.rows
    return {
        "data_bar": f"found {rows} rows" if rows else "found none",
        "pixel_size": f"found {pixel_size:.5g}" if pixel_size else "unknown: lengths are in pixels",
    }


def _details(result: Result) -> str:
    shares = {"aggregate": result.aggregate_share, "air": result.air_content}
    left_out = [f"{share:.1f} % {name}" for name, share in shares.items() if share is not None]
    return f"Left out: {', '.join(left_out)}." if left_out else "Pores are orange in the image."
