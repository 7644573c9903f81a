"""Start Java and ImageJ: the embedded ImageJ, or the user's own Fiji."""

import os
import sys
import threading
import time
import traceback
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jpype
import scyjava

from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.starting import bundled
from fiji_porosity.imagej.starting.dispatch import register_commands
from fiji_porosity.imagej.starting.fiji_folder import (
    checked_fiji,
    has_jar,
    our_plugins,
    python_language,
)
from fiji_porosity.imagej.starting.java_setup import announce, choose_java, locale_for_any_file_name

IMAGEJ_VERSION = "1.54p"
EMBEDDED_ENDPOINTS = (f"net.imagej:ij:{IMAGEJ_VERSION}", "net.imagej:ij1-patcher:2.0.0")
_PATCHER_NEEDS = ("org.javassist:javassist:3.27.0-GA", "io.github.classgraph:classgraph:4.8.162")
_IS_MACOS = sys.platform == "darwin"


def start(fiji: str | os.PathLike[str] | None = None, *, headless: bool = True) -> Any:
    """Start ImageJ in this process, with the porosity commands.

    Parameters
    ----------
    fiji
        A Fiji folder. By default, the embedded ImageJ is started.
    headless
        False shows ImageJ's window.

    Returns
    -------
    PyImageJ's gateway for a Fiji. None for the embedded ImageJ, and where Java was running
    already: then the commands are added to the ImageJ that it holds.
    """
    if scyjava.jvm_started():
        register_commands()
        return None
    if fiji is None:
        if not headless:
            _refuse_to_hang_on_macos()
        _start_java_for_embedded(headless=headless)
        _start_embedded(headless=headless)
        return None
    return _start_fiji(checked_fiji(fiji), "headless" if headless else "interactive")


def show_until_closed(fiji: Path | None, when_ready: Callable[[], None]) -> None:
    """Open ImageJ's window and wait for the user to quit. macOS allows no other way."""
    if fiji is not None:
        _start_fiji(checked_fiji(fiji), "gui", when_ready)
        return

    def run() -> None:
        try:
            with _reported_on_macos():
                _start_embedded(headless=False)
                window = java.IJ.getInstance()
                when_ready()
            while jpype.isJVMStarted() and window.isDisplayable():
                time.sleep(0.2)
        finally:
            jpype.shutdownGuiEnvironment()

    _start_java_for_embedded(headless=False)
    jpype.setupGuiEnvironment(run)


def _start_java_for_embedded(*, headless: bool) -> None:
    choose_java(None)
    # ImageJ is on Maven Central, which is always searched; no other server is needed.
    scyjava.config.get_repositories().clear()
    scyjava.config.add_options(["-XX:MaxRAMPercentage=60", f"-Djava.awt.headless={headless}"])
    scyjava.config.add_option("--add-opens=java.base/java.lang=ALL-UNNAMED")
    jars = embedded_jars()
    if all(map(zipfile.is_zipfile, jars)):
        # Given endpoints, scyjava relinks their jars at every start, which breaks any other
        # ImageJ that is starting at that moment.
        scyjava.config.endpoints.clear()
        scyjava.config.add_classpath(*map(str, jars))
    else:
        scyjava.config.endpoints[:] = EMBEDDED_ENDPOINTS
        announce(f"Downloading ImageJ {IMAGEJ_VERSION} (4 MB) from Maven Central, once.")
    with _readable_failure("ImageJ"), locale_for_any_file_name():
        scyjava.start_jvm()


def embedded_imagej_jar() -> Path:
    """Downloaded if need be."""
    jar = embedded_jars()[0]
    if not zipfile.is_zipfile(jar):
        _start_java_for_embedded(headless=True)
    return jar


def embedded_jars() -> list[Path]:
    """Where ImageJ's jar, and then its patcher's, lie once they have been downloaded."""
    return [_downloaded_jar(each) for each in (*EMBEDDED_ENDPOINTS, *_PATCHER_NEEDS)]


