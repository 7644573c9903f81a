"""The package as it is installed here, packed as a wheel again. It is in no index."""

import base64
import hashlib
import io
import zipfile
from collections.abc import Mapping
from importlib.metadata import distribution
from pathlib import Path

from fiji_porosity.imagej.starting import bundled
from fiji_porosity.version import __version__

WHEEL_NAME = f"fiji_porosity-{__version__}-py3-none-any.whl"

_WHEEL = "Wheel-Version: 1.0\nGenerator: fiji-porosity\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel() -> bytes:
    files = _files_under(bundled.PACKAGE, "fiji_porosity")
    for folder in (bundled.SCRIPTS, bundled.MACROS):  # in a checkout, they lie beside the package
        files |= _files_under(folder, f"fiji_porosity/{folder.name}")
    info, installed = f"fiji_porosity-{__version__}.dist-info", distribution("fiji-porosity")
    for name in ("METADATA", "entry_points.txt", "licenses/LICENSE"):
        files[f"{info}/{name}"] = (installed.read_text(name) or "").encode()
    files[f"{info}/WHEEL"] = _WHEEL.encode()
    record = [f"{name},sha256={_hash(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    return zipped(files)


def zipped(files: Mapping[str, bytes]) -> bytes:
    """Without dates, so that the same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, contents in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, contents, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _files_under(folder: Path, prefix: str) -> dict[str, bytes]:
    return {
        f"{prefix}/{path.relative_to(folder).as_posix()}": path.read_bytes()
        for path in sorted(folder.rglob("*"))
        if path.is_file() and path.parent.name != "__pycache__"
    }


def _hash(contents: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).rstrip(b"=").decode()
