"""The time that a field takes in ImageJ: in a headless macro, or from the menu."""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jpype
import numpy as np

from benchmarks.markdown import number, table
from benchmarks.timing import best_seconds, write_fields
from fiji_porosity import imagej
from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.plugin.jar import build_jar
from fiji_porosity.imagej.starting import hosts
from fiji_porosity.imagej.starting.fiji_folder import PLUGIN_NAME
from fiji_porosity.imagej.starting.java_setup import choose_java
from fiji_porosity.imagej.starting.macros import read_macro, run_macro_text

FIELDS = 30
COMPARE, PORE_SIZES = "Compare Pore Methods", "Pore Sizes"
MENU_COMMANDS = ("Pores by Regression II", "Pores by Overflow", COMPARE, PORE_SIZES)
MENU_ROUNDS = 5
PATIENCE_SECONDS = 60
OTSU_MACRO = """
    folder = getArgument() + File.separator;
    names = getFileList(folder);
    setBatchMode(true);
    run("Set Measurements...", "area area_fraction limit");
    for (i = 0; i < names.length; i++) {
        open(folder + names[i]);
        setAutoThreshold("Otsu");
        run("Measure");
        close();
    }
"""


def table_of_macros(fields: Path) -> str:
    def run(macro: str, argument: str) -> None:
        java.ResultsTable.getResultsTable().reset()
        run_macro_text(macro, argument)

    def ours(more_options: str) -> None:
        folders = {"input": str(fields), "output": tempfile.mkdtemp(dir=fields.parent)}
        run(read_macro("batch_porosity"), f"{join_options(folders)} {more_options}")

    reference = "`open`, `setAutoThreshold`, Measure"
    tasks = {
        reference: lambda: run(OTSU_MACRO, str(fields)),
        "`batch_porosity no_masks`": lambda: ours("no_masks"),
        "`batch_porosity`": lambda: ours(""),
    }
    # Without a window, ImageJ prints each row of its Results table.
    usual = java.System.out
    discarded = jpype.JClass("java.io.OutputStream").nullOutputStream()
    java.System.setOut(jpype.JClass("java.io.PrintStream")(discarded))
    try:
        best = best_seconds(tasks, 4)
    finally:
        java.System.setOut(usual)
    rows = [
        [name, number(1000 * seconds / FIELDS), number(seconds / best[reference])]
        for name, seconds in best.items()
    ]
    return table(["Headless macro", "Time per field (ms)", "Ratio"], rows)


def table_of_menu(fields: Path) -> str:
    image = java.IJ.openImage(str(next(fields.iterdir())))
    image.show()
    rows = []

    def add(name: str, rounds: list[tuple[float, float, float]]) -> None:
        rows.append([name, *(number(1000 * seconds, 0) for seconds in np.median(rounds, axis=0))])

    for label in MENU_COMMANDS:
        cold, *warm = (seconds_from_menu(label, image) for _ in range(1 + MENU_ROUNDS))
        if not rows:
            add(f"{label}, as the first command", [cold])
        add(label, warm)
    steps = ["Click to overlay (ms)", "Click to dialog (ms)", "OK to result (ms)"]
    return table(["Menu command", *steps], rows)


def seconds_from_menu(label: str, image: Any) -> tuple[float, float, float]:
    """The dialog previews the overlay, so there is a wait after the click and another after OK."""
    image.setOverlay(None)
    rows_before = java.ResultsTable.getResultsTable().size()
    time.sleep(0.3)  # for the windows of the last round to settle

    clicked = time.perf_counter()
    java.IJ.doCommand(label)  # as a menu item does
    _wait_for(lambda: image.getOverlay() is not None and image.getOverlay().size())
    _draw(image)
    previewed = time.perf_counter()
    dialog = _wait_for(lambda: _open_dialog(label))
    opened = time.perf_counter()
    time.sleep(0.3)

    event = jpype.JClass("java.awt.event.ActionEvent")
    press = event(dialog.getButtons()[0], event.ACTION_PERFORMED, "OK")
    pressed = time.perf_counter()
    dialog.getToolkit().getSystemEventQueue().postEvent(press)
    _wait_for(lambda: java.ResultsTable.getResultsTable().size() > rows_before)
    _wait_for(lambda: image.getOverlay() is not None and image.getOverlay().size())
    if label == PORE_SIZES:
        _wait_for(lambda: _other_images(image) and _tables_of_sizes())
    _draw(image)
    finished = time.perf_counter()

    if label == COMPARE:
        _wait_for(lambda: _other_images(image))  # or the next round would measure the montage
    time.sleep(0.3)
    for other in _other_images(image):
        other.close()
    for window in _tables_of_sizes():
        window.close(False)
    return previewed - clicked, opened - clicked, finished - pressed


def _other_images(image: Any) -> list[Any]:
    images = map(java.WindowManager.getImage, java.WindowManager.getIDList())
    return [each for each in images if each != image]


def _tables_of_sizes() -> list[Any]:
    windows = java.WindowManager.getNonImageWindows()
    return [each for each in windows if PORE_SIZES in str(each.getTitle())]


def _open_dialog(title: str) -> Any:
    windows = jpype.JClass("java.awt.Window").getWindows()
    dialogs = [each for each in windows if isinstance(each, java.NonBlockingGenericDialog)]
    return next((each for each in dialogs if each.isShowing() and each.getTitle() == title), None)


def _draw(image: Any) -> None:
    """Wait until the event thread has drawn the overlay, which it was asked to do before this."""
    sync = jpype.JProxy("java.lang.Runnable", {"run": image.getCanvas().getToolkit().sync})
    java.EventQueue.invokeAndWait(sync)


def _wait_for(condition: Callable[[], Any]) -> Any:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError("ImageJ did not answer the command.")
        time.sleep(0.002)
    return found


def start_with_plugin(folder: Path, *, headless: bool) -> None:
    """This process only holds the stopwatch. The commands come from the jar and its own worker."""
    if not hosts.embedded_jars()[0].is_file():
        sys.exit("Run it once without --plugin, which downloads ImageJ.")
    jar = folder / "plugins" / PLUGIN_NAME
    jar.parent.mkdir()
    jar.write_bytes(build_jar(hosts.embedded_imagej_jar(), python=sys.executable))
    choose_java(None)
    jpype.startJVM(
        "--add-opens=java.base/java.lang=ALL-UNNAMED",
        f"-Dplugins.dir={folder}",
        f"-Djava.awt.headless={headless}",
        # Patched for headless use, ImageJ loads a plugin only from the class path.
        classpath=[*hosts.embedded_jars(), *[jar] * headless],
    )
    if headless:
        jpype.JClass("net.imagej.patcher.LegacyInjector").preinit()
    else:
        java.ImageJ(java.ImageJ.EMBEDDED)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--menu", action="store_true", help="time the menu; it needs a display")
    parser.add_argument("--plugin", action="store_true", help="time the jar, not the embedded host")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        fields = write_fields(Path(scratch, "fields"), FIELDS, "Uncompressed TIFF")
        if arguments.plugin:
            start_with_plugin(Path(scratch), headless=not arguments.menu)
        else:
            imagej.start(headless=not arguments.menu)
        print(table_of_menu(fields) if arguments.menu else table_of_macros(fields), flush=True)
    if arguments.menu:
        os._exit(0)  # ImageJ's windows would keep the process alive


if __name__ == "__main__":
    main()
