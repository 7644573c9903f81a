"""Make a private environment from the wheel: ``python set_up.py WHEEL VERSION``, in its folder.

The plugin runs this file alone, with whatever Python it finds, so it keeps to the standard library
and to syntax that an old Python 3 can read. FirstRun.java reads the lines that `_say` prints.
"""

import os
import queue
import shutil
import subprocess
import sys
import textwrap
import threading
import time
from pathlib import Path

MINOR_VERSIONS = range(11, 15)
WANTED = f"Python 3.{MINOR_VERSIONS[0]} to 3.{MINOR_VERSIONS[-1]}"

_HAS_PACKAGE = (
    "import sys; from fiji_porosity.imagej.plugin import worker; "
    "sys.exit(worker.settings.version() != sys.argv[1])"
)
_PIP_FLAGS = ("--prefer-binary", "--retries=2", "--no-input")
_SIGNS_OF_NO_NETWORK = (
    *("connection", "proxy", "timed out", "ssl", "dns error", "from versions: none"),
    "failed to fetch",
)


class SetUpError(Exception):
    def __init__(self, message: str, *, another_python_may_do: bool) -> None:
        super().__init__(message)
        self.another_python_may_do = another_python_may_do


def set_up(wheel: str, version: str) -> str:
    """Returns a Python that has this version of the package."""
    found = f"{sys.executable} is Python {sys.version_info[0]}.{sys.version_info[1]}"
    if sys.version_info[1] not in MINOR_VERSIONS or sys.maxsize < 2**32:
        raise SetUpError(
            f"{found}, and a 64-bit {WANTED} is needed. Install one from www.python.org/downloads "
            "and press Set up again, or choose its program below.",
            another_python_may_do=True,
        )
    if _failure_of([sys.executable, "-c", _HAS_PACKAGE, version], "looking at Python", 0) is None:
        return sys.executable
    for line in ("Setting up Porosity.", "It takes a few minutes.", "Press Esc to stop."):
        _say("log", line)  # short, since the Log is narrow
    folder = Path("environment").absolute()
    try:
        return _install(wheel, version, folder)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def _install(wheel: str, version: str, folder: Path) -> str:
    python = str(folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    make = [sys.executable, "-m", "venv", str(folder)]
    install = [python, "-m", "pip", "install", *_PIP_FLAGS, wheel]
    uv = os.environ.get("UV")  # set by uv for the programs that it runs
    if uv:
        make = [uv, "venv", "--python", sys.executable, str(folder)]
        install = [uv, "pip", "install", "--compile-bytecode", "--python", python, wheel]
    shutil.rmtree(folder, ignore_errors=True)
    failure = _failure_of(make, "making the environment", 0.05)
    if failure is not None:
        raise SetUpError(
            f"{sys.executable} cannot make an environment. On Debian or Ubuntu, install the "
            f"package python3-venv. Or choose another Python below.\n \n{_last_words(failure)}",
            another_python_may_do=True,
        )
    failure = _failure_of(install, "installing", 0.1)
    if failure is None:
        failure = _failure_of([python, "-c", _HAS_PACKAGE, version], "checking", 0.95)
    if failure is None:
        return python
    if any(sign in failure.lower() for sign in _SIGNS_OF_NO_NETWORK):
        cause = (
            "The libraries could not be downloaded. Connect to the internet, or ask about your "
            "network's proxy, and press Set up again. Without the internet, choose below a Python "
            "in which this version of fiji-porosity is installed."
        )
    else:
        cause = "The libraries could not be installed. Try again, or choose another Python below."
    raise SetUpError(f"{cause}\n \n{_last_words(failure)}", another_python_may_do=False)


def _failure_of(command: "list[str]", doing: str, progress: float) -> "str | None":
    """Run a program, reporting at least once a second. Returns its output if it fails."""
    lines: queue.Queue[str | None] = queue.Queue()
    said, started, latest = [], time.monotonic(), ""
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as program:

        def read() -> None:
            for line in program.stdout or ():
                lines.put(line)
            lines.put(None)

        threading.Thread(target=read, daemon=True).start()
        try:
            while True:
                try:
                    line = lines.get(timeout=0.5)
                except queue.Empty:
                    line = ""
                if line is None:
                    break
                said.append(line)
                if line.startswith("Collecting "):
                    progress += (0.9 - progress) / 20
                    latest = " " + line.split()[1]
                elif line.startswith("Installing collected"):
                    latest = ""
                seconds = round(time.monotonic() - started)
                _say("progress", str(progress), f"Porosity: {doing}{latest}, {seconds} s")
        except OSError:  # ImageJ has stopped listening
            program.kill()
            raise
    return "".join(said) if program.returncode else None


def _last_words(output: str) -> str:
    lines = [line for line in output.splitlines() if line.strip() and "[notice]" not in line]
    return textwrap.shorten(" ".join(lines[-2:]), 240)


def _say(*words: str) -> None:
    print(*words, sep="\t", flush=True)


def main() -> None:
    try:
        python = set_up(*sys.argv[1:])
    except SetUpError as error:
        for paragraph in str(error).split("\n"):
            for line in textwrap.wrap(paragraph, 80) or [" "]:
                _say("tell", line)
        if error.another_python_may_do:
            return
    else:
        Path("python.txt").write_text(python, encoding="utf-8")
        _say("log", "Porosity is ready.")
    _say("end")


if __name__ == "__main__":
    main()
