"""Put a batch's tables and pictures into the template."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import Any

import jinja2

from fiji_porosity.batch.batch_options import BatchOptions
from fiji_porosity.batch.measuring.itz_and_pore_tables import Details, Group
from fiji_porosity.batch.result import PLAIN_PASTE_ONLY, BatchResult
from fiji_porosity.batch.summaries.summary_text import (
    WHY_POOLED,
    cell_text,
    composition_table,
    difference_interval_text,
    further_table,
    interval_text,
    needed_text,
    pooled_table,
)
from fiji_porosity.core.geometry.itz import AGGREGATE, SURFACE
from fiji_porosity.core.options import Options
from fiji_porosity.core.text_parsing import as_text
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.drawing import charts, colours, overlay
from fiji_porosity.files.writing import whole_file
from fiji_porosity.report import sample_plots
from fiji_porosity.report.cards import cards_of
from fiji_porosity.report.composition import PHASES, composition_plot
from fiji_porosity.report.doubts import doubts_of
from fiji_porosity.report.gallery import Gallery
from fiji_porosity.report.methods_text import methods_text
from fiji_porosity.report.svg import chart_html
from fiji_porosity.report.wording import counted, verdict
from fiji_porosity.version import __version__


def write_report(
    path: Path,
    result: BatchResult,
    details: Details,
    gallery: Gallery,
    options: Options,
    batch: BatchOptions,
) -> None:
    """Write the page piece by piece, so that its pictures are never all in memory."""
    names = list(dict.fromkeys(sample.name for sample in result.samples))
    cards = cards_of(result.rows)
    doubts = doubts_of(result, cards)
    by_urgency = sorted(cards, key=lambda card: card.urgency, reverse=True)
    paragraph, references = methods_text(result, options, batch, has_blanks=gallery.has_blanks)
    composition = composition_table(result.summary)
    settings = asdict(options) | {"threshold_per": batch.threshold_per}
    pieces = _template().generate(
        version=__version__,
        today=date.today().isoformat(),
        result=result,
        names=names,
        methods={name: METHODS[name].label for name in options.methods},
        options=options,
        batch=batch,
        settings={name: as_text(value) for name, value in settings.items()},
        comparisons=sample_plots.comparison_plots(result.samples, pooled=result.leads_with_pooled),
        pooled_table=pooled_table(result.summary),
        why_pooled=WHY_POOLED,
        further=further_table(result.summary),
        composition=composition,
        composition_plot=composition_plot([row for row, _ in composition.lines])
        if composition.lines
        else "",
        phases=PHASES.values(),
        plain_paste_only=PLAIN_PASTE_ONLY,
        by_name={name: [each for each in result.samples if each.name == name] for name in names},
        running_charts=sample_plots.running_charts,
        itz_charts=list(_pooled_charts(details.profiles[AGGREGATE], charts.itz_chart)),
        depth_charts=list(_pooled_charts(details.profiles[SURFACE], charts.itz_chart)),
        size_charts=list(_pooled_charts(details.sizes, charts.size_chart)),
        doubts=doubts,
        anchors={doubt.kind: f"doubt-{number}" for number, doubt in enumerate(doubts, 1)},
        doubtful=[card for card in by_urgency if any(card.urgency)],
        clean=[card for card in cards if not any(card.urgency)],
        measured=sum(bool(card.measured) and not card.copy_of for card in cards),
        pictures=gallery.pictures,
        layers=_layers(options, batch),
        paragraph=paragraph,
        references=references,
    )
    with whole_file(path) as stream:
        for piece in pieces:
            stream.write(piece.encode("utf-8", "backslashreplace"))


def _layers(options: Options, batch: BatchOptions) -> list[overlay.Layer]:
    shown = {
        overlay.PORES: True,
        overlay.CLINKER: batch.phases,
        overlay.AGGREGATE: bool(batch.aggregate),
        overlay.DOUBTFUL: batch.finds_aggregate,
        overlay.OUTSIDE: bool(batch.outside),
        overlay.AIR_VOIDS: options.air_voids,
        overlay.CRACKS: options.cracks,
        overlay.EXCLUDED: True,
    }
    return [layer for layer, is_shown in shown.items() if is_shown]


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        cell=cell_text,
        interval=interval_text,
        difference_interval=difference_interval_text,
        needed=needed_text,
        verdict=verdict,
        chart=chart_html,
        counted=counted,
    )
    return environment.get_template("report.html")


def _pooled_charts(
    groups: Mapping[Group, Any], make: Callable[[dict[str, Any]], charts.Chart]
) -> Iterator[charts.Chart]:
    """A chart for each method and unit, split where there are more samples than colours."""
    together = defaultdict(list)
    for group, pooled in groups.items():
        together[group.method, group.unit].append((group.sample, pooled))
    most = len(colours.SERIES)
    for (method, _), samples in together.items():
        for start in range(0, len(samples), most):
            yield replace(make(dict(samples[start : start + most])), title=METHODS[method].label)
