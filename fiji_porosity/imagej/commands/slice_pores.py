"""The pores of an image's slices, each with its own threshold or all with one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fiji_porosity.batch.summaries import brightness
from fiji_porosity.core.fitter import Shared
from fiji_porosity.core.measurement import measure_field
from fiji_porosity.core.options import Options
from fiji_porosity.core.result import Refusal, Result
from fiji_porosity.core.sample_pool import SamplePool
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.commands.inputs import MaskSources, inputs_of
from fiji_porosity.imagej.commands.on_image import with_progress
from fiji_porosity.imagej.commands.run_field import RunField
from fiji_porosity.imagej.reading import selections
from fiji_porosity.imagej.reading.open_image import OpenImage

Outcomes = dict[str, Result | Refusal]


def pores_of(
    image: OpenImage,
    numbers: Sequence[int],
    options: Options,
    sources: MaskSources,
    *,
    pooled: bool,
    run: RunField | None,
    phases: bool,
) -> dict[int, Outcomes]:
    """The outcomes of at least these slices.

    `pooled` takes the thresholds of the run's sample or else of the stack.
    """
    if sources.aggregate in (selections.SELECTION, selections.ROI_MANAGER):
        options = replace(options, aggregate_label=None)  # outlines have no labels
    shared = run.shared if run and pooled else None
    is_runs = shared is not None
    if pooled and not is_runs and len(image.slices) > 1:
        numbers, shared = image.slices, _from_all_slices(image, options, sources, phases)

    def measure(number: int) -> Outcomes:
        try:
            given = inputs_of(image, number, options, sources)
            field = run.sharing(given.field, options) if run and is_runs else given.field
            return measure_field(
                field,
                options,
                region=given.region,
                aggregate=given.aggregate,
                outside=given.outside,
                defer_masks=True,  # the field is a copy of the image's pixels
                shared=shared,
            )
        except PorosityError as error:
            return {name: Refusal(name, str(error)) for name in options.methods}

    slices = {number: measure(number) for number in with_progress(numbers)}
    if len(slices) > 1:
        _warn_of_brightness(list(slices.values()), options, pooled)
    return slices


def _from_all_slices(
    image: OpenImage, options: Options, sources: MaskSources, phases: bool
) -> Shared:
    pool = SamplePool(options, phases=phases)
    for number in with_progress(image.slices):
        with suppress(PorosityError):  # the slice's own row will have the cause
            given = inputs_of(image, number, options, sources)
            pool.add(
                given.field, region=given.region, aggregate=given.aggregate, outside=given.outside
            )
    return pool.finish()


def _warn_of_brightness(slices: list[Outcomes], options: Options, pooled: bool) -> None:
    results = ([each for each in some.values() if isinstance(each, Result)] for some in slices)
    greys = [brightness.shared_greys(some, options, per_sample=pooled) for some in results]
    for method in options.methods:
        warnings = brightness.field_warnings([each.get(method) for each in greys])
        for outcomes, warning in zip(slices, warnings, strict=True):
            if warning and isinstance(result := outcomes[method], Result):
                outcomes[method] = replace(result, warnings=(*result.warnings, warning))
