"""Delete what no jar needs any more. A successful set_up.py runs this in the jar's folder.

The folder ``.fiji-porosity`` in the user's home holds::

    uv/, python/          our own uv and Python, on a computer that had none
    VERSION-DIGEST/       one for each jar
        package/          our package, unpacked from the jar
        python.txt        the Python that runs it, which may be in another jar's folder
        environment*/     the libraries, if this jar had to install them
        jars.txt          where the jar has been started from

A folder without ``jars.txt`` is from 0.2.0. Nothing says whether its jar is still in use, so it
stays.
"""

import shutil
import zipfile
from pathlib import Path

from fiji_porosity.imagej.plugin.set_up import ENVIRONMENT, RECORD

_ROOT_NAME = ".fiji-porosity"
SETTINGS = "fijiporosity/settings.properties"
_JARS = "jars.txt"


def prune(current: Path) -> None:
    root = current.parent
    if root.name != _ROOT_NAME:
        return
    folders = [notes.parent for notes in root.glob(f"*/{_JARS}")]
    unused = [each for each in folders if each != current and not _has_a_jar(each)]
    pythons = [
        Path(record.read_text(encoding="utf-8"))
        for record in root.glob(f"*/{RECORD}")
        if record.parent not in unused
    ]
    # A jar that has forgotten its Python will test its environments again.
    settled = [each for each in folders if each in unused or (each / RECORD).exists()]
    environments = [found for each in settled for found in each.glob(f"{ENVIRONMENT}*")]
    for folder in (*environments, *unused, root / "uv" / "cache"):
        # Only the folder is resolved: an environment's Python is a link to a program elsewhere.
        if not any(python.parent.resolve().is_relative_to(folder.resolve()) for python in pythons):
            shutil.rmtree(folder, ignore_errors=True)


def _has_a_jar(folder: Path) -> bool:
    """An update puts another jar in the same place, and that one names another folder."""
    for jar in (folder / _JARS).read_text(encoding="utf-8").splitlines():
        try:
            with zipfile.ZipFile(jar) as archive:
                if f"folder={folder.name}".encode() in archive.read(SETTINGS).splitlines():
                    return True
        except (FileNotFoundError, KeyError, zipfile.BadZipFile):
            continue
        except OSError:  # locked or out of reach, and so perhaps still ours
            return True
    return False


if __name__ == "__main__":
    prune(Path.cwd())
