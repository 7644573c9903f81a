"""Some fields of a sample are measured first, to settle which phase is clinker."""

from collections.abc import Callable, Container, Iterator
from contextlib import suppress

from fiji_porosity.batch.copies import FieldKey
from fiji_porosity.batch.measuring.plan import Plan
from fiji_porosity.batch.measuring.scheduling import Reading, Task, run_in_order, tasks_of
from fiji_porosity.core.clinker.agreement import Vote, voters
from fiji_porosity.core.fitter import Shared
from fiji_porosity.core.measurement import measure_field
from fiji_porosity.core.phases import find_phases, vote_of
from fiji_porosity.core.result import Result
from fiji_porosity.files.reading import count_fields, read


def votes_of(
    plan: Plan,
    sample: str,
    shared: Shared,
    left_out: Container[FieldKey],
    carry_on: Callable[[int], bool],
) -> list[Vote | None] | None:
    """None if `carry_on` stopped it. A field that fails has no vote, and its row will say why."""
    keys: list[FieldKey] = []
    files = [e for e in plan.images if e.sample == sample and FieldKey(e, 1) not in left_out]
    for image in voters(files):
        with suppress(Exception):
            keys += [FieldKey(image, at + 1) for at in range(count_fields(image.path))]
    keys = voters([key for key in keys if key not in left_out])
    if len(keys) < 2:
        return []

    def vote(task: Task) -> Vote | None:
        method = plan.phase_method or ""
        with suppress(Exception):
            for _, field in task.read():
                assert not isinstance(field, str)
                options, masks = plan.options_of(task.image), plan.masks(task.image, field)
                outcomes = measure_field(field, options, defer_masks=True, shared=shared, **masks)
                if isinstance(result := outcomes[method], Result):
                    return vote_of(find_phases(result, options))
        return None

    votes: list[Vote | None] = []
    tasks = [Task(key.image, _reading(key), tasks_of(key.image)[0].pixels) for key in keys]
    return votes if run_in_order(tasks, vote, votes.append, plan.batch.jobs, carry_on) else None


def _reading(key: FieldKey) -> Iterator[Reading]:
    yield key.slice, read(key.image.path, key.slice)
