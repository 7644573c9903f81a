"""The files of a batch. Macros and `run_batch` both write through here, and so agree."""

import os
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from fiji_porosity.batch.batch_options import BatchOptions
from fiji_porosity.batch.copies import Copies, FieldKey, Fingerprint, fingerprint
from fiji_porosity.batch.output import output_folder as folder
from fiji_porosity.batch.output.found_masks import FoundMasks
from fiji_porosity.batch.output.mask_stems import mask_stems
from fiji_porosity.batch.result import BatchResult, named_warnings
from fiji_porosity.batch.rows import listed, number
from fiji_porosity.batch.summaries import samples as sample_tables
from fiji_porosity.batch.summaries.brightness import SharedGreys, shared_greys
from fiji_porosity.core.options import Options
from fiji_porosity.core.result import Result
from fiji_porosity.core.specimen.area import Part
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.folders import MASKS_FOLDER, ImageFile
from fiji_porosity.files.reading import count_fields
from fiji_porosity.files.writing import Rows, WriteError, write_csv, write_mask
from fiji_porosity.tables import (
    FIRST_COLUMNS,
    LATER_COLUMNS,
    NEWEST_COLUMNS,
    PHASE_COLUMNS,
    RECOVERY_COLUMNS,
    TEXT_COLUMNS,
    Row,
    newest_last,
)
from fiji_porosity.version import library_versions
from fiji_porosity.warnings import samples as warn

BATCH_COLUMNS = (*FIRST_COLUMNS, "Sample", "Outlier", "Mask", *LATER_COLUMNS, "Copy_of")
BATCH_COLUMNS += NEWEST_COLUMNS

_LONGEST_MASK_ENDING = "_regression2_slice99999.tif"


