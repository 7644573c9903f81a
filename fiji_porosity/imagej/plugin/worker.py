"""The process that the plugin starts. It runs the commands until ImageJ has gone."""

import os
import shutil
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from py4j.clientserver import ClientServer, JavaParameters, PythonParameters
from py4j.protocol import Py4JError

from fiji_porosity.batch.measuring.stopping import interrupt_on_termination
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.to_parent import ToParent
from fiji_porosity.imagej.commands import COMMANDS
from fiji_porosity.imagej.commands.failures import failure_of, stop_with_error
from fiji_porosity.imagej.plugin import settings

_LOOPBACK = "127.0.0.1"
_SECONDS_TO_CONNECT = 30
_SECONDS_TO_SAVE = 10


class Worker:
    """Whoever connects can run code, so both ends ask for the token."""

    def __init__(self, token: str, folder: Path) -> None:
        self._is_connected = threading.Event()
        self._folder = folder
        self._running: list[str] = []
        self._gateway = ClientServer(
            JavaParameters(_LOOPBACK, auth_token=token),
            PythonParameters(
                _LOOPBACK,
                port=0,
                auth_token=token,
                daemonize=True,
                daemonize_connections=True,
                propagate_java_exceptions=True,
            ),
            python_server_entry_point=self,
        )
        server = self._gateway.get_callback_server()
        server.server_socket.listen()  # Py4J's own thread may not have got that far
        self.port: int = server.get_listening_port()

    def connect(self, java_port: int, carrier: Any) -> None:
        self._gateway.java_parameters.port = java_port
        self._carrier = carrier
        java.use(ToParent(self._gateway, carrier, self._folder))
        self._is_connected.set()

    def run(self, label: str) -> None:
        self._running.append(label)
        try:
            if message := failure_of(COMMANDS[label].execute):
                stop_with_error(label, message)
        finally:
            self._running.remove(label)

    def wait_for_the_end(self) -> None:
        """Until ImageJ has gone, or this process is told to go."""
        ended = threading.Event()

        def watch() -> None:
            # A call that never returns fails the moment that Java goes, however it goes.
            if self._is_connected.wait(_SECONDS_TO_CONNECT):
                with suppress(Py4JError, OSError):
                    self._carrier.waitForever()
            ended.set()

        threading.Thread(target=watch, daemon=True).start()
        with suppress(KeyboardInterrupt):
            interrupt_on_termination()
            ended.wait()

    def let_runs_save_their_rows(self) -> None:
        deadline = time.monotonic() + _SECONDS_TO_SAVE
        while time.monotonic() < deadline and (self._running or _has_working_threads()):
            time.sleep(0.05)

    class Java:
        implements = ("fijiporosity.Worker$Python",)


def _has_working_threads() -> bool:
    return sum(not thread.daemon for thread in threading.enumerate()) > 1


def main() -> None:
    token, folder, jar = (os.environ.pop(f"FIJI_POROSITY_{x}") for x in ("TOKEN", "FOLDER", "JAR"))
    # Ctrl-C in ImageJ's terminal reaches this process too, which still has to clean up.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        if jar not in (settings.version(), *settings.EARLIER_JARS):
            sys.exit(settings.versions_differ(jar))
        worker = Worker(token, Path(folder))
        print(f"port {worker.port}", flush=True)
        worker.wait_for_the_end()
        worker.let_runs_save_their_rows()
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)  # without waiting for a thread that is still measuring


if __name__ == "__main__":
    main()
