"""A batch that a macro drives, one field at a time."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fiji_porosity.batch.batch_options import BATCH_OPTIONS, BatchOptions
from fiji_porosity.batch.measuring.plan import Plan
from fiji_porosity.batch.measuring.sample_thresholds import SampleThresholds
from fiji_porosity.batch.measuring.scheduling import Reading, readings_of
from fiji_porosity.batch.output.run_writer import Outputs
from fiji_porosity.core.options import OPTIONS, Options
from fiji_porosity.core.result import Refusal
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.folders import ImageFile
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.asking.macro_options import format_options, parse_options
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import show, slice_pixels
from fiji_porosity.imagej.commands import run_field
from fiji_porosity.imagej.commands.failures import failure_of
from fiji_porosity.imagej.commands.folder import INPUT, OUTPUT, require_folders
from fiji_porosity.imagej.commands.image_options import declared, field_options
from fiji_porosity.imagej.commands.phases import CementPhases
from fiji_porosity.imagej.commands.pores import MASK, MONTAGE, label_for
from fiji_porosity.imagej.reading.file_info import as_line
from fiji_porosity.imagej.reading.open_image import image_of
from fiji_porosity.imagej.showing.masks import METHOD_PROPERTY
from fiji_porosity.imagej.showing.results_tables import add_results, count_results, results_from
from fiji_porosity.imagej.showing.text import log
from fiji_porosity.study import checked_options
from fiji_porosity.tables import field_row

_MEASURING = [option for option in field_options() if option.name in OPTIONS]
_MEASURING += [BATCH_OPTIONS[name] for name in ("aggregate", "outside", "threshold_per")]
_PHASES = declared("w_c", "clinker_threshold", "cement_density", "clinker_grey")
RUN_OPTIONS = (
    *(INPUT, OUTPUT, *declared("method", "precision"), *_MEASURING, *_PHASES),
    *(BATCH_OPTIONS[name] for name in ("masks", "phases", "decimal_comma")),
)


class MacroRun:
    """Opens each field for the macro, and saves the rows and masks that the macro then makes."""

    def __init__(self, options: str, interpreter: Any) -> None:
        values = parse_options(options, RUN_OPTIONS)
        require_folders(values)
        given = {name: values[name] for name in values.keys() - {INPUT.name, OUTPUT.name}}
        self._options, batch = checked_options(given | {"report": False})
        self.command, self.command_options = _command(values, self._options, batch)
        self._plan = Plan(values[INPUT.name], self._options, batch)
        self._thresholds = SampleThresholds(self._plan)
        images = self._plan.images
        self._outputs = Outputs(values[OUTPUT.name], images, self._options, batch)
        self._images = _by_line(images)
        self._unread: dict[ImageFile, Iterator[Reading]] = {}
        self._open: tuple[ImageFile, int, int, set[int]] | None = None
        self._is_finished = threading.Event()
        self._lock = threading.Lock()
        threading.Thread(target=self._watch, args=(interpreter,), daemon=False).start()

    @property
    def paths(self) -> list[str]:
        return list(self._images)

    def open_next_field(self, path: str) -> str:
        """Open a file's next good field and return its name, or "" when there is none."""
        if path not in self._images:
            raise PorosityError(f"Not in this run: {path} is not among the files of Ext.startRun.")
        image = self._images[path]
        if not self._thresholds.find(image.sample, lambda done: not java.IJ.escapePressed()):
            raise PorosityError("Stopped: Esc was pressed.")
        for number, field in self._unread.setdefault(image, readings_of(image.path)):
            try:
                if isinstance(field, str):
                    raise PorosityError(field)
                self._plan.mask_files(image)
                shared = self._thresholds.of(image, field.slice)
            except PorosityError as error:
                self._add_error(image, number, str(error))
                continue
            self._open = (image, field.slice, count_results(), _open_identifiers())
            run_field.current = run_field.RunField(
                field, self._plan.options_of(image), shared, self._thresholds.clinker
            )
            show(image_of(field, image.path))
            return as_line(field.name)
        return ""

    def save_field(self) -> None:
        """Keep the rows and masks made since the field was opened, and close its images."""
        if self._open is None:
            raise PorosityError("No field is open: call Ext.openNextField(path) first.")
        (image, number, first_row, earlier), self._open = self._open, None
        field, run_field.current = run_field.current, None
        rows = [row | {"Slice": number} for row in results_from(first_row) if "Method" in row]
        if not rows:
            raise PorosityError(
                f"No row for {image.name}: run a Pores command before Ext.saveField, and do not "
                "clear the Results in between."
            )
        pixel_sizes = {row["Method"]: row.get("Pixel_um") for row in rows}
        for identifier in _open_identifiers() - earlier:
            opened = java.WindowManager.getImage(identifier)
            if (method := opened.getProperty(METHOD_PROPERTY)) is not None:
                size = pixel_sizes.get(str(method))
                mask = slice_pixels(opened, 1) != 0
                self._outputs.save_mask(
                    image, number, str(method), mask, float(size) if size else None
                )
            opened.changes = False
            opened.close()
        if field and field.measured:
            for results, options in field.measured.values():
                self._outputs.note_pixels(image, number, results, options)
            self._outputs.save_aggregate(image, number, results[0])
        self._outputs.add_rows(image, rows)

    def finish(self, *, stopped: bool = False) -> str:
        """Write the tables. Returns a sentence if fields failed, and "" otherwise."""
        with self._lock:
            if self._is_finished.is_set():
                return ""
            self._is_finished.set()
            run_field.current = None
            batch = self._outputs.finish(stopped)
        log(str(batch))
        return batch.problem

    def finish_if_abandoned(self) -> None:
        if message := failure_of(lambda: self.finish(stopped=True)):
            log(message)

    def _add_error(self, image: ImageFile, number: int | None, error: str) -> None:
        rows = [field_row(image.name, number, Refusal(m, error)) for m in self._options.methods]
        add_results(rows)
        self._outputs.add_rows(image, rows)
        log(error)

    def _watch(self, interpreter: Any) -> None:
        """Esc or an error ends a macro without a word to us; the rows so far are still saved."""
        try:
            while not self._is_finished.wait(0.2):
                if interpreter.done() or not java.IJ.isMacro():
                    break
        finally:  # also when ImageJ has gone, and cannot be asked
            self.finish_if_abandoned()


def _command(values: Values, options: Options, batch: BatchOptions) -> tuple[str, str]:
    """The label and the options with which the macro measures each field."""
    words = [format_options(values, _MEASURING), *[MASK.name] * batch.masks]
    if len(options.methods) > 1:
        if batch.phases:
            raise PorosityError(
                "Bad option: in a macro, phases go with the contrast method alone. Leave out "
                "method, or use Porosity of Folder."
            )
        words += [f"method={options.method}", f"no_{MONTAGE.name}"]
    if not batch.phases:
        return label_for(options.method), " ".join(words)
    # Each sample's own ratio reaches the command with the field.
    ratio = {"w_c": None} if isinstance(options.w_c, Mapping) else {}
    return CementPhases.label, " ".join([*words, format_options(values | ratio, _PHASES)]).strip()


def _by_line(images: Iterable[ImageFile]) -> dict[str, ImageFile]:
    """Under paths that a macro can hold. Spelling out one name may give that of another file."""
    by_line: dict[str, ImageFile] = {}
    for image in images:
        line = as_line(str(image.path))
        while line in by_line:
            line += "*"
        by_line[line] = image
    return by_line


def _open_identifiers() -> set[int]:
    return set(java.WindowManager.getIDList() or ())
