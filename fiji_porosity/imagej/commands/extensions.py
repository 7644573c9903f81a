"""Porosity Macro Extensions: the Ext functions with which a macro works through a folder.

ImageJ's own open() and saveAs() read fewer formats than a batch, stop at a bad file, and write
half a file on a full disk. Through these functions a macro gets a batch's numbers and files.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PIL import Image

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.writing import whole_file
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.asking.macro_options import join_options, split_options
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import processor_pixels
from fiji_porosity.imagej.commands.command import Command
from fiji_porosity.imagej.commands.failures import failure_of
from fiji_porosity.imagej.commands.macro_run import MacroRun
from fiji_porosity.imagej.reading.open_image import OpenImage


class MacroExtensions(Command):
    label = "Porosity Macro Extensions"

    def run(self, values: Values) -> None:
        if not java.IJ.isMacro():
            java.IJ.showMessage(
                self.label, "This command is for macros. The macro batch_porosity shows its use."
            )
            return
        java.Functions.registerExtensions(_Extension().in_java)


class _Extension:
    """Every function takes text and returns text."""

    def __init__(self) -> None:
        self._interpreter = java.Interpreter.getInstance()
        self._run: MacroRun | None = None
        self._functions: dict[str, tuple[int, Callable[..., str | None]]] = {
            "getOption": (2, lambda options, key: split_options(options).get(key)),
            "makeOption": (2, lambda key, value: join_options({key: value})),
            "withoutOptions": (2, _without_options),
            "savePicture": (1, _save_picture),
            "startRun": (1, self._start),
            "getCommand": (0, lambda: self._started().command),
            "getCommandOptions": (0, lambda: self._started().command_options),
            "openNextField": (1, lambda path: self._started().open_next_field(path)),
            "saveField": (0, lambda: self._started().save_field()),
            "finishRun": (0, lambda: self._started().finish()),
        }
        self.in_java = java.proxy(
            "ij.macro.MacroExtension",
            getExtensionFunctions=self._descriptors,
            handleExtension=self._handle,
        )

    def _descriptors(self) -> Any:
        descriptors = [
            java.ExtensionDescriptor(name, [java.MacroExtension.ARG_STRING] * count, self.in_java)
            for name, (count, _) in self._functions.items()
        ]
        return java.object_array(java.ExtensionDescriptor, descriptors)

    def _handle(self, name: Any, arguments: Any) -> str:
        _, function = self._functions[str(name)]
        answers: list[str | None] = []
        if message := failure_of(lambda: answers.append(function(*map(str, arguments or ())))):
            self._interpreter.abort(message)
        return (answers[0] if answers else None) or ""

    def _start(self, options: str) -> str:
        if self._run is not None:
            self._run.finish_if_abandoned()
        self._run = MacroRun(options, self._interpreter)
        return "\n".join(self._run.paths)

    def _started(self) -> MacroRun:
        if self._run is None:
            raise PorosityError("No run has been started: call Ext.startRun(options) first.")
        return self._run


def _save_picture(path: str) -> None:
    """ImageJ's saveAs() puts the path into an option string, where a bracket can cut it short."""
    if not path.lower().endswith(".png"):
        raise PorosityError(f"Bad option: a picture's name must end in .png, not {path!r}.")
    image = OpenImage(java.WindowManager.getCurrentImage()).image
    pixels = processor_pixels(image.flatten().getProcessor())
    with whole_file(Path(path)) as stream:
        Image.fromarray(pixels).save(stream, "PNG")


def _without_options(options: str, keys: str) -> str:
    pairs = split_options(options)
    return join_options({key: text for key, text in pairs.items() if key not in keys.split()})
