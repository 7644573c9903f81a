"""From folders of fields to tables, masks and a report."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from fiji_porosity.batch.analysis import Analysis, Measured
from fiji_porosity.batch.batch_options import BATCH_OPTIONS, BatchOptions
from fiji_porosity.batch.output_folder import REPORT
from fiji_porosity.batch.plan import Plan
from fiji_porosity.batch.pooling import Details
from fiji_porosity.batch.result import BatchResult
from fiji_porosity.batch.run_writer import Outputs
from fiji_porosity.batch.scheduling import run_in_order, tasks_of
from fiji_porosity.batch.stopping import termination_deferred
from fiji_porosity.core.geometry.itz import strip_count
from fiji_porosity.core.options import Options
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
        ``"field"``, or ``"sample"`` for one threshold from all of a sample's fields.
    phases
        Whether to add hydrates and clinker, and with the option `w_c` the degree of hydration.
    recovery
        Whether to paint pores into a copy of each field, and report the share that shows.
    decimal_comma
        Whether the tables have decimal commas and semicolons, as Excel expects in most of Europe.
    **options
        Those of `measure` and `itz_profile`, and the `precision` of `summarize`.
        ``method="all"`` runs all five methods.

    Raises
    ------
    PorosityError
        If there is no image, an option is wrong, or the results cannot be written.
    """
    options |= {"masks": masks, "report": report, "jobs": jobs, "aggregate": aggregate}
    options |= {"itz": itz, "pore_sizes": pore_sizes, "decimal_comma": decimal_comma}
    options |= {"threshold_per": threshold_per, "phases": phases, "recovery": recovery}
    checked, batch = checked_options(options)
    plan = Plan(inputs, checked, batch)
    tasks = [task for image in plan.images for task in tasks_of(image)]

    def carry_on(done: int) -> bool:
        if progress:
            progress(done, len(tasks))
        return not (write_errors or is_terminated() or (should_stop and should_stop()))

    def collect(measured: list[Measured]) -> None:
        for each in measured:
            outputs.add_rows(each.image, [each.row], each.fingerprint)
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
        analysis = Analysis(plan, outputs, gallery.draw if gallery else None)
        write_errors: list[WriteError] = []
        interruption, complete = None, False
        try:
            with details.streaming():
                try:
                    complete = run_in_order(tasks, analysis, collect, batch.jobs, carry_on)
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
        progress(len(tasks), len(tasks))
    return result


def checked_options(given: Mapping[str, Any]) -> tuple[Options, BatchOptions]:
    """Check all the options of a batch together, before any file is touched."""
    options = Options.from_mapping({name: given[name] for name in given.keys() - BATCH_OPTIONS})
    batch = BatchOptions(**{name: given[name] for name in given.keys() & BATCH_OPTIONS})
    if batch.itz:
        strip_count(options.strip, options.reach, "px")
    return options, batch
