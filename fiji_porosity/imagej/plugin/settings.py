"""What the jar's Java is told: the menu, where Pythons may be, and what to say without one."""

import hashlib
import textwrap
from pathlib import Path

from fiji_porosity.imagej.commands import MENU_GROUPS
from fiji_porosity.imagej.plugin.set_up import MINOR_VERSIONS, WANTED
from fiji_porosity.imagej.starting.bundled import MENU_PATH
from fiji_porosity.version import __version__

JAVA_PACKAGE = "fijiporosity"
JAVA_SOURCES = sorted(Path(__file__).with_name("java").glob("*.java"))

_AGAIN = "fiji-porosity plugin --fiji FOLDER"
_UV_WORDS = f"\trun\t--no-project\t--python\t>=3.{MINOR_VERSIONS[0]},<3.{MINOR_VERSIONS[-1] + 1}"
_MESSAGES = {
    "title": "Set up Porosity",
    "pythonLabel": "Python (if not found):",
    "uvLabel": "If there is no Python, let uv download one",
    "okLabel": "Set up",
    "welcome": "The Porosity commands run in Python, and need setting up once.\n \n"
    f"Set up looks for {WANTED} or uv on this computer, and installs the libraries (about 700 MB) "
    "from the internet. It takes a few minutes. They go into a folder of their own:\n%s",
    "noPython": f"No {WANTED} was found on this computer.\n \n"
    f"Install Python 3.{MINOR_VERSIONS[-2]} from www.python.org/downloads and press Set up again. "
    "If you have such a Python already, choose its program below (python.exe on Windows).",
    "notPython": f"That is not a Python that runs. Choose the program of {WANTED} (python.exe on "
    "Windows), or leave the box empty to have one looked for.",
    "stopped": "Stopped: Esc was pressed. Press Set up to start again.",
    "cannotAsk": "Porosity is not set up: this plugin knows no Python. Run one of its commands "
    f"once in ImageJ's window, or in a terminal: {_AGAIN}",
    "starting": "Porosity: starting Python...",
    "notStarted": "Python did not start:\n%s\n \n%s \nRun the command again. If this comes back, "
    f"install fiji-porosity in that Python and run: {_AGAIN}",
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
    """The text of settings.properties."""
    values = {name: _wrapped(text) for name, text in _MESSAGES.items()} | {
        "python": python,
        "module": f"{__package__}.worker",
        "version": version(),
        "wheel": wheel_name,
        "folder": f".fiji-porosity/{__version__}-{digest(wheel)}",
        "uvWords": _UV_WORDS,
        **{f"launchers.{system}": "\n".join(each) for system, each in _launchers().items()},
    }
    escapes = str.maketrans({"\\": "\\\\", "\n": "\\n", "\t": "\\t"})
    return "".join(f"{name}={text.translate(escapes)}\n" for name, text in values.items())


def _launchers() -> dict[str, list[str]]:
    """Commands to try, with tabs between words. A double-clicked program has a short PATH."""
    minors = sorted(MINOR_VERSIONS, key=lambda minor: (minor == MINOR_VERSIONS[-1], -minor))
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
