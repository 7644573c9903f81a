"""What the jar's Java is told: the menu, where Pythons may be, and what to say to the user."""

import hashlib
import os
import platform
import sys
import textwrap
from pathlib import Path

from fiji_porosity.imagej.commands import MENU_GROUPS
from fiji_porosity.imagej.plugin import uv_release
from fiji_porosity.imagej.plugin.set_up import MINOR_VERSIONS, WANTED
from fiji_porosity.imagej.starting.bundled import MENU_PATH
from fiji_porosity.version import __version__

JAVA_PACKAGE = "fijiporosity"
JAVA_SOURCES = sorted(Path(__file__).with_name("java").glob("*.java"))
# Released jars whose Carrier and Worker.Python are the same as today's, so that they can start
# today's worker.
EARLIER_JARS = ("0.2.0+d6f70095",)

_AGAIN = "fiji-porosity plugin --fiji FOLDER"
_UV_RUN = "\trun\t--no-project\t--python\t"
_UV_WORDS = f"{_UV_RUN}>=3.{MINOR_VERSIONS[0]}\tpython"
# Debian's Python can make no environment until the package python3-venv is installed.
_PROBE = (
    "import os, sys; os.getenv('UV') or __import__('ensurepip'); "
    f"assert sys.version_info >= (3, {MINOR_VERSIONS[0]}) and sys.maxsize > 2**32; "
    "print('suits', sys.base_prefix, sys.version_info[1])"
)
_LIBRARIES = "libraries such as NumPy and OpenCV (140 MB), from the Python Package Index"
_MESSAGES = {
    "title": "Set up Porosity",
    "pythonLabel": "Or use this Python:",
    "okLabel": "Set up",
    "welcome": "The Porosity commands run in Python. You need to set them up once.",
    "libraries": f"Set up will use a Python that is on this computer, and download:\n"
    f"  - {_LIBRARIES}\n \n"
    "This takes a few minutes, and about 400 MB in this folder:\n%s",
    "pythonAndLibraries": "This computer has no suitable Python. Set up will download:\n"
    f"  - uv {uv_release.VERSION}, a program that installs Python (25 MB), from %s\n"
    f"  - Python {uv_release.PYTHON} (30 MB), from releases.astral.sh or github.com\n"
    f"  - {_LIBRARIES}\n \n"
    "This takes a few minutes, and about 600 MB in this folder:\n%s\n"
    "It needs no administrator, and changes no other program.",
    "noPython": f"No 64-bit {WANTED} was found, and none can be downloaded for this kind of "
    "computer. Install one and press Set up, or choose its program below.",
    "notPython": f"That is not a Python that runs. Choose the program of {WANTED} (python.exe on "
    "Windows), or leave the box empty.",
    "noDownload": "Python could not be downloaded. Connect to the internet and press Set up again. "
    "If your network has a proxy, enter it first under Edit > Options > Proxy Settings.\n%s",
    "uvIsSilent": "uv was downloaded, but does not run on this computer. The system may be too "
    f"old, or a virus scanner may block it. Install {WANTED} yourself, and press Set up again.",
    "wrongHash": "The file that arrived is not the expected one, and was not used. If your network "
    "has a login page, log in with a browser. Then press Set up again.",
    "cannotWrite": "Set up could not write its files. Check that your home folder has free space, "
    "and that you may write to it.\n%s",
    "stopped": "Stopped: Esc was pressed. Press Set up to start again.",
    "cannotAsk": "Porosity is not set up: this plugin knows no Python. Run one of its commands "
    f"once in ImageJ's window, or in a terminal: {_AGAIN}",
    "downloading": "Downloading Python.\nPress Esc to stop.",
    "looking": "Porosity: looking for Python...",
    "waiting": "Porosity: waiting for the set-up in another ImageJ...",
    "gettingUv": "Porosity: downloading uv...",
    "gettingPython": "Porosity: preparing Python...",
    "starting": "Porosity: starting Python...",
    "notStarted": "Python did not start:\n%s\n \n%s \nRun the command again. It will offer to set "
    f"up Python if that is needed. Or install fiji-porosity in that Python and run: {_AGAIN}",
    "died": "Python stopped before the command had finished, perhaps for lack of memory. The next "
    "command will start it again.\n%s",
}


