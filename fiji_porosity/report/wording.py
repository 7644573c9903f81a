"""Phrases that several sentences of the methods paragraph share."""

from collections.abc import Sequence

from fiji_porosity.tables import Row


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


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
