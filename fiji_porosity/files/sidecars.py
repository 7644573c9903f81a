"""The text that microscopes write into tags and into files beside the image."""

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path

_LONGEST_SIDECAR = 2**20  # bytes


def tescan_ending(image: Path) -> str:
    return f"-{image.suffix[1:].lower()}.hdr"


def sidecar_names(image: Path, *endings: str) -> list[str]:
    """Where sidecars with these endings may be; by default, those of any maker."""
    # Most images have none, and making a Path takes longer than finding that out.
    start = str(image).removesuffix(image.suffix)
    endings = endings or (".txt", tescan_ending(image))
    return [start + form for ending in endings for form in (ending, ending.upper())]


def sidecar_text(image: Path, ending: str) -> str:
    """The text of the file named as the image with another ending; empty if there is none."""
    for sidecar in sidecar_names(image, ending):
        try:
            if os.path.isfile(sidecar):  # noqa: PTH113
                with Path(sidecar).open("rb") as stream:
                    return decode(stream.read(_LONGEST_SIDECAR))
        except OSError:  # a sidecar that cannot be opened leaves the pixel size unknown
            continue
    return ""


def decode(data: bytes, code_page: str = "latin-1") -> str:
    """Text from UTF-8, UTF-16, UTF-32 or an 8-bit code page, with or without a byte-order mark."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    start = data[:200].rstrip(b"\0")
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return data.decode(encoding, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", code_page):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    return data.decode("latin-1")


def lines(text: str) -> list[str]:
    """Trimmed lines, whatever ends them."""
    return [line.strip() for line in re.split(r"\r\n|[\r\n\0\x1a]", text)]


def key_values(text: str) -> dict[str, str]:
    """The `key=value` lines of a text, by lower-case 'key' and 'section.key'. The first counts."""
    values: dict[str, str] = {}
    section = ""
    for line in lines(text):
        key, equals, value = line.partition("=")
        if equals:
            key, value = key.rstrip().lower(), value.strip(" \t\"'")
            values.setdefault(key, value)
            values.setdefault(f"{section}.{key}", value)
        elif line.startswith("["):
            section = line.strip("[] ").lower()
    return values
