"""The one kind of error that this package raises on purpose, and a lack of memory."""

from collections.abc import Iterator
from contextlib import contextmanager

# OpenCV's own words, and those of C++ on Linux and macOS, and on Windows.
_NO_MEMORY_IN_OPENCV = ("Insufficient memory", "bad_alloc", "bad allocation")


class PorosityError(ValueError):
    """A refusal to give a number. The message names the cause, in words meant for the user."""


def is_out_of_memory(error: Exception) -> bool:
    """OpenCV has one type for all its errors, so only the text tells."""
    in_opencv = type(error).__module__ == "cv2"
    return isinstance(error, MemoryError) or (
        in_opencv and any(words in str(error) for words in _NO_MEMORY_IN_OPENCV)
    )


@contextmanager
def plain_memory_error() -> Iterator[None]:
    """Whichever library runs out of memory, raise the same `MemoryError`."""
    try:
        yield
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        raise MemoryError(
            "Not enough memory: close other programs, or split the image into tiles."
        ) from error
