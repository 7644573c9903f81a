"""Keep a second run out of an output folder.

The lock is the operating system's, so it ends with the process that holds it, however that ends.
A lock file that a dead run left behind means nothing.
"""

import errno
import os
import sys
import weakref
from contextlib import suppress
from pathlib import Path

from fiji_porosity.errors import PorosityError

LOCK = ".fiji-porosity.lock"

_HELD = {errno.EACCES, errno.EAGAIN, errno.EDEADLK}
# Windows lets nobody read locked bytes, which would stop a copy of the folder.
_FAR_BEYOND_THE_END = 1 << 30


class FolderLock:
    """Held until `release` is called, or this object is dropped."""

    def __init__(self, folder: Path) -> None:
        path = folder / LOCK
        while True:
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
            if not _try_lock(descriptor):
                os.close(descriptor)
                raise PorosityError(
                    f"The output folder is in use: another run is writing to {folder}. Wait until "
                    "it ends, or choose another output folder."
                )
            # The last holder may have removed the file just after it was opened here.
            if _is_still_there(descriptor, path):
                break
            os.close(descriptor)
        self.release = weakref.finalize(self, _release, descriptor, path)


if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        os.lseek(descriptor, _FAR_BEYOND_THE_END, os.SEEK_SET)
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _is_still_there(descriptor: int, path: Path) -> bool:
        return True  # an open file cannot be removed

    def _release(descriptor: int, path: Path) -> None:
        with suppress(OSError):  # closing unlocks too, but not always at once
            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
        os.close(descriptor)
        with suppress(OSError):  # refused if the next run has opened it already
            path.unlink()

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        # Unlike lockf, this also holds between two runs in one ImageJ.
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _is_still_there(descriptor: int, path: Path) -> bool:
        with suppress(FileNotFoundError):
            return os.path.samestat(os.fstat(descriptor), path.stat())
        return False

    def _release(descriptor: int, path: Path) -> None:
        with suppress(OSError):
            if _is_still_there(descriptor, path):
                path.unlink()
        os.close(descriptor)


def _try_lock(descriptor: int) -> bool:
    try:
        _lock(descriptor)
    except OSError as error:
        # Some network drives have no locks. That is no reason to refuse a run.
        return error.errno not in _HELD
    return True
