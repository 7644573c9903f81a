"""An ImageJ update site: a folder with the index db.xml.gz, and each file as PATH-TIMESTAMP."""

import gzip
import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.writing import whole_file, writing_to
from fiji_porosity.version import __version__

INDEX = "db.xml.gz"
_TIMESTAMP = "%Y%m%d%H%M%S"


def publish(site: Path, files: Mapping[str, bytes], our_folder: str) -> bool:
    """Make these the current files, by their paths in Fiji. Returns whether anything was new.

    Earlier versions stay listed, or the updater would take a user's copy for an edited one. A file
    in `our_folder` that is no longer given becomes obsolete. Other people's files are left alone.
    """
    index = _read_index(site / INDEX)
    before, timestamp = ElementTree.tostring(index), _next_timestamp(index)
    entries = {entry.get("filename", ""): entry for entry in index.findall("plugin")}
    for name, entry in entries.items():
        if name.startswith(f"{our_folder}/") and name not in files:
            _retire(entry, timestamp)
    for name, contents in files.items():
        if name not in entries:
            entries[name] = SubElement(index, "plugin", filename=name)
        if not _is_current(site, entries[name], checksum(name, contents)):
            _write(site / f"{name}-{timestamp}", contents)
            _retire(entries[name], timestamp)
            entries[name].insert(0, _version(name, contents, timestamp))
    if ElementTree.tostring(index) == before:
        return False
    # The index comes last, so that a user who updates meanwhile finds every file that it lists.
    ElementTree.indent(index)
    _write(site / INDEX, gzip.compress(ElementTree.tostring(index, "utf-8", xml_declaration=True)))
    return True


def checksum(name: str, contents: bytes) -> str:
    """As the updater computes it. In a jar, it passes over what differs from build to build."""
    if not name.endswith(".jar"):
        return hashlib.sha1(name.encode() + contents).hexdigest()
    digest = hashlib.sha1()
    with zipfile.ZipFile(io.BytesIO(contents)) as jar:
        for entry in sorted(jar.namelist()):
            text = b"" if entry == "META-INF/MANIFEST.MF" else jar.read(entry)
            if entry.endswith(".properties"):
                text = re.sub(rb"(?m)^#.*", b"", text)
            digest.update(entry.encode() + text)
    return digest.hexdigest()


def _read_index(path: Path) -> Element:
    if not path.exists():
        return Element("pluginRecords")
    try:
        index = ElementTree.fromstring(gzip.decompress(path.read_bytes()))
        if index.tag != "pluginRecords":
            raise ValueError(f"it starts with <{index.tag}>")
        _next_timestamp(index)
    except (OSError, EOFError, ValueError, zlib.error, ElementTree.ParseError) as error:
        raise PorosityError(
            f"Not an update site: {path} cannot be read ({error}). Restore that file, or choose "
            "another folder."
        ) from error
    if index.find("update-site") is not None:
        raise PorosityError(
            f"Not an update site: {path.parent} is the folder of a Fiji. Choose a new folder."
        )
    return index


def _next_timestamp(index: Element) -> str:
    """Later than every listed version, whatever this computer's clock says."""
    listed = [each.attrib["timestamp"] for each in index.iterfind("plugin/*[@timestamp]")]
    times = [datetime.strptime(each, _TIMESTAMP) + timedelta(seconds=1) for each in listed]
    return max([datetime.now(), *times]).strftime(_TIMESTAMP)


def _is_current(site: Path, entry: Element, wanted: str) -> bool:
    version = entry.find(f"version[@checksum='{wanted}']")
    return (
        version is not None
        and (site / f"{entry.get('filename')}-{version.get('timestamp')}").is_file()
    )


def _retire(entry: Element, timestamp: str) -> None:
    for version in entry.findall("version"):
        entry.remove(version)
        kept = {name: version.get(name, "") for name in ("timestamp", "checksum")}
        SubElement(entry, "previous-version", kept | {"timestamp-obsolete": timestamp})


def _version(name: str, contents: bytes, timestamp: str) -> Element:
    version = Element(
        "version",
        checksum=checksum(name, contents),
        timestamp=timestamp,
        filesize=str(len(contents)),
    )
    SubElement(version, "description").text = f"From fiji-porosity {__version__}"
    return version


def _write(path: Path, contents: bytes) -> None:
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as stream:
        stream.write(contents)
