"""The plot of each sample's pores, hydrates and clinker."""

from collections.abc import Sequence

from fiji_porosity.batch.rows import number
from fiji_porosity.drawing import overlay
from fiji_porosity.report import svg
from fiji_porosity.report.sample_plots import ROW, WIDTH, label_margin, shortened
from fiji_porosity.tables import Row

# Pores and clinker have the colours of the overlays.
PHASES = {
    "Mean_pct": overlay.PORES,
    "Hydrates_pct": overlay.Layer("hydrates", "#CCCCCC", 1),
    "Clinker_pct": overlay.CLINKER,
}
_ROOM_FOR_A_NUMBER = 26


def composition_plot(summary: Sequence[Row]) -> str:
    """A bar for each of these rows, parted by the phases' shares."""
    labels = [shortened(str(row["Sample"])) for row in summary]
    left, right = label_margin(labels), WIDTH - 20
    to_x = svg.scale((0, 100), (left, right))
    parts, y = [], 0
    for row, label in zip(summary, labels, strict=True):
        parts.append(svg.text(left - 14, y + ROW / 2 + 4, label, "end large"))
        before = 0.0
        for column, phase in PHASES.items():
            share = number(row, column) or 0
            start, end = to_x(before), to_x(before + share)
            parts.append(
                f'<rect x="{start:.1f}" y="{y + 4}" width="{end - start:.1f}" height="{ROW - 8}" '
                f'fill="{phase.colour}" stroke="#fff"><title>{phase.label}</title></rect>'
            )
            if end - start > _ROOM_FOR_A_NUMBER:
                style = "light" if phase is overlay.CLINKER else ""
                parts.append(svg.text((start + end) / 2, y + ROW / 2 + 4, f"{share:.1f}", style))
            before += share
        y += ROW
    ticks = svg.ticks(0, 100, most=10)
    parts.append(svg.x_axis(ticks, to_x, (left, right), y + 4, "Share of the paste (%)"))
    return svg.drawing(WIDTH, y + 42, "Composition of each sample", "".join(parts))