def version() -> str:
    """With a digest, since a jar from another commit of one version may not fit either."""
    parts = [menu(), *(source.read_text(encoding="utf-8") for source in JAVA_SOURCES)]
    return f"{__version__}+{digest(''.join(parts).encode())}"


def digest(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()[:8]


def versions_differ(jar: str) -> str:
    return _wrapped(
        f"Versions differ: the plugin in ImageJ is {jar}, and the Python package is {version()}."
    )


def menu() -> str:
    """The text of plugins.config."""
    path = ">".join(MENU_PATH)
    groups = (
        "".join(
            f'{path}, "{command.label}", {JAVA_PACKAGE}.Porosity_Plugin("{command.label}")\n'
            for command in group
        )
        for group in MENU_GROUPS
    )
    return f'{path}, "-"\n'.join(groups)


def properties(python: str, wheel_name: str, wheel: bytes) -> str:
    """The text of settings.properties. `python` is the one that runs this, or "" for none."""
    values = {name: _wrapped(text) for name, text in _MESSAGES.items()} | {
        "python": python,
        "pythonPrefix": _same_processor() if python else "",
        "pythonVariables": "\t".join(_own_variables()) if python else "",
        "module": f"{__package__}.worker",
        "version": version(),
        "wheel": wheel_name,
        "folder": f"{__version__}-{digest(wheel + os.fsencode(python))}",
        "probe": _PROBE,
        "uvWords": _UV_WORDS,
        **{f"launchers.{system}": "\n".join(each) for system, each in _launchers().items()},
        "uv.address": uv_release.ADDRESS,
        "uv.words": f"{_UV_RUN}{uv_release.PYTHON}\t--managed-python\tpython",
    }
    for system, (archive, sha256) in uv_release.ARCHIVES.items():
        values |= {f"uv.archive.{system}": archive, f"uv.sha256.{system}": sha256}
    escapes = str.maketrans({"\\": "\\\\", "\n": "\\n", "\t": "\\t"})
    return "".join(f"{name}={text.translate(escapes)}\n" for name, text in values.items())


def _same_processor() -> str:
    """Started by a Fiji for Intel, a Mac's universal Python would fail to load ARM libraries."""
    return f"/usr/bin/arch\t-{platform.machine()}\t" if sys.platform == "darwin" else ""


def _own_variables() -> list[str]:
    """The plugin ignores ImageJ's PYTHON variables, but this Python may need those that it has."""
    names = filter(os.environ.get, ("PYTHONHOME", "PYTHONPATH", "PYTHONUSERBASE"))
    folders = {name: filter(None, os.environ[name].split(os.pathsep)) for name in names}
    return [
        f"{name}={os.pathsep.join(str(Path(each).absolute()) for each in listed)}"
        for name, listed in folders.items()
    ]


def _launchers() -> dict[str, list[str]]:
    """Commands to try, with tabs between words. A double-clicked program has a short PATH."""
    # The oldest first, since the newest may have no wheels yet. One comes out each year.
    minors = MINOR_VERSIONS[:10]
    condas = [f"~/{name}" for name in ("miniforge3", "miniconda3", "anaconda3")]
    uvs = [f"{uv}{_UV_WORDS}" for uv in ("uv", "~/.local/bin/uv", "~/.cargo/bin/uv")]
    posix = [*(f"python3.{minor}" for minor in minors), *(f"{each}/bin/python" for each in condas)]
    mac_folders = (
        "/Library/Frameworks/Python.framework/Versions/3.{}",
        "/opt/homebrew",
        "/usr/local",
    )
    return {
        "windows": [
            *(f"py\t-3.{minor}" for minor in minors),
            "python",
            *(f"~/AppData/Local/Programs/Python/Python3{minor}/python.exe" for minor in minors),
            *(f"{each}/python.exe" for each in condas),
            *uvs,
        ],
        # Not python3: without Apple's developer tools, running it offers to install them.
        "mac": [
            *(f"{each.format(n)}/bin/python3.{n}" for n in minors for each in mac_folders),
            *posix,
            *uvs,
            f"/opt/homebrew/bin/uv{_UV_WORDS}",
        ],
        "linux": ["python3", *posix, *uvs],
    }


def _wrapped(text: str) -> str:
    """ImageJ's message boxes do not wrap their text."""
    lines = (textwrap.fill(line, 80, break_on_hyphens=False) or line for line in text.split("\n"))
    return "\n".join(lines)
