"""An output folder. A run replaces what an earlier one wrote, at its own end, and nothing else."""

import json
import math
import os
import shutil
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from fiji_porosity.batch.output.folder_lock import FolderLock
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.folders import MASKS_FOLDER
from fiji_porosity.files.mask_names import windows_length
from fiji_porosity.files.reading import IMAGE_SUFFIXES
from fiji_porosity.files.writing import (
    PARTIAL_FILES,
    WriteError,
    is_written_mask,
    whole_file,
    writing_to,
)
from fiji_porosity.version import __version__

RECORD = "fiji-porosity.json"
RECORD_FORMAT = 1
FIELDS, SUMMARY, DIFFERENCES = "fields.csv", "summary.csv", "differences.csv"
ITZ_FIELDS, ITZ_SUMMARY = "itz_fields.csv", "itz_summary.csv"
DEPTH_FIELDS, DEPTH_SUMMARY = "depth_fields.csv", "depth_summary.csv"
PORES, PORE_SIZES = "pores.csv", "pore_sizes.csv"
REPORT = "report.html"
DRAFT = ".porosity-new"
# Windows counts the zero that ends a path among its 260 characters. Explorer and older programs
# keep to them even where longer paths are allowed.
LONGEST_PATH = 259 if sys.platform == "win32" else None

_PROGRAM = "fiji-porosity"
_RESULTS = (
    *(FIELDS, SUMMARY, DIFFERENCES, ITZ_FIELDS, ITZ_SUMMARY, DEPTH_FIELDS, DEPTH_SUMMARY),
    *(PORES, PORE_SIZES, REPORT),
)
# That of a file while it is being written, or of a mask whose name is cut to its checksum.
_SHORTEST_NAME = 36


class OutputFolder:
    """Checks and locks `out` for a run that will write the files in `names`.

    Attributes
    ----------
    draft
        Where to write them. It is hidden, and `publish` moves them into place.
    masks
        Where to write masks. With no earlier results to protect, that is their final place.
    earlier_rows
        How many rows with a porosity an earlier run has left here. Infinite if it did not say.
    """

    def __init__(
        self, out: Path, names: list[str], inputs: Iterable[Path], record: Mapping[str, Any]
    ) -> None:
        self.out, self.draft = out, out / DRAFT
        self._names, self._inputs, self._record = names, list(inputs), record
        with writing_to(out):
            if out.exists() and not out.is_dir():
                raise PorosityError(
                    f"Cannot write: {out} is a file. Give a folder for the results."
                )
            out.mkdir(parents=True, exist_ok=True)
            self._lock = FolderLock(out)
        try:
            self._prepare()
        except BaseException:
            self._lock.release()
            raise

    def publish(self, status: str, measured: int) -> None:
        """Put the draft in the place of the earlier results. Every check comes first."""
        try:
            with writing_to(self.out):
                earlier, stale = self._replaceable()
            new = [name for name in _RESULTS if (self.draft / name).exists()]
            # Until they are gone, the record must still vouch for the earlier run's files.
            self._write_record(self.out, "unfinished", list(dict.fromkeys(self._names + earlier)))
        except PorosityError as error:
            place = self.set_aside(status, measured)
            raise WriteError(f"{error} This run's results are in {place}.") from error
        if self.masks.parent == self.draft and self.masks.is_dir():
            new += [f"{MASKS_FOLDER}/{path.name}" for path in self.masks.iterdir()]
        else:
            stale = [path for path in stale if path.parent != self.masks]
        try:
            self._move_into_place(new, stale)
        except WriteError as error:
            raise WriteError(
                f"{error} The rest is in {self.set_aside(status, measured)}."
            ) from error
        self._write_record(self.out, status, self._names, measured)

    def keep_earlier(self) -> Path | None:
        """Before `publish`: copy the earlier results to a subfolder, as an output folder."""
        try:
            with writing_to(self.out):
                _, stale = self._replaceable()
        except PorosityError:
            return None  # `publish` meets the same obstacle, and then keeps both runs
        place = self._unused("earlier-run")
        for path in (self.out / RECORD, *stale):
            copy = place / path.relative_to(self.out)
            with writing_to(copy):
                copy.parent.mkdir(parents=True, exist_ok=True)
                try:
                    os.link(path, copy)  # takes neither time nor room
                except OSError:
                    shutil.copy2(path, copy)
        return place

    def set_aside(self, status: str, measured: int) -> Path:
        """Keep the draft beside the earlier results, as an output folder of its own."""
        with suppress(WriteError):
            self._write_record(self.draft, status, self._names, measured)
        with writing_to(place := self._unused("new-run")):
            return self.draft.rename(place)

    def close(self) -> None:
        """Drop what is left of the draft, and let other runs in."""
        if self._lock.release.alive:
            shutil.rmtree(self.draft, ignore_errors=True)
            self._lock.release()

    def _unused(self, name: str) -> Path:
        places = (self.out / f"{name}-{number}" for number in count(1))
        return next(place for place in places if not os.path.lexists(place))

    def _prepare(self) -> None:
        out = self.out
        with writing_to(out):
            _, stale = self._replaceable()
            said = _read_record(out).get("measured") if out / FIELDS in stale else 0
            self.earlier_rows = said if isinstance(said, int) else math.inf
            self.masks = (self.draft if stale else out) / MASKS_FOLDER
            # What a run that was killed has left.
            shutil.rmtree(self.draft, ignore_errors=True)
            for path in (*out.glob(PARTIAL_FILES), *(out / MASKS_FOLDER).glob(PARTIAL_FILES)):
                path.unlink(missing_ok=True)
            self.draft.mkdir()
            if MASKS_FOLDER in self._names:
                self.masks.mkdir(exist_ok=True)
        if not stale:
            self._write_record(out, "unfinished", self._names)

    def _replaceable(self) -> tuple[list[str], list[Path]]:
        """The names in the earlier run's record, and every file of that run that is still there."""
        out = self.out
        listed = _read_record(out).get("files", ())
        earlier = [name for name in _RESULTS if name in listed]
        for name in self._names:
            if name not in (*earlier, MASKS_FOLDER) and os.path.lexists(out / name):
                raise not_ours(out / name)
        stale = [out / name for name in earlier if os.path.lexists(out / name)]
        stale += _earlier_masks(out / MASKS_FOLDER, wanted=MASKS_FOLDER in self._names)
        _check_removable(stale, self._inputs)
        return earlier, stale

    def _move_into_place(self, new: list[str], stale: list[Path]) -> None:
        masks = self.out / MASKS_FOLDER
        for path in stale:
            with writing_to(path):
                path.unlink(missing_ok=True)
        with writing_to(masks):
            if MASKS_FOLDER in self._names:
                masks.mkdir(exist_ok=True)
            elif stale and masks.is_dir() and not masks.is_symlink() and not any(masks.iterdir()):
                masks.rmdir()
        for name in new:
            with writing_to(self.out / name):
                shutil.move(self.draft / name, self.out / name)  # masks/ may link to another disk

    def _write_record(
        self, folder: Path, status: str, names: list[str], measured: int | None = None
    ) -> None:
        """Save what was run, and which files in the folder are its results."""
        record = {"format": RECORD_FORMAT, "program": _PROGRAM, "version": __version__}
        record |= {"status": status, **self._record, "files": names, "measured": measured}
        with whole_file(folder / RECORD) as stream:
            stream.write(f"{json.dumps(record, indent=2, default=os.fspath)}\n".encode())


