"""From folders of fields to tables, masks and a report."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from itertools import groupby
from typing import Any

from fiji_porosity.batch.batch_options import BATCH_OPTIONS, BatchOptions
from fiji_porosity.batch.measuring.analysis import Analysis, Measured
from fiji_porosity.batch.measuring.itz_and_pore_tables import Details
from fiji_porosity.batch.measuring.plan import Plan
from fiji_porosity.batch.measuring.sample_thresholds import SampleThresholds
from fiji_porosity.batch.measuring.scheduling import Task, run_in_order, tasks_of
from fiji_porosity.batch.measuring.stopping import termination_deferred
from fiji_porosity.batch.output.output_folder import REPORT
from fiji_porosity.batch.output.run_writer import Outputs
from fiji_porosity.batch.result import BatchResult
from fiji_porosity.core.geometry.itz import strip_count
from fiji_porosity.core.options import OPTIONS, Options
from fiji_porosity.core.thresholds.methods import CONTRAST, DEFAULT_METHOD
from fiji_porosity.files.folders import PathLike
from fiji_porosity.files.writing import WriteError

__all__ = ["run_batch"]


def run_batch(
    inputs: PathLike | Iterable[PathLike],
    out: PathLike,
    *,
    masks: bool = BatchOptions.masks,
    report: bool = BatchOptions.report,
    jobs: int | None = None,
    aggregate: PathLike | None = None,
    itz: bool = BatchOptions.itz,
    pore_sizes: bool = BatchOptions.pore_sizes,
    progress: Callable[[int, int], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threshold_per: str = BatchOptions.threshold_per,
    phases: bool = BatchOptions.phases,
    recovery: bool = BatchOptions.recovery,
    decimal_comma: bool = BatchOptions.decimal_comma,
    outside: PathLike | None = None,
    depth: bool = BatchOptions.depth,
    **options: Any,
) -> BatchResult:
    """Measure every field in some folders, and summarise each folder as a sample.

    A file that cannot be measured gets a row with its error, and the run goes on. If the run is
    interrupted, the rows so far are saved before `KeyboardInterrupt` is passed on. SIGTERM
    likewise ends the program only once they are saved.

    Parameters
    ----------
    inputs
        Folders or files, or one of them. Subfolders are samples too.
    out
        The folder for the results. Those of an earlier run in it are replaced at the end, if
        any field was measured.
    masks, report
        Whether to write ``masks/`` and ``report.html``.
    jobs
        Fields measured at once; by default, one for each core. It changes no result.
    aggregate
        A folder of masks, named like the images, that are not zero on aggregate. ``"auto"`` finds
        the aggregate, and saves such a folder as ``aggregate/``.
    itz, pore_sizes
        Whether to add ITZ profiles, which need `aggregate`, and the sizes of the pores.
    progress, should_stop
        Called regularly on the caller's thread. ``progress(done, total)`` counts files, and the
        slices of large stacks. Once ``should_stop()`` is true, the run ends and keeps its rows.
    threshold_per
        ``"field"``, or ``"sample"`` for one threshold from all of a sample's fields. Each is then
        read twice, and `progress` counts it twice.
    phases
        Whether to add hydrates and clinker, and with the option `w_c` the degree of hydration.
        The pores are the contrast method's: it replaces the default method, and joins any others.
    recovery
        Whether to paint pores into a copy of each field, and report the share that shows.
    decimal_comma
        Whether the tables have decimal commas and semicolons, as Excel expects in most of Europe.
    outside
        ``"auto"`` to find the mounting resin and leave it out, or a folder of its masks.
    depth
        Whether to add depth profiles. Without `outside`, the resin is then found.
    **options
        Those of `measure`, `phases` and `itz_profile`, and the `precision` of `summarize`.
        `method` may be a list, or "all" for the paper's five. `w_c` may be a dictionary by sample.

    Raises
    ------
    PorosityError
        If there is no image, an option is wrong, or the results cannot be written.
    """
    options |= {"masks": masks, "report": report, "jobs": jobs, "aggregate": aggregate}
    options |= {"itz": itz, "pore_sizes": pore_sizes, "decimal_comma": decimal_comma}
    options |= {"threshold_per": threshold_per, "phases": phases, "recovery": recovery}
    options |= {"outside": outside, "depth": depth}
    checked, batch = checked_options(options)
    plan = Plan(inputs, checked, batch)
    thresholds = SampleThresholds(plan)
    tasks = [task for image in plan.images for task in tasks_of(image)]
    steps = len(tasks) * (2 if thresholds.is_needed else 1)

    def carry_on(done: int) -> bool:
        if progress:
            progress(done, steps)
        return not (write_errors or is_terminated() or (should_stop and should_stop()))

    def collect(measured: list[Measured]) -> None:
        for each in measured:
            outputs.add_rows(each.image, [each.row])
            try:
                if each.write_error:
                    raise WriteError(each.write_error)
                details.add(each)
                if gallery:
                    gallery.add(each.image.sample, each.row, each.picture)
            except WriteError as error:
                write_errors.append(error)

    with ExitStack() as cleanup:
        is_terminated = cleanup.enter_context(termination_deferred())
        gallery = None
        if batch.report:
            from fiji_porosity.report.gallery import Gallery

            gallery = cleanup.enter_context(Gallery(len(tasks), len(checked.methods)))
        outputs = Outputs(out, plan.images, checked, batch)
        cleanup.callback(outputs.close)
        details = Details(outputs, batch)
        analysis = Analysis(plan, thresholds, outputs, gallery.draw if gallery else None)
        write_errors: list[WriteError] = []
        interruption, complete = None, False
        try:
            with details.streaming():
                try:
                    complete = _measure_all(tasks, analysis, collect, carry_on)
                except KeyboardInterrupt as error:
                    interruption = error
                if write_errors:
                    raise write_errors[0]
        except Exception as error:
            rows = outputs.salvage(outputs.write_tables(stopped=True))
            if isinstance(error, WriteError):
                raise WriteError(f"{error} The rows so far are in {rows}.") from error
            raise

        result = outputs.write_tables(not complete, details.warnings)
        try:
            details.finish()
            if gallery:
                from fiji_porosity.report.page import write_report

                write_report(outputs.draft / REPORT, result, details, gallery, checked, batch)
                result = replace(result, report=result.out / REPORT)
        except WriteError as error:
            raise WriteError(f"{error} The rows are in {outputs.salvage(result)}.") from error
        except BaseException:
            outputs.publish(result)
            raise
        result = outputs.publish(result)
    if interruption:
        raise interruption
    if progress and complete:
        progress(steps, steps)
    return result


def checked_options(given: Mapping[str, Any]) -> tuple[Options, BatchOptions]:
    """Check all the options of a batch together, before any file is touched."""
    batch = BatchOptions(**{name: given[name] for name in given.keys() & BATCH_OPTIONS})
    values = {name: given[name] for name in given.keys() - BATCH_OPTIONS}

    def is_set(name: str) -> bool:
        return OPTIONS[name].parse(values.get(name)) is not None

    if batch.phases or any(map(is_set, ("w_c", "clinker_threshold", "clinker_grey"))):
        batch = replace(batch, phases=True)
        if not is_set("threshold"):
            method = OPTIONS["method"].parse(values.get("method", DEFAULT_METHOD))
            values["method"] = CONTRAST if method == DEFAULT_METHOD else f"{method},{CONTRAST}"
    options = Options.from_mapping(values)
    if batch.itz or batch.depth:
        strip_count(options.strip, options.reach, "px")
    return options, batch


def _measure_all(
    tasks: list[Task],
    analysis: Analysis,
    collect: Callable[[list[Measured]], None],
    carry_on: Callable[[int], bool],
) -> bool:
    """Returns whether all were done. Where samples share a threshold, each task counts twice."""
    jobs = analysis.plan.batch.jobs
    if not analysis.thresholds.is_needed:
        return run_in_order(tasks, analysis, collect, jobs, carry_on)
    before = reached = 0

    def count(done: int) -> bool:
        nonlocal reached
        reached = max(reached, before + done)  # a sample with copies is read a further time
        return carry_on(reached)

    for sample, group in groupby(tasks, lambda task: task.image.sample):
        own = list(group)
        if not analysis.thresholds.find(sample, count):
            return False
        before += len(own)
        if not run_in_order(own, analysis, collect, jobs, count):
            return False
        before += len(own)
    return True
