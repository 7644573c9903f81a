"""The folder and the name that ImageJ's FileInfo gives for an image's file."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

_SCIFIO_INFO = re.compile(r"SCIFIO version(?s:.*?)\nDataset name = ([^/\\\n]+)\n")
_UNTITLED = "Untitled"


def as_java_text(text: str) -> str:
    """A file's name can hold bytes that are no text. They are spelt out, as in the CSV files."""
    return text.encode(errors="backslashreplace").decode()


def as_line(name: str) -> str:
    return as_java_text(name).replace("\n", "\\n").replace("\r", "\\r")


def place(info: Any) -> tuple[Path | None, str]:
    if info is None:
        return None, ""
    name = str(info.fileName or "")
    if name == _UNTITLED and (address := urlsplit(str(info.url or ""))).scheme == "file":
        from urllib.request import url2pathname  # slow to load

        path = Path(url2pathname(address.path))  # where SCIFIO opened it
        return path.parent, path.name
    return Path(str(info.directory)) if info.directory else None, name


def is_saved(info: Any) -> bool:
    """Its `imageSaved` is no use: ImageJ clears that at once."""
    return info is not None and info.openNextName is not None


def first_place(image: Any) -> tuple[Path | None, str]:
    """Saving drops the microscope's tags, but ImageJ notes the first file for File > Open Next."""
    info = image.getOriginalFileInfo()
    folder, name = place(info)
    if is_saved(info):
        folder = Path(str(info.openNextDir)) if info.openNextDir else None
        name = str(info.openNextName)
    return folder, (name_in_scifio(image) or name) if name == _UNTITLED else name


def name_in_scifio(image: Any) -> str:
    """A duplicate of what SCIFIO opened has its file's name only under Show Info."""
    match = _SCIFIO_INFO.match(str(image.getProperty("Info") or ""))
    return match[1] if match else ""