def _downloaded_jar(coordinates: str) -> Path:
    group, artifact, version = coordinates.split(":")
    folder = Path(scyjava.config.get_m2_repo(), *group.split("."), artifact, version)
    return folder / f"{artifact}-{version}.jar"


def _start_embedded(*, headless: bool) -> None:
    with _readable_failure("ImageJ"):
        if headless:
            # Unpatched, ImageJ makes a window for its first command, and fails.
            jpype.JClass("net.imagej.patcher.LegacyInjector").preinit()
        else:
            java.ImageJ(java.ImageJ.EMBEDDED)
    scyjava.when_jvm_stops(_end_filter_threads)
    register_commands()


def _start_fiji(fiji: Path, mode: str, when_ready: Callable[[], None] = lambda: None) -> Any:
    import imagej  # slow, and it changes scyjava's configuration

    choose_java(fiji)
    if has_jar(fiji, "imglib2-imglyb"):
        # PyImageJ would fetch this jar over the network although the folder has it.
        endpoints = scyjava.config.endpoints
        endpoints[:] = [each for each in endpoints if ":imglib2-imglyb" not in each]
    else:
        announce("This Fiji lacks imglib2-imglyb, which PyImageJ downloads on first use.")
    # The plugin's commands have the scripts' labels. Registering takes them over.
    runs_our_scripts = python_language(fiji) == bundled.SCRIPT_LANGUAGE and not our_plugins(fiji)
    if runs_our_scripts:
        scyjava.config.add_option(f"-Dscijava.scripts.path={bundled.SCRIPTS}")

    def finish(gateway: Any) -> None:
        if not (gateway.legacy and gateway.legacy.isActive()):
            raise PorosityError(f"Cannot start Fiji: {fiji} has no working imagej-legacy.")
        scyjava.when_jvm_stops(_end_filter_threads)
        if mode == "interactive":
            gateway.ui().showUI()
        if not runs_our_scripts:
            register_commands()
        when_ready()

    imagej.when_imagej_starts(_reported_on_macos()(finish) if mode == "gui" else finish)
    with _readable_failure("Fiji"), locale_for_any_file_name():
        return imagej.init(str(fiji), mode=mode)


def _end_filter_threads() -> None:
    """Python's exit waits for every Java thread, and ImageJ keeps these for its next filter."""
    java.ThreadUtil.threadPoolExecutor.shutdown()


def _refuse_to_hang_on_macos() -> None:
    """There, a window opens only while the main thread runs the system's event loop."""
    if not _IS_MACOS or threading.current_thread() is not threading.main_thread():
        return
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if getattr(shell, "active_eventloop", None) != "osx":
        raise PorosityError(
            "Cannot open ImageJ's window from a Python program on macOS: it would hang. Use "
            "fiji-porosity gui, or headless=True, or in IPython run %gui osx first."
        )


@contextmanager
def _reported_on_macos() -> Iterator[None]:
    """There, the main thread never comes back from the event loop to hear of a failure."""
    try:
        yield
    except Exception as error:
        if not _IS_MACOS:
            raise
        announce(str(error) if isinstance(error, PorosityError) else traceback.format_exc())
        os._exit(1)


@contextmanager
def _readable_failure(host: str) -> Iterator[None]:
    """Downloaders, Java locators and Java itself each fail with errors of their own."""
    try:
        yield
    except PorosityError:
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:300] or type(error).__name__
        if not scyjava.jvm_started():
            cause = "its first use needs the internet. Check the connection and any proxy."
        elif "X11" in detail or "awt" in f"{type(error)}{detail}".lower():
            cause = (
                "Java cannot open a window. It needs a display, and a Java that is not headless."
            )
        else:
            cause = "Java started, but loading failed."
        raise PorosityError(
            f"Cannot start {host}: {cause} The batch command works without Java. ({detail})"
        ) from error
