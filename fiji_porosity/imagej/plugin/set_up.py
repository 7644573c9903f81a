"""Give a jar its Python: ``python set_up.py WHEEL VERSION [--offline]``, in the jar's folder.

The plugin runs this file alone, with whatever Python it finds, so it keeps to the standard library
and to syntax that an old Python 3 can read. SetUp.java reads the lines that `_say` prints.

Our package is unpacked beside the libraries and never among them. So several jars can share an
environment, and an update changes nothing that an earlier jar needs.
"""

import itertools
import os
import queue
import shutil
import subprocess
import sys
import textwrap
import threading
import time
import zipfile
from pathlib import Path

MINOR_VERSIONS = range(11, sys.maxsize)
WANTED = f"Python 3.{MINOR_VERSIONS[0]} or later"

# Those of the package's dependencies that the worker imports.
LIBRARIES = (
    "imagecodecs>=2024.6.1",
    "jinja2>=3.1",
    "numpy>=1.26",
    "opencv-python-headless>=4.10.0.84",
    "pillow>=10.3",
    "py4j==0.10.9.9",
    "scipy>=1.12",
    "tifffile>=2024.8.30",
)
PACKAGE, RECORD, ENVIRONMENT = "package", "python.txt", "environment"

_CHECK_VERSIONS = """
import importlib.metadata, re, sys
for wanted in sys.argv[1:]:
    name, relation, version = re.split("([>=]=)", wanted)
    has, needs = (
        [int(number) for number in re.findall("[0-9]+", each)]
        for each in (importlib.metadata.version(name), version)
    )
    if has < needs or (relation == "==" and has != needs):
        sys.exit(wanted + " is needed")
"""
# The libraries that the worker loads only later are named, so that a broken one is found now.
_CHECK_IMPORTS = """
import sys, cv2, imagecodecs, jinja2, PIL.Image, scipy.ndimage, tifffile
from fiji_porosity.imagej.plugin import settings, worker
sys.exit(settings.version() != sys.argv[1])
"""
# The newest OpenCV may have no wheel for an older Mac, and compiling it takes hours.
_WHEELS_ONLY = "--only-binary=:all:"
_PIP_FLAGS = ("--retries=2", "--no-input", "--no-compile", "--no-cache-dir")
# A network that inspects TLS has its certificate among the system's. An older uv knows the second.
_UV_VARIABLES = {"UV_SYSTEM_CERTS": "1", "UV_NATIVE_TLS": "1"}
_SIGNS_OF_NO_NETWORK = ("connection", "proxy", "timed out", "ssl", "dns error", "failed to fetch")


class SetUpError(Exception):
    def __init__(self, message: str, *, another_python_may_do: bool) -> None:
        super().__init__(message)
        self.another_python_may_do = another_python_may_do


