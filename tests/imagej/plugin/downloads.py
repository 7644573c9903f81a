"""A server of our own, with all that a set-up downloads. It can also play the proxy for itself."""

import hashlib
import io
import json
import platform
import re
import sys
import sysconfig
import tarfile
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlsplit

from fiji_porosity.imagej.plugin.set_up import LIBRARIES
from fiji_porosity.imagej.plugin.wheel import zipped


def name_of(requirement):
    return re.match(r"[\w-]+", requirement)[0]


def library_index():
    """Each wheel only points at the libraries that run these tests, and so is small."""
    files = {}
    folders = [each for each in sys.path if Path(each).name == "site-packages"]
    for name in map(name_of, LIBRARIES):
        stem = f"{name.replace('-', '_')}-{version(name)}"
        info, wheel = f"{stem}.dist-info", f"{stem}-py3-none-any.whl"
        files[f"/simple/{name}/"] = f'<!DOCTYPE html><a href="/{wheel}">{wheel}</a>'.encode()
        texts = {
            f"{stem}.pth": "\n".join(folders),
            f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version(name)}\n",
            f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        }
        texts[f"{info}/RECORD"] = "".join(f"{each},,\n" for each in [*texts, f"{info}/RECORD"])
        files[f"/{wheel}"] = zipped({each: text.encode() for each, text in texts.items()})
    return files


def packed(members, leaving_out=()):
    def chosen(member):
        return None if Path(member.name).name.startswith(leaving_out) else member

    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz", compresslevel=0, dereference=True) as archive:
        for name, source in members.items():
            archive.add(source, name, filter=chosen)
    return buffer.getvalue()


def python_archive():
    """The Python that runs these tests, laid out as those that uv downloads are."""
    name = f"python{sysconfig.get_python_version()}"
    members = {
        f"python/bin/{name}": sys.executable,
        f"python/lib/{name}": sysconfig.get_path("stdlib"),
    }
    return packed(members, ("test", "site-packages", "__pycache__", "config-", "idlelib"))


def python_list(address, archive):
    """What UV_PYTHON_DOWNLOADS_JSON_URL names, in place of the list inside uv."""
    entry = {
        "name": "cpython",
        "arch": {"family": platform.machine(), "variant": None},
        **{"os": "linux", "libc": "gnu", "prerelease": "", "variant": None},
        **dict(zip(("major", "minor", "patch"), sys.version_info, strict=False)),
        "url": address,
        "sha256": hashlib.sha256(archive).hexdigest(),
    }
    return json.dumps({"ours": entry})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = urlsplit(self.path).path
        self.server.asked.append(path)
        if path == self.server.stalls_at:
            self.server.has_ended.wait()
        contents = self.server.files.get(path)
        with suppress(ConnectionError):
            self.send_response(404 if contents is None else 200)
            self.send_header("Content-Type", "text/html" if path.endswith("/") else "a/file")
            self.send_header("Content-Length", str(len(contents or b"")))
            self.end_headers()
            self.wfile.write(b"" if contents is None or self.command == "HEAD" else contents)

    do_HEAD = do_GET

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(files, tls=None):
    """The server's `files` can be changed, `asked` lists the paths, and `stalls_at` may be one."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.files, server.asked, server.stalls_at = dict(files), [], None
        server.address = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        server.has_ended = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        try:
            yield server
        finally:
            server.has_ended.set()
            server.shutdown()
