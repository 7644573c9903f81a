"""All the work on one field. What it hands back holds no pixels."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

from fiji_porosity import api
from fiji_porosity.batch.measuring.findings import Found, phases_or_refusal, row_of
from fiji_porosity.batch.measuring.plan import Plan
from fiji_porosity.batch.measuring.sample_thresholds import SampleThresholds
from fiji_porosity.batch.measuring.scheduling import Task, error_text
from fiji_porosity.batch.output.run_writer import Outputs
from fiji_porosity.core.field import Field
from fiji_porosity.core.geometry.itz import AGGREGATE, SURFACE, ItzProfile
from fiji_porosity.core.geometry.pores import PoreSizes
from fiji_porosity.core.measurement import measure_field
from fiji_porosity.core.phases import Phases, result_of
from fiji_porosity.core.result import Refusal, Result
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.folders import ImageFile
from fiji_porosity.files.writing import WriteError
from fiji_porosity.tables import Row, field_row


@dataclass(eq=False)
class Measured:
    """One field by one method.

    Attributes
    ----------
    profiles
        By their origin. A text in place of one says why the field has none.
    picture
        The field's part of the report.
    write_error
        Why the mask could not be saved. The row is good all the same.
    """

    image: ImageFile
    row: Row
    profiles: dict[str, ItzProfile | str] = dataclasses.field(default_factory=dict)
    sizes: PoreSizes | None = None
    picture: bytes = b""
    write_error: str = ""


@dataclass(frozen=True, eq=False)
class Analysis:
    """Measures the fields of a task and saves their masks. Many threads share one."""

    plan: Plan
    thresholds: SampleThresholds
    outputs: Outputs
    draw: Callable[[Result | Phases], bytes] | None

    def __call__(self, task: Task) -> list[Measured]:
        return [
            each for slice, field in task.read() for each in self._field(task.image, slice, field)
        ]

    def _field(self, image: ImageFile, slice: int | None, field: Field | str) -> list[Measured]:
        if isinstance(field, str):
            return self._refused(image, slice, field)
        try:
            outcomes = self._measure(image, field)
            measured = [self._describe(image, field.slice, outcome) for outcome in outcomes]
            results = [each if isinstance(each, Refusal) else result_of(each) for each in outcomes]
            if good := [each for each in results if isinstance(each, Result)]:
                self.outputs.note_pixels(image, field.slice, good, self.plan.options_of(image))
                self.outputs.save_aggregate(image, field.slice, good[0])
        except Exception as error:  # whatever one file does, the others are measured
            return self._refused(image, slice, error_text(error))
        for each, result in zip(measured, results, strict=True):
            if self.plan.batch.masks and isinstance(result, Result):
                try:
                    self._save_mask(image, result)
                except WriteError as error:
                    each.write_error = str(error)
        return measured

    def _measure(self, image: ImageFile, field: Field) -> list[Found]:
        options, masks = self.plan.options_of(image), self.plan.masks(image, field)
        shared = self.thresholds.of(image, field.slice)
        outcomes: dict[str, Found] = {
            **measure_field(field, options, defer_masks=True, shared=shared, **masks)
        }
        if (name := self.plan.phase_method) and isinstance(result := outcomes[name], Result):
            outcomes[name] = phases_or_refusal(result, options, self.thresholds.clinker)
        return list(outcomes.values())

    def _save_mask(self, image: ImageFile, result: Result) -> None:
        # Not `result.mask`, which would keep the masks of all the methods in memory together.
        mask = result.pores()
        self.outputs.save_mask(image, result.field.slice, result.method, mask, result.pixel_size)

    def _describe(self, image: ImageFile, slice: int, found: Found) -> Measured:
        options, batch = self.plan.options_of(image), self.plan.batch
        measured = Measured(
            image, row_of(image.name, slice, found, options, recovery=batch.recovery)
        )
        if isinstance(found, Refusal):
            return measured
        if batch.itz:
            measured.profiles[AGGREGATE] = self._profile(api.itz_profile, found)
        if batch.depth:
            measured.profiles[SURFACE] = self._profile(api.depth_profile, found)
        if batch.pore_sizes:
            measured.sizes = api.pore_sizes(result_of(found))
        if self.draw:
            measured.picture = self.draw(found)
        return measured

    def _profile(
        self, profile_of: Callable[..., ItzProfile], found: Result | Phases
    ) -> ItzProfile | str:
        options = self.plan.options
        try:
            return profile_of(
                found, strip=options.strip, reach=options.reach, skip_edge=options.skip_edge
            )
        except PorosityError as error:  # a field without a grain or a surface still has a porosity
            return str(error)

    def _refused(self, image: ImageFile, slice: int | None, error: str) -> list[Measured]:
        return [
            Measured(image, field_row(image.name, slice, Refusal(method, error)))
            for method in self.plan.options.methods
        ]
