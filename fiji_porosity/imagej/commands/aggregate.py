"""Find Aggregate: the grains of a mortar, in a form that the user can correct."""

import numpy as np

from fiji_porosity.core import text_parsing
from fiji_porosity.core.mortar import AUTO, find_aggregate
from fiji_porosity.core.options import Option
from fiji_porosity.core.precedence import as_measured
from fiji_porosity.core.specimen.area import Area, Part
from fiji_porosity.drawing import overlay
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.asking.views import View, view_of_grains
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import show
from fiji_porosity.imagej.commands.command import DIALOGS_IMAGE, analysis_options
from fiji_porosity.imagej.commands.image_options import CURRENT_SLICE, OUTSIDE, declared
from fiji_porosity.imagej.commands.inputs import MaskSources, inputs_of
from fiji_porosity.imagej.commands.on_image import ImageCommand, chosen_slices, log, with_progress
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.reading.selections import ROI_MANAGER, outside_sources
from fiji_porosity.imagej.showing import grains
from fiji_porosity.imagej.showing.masks import aggregate_image
from fiji_porosity.imagej.showing.overlays import overlay_items, replace_our_items

_FORMS = {ROI_MANAGER: "areas in the ROI Manager", "mask": "a mask"}
HAND_OVER = Option(
    "hand_over",
    "mask",
    text_parsing.one_of(_FORMS),
    "mask for a new image with the grains as 255, or manager for an area each in the ROI Manager",
    choices=tuple(_FORMS),
)


class FindAggregate(ImageCommand):
    label = "Find Aggregate"
    summary = (
        "Finds the sand in a mortar or concrete by its smooth texture, and hands it over for you "
        "to correct. Then run any other command on the image, with these grains as its aggregate."
    )
    options = (
        HAND_OVER,
        OUTSIDE,
        *declared("grain_diameter", "pixel_size", "data_bar"),
        CURRENT_SLICE,
    )

    def wordings(self, image: OpenImage) -> dict[str, dict[str, str]]:
        return {HAND_OVER.name: _FORMS, OUTSIDE.name: outside_sources(image)}

    def suggestions(self, image: OpenImage) -> Values:
        return {HAND_OVER.name: ROI_MANAGER}

    def look(self, image: OpenImage, values: Values) -> View:
        return view_of_grains(_find(image, image.current_slice, values))

    def run_on(self, image: OpenImage, values: Values) -> None:
        to_manager = values[HAND_OVER.name] == ROI_MANAGER
        if to_manager and not java.has_display():
            raise PorosityError("Bad option: headless there is no ROI Manager. Use hand_over=mask.")
        areas = _find_in_slices(image, values)
        masks = {number: area.rows_of(Part.AGGREGATE)[:] for number, area in areas.items()}
        items: list[object] = []
        for number, area in areas.items():
            view = view_of_grains(area)
            # The ROI Manager draws its own areas, and a deleted one must vanish.
            kept = [
                each for each in view.layers if not (to_manager and each[0] is overlay.AGGREGATE)
            ]
            items += overlay_items(kept, view.data_bar, image, number)
            log(image, number, *area.warnings)
            java.IJ.showStatus(view.headline)
        replace_our_items(image.image, items)
        if to_manager:
            _to_manager(image, masks, advise=DIALOGS_IMAGE in values)
        else:
            pixel_size = next(iter(areas.values())).field.pixel_size
            _to_mask(image, masks, pixel_size, advise=DIALOGS_IMAGE in values)


def _find(image: OpenImage, number: int, values: Values) -> Area:
    options = analysis_options(values)
    given = inputs_of(image, number, options, MaskSources(AUTO, values[OUTSIDE.name]))
    field, region = as_measured(given.field, options, given.region, AUTO)
    return find_aggregate(field, options, region=region, outside=given.outside)


def _find_in_slices(image: OpenImage, values: Values) -> dict[int, Area]:
    areas, errors = {}, {}
    for number in with_progress(chosen_slices(image, values)):
        try:
            areas[number] = _find(image, number, values)
        except PorosityError as error:
            errors[number] = str(error)
    if not areas:
        raise PorosityError(f"{image.title}: {next(iter(errors.values()))}")
    for number, cause in errors.items():
        log(image, number, cause)
    return areas


def _to_manager(image: OpenImage, masks: dict[int, np.ndarray], *, advise: bool) -> None:
    added, others = grains.put_in_manager(image, masks)
    grains.note_hand_over(image.image, ROI_MANAGER if added else None)
    if others:
        log(
            image,
            None,
            f"The ROI Manager holds other areas too ({others}), and they count as aggregate. "
            "Delete any that are not grains of this image.",
        )
    if advise and added:
        log(
            image,
            None,
            "To drop a grain, click its number and press Delete in the ROI Manager. To add one, "
            "outline it and press T. Then measure with the ROI Manager as Aggregate.",
        )


def _to_mask(
    image: OpenImage, masks: dict[int, np.ndarray], pixel_size: float | None, *, advise: bool
) -> None:
    # A mask of one slice would be taken for that of every slice.
    mask = aggregate_image(image, [masks.get(number) for number in image.slices], pixel_size)
    grains.note_hand_over(image.image, str(mask.getTitle()))
    show(mask)
    if advise:
        log(
            image,
            None,
            f"In {mask.getTitle()}, paint a missed grain white and a wrong one black. Then click "
            "on the image, and measure it with the mask as Aggregate.",
        )
