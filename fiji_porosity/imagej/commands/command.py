"""What every command does: get its options from a macro or a dialog, record them, and run."""

from abc import ABC, abstractmethod
from typing import Any

from fiji_porosity.core import text_parsing
from fiji_porosity.core.arrays.progress import describe_progress, watch_progress
from fiji_porosity.core.options import OPTIONS, Option, Options
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.asking.macro_options import format_options, parse_options
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands.failures import stop_calling_macro
from fiji_porosity.imagej.showing.windows import arranging

# Among a dialog's answers, the image that it previewed.
DIALOGS_IMAGE = "image"


def switch(name: str, help: str, *, default: bool = False) -> Option:
    return Option(name, default, text_parsing.switch, help)


KEEP_GOING = switch("keep_going", "an image that is refused gets a row and does not stop the macro")


def analysis_options(values: Values, **fixed: object) -> Options:
    return Options.from_mapping({name: values[name] for name in values.keys() & OPTIONS} | fixed)


class Command(ABC):
    """`summary` heads the dialog's help."""

    label: str
    summary: str = ""
    options: tuple[Option, ...] = ()

    @property
    def defaults(self) -> Values:
        return {option.name: option.default for option in self.options}

    def execute(self, caller: Any = None) -> None:
        """`caller` is the Java thread that asked for the command, if it is not this one."""
        with watch_progress(_show_progress):
            self._execute(caller)

    def _execute(self, caller: Any) -> None:
        text = java.Macro.getOptions()
        if text is not None or not java.has_display():
            with arranging(java.WindowManager.getCurrentImage(), images_too=False):
                self.run(parse_options(str(text or ""), self.options))
            return
        # ImageJ would record the bare command, even after Cancel.
        java.Recorder.disableCommandRecording()
        recorded_before = _recorded_text()
        if (answers := self.ask()) is None:
            stop_calling_macro(caller or java.Thread.currentThread())
            return
        values = self.defaults | answers
        # Unless a command is under way, each window that opens is recorded as selected.
        java.Recorder.setCommand(self.label)
        try:
            with arranging(values.get(DIALOGS_IMAGE), images_too=DIALOGS_IMAGE in values):
                self.run(values)
        finally:
            java.Recorder.disableCommandRecording()
        # What the user did beside the dialog may have selected another image.
        select = values.get(DIALOGS_IMAGE) if _recorded_text() != recorded_before else None
        _record(self.label, format_options(values, self.options), select)

    def ask(self) -> Values | None:
        """The options from a dialog, or None for Cancel."""
        return {}

    @abstractmethod
    def run(self, values: Values) -> None: ...


def _show_progress(step: str, done: int, total: int) -> None:
    """Of the tiles of a stitched scan."""
    java.IJ.showStatus(f"Porosity: {describe_progress(step, done, total)}" if done < total else "")
    java.IJ.showProgress(done / total)


def _recorded_text() -> str:
    recorder = java.Recorder.getInstance()
    return str(recorder.getText()) if recorder else ""


def _record(label: str, options: str, select: Any) -> None:
    is_on = java.private_field(java.Recorder, "record")  # ImageJ 1.54f has no IJ.recording()
    if not is_on or (java.IJ.isMacro() and not java.Recorder.recordInMacros):
        return
    escaped = java.Recorder.fixString(options)
    if java.Recorder.scriptMode():
        image = "imp, " if java.WindowManager.getCurrentImage() else ""
        java.Recorder.recordString(f'IJ.run({image}"{label}", "{escaped}");\n')
    else:
        arguments = f', "{escaped}"' if options else ""
        first = f'selectImage("{java.Recorder.fixString(select.getTitle())}");\n' if select else ""
        java.Recorder.recordString(f'{first}run("{label}"{arguments});\n')
