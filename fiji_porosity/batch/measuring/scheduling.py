"""Share the fields of a batch among threads, and collect them in the order of the files.

Threads, because a batch also runs beside a JVM and in scripts with no ``__main__`` guard.
Decoding, compression and NumPy all release the interpreter's lock.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from threading import Event
from typing import TypeVar

from fiji_porosity.core.arrays.progress import report_progress, watch_progress
from fiji_porosity.core.field import Field
from fiji_porosity.errors import PorosityError, is_out_of_memory
from fiji_porosity.files.folders import ImageFile
from fiji_porosity.files.opening import open_image
from fiji_porosity.files.reading import count_fields, read, read_fields

# A smaller file is neither a long stack nor a stitched scan, and is not worth opening twice.
_LARGE_FILE_BYTES = 3 << 20
_PIXELS_AT_ONCE = 100_000_000  # a few hundred megabytes, which a laptop can spare
_TASKS_PER_THREAD = 4  # so that one slow field does not leave the other threads idle
_POLL_SECONDS = 0.1

# A slice number, or None if the file did not open; and the field, or why there is none.
Reading = tuple[int | None, Field | str]
Outcome = TypeVar("Outcome")


@dataclass(frozen=True, eq=False)
class Task:
    """A file, or one slice of a large stack. A stack's tasks take turns at one open file."""

    image: ImageFile
    readings: Iterator[Reading]
    pixels: int = 0
    is_last: bool = True
    turn: Event | None = None
    has_read: Event = field(default_factory=Event)

    def read(self) -> Iterator[Reading]:
        if self.turn:
            self.turn.wait()
        if self.is_last:
            return self.readings
        try:
            return iter(list(islice(self.readings, 1)))
        finally:
            self.has_read.set()


def tasks_of(image: ImageFile) -> list[Task]:
    count, pixels = _extent(image.path)
    readings = readings_of(image.path)
    tasks: list[Task] = []
    for slice in range(1, count + 1):
        turn = tasks[-1].has_read if tasks else None
        tasks.append(Task(image, readings, pixels, slice == count, turn))
    return tasks


def run_in_order(
    tasks: Sequence[Task],
    work: Callable[[Task], Outcome],
    collect: Callable[[Outcome], None],
    jobs: int | None,
    carry_on: Callable[[int], bool],
) -> bool:
    """Do `work` in threads and `collect` in this one, and return whether every task was done.

    `carry_on` is asked regularly, with the number done. However the run ends, the tasks that
    have begun are finished and collected.
    """
    threads = jobs or _cores()
    waiting = deque(tasks)
    begun: deque[tuple[Future[Outcome], int]] = deque()
    done = 0
    reports: deque[tuple[str, int, int]] = deque()

    def watched(task: Task) -> Outcome:
        with watch_progress(lambda *report: reports.append(report)):
            return work(task)

    executor = ThreadPoolExecutor(threads, "fiji-porosity")
    try:
        while done < len(tasks) and carry_on(done):
            while waiting and _has_room(waiting[0], [pixels for _, pixels in begun], threads):
                task = waiting.popleft()
                begun.append((executor.submit(watched, task), task.pixels))
            if begun[0][0].done() or wait([begun[0][0]], _POLL_SECONDS).done:
                collect(begun.popleft()[0].result())
                done += 1
            while reports:
                report_progress(*reports.popleft())
    finally:
        # From the back, so that no slice is left waiting for its turn behind a cancelled one.
        while begun and begun[-1][0].cancel():
            begun.pop()
        for future, _ in begun:
            collect(future.result())
            done += 1
        executor.shutdown()
    return done == len(tasks)


def error_text(error: Exception) -> str:
    """What the Error column says."""
    if isinstance(error, PorosityError):
        return str(error)
    if is_out_of_memory(error):
        return "Not enough memory: the image does not fit. Close other programs, or set jobs to 1."
    return (
        f"Unexpected error: {type(error).__name__}: {error}. This is a fault in fiji-porosity; "
        "please report it with this file."
    )


def _has_room(task: Task, pixels_begun: list[int], threads: int) -> bool:
    if len(pixels_begun) >= _TASKS_PER_THREAD * threads:
        return False
    return not pixels_begun or sum(pixels_begun) + task.pixels <= _PIXELS_AT_ONCE


def _cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def _extent(path: Path) -> tuple[int, int]:
    """The number of fields in a large file, and the pixels of its first."""
    try:
        if path.stat().st_size < _LARGE_FILE_BYTES:
            return 1, 0
        with open_image(path) as file:
            header = file.header(0)
            return len(file.pages), header.width * header.height
    except Exception:  # reading the file will meet the same fault, and report it
        return 1, 0


def readings_of(path: Path) -> Iterator[Reading]:
    """Every field of a file. One damaged slice does not cost those after it."""
    done = 0
    try:
        for done, each in enumerate(read_fields(path), 1):
            yield done, each
        return
    except Exception as error:
        failure = error_text(error)
    try:
        count = count_fields(path)
    except Exception:  # it is the failure above again
        yield None, failure
        return
    yield done + 1, failure
    for slice in range(done + 2, count + 1):
        try:
            yield slice, read(path, slice)
        except Exception as error:
            yield slice, error_text(error)
