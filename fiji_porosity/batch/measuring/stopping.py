"""A scheduler, a shutdown or a closed terminal ends a run as Ctrl-C does: with its rows saved."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_TERMINATIONS = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]


@contextmanager
def on_termination(stop: Callable[[int], object]) -> Iterator[None]:
    """Call `stop` at the first request to terminate, and let no later one cut the saving short.

    A signal that the caller's program handles or ignores, as nohup does, stays as it is.
    """
    received: list[int] = []

    def handle(number: int, frame: object) -> None:
        received.append(number)
        if len(received) == 1:
            stop(number)

    taken = []
    if threading.current_thread() is threading.main_thread():
        taken = [number for number in _TERMINATIONS if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, handle)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def termination_deferred() -> Iterator[Callable[[], bool]]:
    """Gives a function that says whether to stop. The process then ends after the block."""
    received: list[int] = []
    try:
        with on_termination(received.append):
            yield lambda: bool(received)
    finally:
        if received:
            signal.raise_signal(received[0])


def interrupt_on_termination() -> None:
    """From now on, the first request to terminate is a KeyboardInterrupt. For the main thread."""

    def interrupt(*signalled: object) -> None:
        for number in _TERMINATIONS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in _TERMINATIONS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)