def room_in(out: Path, subfolder: str) -> int | None:
    """How long a file's name may be there, also in the draft. None if paths have no limit."""
    if LONGEST_PATH is None:
        return None
    room = LONGEST_PATH - windows_length(out / DRAFT / subfolder) - 1
    if room < _SHORTEST_NAME:
        raise PorosityError(
            f"The path is too long: Windows allows 260 characters, and {out} leaves too few for "
            "the results' names. Choose an output folder nearer to the top of the drive."
        )
    return room


def _read_record(out: Path) -> dict[str, Any]:
    path = out / RECORD
    if not os.path.lexists(path):
        return {}
    try:
        record = dict(json.loads(path.read_bytes()))
        if record["program"] != _PROGRAM:
            raise not_ours(path)
        newer = record["format"] > RECORD_FORMAT
        record["files"] = [] if newer else list(record["files"])
    except (ValueError, LookupError, TypeError, IsADirectoryError) as error:
        raise not_ours(path) from error
    if newer:
        raise PorosityError(
            f"Results of a newer version: {out} was written by a later fiji-porosity than "
            f"{__version__}. Choose another output folder, or update."
        )
    return record


def _earlier_masks(folder: Path, *, wanted: bool) -> list[Path]:
    if not folder.is_dir():
        if wanted and os.path.lexists(folder):
            raise not_ours(folder)
        return []
    ours = []
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if is_written_mask(path):
            ours.append(path)
        elif wanted and (path.is_dir() or path.suffix.lower() in IMAGE_SUFFIXES):
            raise not_ours(path)
    return ours


def _check_removable(stale: list[Path], inputs: Iterable[Path]) -> None:
    kept = {path.resolve() for path in inputs} if stale else set()
    for path in stale:
        if path.is_dir():
            raise not_ours(path)
        if path.resolve() in kept:
            raise PorosityError(
                f"An input is in the way: {path} would be replaced by this run's results. "
                "Choose another output folder."
            )
        if path.exists():
            with writing_to(path), path.open("r+b"):
                pass  # Windows refuses this while Excel has the file open
        if not os.access(path.parent, os.W_OK):
            raise PorosityError(
                f"Cannot write: {path.parent} is read-only. Choose an output folder that you may "
                "write to."
            )


def not_ours(path: Path) -> PorosityError:
    return PorosityError(
        f"A file of yours is in the way: {path} is not as an earlier run left it, so it will not "
        "be replaced or mixed with new results. Move it, or choose another output folder."
    )
