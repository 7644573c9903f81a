"""An ordinary ImageJ: one that plain java starts, from a folder that has the plugin."""

import os
import shutil
import subprocess
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from fiji_porosity.imagej.plugin.placing import add_plugin
from fiji_porosity.imagej.starting import hosts
from fiji_porosity.imagej.starting.java_setup import suitable_java
from tests.images import PROJECT

# Run in place of the worker, it passes the token on and the port back.
RELAY = """
import os, pathlib, time
here = pathlib.Path(__file__).parent
given = [os.environ[f"FIJI_POROSITY_{name}"] for name in ("TOKEN", "FOLDER")]
(here / "given").write_text("\\n".join([*given, "end"]), encoding="utf-8")
while not (here / "port").exists():
    time.sleep(0.02)
print((here / "port").read_text(), flush=True)
while (here / "port").exists():
    time.sleep(0.2)
os._exit(0)
"""
OPENED = ("base/java.lang", "desktop/java.awt", "desktop/sun.awt.X11")


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.02)
    return found


def imagej_folder(folder, fiji=None):
    """A new plain ImageJ, or a copy of a Fiji's jars. It has no plugin yet."""
    (folder / "plugins").mkdir(parents=True)
    if fiji:
        shutil.copytree(Path(fiji, "jars"), folder / "jars")
    else:
        shutil.copyfile(hosts.embedded_imagej_jar(), folder / "ij.jar")
    return folder


def java_command(folder, headless):
    """Up to the name of the main class. The folder is also home, and takes temporary files."""
    is_fiji = (folder / "jars").is_dir()
    jars = [folder / "jars" / "*"] if is_fiji else [folder / "ij.jar"]
    if headless and not is_fiji:
        jars += hosts.embedded_jars()[1:]
    if headless or is_fiji:
        # A patched ImageJ loads no plugins itself: Fiji's launcher puts them on the class path.
        jars.append(folder / "plugins" / "*")
    return [
        str(suitable_java(folder if is_fiji else None).program),
        *(f"--add-opens=java.{package}=ALL-UNNAMED" for package in OPENED),
        *(f"-D{name}.dir={folder}" for name in ("plugins", "imagej")),
        *(f"-D{name}={folder}" for name in ("user.home", "java.io.tmpdir")),
        f"-Djava.awt.headless={headless}",
        *("-cp", os.pathsep.join(map(str, jars))),
    ]


class Ordinary:
    """A running Start.java."""

    def __init__(self, process, folder):
        self.process, self.folder, self._lines, self._read = process, folder, [], 0
        threading.Thread(target=lambda: [*map(self._lines.append, process.stdout)]).start()

    def begin(self, macro):
        print(macro, file=self.process.stdin, flush=True)

    def run(self, macro):
        """What the macro printed. That includes its errors where there is no display."""
        self.begin(macro)
        return self.until("ended")

    def until(self, start):
        """The output since the last call, up to the next line with this start."""

        def last_line():
            self.check_running()
            unread = range(self._read, len(self._lines))
            return next((at + 1 for at in unread if self._lines[at].startswith(start)), None)

        first, self._read = self._read, wait_for(last_line, (start, self._lines))
        return " ".join("".join(self._lines[first : self._read]).split())

    def check_running(self):
        assert self.process.poll() is None, "".join(self._lines)


@contextmanager
def started(folder, *, headless=True, environment=None):
    kind = "fiji" if (folder / "jars").is_dir() else "plain"
    with subprocess.Popen(
        [*java_command(folder, headless), str(PROJECT / "tests" / "imagej" / "Start.java"), kind],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            yield Ordinary(process, folder)
        finally:
            process.kill()


@contextmanager
def as_the_worker(scratch, fiji=None, *, headless):
    """Make this process the plugin's worker, so that it can also look at what ImageJ holds."""
    from fiji_porosity.imagej.plugin.worker import Worker

    folder, relay = imagej_folder(scratch / "ImageJ", fiji), scratch / "relay"
    with mock.patch.dict(os.environ, PYTHONPATH=str(relay)):  # the jar notes it for its Python
        add_plugin(folder)
    relay.mkdir()
    (relay / "sitecustomize.py").write_text(RELAY)
    with started(folder, headless=headless) as imagej:

        def given():
            imagej.check_running()
            text = (relay / "given").exists() and (relay / "given").read_text(encoding="utf-8")
            return text and text.endswith("\nend") and text.split("\n")

        imagej.begin('run("Open Demo BSE Image");')
        token, files, _ = wait_for(given, "the plugin to start Python")
        (relay / "next").write_text(f"port {Worker(token, Path(files)).port}")
        (relay / "next").rename(relay / "port")
        try:
            imagej.until("ended")
            yield
        finally:
            (relay / "port").unlink()
            shutil.rmtree(files, ignore_errors=True)
