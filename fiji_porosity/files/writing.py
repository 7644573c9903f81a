"""Write tables and masks, each whole or not at all."""

import csv
import errno
import io
import math
import os
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Integral, Real
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.errors import PorosityError

__all__ = ["WriteError", "csv_writer", "whole_file", "write_csv", "write_mask"]

PARTIAL_FILES = ".fiji-porosity-*.part"

_MASK_SIGNATURE = "fiji-porosity pore mask"
_AGGREGATE_SIGNATURE, _NO_SUM = b"fiji-porosity aggregate ", b"00000000"
# A spreadsheet that expects another separator ignores our quotes, and starts a cell at each of
# its own separators and at each new line.
_BEFORE_FORMULA = r"""(?=[\s"]*[-=+@\uff0d\uff1d\uff0b\uff20])"""
_FORMULAS = {
    separator: re.compile(rf"^(?=[\t\r])|(?:^|(?<=[{others}\t\r\n])){_BEFORE_FORMULA}")
    for separator, others in ((",", ";"), (";", ";,"))
}
_STRIP_PIXELS = 1 << 21
_FULL = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}

Rows = Iterable[Mapping[str, object]]


class WriteError(PorosityError):
    """A result could not be saved. Unlike a bad image, this stops a batch."""


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Put the system's refusal to write or remove `path` into plain words."""
    try:
        yield
    except OSError as error:
        if error.errno in _FULL:
            message = (
                f"The disk is full: {path} could not be written. Free some space or choose "
                "another output folder, and run again."
            )
        elif isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113
            message = (
                f"The file is locked: {path} is open in another program, such as Excel, or is "
                "read-only. Close it and run again."
            )
        else:
            message = (
                f"Cannot write: {path}: {error.strerror or error}. Choose an output folder that "
                "you may write to."
            )
        raise WriteError(message) from error


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose bytes appear under `path` only once the block has ended without an error."""
    path = Path(path)
    partial = path.with_name(PARTIAL_FILES.replace("*", os.urandom(4).hex()))
    with writing_to(path):
        stream = partial.open("xb")
        try:
            with stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            partial.replace(path)
        except BaseException:
            partial.unlink(missing_ok=True)
            raise


def write_csv(
    path: str | os.PathLike[str], columns: Sequence[str], rows: Rows, *, decimal_comma: bool = False
) -> None:
    """Write a table that Excel opens correctly.

    None, NaN and missing cells are empty. Numbers keep every digit. Text that a spreadsheet would
    run as a formula gets an apostrophe in front. With `decimal_comma`, semicolons part the cells.
    """
    with csv_writer(path, columns, decimal_comma=decimal_comma) as write:
        write(rows)


@contextmanager
def csv_writer(
    path: str | os.PathLike[str], columns: Sequence[str], *, decimal_comma: bool = False
) -> Iterator[Callable[[Rows], None]]:
    """Like `write_csv`, for rows that arrive in parts."""
    separator = ";" if decimal_comma else ","
    with whole_file(path) as stream:

        def write(rows: Rows) -> None:
            text = io.StringIO()
            csv.writer(text, delimiter=separator).writerows(
                [_cell(row.get(name), separator) for name in columns] for row in rows
            )
            with writing_to(Path(path)):
                # A file name need not be valid Unicode.
                stream.write(text.getvalue().encode("utf-8", "backslashreplace"))

        stream.write("\ufeff".encode())  # without it, Excel assumes the system's code page
        write([{name: name for name in columns}])
        yield write


def write_mask(path: str | os.PathLike[str], mask: np.ndarray, pixel_size: float | None) -> None:
    """Write an 8-bit TIFF with 255 at pores, calibrated in µm if `pixel_size` is known."""
    import tifffile

    with whole_file(path) as stream:
        tifffile.imwrite(
            stream,
            **_page(mask),
            imagej=True,
            resolution=(1 / pixel_size, 1 / pixel_size) if pixel_size else None,
            metadata={"unit": "um"} if pixel_size else {},
            software=_signature(Path(path)),
        )


def is_written_mask(path: Path, *, renamed: bool = False) -> bool:
    """Whether `write_mask` wrote this file. Saving it from another program makes it the user's.

    So does a new name, unless `renamed` allows for one.
    """
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            start = stream.read(1 << 14)
    except OSError:
        return False
    return (_MASK_SIGNATURE if renamed else _signature(path)).encode() in start


def write_aggregate(path: Path, pages: Iterable[np.ndarray]) -> None:
    """Write an 8-bit TIFF with 255 at aggregate. It holds a sum of itself, to show any edit."""
    import tifffile

    blank = _AGGREGATE_SIGNATURE + _NO_SUM
    with io.BytesIO() as memory:
        with tifffile.TiffWriter(memory) as tiff:
            for number, mask in enumerate(pages):
                tiff.write(**_page(mask), metadata=None, software=False if number else blank)
        data = memory.getvalue()
    with whole_file(path) as stream:
        stream.write(_signed(data, path))


def is_unedited_aggregate(path: Path) -> bool:
    """Whether the file has the very name and bytes that `write_aggregate` gave it."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            data = stream.read(1 << 14)
            if _AGGREGATE_SIGNATURE not in data:
                return False
            data += stream.read()
    except OSError:
        return False
    return _signed(data, path) == data


def folded(name: str) -> str:
    """A name as disks that ignore case and the form of accents compare it."""
    return unicodedata.normalize("NFC", name).casefold()


def _page(mask: np.ndarray) -> dict[str, Any]:
    """Arguments for tifffile. Strip by strip, so that a stitched scan is not held twice."""
    blocks = row_blocks(mask.shape[0], mask.shape[1], _STRIP_PIXELS)
    strips = (zlib.compress(((mask[rows] != 0) * np.uint8(255)).tobytes(), 1) for rows in blocks)
    form = {"dtype": np.uint8, "compression": "zlib", "photometric": "minisblack"}
    return {"data": strips, "shape": mask.shape, "rowsperstrip": blocks[0].stop, **form}


def _signed(data: bytes, path: Path) -> bytes:
    before, signature, rest = data.partition(_AGGREGATE_SIGNATURE)
    after = rest[len(_NO_SUM) :]
    total = zlib.crc32(_signature(path).encode() + before + after)
    return before + signature + b"%08x" % total + after


def _signature(path: Path) -> str:
    return f"{_MASK_SIGNATURE} {zlib.crc32(folded(path.name).encode('utf-8', 'replace')):08x}"


def _cell(value: object, separator: str) -> str:
    if value is None:
        return ""
    if isinstance(value, float) or (isinstance(value, Real) and not isinstance(value, Integral)):
        number = float(value)
        text = repr(number).removesuffix(".0") if math.isfinite(number) else ""
        return text if separator == "," else text.replace(".", ",")
    if isinstance(value, Integral | np.bool_):
        return str(int(value))
    return _FORMULAS[separator].sub("'", str(value))
