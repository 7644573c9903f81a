"""Open an image by what is in it, and turn whatever goes wrong into one kind of error."""

import logging
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.image_file import ImageReader, decoding

_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_PICTURE_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "PNG", b"\xff\xd8\xff": "JPEG", b"BM": "BMP"}

# Without a handler, Python prints these libraries' remarks on the terminal. A program that sets
# up logging still gets them.
for _library in ("tifffile", "imagecodecs", "PIL"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


@contextmanager
def open_image(path: Path) -> Iterator[ImageReader]:
    """Open a TIFF, PNG, JPEG or BMP file. Refusals raised inside gain the file's name."""
    try:
        with _open_stream(path) as stream:
            yield _reader(stream, path)
    except PorosityError as error:
        raise _named(error, path) from error.__cause__
    except MemoryError as error:
        refusal = PorosityError(
            "Not enough memory: the image does not fit. Close other programs, run fewer jobs at "
            "once, or split the image into tiles."
        )
        raise _named(refusal, path) from error


def _named(error: PorosityError, path: Path) -> PorosityError:
    """Keep the opening phrase first, since that is what users look up."""
    phrase, _, cause = str(error).partition(": ")
    return PorosityError(f"{phrase}: {path.name or path}: {cause}")


def _open_stream(path: Path) -> BinaryIO:
    try:
        mode = path.stat().st_mode
        if stat.S_ISREG(mode):
            return path.open("rb")
    except (FileNotFoundError, NotADirectoryError) as error:
        raise PorosityError(
            f"File not found: there is no such file in {path.absolute().parent}. "
            "Check the name and the folder."
        ) from error
    except (OSError, ValueError) as error:
        raise PorosityError(
            f"Cannot open the file: {getattr(error, 'strerror', None) or error}. Check that you "
            "may read it and that no other program has it open."
        ) from error
    kind = "a folder" if stat.S_ISDIR(mode) else "a device or a pipe"
    raise PorosityError(f"Not a file: it is {kind}. Give one image file.")


def _reader(stream: BinaryIO, path: Path) -> ImageReader:
    # The libraries behind each format are slow to import, and bare arrays need neither.
    with decoding():
        start = stream.read(8)
        stream.seek(0)
        if start.startswith(_TIFF_SIGNATURES):
            from fiji_porosity.files.tiff import Tiff

            return Tiff(stream, path)
        for signature, kind in _PICTURE_SIGNATURES.items():
            if start.startswith(signature):
                from fiji_porosity.files.pictures import Picture

                return Picture(stream, kind)
    if not start:
        raise PorosityError("Empty file: it has 0 bytes. Copy it again from the microscope.")
    raise PorosityError(
        "Not an image file: whatever its name says, it does not hold a TIFF, PNG, JPEG or BMP. "
        "Export the image as TIFF."
    )
