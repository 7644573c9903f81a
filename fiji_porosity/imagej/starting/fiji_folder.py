"""What the jars of a Fiji folder say about it, before any Java is started."""

import os
import zipfile
from contextlib import suppress
from pathlib import Path

from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.starting import bundled
from fiji_porosity.imagej.starting.finding_java import NEWEST, OLDEST

PLUGIN_NAME = "Fiji_Porosity.jar"  # ImageJ loads only a jar with an underscore
_IN_OUR_PLUGIN = "fijiporosity/Porosity_Plugin.class"

# Releases of scripting-python by how they start, and what they call the language.
_EARLIER_LANGUAGES = {
    "0.[1-3].": None,
    "0.4.0[.-]": "Python (scyjava)",
    "0.4.1[.-]": "Python (pyimagej)",
}


def top_folder(given: str | os.PathLike[str]) -> Path:
    """On a Mac, today's Fiji.app is only the launcher, and lies beside the jars and plugins."""
    folder = Path(given).expanduser().resolve()
    is_launcher = folder.suffix == ".app" and not (folder / "plugins").is_dir()
    return folder.parent if is_launcher and (folder.parent / "plugins").is_dir() else folder


def checked_fiji(fiji: str | os.PathLike[str]) -> Path:
    folder = top_folder(fiji)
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


def imagej_jar_in(folder: Path) -> Path | None:
    """ImageJ's own jar. Debian keeps that elsewhere, and gives each user a folder for plugins."""
    for pattern in ("jars/ij-[0-9]*.jar", "jars/ij.jar", "ij.jar", "Contents/Java/ij.jar"):
        if found := sorted(folder.glob(pattern)):
            return found[-1]
    if (folder / "plugins").is_dir() and (folder / "macros").is_dir():
        return None
    raise PorosityError(
        f"Not a Fiji folder: {folder} has no ImageJ, as ij.jar or in a folder named jars. Give "
        "the folder that holds the plugins folder of Fiji or ImageJ."
    )


def our_plugins(folder: Path) -> list[Path]:
    """Our jar, under whatever name a download or a user gave it."""
    found = []
    for jar in sorted((folder / "plugins").rglob("*.jar")):
        with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(jar) as archive:
            found += [jar] * (_IN_OUR_PLUGIN in archive.namelist())
    return found


def java_versions_for(fiji: Path) -> tuple[int, int | None]:
    """The oldest Java that can load this Fiji's jars, and the newest if there is a limit."""
    # A jar for a still newer Java cannot be one that Fiji needs to start.
    needed = [each for each in map(_java_of, (fiji / "jars").glob("*.jar")) if each <= NEWEST]
    newest: int | None = NEWEST
    with suppress(PorosityError, OSError, zipfile.BadZipFile, KeyError):
        if jar := imagej_jar_in(fiji):
            with zipfile.ZipFile(jar) as imagej:
                newest = NEWEST if b"java/applet/" in imagej.read("ij/IJ.class") else None
    return max([OLDEST, *needed]), newest


def _java_of(jar: Path) -> int:
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(jar) as archive:
        for name in archive.namelist():
            # Java passes over the others where they are too new for it.
            if name.endswith(".class") and "/" in name and not name.startswith("META-INF"):
                with archive.open(name) as code:
                    return int.from_bytes(code.read(8)[6:]) - 44
    return 0
