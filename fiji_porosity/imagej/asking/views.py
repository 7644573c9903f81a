"""What a dialog says and draws of a measurement, before OK."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fiji_porosity.core.arrays.morphology import components
from fiji_porosity.core.phases import Phases
from fiji_porosity.core.recovery import Recovery
from fiji_porosity.core.result import Result
from fiji_porosity.core.specimen.area import Area, Part
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.drawing import overlay
from fiji_porosity.drawing.captions import caption, phases_caption
from fiji_porosity.drawing.charts import Chart
from fiji_porosity.drawing.overlay import Layer

Greys = tuple[float, ...]
Finding = Result | Phases | Recovery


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
    pixels
        The greys of the image, for a click on it.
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
    pixels: np.ndarray | None = None


def headline(finding: Finding) -> str:
    if isinstance(finding, Recovery):
        label = METHODS[finding.method].label
        return f"{label} shows {finding.share:z.2f} of the painted pores"
    return phases_caption(finding) if isinstance(finding, Phases) else caption(finding)


def view_of(result: Result, findings: Sequence[Finding]) -> View:
    """There is a finding for each method. The last one, which is the result's, is drawn."""
    fit, finding = result.fit, findings[-1]
    found = _found_in(result.area, result.pixel_size)
    greys: dict[str, Greys] = {"a": (fit.a,), "b": (fit.b,), "threshold": (fit.threshold,)}
    if sections := [line.section for line in fit.lines]:
        greys |= {"lower": sections[0], "upper": sections[-1]}
    if result.resin is not None:
        greys["resin"] = (result.resin,)
    if phases := finding if isinstance(finding, Phases) else None:
        for name in ("clinker_threshold", "clinker_grey"):
            grey = getattr(phases, name)
            greys[name] = (float(fit.levels[-1]) if grey is None else grey,)
            found |= {name: "none"} if grey is None else {}
    return View(
        headline(finding),
        _details(result, findings),
        list(dict.fromkeys(text for each in findings for text in each.warnings)),
        list(overlay.layers(phases or result)),
        result.data_bar,
        found,
        greys,
        fit.levels,
        pixels=result.field.pixels,
    )


def view_of_grains(area: Area) -> View:
    aggregate, possible = (area.rows_of(p)[:] for p in (Part.AGGREGATE, Part.POSSIBLE_AGGREGATE))
    count = sum(1 for _ in components(aggregate))
    paste, left_out = area.image.count, area.left_out[Part.AGGREGATE]
    share = 100 * left_out / max(1, left_out + paste)
    grains = f"{count} grain{'s' * (count > 1)}: {share:.1f} % of the field"
    possible_share = 100 * np.count_nonzero(possible) / max(1, paste)
    bar = len(area.field.pixels) - area.rows
    shown = [(overlay.AGGREGATE, aggregate), (overlay.DOUBTFUL, possible)]
    for layer, part in ((overlay.OUTSIDE, Part.OUTSIDE), (overlay.EXCLUDED, Part.BLANK)):
        if (mask := area.mask(part)) is not None:
            shown.append((layer, mask))
    return View(
        grains if count else "No grains found",
        f"Doubtful, and left as paste: {possible_share:.1f} % of it." if possible_share else "",
        area.warnings,
        [(layer, mask) for layer, mask in shown if mask.any()],
        bar,
        _found_in(area, area.field.pixel_size),
    )


def _found_in(area: Area, pixel_size: float | None) -> dict[str, str]:
    rows = len(area.field.pixels) - area.rows
    found = {
        "data_bar": f"found {rows} rows" if rows else "found none",
        "pixel_size": f"found {pixel_size:.5g}" if pixel_size else "unknown: lengths are in pixels",
        "aggregate_label": "all values but 0",
    }
    if area.grain_diameter:
        size = f"{area.grain_diameter * pixel_size:.3g} µm, " if pixel_size else ""
        found["grain_diameter"] = f"{size}{area.grain_diameter:.0f} pixels"
    return found


def _details(result: Result, findings: Sequence[Finding]) -> str:
    *others, last = findings
    if others:
        return "; ".join(f"{METHODS[_method(each)].label} {_number(each)}" for each in others)
    if isinstance(last, Recovery):
        return (
            f"Painting {last.painted:.1f} % took the porosity from {last.before:.1f} to "
            f"{last.after:.1f} %. The ideal share is 1."
        )
    shares = {
        "mounting resin": result.outside_share,
        "aggregate": result.aggregate_share,
        "air": result.air_content,
        "cracks": result.crack_share,
    }
    left_out = [f"{share:.1f} % {name}" for name, share in shares.items() if share is not None]
    if left_out:
        return f"Left out: {', '.join(left_out)}."
    counted = result.analysed_pixels / result.area.image.pixels.size
    return f"Measured in {100 * counted:.3g} % of the field." if counted < 0.995 else ""


def _method(finding: Finding) -> str:
    return finding.result.method if isinstance(finding, Phases) else finding.method


def _number(finding: Finding) -> str:
    return f"{finding.share:z.2f}" if isinstance(finding, Recovery) else f"{finding.porosity:.1f} %"