class Outputs:
    """An output folder, filled one field at a time.

    Making one checks and locks the folder. An earlier run's results stay until `finish`.

    Parameters
    ----------
    out
        The folder. It is made if need be.
    images
        All that will be measured, from `find_images`.
    options, batch
        Saved with the results. `batch` also says which files the run will write.
    """

    def __init__(
        self,
        out: str | os.PathLike[str],
        images: Sequence[ImageFile],
        options: Options,
        batch: BatchOptions,
    ) -> None:
        if not isinstance(out, str | os.PathLike) or not os.fspath(out):
            raise PorosityError("Bad option: out must be the name of a folder for the results.")
        self.out = Path(out).absolute()
        self.copies = Copies({})
        self._options, self._batch = options, batch
        self._rows: dict[ImageFile, list[Row]] = {image: [] for image in images}
        self._samples = {image.sample: image.path.parent for image in images}
        room = folder.room_in(self.out, MASKS_FOLDER if batch.masks else "")
        room = room and room - len(_LONGEST_MASK_ENDING)
        self._stems = mask_stems(images, room) if batch.masks else {}
        self._masks: dict[tuple[ImageFile, float | None, object], str] = {}
        self._fingerprints: dict[FieldKey, Fingerprint] = {}
        self._greys: dict[tuple[object, ...], SharedGreys] = {}
        self._columns = newest_last(
            BATCH_COLUMNS + PHASE_COLUMNS * batch.phases + RECOVERY_COLUMNS * batch.recovery
        )
        self._names = _file_names(batch, len(self._samples))
        settings = asdict(options) | asdict(batch)
        del settings["jobs"]  # it changes no result, and every file is the same for any number
        inputs = [image.path for image in images]
        for part, masks in batch.mask_folders.items():
            settings[part] = masks.absolute()
            inputs += masks.glob("*")
        self._found = FoundMasks(self.out, images) if batch.finds_aggregate else None
        record = {"libraries": library_versions(), "options": settings, "samples": self._samples}
        self._folder = folder.OutputFolder(self.out, self._names, inputs, record)
        self.draft = self._folder.draft

    def add_rows(self, image: ImageFile, rows: Iterable[Row]) -> None:
        """Keep one field's rows from `tables.field_row`. Further columns follow ours."""
        self._rows[image] += map(dict, rows)

    def note_pixels(
        self, image: ImageFile, slice: int, results: Sequence[Result], options: Options
    ) -> None:
        """Keep what tells a copy, and another brightness. Several threads may do so together."""
        self._fingerprints[FieldKey(image, slice)] = fingerprint(results[0].area)
        per_sample = self._batch.threshold_per == "sample"
        for method, greys in shared_greys(results, options, per_sample=per_sample).items():
            self._greys[image.sample, image.name, slice, method] = greys

    def save_mask(
        self, image: ImageFile, slice: int, method: str, mask: np.ndarray, pixel_size: float | None
    ) -> Path:
        """Write one mask at once. Several threads may do so together."""
        # The slice follows the method, so that no other image's name can end in the same way.
        ending = f"_slice{int(slice):03d}" if slice > 1 else ""
        name = f"{self._stems[image]}_{method}{ending}.tif"
        write_mask(self._folder.masks / name, mask, pixel_size)
        self._masks[image, slice, method] = name
        return self.out / MASKS_FOLDER / name

    def save_aggregate(self, image: ImageFile, slice: int, result: Result) -> None:
        """Keep the result's aggregate, if this run finds it. Several threads may do so together."""
        if self._found and (grains := result.area.mask(Part.AGGREGATE)) is not None:
            self._found.add(image, slice, grains)

    def write_table(self, name: str, columns: Sequence[str], rows: Rows) -> None:
        write_csv(self.draft / name, columns, rows, decimal_comma=self._batch.decimal_comma)

    def finish(self, stopped: bool = False) -> BatchResult:
        """Write the tables, and replace any earlier run's. With `stopped`, they say so."""
        return self.publish(self.write_tables(stopped))

    def write_tables(
        self, stopped: bool, warnings: Sequence[tuple[str, str, str]] = ()
    ) -> BatchResult:
        """The first half of `finish`. Each of `warnings` is a sample, a method and a text."""
        result = self._summarised(stopped, warnings)
        try:
            self._write_fields(result.rows)
        except BaseException:
            self.close()
            raise
        try:
            self.write_table(folder.SUMMARY, list(result.summary[0]), result.summary)
            if folder.DIFFERENCES in self._names:
                columns = sample_tables.DIFFERENCE_COLUMNS
                self.write_table(folder.DIFFERENCES, columns, result.differences)
        except WriteError as error:
            raise WriteError(f"{error} The rows are in {self.salvage(result)}.") from error
        return result

    def publish(self, result: BatchResult) -> BatchResult:
        """The second half of `finish`. A run that measured nothing replaces no numbers."""
        try:
            if self._folder.earlier_rows and not result.measured:
                said = (warn.EARLIER_RESULTS_KEPT(out=self.out), *result.warnings)
                return replace(result, warnings=said, saved=False, report=None)
            fell_short = result.stopped or result.failed > result.measured
            if fell_short and result.measured < self._folder.earlier_rows:
                result = self._with_earlier_kept(result)
            self._folder.publish("incomplete" if result.stopped else "complete", result.measured)
            if self._found:
                self._found.save(self._whole_files(result.stopped))
            return result
        finally:
            self.close()

    def salvage(self, result: BatchResult) -> Path:
        """Instead of `publish`, after a fault: keep both runs. Returns this one's fields.csv."""
        try:
            if self._folder.earlier_rows:
                return self._folder.set_aside("incomplete", result.measured) / folder.FIELDS
            self._folder.publish("incomplete", result.measured)
            return self.out / folder.FIELDS
        finally:
            self.close()

    def close(self) -> None:
        """Unlock the folder, and drop whatever has not been published."""
        self._folder.close()

    def _with_earlier_kept(self, result: BatchResult) -> BatchResult:
        try:
            place = self._folder.keep_earlier()
        except WriteError as error:
            raise WriteError(f"{error} The rows are in {self.salvage(result)}.") from error
        said = (warn.EARLIER_RESULTS_MOVED(place=place),) if place else ()
        return replace(result, warnings=(*result.warnings, *said))

    def _summarised(self, stopped: bool, warnings: Sequence[tuple[str, str, str]]) -> BatchResult:
        measured = (
            _key(image, row)
            for image, some in self._rows.items()
            for row in some
            if number(row, "Porosity_pct") is not None
        )
        known = self._fingerprints
        self.copies = Copies({key: known[key] for key in measured if key in known})
        rows = [self._full_row(image, row) for image, some in self._rows.items() for row in some]
        names = list(self._samples)
        samples = sample_tables.group_into_samples(rows, names, self._options, self._greys_of)
        for index, each in enumerate(samples):
            more = [text for *whose, text in warnings if whose == [each.name, each.method]]
            more += self.copies.warnings(each.name)
            samples[index] = replace(each, warnings=(*each.warnings, *more))
        incomplete = [self._incomplete()] if stopped else []
        summary = sample_tables.summary_rows(samples, incomplete)
        differences = sample_tables.difference_rows(samples, incomplete)
        of_samples = named_warnings(
            ((each.name, each.method, text) for each in samples for text in each.warnings),
            [each.method for each in samples],
        )
        said = (*incomplete, *sample_tables.unlike_samples(samples), *of_samples)
        if self._found and (edited := self._found.edited()):
            fields = listed([f"{image.sample}/{image.name}" for image in edited])
            said += (warn.EDITED_MASKS(fields=fields, folder=self._found.folder),)
        return BatchResult(rows, summary, differences, samples, said, stopped, self.out)

    def _greys_of(self, row: Row) -> SharedGreys | None:
        return self._greys.get((row["Sample"], row["Image"], row["Slice"], row["Method"]))

    def _full_row(self, image: ImageFile, row: Row) -> Row:
        mask = self._masks.get((image, number(row, "Slice"), row.get("Method")), "")
        ours: Row = {"Image": image.name, "Sample": image.sample, "Outlier": "", "Mask": mask}
        ours["Copy_of"] = str(self.copies.originals.get(_key(image, row), ""))
        # ImageJ has NaN or 0 where a text is missing.
        texts = {name: "" for name in TEXT_COLUMNS if not isinstance(row.get(name), str)}
        return dict.fromkeys(self._columns) | row | texts | ours

    def _whole_files(self, stopped: bool) -> dict[ImageFile, int]:
        """The number of slices in each. A mask of a stack's first would pass for all of them."""
        reached = {
            image: max(_key(image, row).slice for row in rows)
            for image, rows in self._rows.items()
            if rows
        }
        if stopped and reached:
            last = list(reached)[-1]
            with suppress(PorosityError):
                if reached[last] < count_fields(last.path):
                    del reached[last]
        return reached

    def _incomplete(self) -> str:
        reached = sum(map(bool, self._rows.values()))
        return warn.INCOMPLETE(reached=reached, files=len(self._rows))

    def _write_fields(self, rows: list[Row]) -> None:
        columns = list(dict.fromkeys([*self._columns, *(name for row in rows for name in row)]))
        try:
            self.write_table(folder.FIELDS, columns, rows)
        except WriteError as error:
            # The rows are the work of the whole run, and another disk may have room for them.
            try:
                rescue = Path(tempfile.gettempdir(), f"fields-{os.urandom(4).hex()}.csv")
                write_csv(rescue, columns, rows, decimal_comma=self._batch.decimal_comma)
            except (OSError, WriteError):
                raise error from error.__cause__
            raise WriteError(f"{error} The rows were saved as {rescue}.") from error


def _key(image: ImageFile, row: Row) -> FieldKey:
    return FieldKey(image, int(number(row, "Slice") or 1))


def _file_names(batch: BatchOptions, samples: int) -> list[str]:
    wanted = {
        folder.FIELDS: True,
        folder.SUMMARY: True,
        folder.DIFFERENCES: samples > 1,
        folder.ITZ_FIELDS: batch.itz,
        folder.ITZ_SUMMARY: batch.itz,
        folder.DEPTH_FIELDS: batch.depth,
        folder.DEPTH_SUMMARY: batch.depth,
        folder.PORES: batch.pore_sizes,
        folder.PORE_SIZES: batch.pore_sizes,
        folder.REPORT: batch.report,
        MASKS_FOLDER: batch.masks,
    }
    return [name for name, is_wanted in wanted.items() if is_wanted]
