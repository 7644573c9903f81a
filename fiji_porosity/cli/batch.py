"""``fiji-porosity batch``: a progress bar, a gentle Ctrl-C, and the printout."""

import glob
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fiji_porosity.batch.batch_options import BATCH_OPTIONS
from fiji_porosity.batch.measuring.stopping import on_termination
from fiji_porosity.batch.result import BatchResult
from fiji_porosity.batch.rows import field_name
from fiji_porosity.core.arrays.progress import describe_progress, watch_progress
from fiji_porosity.core.options import OPTIONS
from fiji_porosity.errors import PorosityError
from fiji_porosity.study import checked_options, run_batch

_MOST_PRINTED_ERRORS = 10


def run_and_print(arguments: Namespace) -> BatchResult:
    options = {name: getattr(arguments, name) for name in (*OPTIONS, *BATCH_OPTIONS)}
    try:
        checked_options(options)
    except PorosityError as error:
        arguments.parser.error(str(error))
    inputs = [match for path in arguments.inputs for match in _expanded(path)]
    with _progress_bar() as progress, _stop_on_interrupt() as should_stop:
        result = run_batch(
            inputs, arguments.out, progress=progress, should_stop=should_stop, **options
        )
    _print_errors(result)
    print(result)
    return result


def _expanded(path: Path) -> list[Path]:
    """Windows leaves wildcards to the program. Brackets are common in names, and stay brackets."""
    pattern = str(path)
    if "*" not in pattern and "?" not in pattern:
        return [path]
    matches = glob.glob(pattern.replace("[", "[[]"))  # noqa: PTH207
    return [path] if pattern in matches or not matches else list(map(Path, matches))


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    from tqdm import tqdm

    with tqdm(desc="Measuring", unit="image", leave=False) as bar:

        def show(done: int, total: int) -> None:
            if bar.total != total:
                bar.reset(total)
            bar.update(done - bar.n)

        def show_tile(step: str, done: int, total: int) -> None:
            bar.set_postfix_str(describe_progress(step, done, total) if done < total else "")

        with watch_progress(show_tile):
            yield show


@contextmanager
def _stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C ends the run between two fields; a second does not wait for them."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed.is_set
        return

    def stop(*signalled: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    earlier = signal.signal(signal.SIGINT, stop)
    try:
        with on_termination(lambda number: pressed.set()):
            yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, earlier)


def _print_errors(result: BatchResult) -> None:
    failed = [row for row in result.rows if row["Error"]]
    lines = list({f"{row['Sample']}/{field_name(row)}: {row['Error']}": 0 for row in failed})
    if (more := len(lines) - _MOST_PRINTED_ERRORS) > 0:
        where = ", in fields.csv" if result.saved else ""
        lines[_MOST_PRINTED_ERRORS:] = [f"... and {more} more errors{where}."]
    if lines:
        print(*lines, "", sep="\n", file=sys.stderr)
