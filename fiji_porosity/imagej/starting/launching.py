"""What `fiji-porosity gui` and `fiji-porosity macro` do."""

import os
import signal
import sys
import threading
from pathlib import Path

from fiji_porosity.batch.measuring.stopping import interrupt_on_termination
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands.demo import OpenDemo
from fiji_porosity.imagej.starting import hosts
from fiji_porosity.imagej.starting.macros import read_macro, run_macro_text
from fiji_porosity.imagej.starting.script_parameters import with_parameters


def open_gui(images: list[Path], *, demo: bool, fiji: Path | None) -> None:
    """Open ImageJ or Fiji with the menu, and return when the user quits."""
    if sys.platform not in ("win32", "darwin") and not os.environ.get("DISPLAY"):
        raise PorosityError(
            "No display: ImageJ's window cannot open here. Without one, use fiji-porosity macro "
            "or fiji-porosity batch."
        )
    for image in images:
        if not image.is_file():
            raise PorosityError(f"Input not found: there is no file {image}.")

    def open_images() -> None:
        if demo:
            OpenDemo().run({})
        for image in images:
            java.IJ.open(str(image.absolute()))

    hosts.show_until_closed(fiji, open_images)


def run_macro(macro: str, arguments: list[str], *, fiji: Path | None) -> None:
    """Run a macro file, or a bundled macro, without a display. `arguments` are KEY=VALUE."""
    pairs = [argument.partition("=")[::2] for argument in arguments]
    text = with_parameters(read_macro(macro), dict(pairs))
    argument = " ".join(join_options({key: value}) for key, value in pairs)
    hosts.start(fiji)
    _take_signals_back()
    if returned := run_macro_text(text, argument):
        print(returned)


def _take_signals_back() -> None:
    """At Ctrl-C or kill, Java would end the process before a run had saved its rows."""
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupt_on_termination()
