"""Porosity of Folder: the batch, with ImageJ's progress bar and Esc."""

import webbrowser
from dataclasses import replace

from fiji_porosity.batch.batch_options import AUTO, BATCH_OPTIONS, folder_or_none
from fiji_porosity.core.arrays.progress import describe_progress, watch_progress
from fiji_porosity.core.options import OPTIONS, Option
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.dialogs import OptionDialog, Values
from fiji_porosity.imagej.asking.readouts import Lines
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands.command import KEEP_GOING, Command, switch
from fiji_porosity.imagej.commands.image_options import METHOD_WORDINGS, SEVERAL_WORDINGS
from fiji_porosity.imagej.showing.results_tables import add_results, show_table
from fiji_porosity.imagej.showing.text import log
from fiji_porosity.study import checked_options, run_batch

INPUT = Option("input", None, folder_or_none, "the folder of images; each subfolder is a sample")
OUTPUT = Option("output", None, folder_or_none, "the folder for the results")
OPEN_REPORT = switch("open_report", "show the report in a browser when the run ends")

# The dialog asks for each kind of mask in two steps: where it comes from, and then its folder.
_FINDING = {"outside": "find the mounting resin", "aggregate": "find it by its texture"}
_SOURCES = [replace(BATCH_OPTIONS[part], default="none", parser=str) for part in _FINDING]
_FOLDERS = [replace(BATCH_OPTIONS[part], name=f"{part}_folder") for part in _FINDING]
_ALL = (INPUT, OUTPUT, *OPTIONS.values(), *BATCH_OPTIONS.values(), OPEN_REPORT, KEEP_GOING)
# Grey values seldom suit a whole folder, and would make the dialog long.
_MACRO_ONLY = ("a", "b", "lower", "upper", "jobs", *_FINDING, KEEP_GOING.name)


class PorosityOfFolder(Command):
    label = "Porosity of Folder"
    summary = (
        "Measures every image in a folder, and saves the rows, the mean with its interval, the "
        "masks and a report. Press Esc to stop and keep the rows so far."
    )
    options = _ALL

    def ask(self) -> Values | None:
        methods = METHOD_WORDINGS | SEVERAL_WORDINGS
        wordings = {"method": methods} | {
            part: {"none": "none", AUTO: words, "folder": "masks in a folder"}
            for part, words in _FINDING.items()
        }
        dialog = OptionDialog(self.label, self.summary, wordings=wordings)
        shown = [each for each in _ALL if each.name not in _MACRO_ONLY]
        dialog.add_options([*shown, *_SOURCES, *_FOLDERS])
        note = Lines(dialog.window, 2)

        def explain() -> None:
            try:
                note.say(self._what_will_run(dialog.values()))
            except PorosityError as error:
                note.say(str(error).removeprefix("Bad option: "), alarm=True)

        note.say("Each subfolder of the input folder is a sample.")
        answers = dialog.ask(explain, self._what_will_run)
        return answers and _as_options(answers)

    def _what_will_run(self, answers: Values) -> str:
        """Raises while the dialog is open, so that a slip does not cost all that was typed."""
        values = self.defaults | _as_options(answers)
        options, _ = checked_options({name: values[name] for name in (*OPTIONS, *BATCH_OPTIONS)})
        require_folders(values)
        methods = ", ".join(METHODS[name].label for name in options.methods)
        return f"Pores by {methods}. Each subfolder of the input folder is a sample."

    def run(self, values: Values) -> None:
        require_folders(values)

        in_scan = ""

        def note_tile(step: str, done: int, total: int) -> None:
            nonlocal in_scan
            in_scan = f". {describe_progress(step, done, total)}" if done < total else ""

        def progress(done: int, total: int) -> None:
            java.IJ.showStatus(f"Porosity: {done} of {total}{in_scan} (Esc stops)")
            java.IJ.showProgress(done / max(1, total))

        java.IJ.resetEscape()
        try:
            with watch_progress(note_tile):
                batch = run_batch(
                    values[INPUT.name],
                    values[OUTPUT.name],
                    progress=progress,
                    should_stop=java.IJ.escapePressed,
                    **{name: values[name] for name in (*OPTIONS, *BATCH_OPTIONS)},
                )
        finally:
            java.IJ.showProgress(1.0)
            java.IJ.showStatus("")
        add_results(batch.rows)
        show_table("Porosity Summary", batch.summary)
        log(str(batch))
        if batch.report and values[OPEN_REPORT.name]:
            webbrowser.open(batch.report.as_uri())
        if batch.problem and not values[KEEP_GOING.name]:
            raise PorosityError(batch.problem)


def require_folders(values: Values) -> None:
    for folder in (INPUT, OUTPUT):
        if values[folder.name] is None:
            raise PorosityError(f"Bad option: {folder.name} is missing. It is {folder.help}.")


def _as_options(answers: Values) -> Values:
    sources = {}
    for part in _FINDING:
        folder = answers.get(f"{part}_folder")
        if answers[part] == "folder" and folder is None:
            raise PorosityError(f"Bad option: the folder of {part} masks is missing.")
        sources[part] = AUTO if answers[part] == AUTO else folder
    return answers | sources
