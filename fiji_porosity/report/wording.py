"""Phrases that the report and its methods paragraph share."""

from collections.abc import Sequence

from fiji_porosity.batch.summaries.summary_text import MOST_FIELDS_NEEDED, is_possible
from fiji_porosity.core.statistics import Summary
from fiji_porosity.tables import Row


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def verdict(summary: Summary | None) -> tuple[str, str]:
    """Whether a sample has enough fields, and why."""
    if summary is None:
        return "No field was measured.", ""
    if summary.ci_low is None or summary.ci_high is None or summary.fields_needed is None:
        return "Not enough.", "One field gives no interval."
    if not is_possible(summary.ci_low, summary.ci_high):
        return "Too few fields.", (
            f"{summary.n} fields from {summary.minimum:.2f} to {summary.maximum:.2f} % cannot give "
            "an interval, or tell how many are needed. Take more fields."
        )
    reached = f"{summary.n} fields give ±{summary.ci_high - summary.mean:.2f} points"
    if summary.fields_needed <= summary.n:
        return "Enough.", f"{reached}."
    if summary.fields_needed <= MOST_FIELDS_NEEDED:
        return "Not enough.", f"{reached}; the aim needs about {summary.fields_needed} fields."
    return "Not enough.", f"{reached}, far too few for the aim. Take more, or set a wider aim."


def span(values: Sequence[float], digits: int = 4) -> str:
    """16-bit greys keep all their digits."""
    least, most = (
        f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
        for value in (min(values), max(values))
    )
    return least if least == most else f"{least} to {most}"


def unit(rows: Sequence[Row]) -> str:
    calibrated = {row["Pixel_um"] is not None for row in rows}
    if len(calibrated) > 1:
        return "µm (pixels where the pixel size was unknown)"
    return "µm" if True in calibrated else "pixels"
