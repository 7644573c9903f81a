"""What the jars of a Fiji folder say about it, before any Java is started."""

import os
from pathlib import Path

from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.starting import bundled

# Releases of scripting-python by how they start, and what they call the language.
_EARLIER_LANGUAGES = {
    "0.[1-3].": None,
    "0.4.0[.-]": "Python (scyjava)",
    "0.4.1[.-]": "Python (pyimagej)",
}


def checked_fiji(fiji: str | os.PathLike[str]) -> Path:
    folder = Path(fiji).expanduser().resolve()
    if not has_jar(folder, "ij-"):
        raise PorosityError(
            f"Not a Fiji folder: {folder} has no ImageJ in a folder named jars. Give the folder "
            "that holds Fiji's jars and plugins, or leave out --fiji and FIJI_DIR."
        )
    return folder


def has_jar(fiji: Path, name: str) -> bool:
    """`name` is the start of the jar's name, and may be a pattern."""
    return any((fiji / "jars").rglob(f"{name}*jar"))


def python_language(fiji: Path) -> str | None:
    """The name that a script's first line needs here, or Jython would run it. None if none does."""
    for version, language in _EARLIER_LANGUAGES.items():
        if has_jar(fiji, f"scripting-python-{version}"):
            return language
    return bundled.SCRIPT_LANGUAGE if has_jar(fiji, "scripting-python") else None