def set_up(wheel: str, version: str, *, offline: bool) -> str:
    """Returns a Python that can run the worker."""
    if sys.version_info[1] not in MINOR_VERSIONS or sys.maxsize < 2**32:
        raise SetUpError(
            f"{sys.executable} is Python {sys.version_info[0]}.{sys.version_info[1]}, "
            f"and a 64-bit {WANTED} is needed.",
            another_python_may_do=True,
        )
    for python in (sys.executable, *map(_python_in, sorted(Path.cwd().glob(f"{ENVIRONMENT}*")))):
        if _fault_of(python, wheel, version) is None:
            return python
    if offline:
        raise SetUpError("This Python lacks a library.", another_python_may_do=True)
    for line in ("Installing the libraries.", "It takes a few minutes.", "Press Esc to stop."):
        _say("log", line)  # short, since the Log is narrow
    # An environment that failed the test stays until there is a better one.
    names = itertools.chain([ENVIRONMENT], (f"{ENVIRONMENT}-{n}" for n in itertools.count(2)))
    folder = Path(next(name for name in names if not Path(name).exists())).absolute()
    try:
        return _install(wheel, version, folder)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def _python_in(environment: Path) -> str:
    return str(environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def _fault_of(python: str, wheel: str, version: str) -> "str | None":
    """Why this Python cannot run the worker."""
    fault = _failure_of([python, "-P", "-c", _CHECK_VERSIONS, *LIBRARIES], "checking Python", 0)
    if fault is not None:
        return fault
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(PACKAGE)
    return _failure_of([python, "-P", "-c", _CHECK_IMPORTS, version], "loading the libraries", 0.95)


def _install(wheel: str, version: str, folder: Path) -> str:
    python = _python_in(folder)
    make = [sys.executable, "-m", "venv", str(folder)]
    install = [python, "-I", "-m", "pip", "install", *_PIP_FLAGS]
    uv = os.environ.get("UV")  # set by uv for the programs that it runs
    if uv:
        os.environ.update(_UV_VARIABLES)
        make = [uv, "venv", "--python", sys.executable, str(folder)]
        install = [uv, "pip", "install", "--python", python]
    failure = _failure_of(make, "making the environment", 0.05)
    if failure is not None:
        raise SetUpError(
            f"{sys.executable} cannot make an environment.\n{_last_words(failure)}",
            another_python_may_do=True,
        )
    failure = _failure_of([*install, _WHEELS_ONLY, *LIBRARIES], "installing", 0.1)
    if failure is not None and any(sign in failure.lower() for sign in _SIGNS_OF_NO_NETWORK):
        raise SetUpError(
            "The libraries could not be downloaded. Connect to the internet and press Set up "
            "again. If your network has a proxy, enter it first under Edit > Options > Proxy "
            f"Settings.\n{_last_words(failure)}",
            another_python_may_do=False,
        )
    if failure is None:
        failure = _fault_of(python, wheel, version)
    if failure is not None:
        raise SetUpError(
            f"The libraries could not be installed for {sys.executable}.\n{_last_words(failure)}",
            another_python_may_do=True,
        )
    return python


def _failure_of(command: "list[str]", doing: str, progress: float) -> "str | None":
    """Run a program, reporting at least twice a second. Returns its output if it fails."""
    lines: queue.Queue[str | None] = queue.Queue()
    said, started, latest = [], time.monotonic(), ""
    try:
        program = subprocess.Popen(
            command,
            env=dict(os.environ, PYTHONPATH=str(Path(PACKAGE).absolute())),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        return str(error)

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
            if line.startswith(("Collecting ", "Downloading ")):
                progress += (0.9 - progress) / 8
                latest = " " + line.split()[1]
            elif line.startswith(("Installing collected", "Prepared ")):
                latest = ""
            seconds = round(time.monotonic() - started)
            _say("progress", str(progress), f"Porosity: {doing}{latest}, {seconds} s")
    except OSError:  # ImageJ has stopped listening
        program.kill()
        raise
    finally:
        program.wait()
    return "".join(said) if program.returncode else None


def _last_words(output: str) -> str:
    lines = [line for line in output.splitlines() if line.strip() and "[notice]" not in line]
    return textwrap.shorten(" ".join(lines[-2:]), 240)


def _say(*words: str) -> None:
    print(*words, sep="\t", flush=True)


def main() -> None:
    try:
        python = set_up(sys.argv[1], sys.argv[2], offline="--offline" in sys.argv[3:])
    except SetUpError as error:
        for paragraph in str(error).split("\n"):
            for line in textwrap.wrap(paragraph, 80) or [" "]:
                _say("tell", line)
        if error.another_python_may_do:
            return
    else:
        Path(RECORD).write_text(python, encoding="utf-8")
        pruning = "fiji_porosity.imagej.plugin.pruning"
        _failure_of([python, "-P", "-m", pruning], "removing old files", 0.98)
        if "--offline" not in sys.argv[3:]:
            _say("log", "Porosity is ready.")
    _say("end")


if __name__ == "__main__":
    main()
