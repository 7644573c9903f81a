"""What a sample's fields share: they are read once to find it, and again to be measured."""

from collections import Counter
from collections.abc import Callable, Container
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from fiji_porosity.batch.copies import Copies, FieldKey, Fingerprint, fingerprint
from fiji_porosity.batch.measuring.plan import Plan
from fiji_porosity.batch.measuring.sample_clinker import votes_of
from fiji_porosity.batch.measuring.scheduling import Task, error_text, run_in_order, tasks_of
from fiji_porosity.core.clinker.agreement import Vote, agreed
from fiji_porosity.core.fitter import Shared
from fiji_porosity.core.measurement import analysed_area
from fiji_porosity.core.phases import is_clinker_given
from fiji_porosity.core.sample_pool import Contribution, SamplePool, mixed_depths
from fiji_porosity.core.thresholds.methods import FIXED
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.folders import ImageFile


class _Seen(NamedTuple):
    part: Contribution
    fingerprint: Fingerprint
    depth: np.dtype


class SampleThresholds:
    """Holds the thresholds of one sample at a time, so that memory is bounded.

    Attributes
    ----------
    is_needed
        False if the fields share nothing that has to be found.
    clinker
        The phase that the fields agree on, also where each has its own threshold.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        found = plan.options.methods != (FIXED,) or plan.batch.phases
        self._pools = plan.batch.threshold_per == "sample" and found
        self._votes = plan.batch.phases and not is_clinker_given(plan.options)
        self.is_needed = self._pools or self._votes
        self.clinker: Vote | None = None
        self._sample: str | None = None
        self._shared: Shared = {}
        self._errors: dict[FieldKey, str] = {}

    def of(self, image: ImageFile, slice: int) -> Shared | None:
        """The argument `shared` for `measure_field`. Raises if it does not suit this field.

        Threads may call this together once `find` has run for the image's sample.
        """
        if not self.is_needed:
            return None
        self.find(image.sample)
        if error := self._errors.get(FieldKey(image, slice)):
            raise PorosityError(error)
        return self._shared if self._pools else None

    def find(self, sample: str, carry_on: Callable[[int], bool] = lambda done: True) -> bool:
        """Read a sample's fields, unless that is done. Returns False if `carry_on` stopped it."""
        if not self.is_needed or sample == self._sample:
            return True
        self._sample, self._shared, self._errors, self.clinker = None, {}, {}, None
        left_out = self._find_thresholds(sample, carry_on) if self._pools else ()
        if left_out is None:
            return False
        if self._votes:
            votes = votes_of(self._plan, sample, self._shared, left_out, carry_on)
            if votes is None:
                return False
            self.clinker = agreed(votes, is_binding=self._pools)
        self._sample = sample
        return True

    def _find_thresholds(
        self, sample: str, carry_on: Callable[[int], bool]
    ) -> Container[FieldKey] | None:
        """Returns the fields that had no say, or None if it was stopped."""
        if not (first := self._pool(sample, (), carry_on)):
            return None
        pool, fingerprints, depths = first
        copies = Copies(fingerprints).originals
        counts = Counter(depth for key, depth in depths.items() if key not in copies)
        usual = max(counts, key=counts.__getitem__, default=np.dtype("u1"))
        odd = {key: str(mixed_depths(own, usual)) for key, own in depths.items() if own != usual}
        self._errors |= odd
        if copies or odd:
            # They show only once all fields are seen, and a pool cannot give a field back.
            if not (second := self._pool(sample, {*copies, *self._errors}, carry_on)):
                return None
            pool = second[0]
        self._shared = pool.finish()
        return {*copies, *self._errors}

    def _pool(
        self, sample: str, left_out: Container[FieldKey], carry_on: Callable[[int], bool]
    ) -> tuple[SamplePool, dict[FieldKey, Fingerprint], dict[FieldKey, np.dtype]] | None:
        images = [image for image in self._plan.images if image.sample == sample]
        pool = SamplePool(self._plan.options_of(images[0]), phases=self._plan.batch.phases)
        fingerprints, depths = {}, {}

        def collect(fields: dict[FieldKey, _Seen | str]) -> None:
            for key, seen in fields.items():
                if isinstance(seen, str):
                    self._errors[key] = seen
                    continue
                fingerprints[key], depths[key] = seen.fingerprint, seen.depth
                with suppress(PorosityError):  # another depth, which `find` sorts out
                    pool.include(seen.part)

        tasks = [task for image in images for task in tasks_of(image)]
        look = partial(self._look, pool, left_out)
        is_whole = run_in_order(tasks, look, collect, self._plan.batch.jobs, carry_on)
        return (pool, fingerprints, depths) if is_whole else None

    def _look(
        self, pool: SamplePool, left_out: Container[FieldKey], task: Task
    ) -> dict[FieldKey, _Seen | str]:
        fields: dict[FieldKey, _Seen | str] = {}
        for _, field in task.read():
            if isinstance(field, str) or (key := FieldKey(task.image, field.slice)) in left_out:
                continue
            try:
                area = analysed_area(
                    field, self._plan.options, **self._plan.masks(task.image, field)
                )
                fields[key] = _Seen(pool.look(area), fingerprint(area), field.pixels.dtype)
            except Exception as error:  # whatever one file does, the others are pooled
                fields[key] = error_text(error)
        return fields
