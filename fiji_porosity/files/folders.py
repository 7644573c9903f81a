"""Find the images of a study, and the sample that each belongs to."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.mask_names import is_named_as_mask
from fiji_porosity.files.reading import IMAGE_SUFFIXES
from fiji_porosity.files.writing import folded, is_written_mask

__all__ = ["ImageFile", "find_images"]

MASKS_FOLDER = "masks"
SKIP_MARKER = "not-a-sample.txt"

_SYSTEM_FOLDERS = {"$recycle.bin", "system volume information", "__macosx", "@eadir", "lost+found"}
# A wildcard in a shell names these along with the images.
_COMPANION_SUFFIXES = {".csv", ".db", ".hdr", ".html", ".ini", ".json", ".md", ".txt", ".xml"}

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class ImageFile:
    """A file to measure, and the sample that it belongs to."""

    path: Path
    sample: str

    @property
    def name(self) -> str:
        """What the Image column shows."""
        return self.path.name


def find_images(
    inputs: PathLike | Iterable[PathLike], *, skip: Iterable[PathLike] = ()
) -> list[ImageFile]:
    """List the images among files and folders, in natural order. Each folder is a sample.

    Hidden files, sidecars, the masks of earlier runs and subfolders that hold a file
    ``not-a-sample.txt`` are passed over.

    Parameters
    ----------
    inputs
        Files and folders. Subfolders are included.
    skip
        Folders of masks. If one is itself the only input, the files in it that are
        named as masks are passed over, and the others are kept.

    Raises
    ------
    PorosityError
        If an input is missing or unreadable, or there is no image at all.
    """
    given = [_absolute(each) for each in _listed(inputs)]
    if not given:
        raise PorosityError("No images: no file or folder was given.")
    skipped = {_absolute(each).resolve() for each in _listed(skip)}
    found: dict[Path, Path] = {}
    folder_as_named: dict[Path, Path] = {}
    try:
        for path in sorted(_candidates(given, skipped), key=_natural):
            folder = path.parent
            if folder not in folder_as_named:
                folder_as_named[folder] = folder_as_named.setdefault(folder.resolve(), folder)
            path = folder_as_named[folder] / path.name
            found.setdefault(Path(os.path.realpath(path)), path)
    except OSError as error:
        raise PorosityError(
            f"Cannot read the folder: {error.filename}: {error.strerror}. Check that you may read "
            "it, or name the other folders one by one."
        ) from error
    if not found:
        raise PorosityError(
            f"No images: there is no TIFF, PNG, JPEG or BMP field in "
            f"{', '.join(map(str, given[:3]))}. Check the folder, or export the images as TIFF."
        )
    samples = _sample_names({path.parent for path in found.values()})
    return [ImageFile(path, samples[path.parent]) for path in sorted(found.values(), key=_natural)]


def _listed(paths: PathLike | Iterable[PathLike]) -> list[PathLike]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def _absolute(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise PorosityError(f"Input not found: {path!r:.60} is not the name of a file or folder.")
    absolute = Path(path).absolute()
    # Otherwise links stay as they are, since users name samples by them.
    return absolute.resolve() if ".." in absolute.parts else absolute


def _candidates(given: list[Path], skipped: set[Path]) -> Iterator[Path]:
    visited: set[Path] = set()
    for path in sorted(given, key=_natural):
        if path.is_dir():
            # Among several, it may have come from a wildcard.
            if len(given) == 1 or _may_be_sample(path, skipped):
                yield from _walk(path, skipped, visited)
        elif not path.exists():
            raise PorosityError(
                f"Input not found: there is no file or folder {path}. Check the name, and put it "
                "in quotes if it has spaces."
            )
        elif path.suffix.lower() not in _COMPANION_SUFFIXES and _is_field(path, skipped):
            yield path


def _walk(folder: Path, skipped: set[Path], visited: set[Path]) -> Iterator[Path]:
    real = folder.resolve()
    if real in visited:
        return
    visited.add(real)
    with os.scandir(folder) as listing:
        entries = sorted((entry.name, entry.is_dir()) for entry in listing)
    for name, is_folder in entries:
        path = folder / name
        if is_folder:
            if _may_be_sample(path, skipped):
                yield from _walk(path, skipped, visited)
        elif path.suffix.lower() in IMAGE_SUFFIXES and _is_field(path, skipped):
            yield path


def _may_be_sample(folder: Path, skipped: set[Path]) -> bool:
    if folder.name.startswith(".") or folder.name.lower() in _SYSTEM_FOLDERS:
        return False
    return not (folder.resolve() in skipped or (folder / SKIP_MARKER).exists())


def _is_field(path: Path, skipped: set[Path]) -> bool:
    if path.name.startswith("."):
        return False
    if skipped and is_named_as_mask(path) and not skipped.isdisjoint(path.resolve().parents):
        return False
    return not (MASKS_FOLDER in path.parent.name.lower() and is_written_mask(path, renamed=True))


def _natural(path: Path) -> tuple[object, ...]:
    """Folder by folder, with f2 before f10."""
    return tuple(map(_natural_name, path.parts[:-1])), _natural_name(path.stem), path.suffix


def _natural_name(name: str) -> tuple[tuple[int | str, ...], str]:
    pieces = re.split(r"(\d+)", folded(name))
    return tuple(int(piece) if index % 2 else piece for index, piece in enumerate(pieces)), name


def _sample_names(folders: set[Path]) -> dict[Path, str]:
    """Each folder's name, with as many of its parents as it takes to tell it from the others."""
    depths = dict.fromkeys(folders, 1)
    while True:
        names = {folder: Path(*folder.parts[-depths[folder] :]).as_posix() for folder in folders}
        uses = Counter(names.values())
        alike = [folder for folder in folders if uses[names[folder]] > 1]
        if not alike:
            return names
        for folder in alike:
            depths[folder] += 1
