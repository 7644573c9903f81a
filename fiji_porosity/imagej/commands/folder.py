"""Porosity of Folder: the batch, with ImageJ's progress bar and Esc."""

import webbrowser
from dataclasses import replace

from fiji_porosity.batch.batch_options import BATCH_OPTIONS, folder_or_none
from fiji_porosity.core.options import OPTIONS, Option
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.dialogs import OptionDialog, Values
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands.command import KEEP_GOING, Command, switch
from fiji_porosity.imagej.showing.results_tables import add_results, show_table
from fiji_porosity.study import run_batch

INPUT = Option("input", None, folder_or_none, "the folder of images; each subfolder is a sample")
OUTPUT = Option("output", None, folder_or_none, "the folder for the results")
OPEN_REPORT = switch("open_report", "show the report in a browser when the run ends")

_FOLDERS = (INPUT, OUTPUT, BATCH_OPTIONS["aggregate"])
_ALL = (INPUT, OUTPUT, *OPTIONS.values(), *BATCH_OPTIONS.values(), OPEN_REPORT, KEEP_GOING)
# Grey values seldom suit a whole folder, and would make the dialog long.
_MACRO_ONLY = ("a", "b", "lower", "upper", "jobs", KEEP_GOING.name)


class PorosityOfFolder(Command):
    label = "Porosity of Folder"
    summary = (
        "Measures every image in a folder, and saves the rows, the mean with its interval, the "
        "masks and a report. Press Esc to stop and keep the rows so far."
    )
    options = _ALL

    def ask(self) -> Values | None:
        dialog = OptionDialog(self.label, self.summary)
        for option in _FOLDERS:
            dialog.add_folder(
                option if option in (INPUT, OUTPUT) else replace(option, unit="if any")
            )
        shown = [each for each in _ALL if each not in _FOLDERS and each.name not in _MACRO_ONLY]
        for option in shown:
            if not option.is_switch:
                dialog.add(option)
        dialog.add_switches([option for option in shown if option.is_switch])
        return dialog.ask()

    def run(self, values: Values) -> None:
        require_folders(values)

        def progress(done: int, total: int) -> None:
            java.IJ.showStatus(f"Porosity: {done} of {total} (Esc stops)")
            java.IJ.showProgress(done / max(1, total))

        java.IJ.resetEscape()
        try:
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
        java.IJ.log(str(batch))
        if batch.report and values[OPEN_REPORT.name]:
            webbrowser.open(batch.report.as_uri())
        if batch.failed and not values[KEEP_GOING.name]:
            raise PorosityError(failed_rows(batch.failed))


def require_folders(values: Values) -> None:
    for folder in (INPUT, OUTPUT):
        if values[folder.name] is None:
            raise PorosityError(f"Bad option: {folder.name} is missing. It is {folder.help}.")


def failed_rows(count: int) -> str:
    return (
        f"Some fields failed: {count} of the rows have an error. The others were measured and "
        "saved; the Error column of fields.csv gives each cause."
    )
