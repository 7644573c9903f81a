"""The program as a process: ``fiji-porosity`` and ``python -m fiji_porosity``."""

import gc
import os
import sys
import threading
from typing import NoReturn

from fiji_porosity.cli import main

_JAVA_EXIT_SECONDS = 10


def run_program() -> NoReturn:
    code = main()
    if "jpype" in sys.modules:
        # Java's exit waits for every thread, and someone's plugin may have left one running.
        deadline = threading.Timer(_JAVA_EXIT_SECONDS, os._exit, [code])
        deadline.daemon = True
        deadline.start()
    else:
        # Every file is closed by now. Collecting the libraries' objects would only delay the end.
        gc.freeze()
    sys.exit(code)


if __name__ == "__main__":
    run_program()
