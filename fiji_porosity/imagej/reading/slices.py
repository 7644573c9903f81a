"""Which slices of a stack are fields, by the rules for the pages of a file."""

from functools import partial
from typing import Any

from fiji_porosity.files.pages import are_colours, may_be_colours
from fiji_porosity.imagej.bridge.pixels import slice_pixels
from fiji_porosity.imagej.reading.sources import Sources


def fields_of(image: Any, sources: Sources) -> dict[int, tuple[int, ...]]:
    """Each field's slice, or its red, green and blue slices, under the number of the first."""
    if image.getStackSize() == 1:
        return {1: (1,)}
    fields = (each for run in sources.runs for each in _fields_of_one_file(image, sources, run))
    return {each[0]: each for each in fields}


def _fields_of_one_file(image: Any, sources: Sources, run: range) -> list[tuple[int, ...]]:
    if len(run) == 1:
        return [tuple(run)]
    page, is_grey = sources.page(run[0]), image.getBitDepth() != 24
    if page and page.layout.count == len(run) != len(page.layout.fields):
        return [tuple(run[number - 1] for number in pages) for pages in page.layout.fields]
    if page and page.header.is_rgb and len(run) == 3 * page.layout.count and is_grey:
        return [tuple(run[3 * number - 3 : 3 * number]) for number, *_ in page.layout.fields]
    labels = [sources.labels[number - 1].rpartition(":")[2] for number in run]
    channels = len(run) if may_be_colours(labels) else image.getNChannels()
    are_whole_sets = is_grey and len(run) % channels == 0
    if are_whole_sets and are_colours(run[:channels], labels, partial(slice_pixels, image)):
        return [tuple(run[at : at + channels]) for at in range(0, len(run), channels)]
    return [(number,) for number in run]
