"""Check Recovery: how much of the pores painted into a copy a method shows."""

from pathlib import PurePath

from fiji_porosity.core import text_parsing
from fiji_porosity.core.options import OPTIONS, Option, Options
from fiji_porosity.core.recovery import Recovery, check_recovery
from fiji_porosity.core.result import Result
from fiji_porosity.drawing.overlay import layers
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.asking.views import Finding
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import grey_image, show
from fiji_porosity.imagej.commands.command import switch
from fiji_porosity.imagej.commands.image_options import (
    METHOD_WORDINGS,
    SEVERAL_WORDINGS,
    THRESHOLD_PER,
    field_options,
)
from fiji_porosity.imagej.commands.measuring import (
    MeasuredSlice,
    MeasuringCommand,
    shown_slice,
)
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.overlays import overlay_items, replace_our_items
from fiji_porosity.tables import Row, recovery_cells

SEED = Option("seed", 0, text_parsing.whole_number(0), "another number paints other pores")
PAINTED = switch("painted", "also show the painted copy, with the pores that were found in it")


class CheckRecovery(MeasuringCommand):
    label = "Check Recovery"
    summary = (
        "Paints a known area of pores into the hydrates of a copy, measures again, and gives the "
        "share that showed. Near 1, the method follows real differences in images like this one; "
        "under 1, it shrinks them. Your image is not changed."
    )
    options = (OPTIONS["method"], *field_options(), SEED, PAINTED)
    # The test gives each field its own threshold, before and after.
    macro_only = (THRESHOLD_PER,)
    method_wordings = METHOD_WORDINGS | SEVERAL_WORDINGS

    def go_on(self, result: Result, options: Options, values: Values) -> Recovery:
        return check_recovery(result, options, values[SEED.name])

    def further_cells(self, finding: Finding | None, values: Values) -> Row:
        return recovery_cells(finding if isinstance(finding, Recovery) else None)

    def present(self, image: OpenImage, slices: list[MeasuredSlice], values: Values) -> None:
        super().present(image, slices, values)
        shown = shown_slice(image, slices)
        if shown and values[PAINTED.name]:
            for finding in shown.findings.values():
                if isinstance(finding, Recovery):
                    _show_painted(image, finding.result)


def _show_painted(source: OpenImage, result: Result) -> None:
    title = f"{PurePath(source.title).stem}-painted-{result.method}"
    title = java.WindowManager.makeUniqueName(title)
    copy = grey_image(title, [result.field.pixels], result.pixel_size)
    replace_our_items(copy, overlay_items(layers(result), 0, OpenImage(copy), 1))
    show(copy)
