"""Module paths of earlier releases. They still import, with a DeprecationWarning."""

import sys
import warnings
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "batch.analysis": "batch.measuring.analysis",
    "batch.brightness": "batch.summaries.brightness",
    "batch.detail_tables": "batch.itz_and_pore_rows",
    "batch.details": "batch.measuring.itz_and_pore_tables",
    "batch.findings": "batch.measuring.findings",
    "batch.folder_lock": "batch.output.folder_lock",
    "batch.found_masks": "batch.output.found_masks",
    "batch.further_means": "batch.summaries.further_means",
    "batch.mask_stems": "batch.output.mask_stems",
    "batch.options": "batch.batch_options",
    "batch.output_folder": "batch.output.output_folder",
    "batch.outputs": "batch.output.run_writer",
    "batch.plan": "batch.measuring.plan",
    "batch.pooling": "batch.measuring.itz_and_pore_tables",
    "batch.run_writer": "batch.output.run_writer",
    "batch.running": "study",
    "batch.sample_thresholds": "batch.measuring.sample_thresholds",
    "batch.samples": "batch.summaries.samples",
    "batch.scheduling": "batch.measuring.scheduling",
    "batch.stopping": "batch.measuring.stopping",
    "batch.summary_text": "batch.summaries.summary_text",
    "core.air_voids": "core.mortar.voids.air_voids",
    "core.area": "core.specimen.area",
    "core.arguments": "core.arrays.arguments",
    "core.arrays.checks": "core.arrays.arguments",
    "core.arrays.rows": "core.arrays.blocks",
    "core.blocks": "core.arrays.blocks",
    "core.contrast.clinker": "core.clinker.grains",
    "core.contrast.fitting": "core.contrast.segmentation",
    "core.contrast.smoothing": "core.arrays.smoothing",
    "core.data_bar": "core.specimen.data_bar",
    "core.diagnosis": "core.histograms.diagnosis",
    "core.fitting": "core.fitter",
    "core.grey": "core.specimen.grey",
    "core.histogram": "core.histograms.histogram",
    "core.itz": "core.geometry.itz",
    "core.landmarks": "core.histograms.landmarks",
    "core.methods": "core.thresholds.methods",
    "core.mortar.binary": "core.arrays.morphology",
    "core.mortar.checks": "core.mortar.leftovers",
    "core.mortar.grains.finding": "core.mortar.grains.search",
    "core.option_values": "core.text_parsing",
    "core.outline": "core.mortar.voids.outline",
    "core.packed_mask": "core.arrays.packed_mask",
    "core.perimeter": "core.geometry.perimeter",
    "core.pores": "core.geometry.pores",
    "core.published": "core.thresholds.published",
    "core.rules": "core.thresholds.rules",
    "core.specimen.appearance.resin_edge": "core.specimen.surface.finding",
    "core.specimen.blanks.finding": "core.specimen.blanks.fills",
    "core.synthetic": "core.simulation.synthetic",
    "core.synthetic_shapes": "core.simulation.shapes",
    "core.threshold": "core.thresholds.thresholder",
    "core.thresholds.diagnosis": "core.histograms.diagnosis",
    "core.thresholds.fit": "core.fit",
    "core.thresholds.histogram": "core.histograms.histogram",
    "core.thresholds.landmarks": "core.histograms.landmarks",
    "core.thresholds.specks": "core.fit_warnings",
    "core.thresholds.tally": "core.histograms.tally",
    "imagej.bundled": "imagej.starting.bundled",
    "imagej.commands.details": "imagej.commands.itz_and_sizes",
    "imagej.dialogs": "imagej.asking.dialogs",
    "imagej.dispatch": "imagej.starting.dispatch",
    "imagej.failures": "imagej.commands.failures",
    "imagej.fields": "imagej.reading.open_image",
    "imagej.fiji_folder": "imagej.starting.fiji_folder",
    "imagej.grey_values": "imagej.reading.grey_values",
    "imagej.hosts": "imagej.starting.hosts",
    "imagej.installing": "imagej.starting.installing",
    "imagej.java": "imagej.bridge.java",
    "imagej.launching": "imagej.starting.launching",
    "imagej.macro_options": "imagej.asking.macro_options",
    "imagej.macros": "imagej.starting.macros",
    "imagej.masks": "imagej.showing.masks",
    "imagej.overlays": "imagej.showing.overlays",
    "imagej.pixels": "imagej.bridge.pixels",
    "imagej.plots": "imagej.showing.plots",
    "imagej.preview": "imagej.asking.preview",
    "imagej.results_tables": "imagej.showing.results_tables",
    "imagej.selections": "imagej.reading.selections",
}
_PACKAGE = "fiji_porosity."


class _OldNames:
    """A finder and loader that gives the very module of the new name, and not a copy."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.startswith(_PACKAGE) and name.removeprefix(_PACKAGE) in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        new = _PACKAGE + MOVED[old.removeprefix(_PACKAGE)]
        warnings.warn(
            f"{old} has moved to {new}. Only what docs/reference.md lists is public.",
            DeprecationWarning,
            stacklevel=2,
        )
        sys.modules[old] = import_module(new)


def install() -> None:
    sys.meta_path.append(_OldNames())
