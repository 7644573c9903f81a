"""Tell whoever is watching how far the long steps on a stitched scan have come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[str, int, int], object]
_watcher: ContextVar[Watcher] = ContextVar("watcher", default=lambda step, done, total: None)


@contextmanager
def watch_progress(watcher: Watcher) -> Iterator[None]:
    """Within this block, call ``watcher(step, done, total)`` as a scan's tiles are searched.

    `step` says in words what is being done. The calls come on the caller's thread, also from
    `run_batch`. A field that fits one tile makes none.

    Examples
    --------
    >>> import fiji_porosity as fp
    >>> strip = fp.synthetic_field(seed=1, shape=(100, 4000)).field
    >>> with fp.watch_progress(print):
    ...     result = fp.measure(strip, cracks=True)
    Finding voids and cracks 0 2
    Finding voids and cracks 1 2
    Finding voids and cracks 2 2
    """
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report_progress(step: str, done: int, total: int) -> None:
    _watcher.get()(step, done, total)


def describe_progress(step: str, done: int, total: int) -> str:
    return f"{step}, tile {done + 1} of {total}"
