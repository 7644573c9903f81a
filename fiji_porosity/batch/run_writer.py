"""The files of a batch. Macros and `run_batch` both write through here, and so agree."""

import os
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from fiji_porosity.batch import output_folder as folder
from fiji_porosity.batch import samples as sample_tables
from fiji_porosity.batch.batch_options import BatchOptions
from fiji_porosity.batch.result import BatchResult, named_warnings
from fiji_porosity.core.options import Options
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.folders import MASKS_FOLDER, ImageFile
from fiji_porosity.files.writing import WriteError, folded, write_csv, write_mask
from fiji_porosity.tables import FIELD_COLUMNS, TEXT_COLUMNS, Row
from fiji_porosity.warnings import samples as warn

BATCH_COLUMNS = (*FIELD_COLUMNS, "Sample", "Outlier", "Mask")

# Leaves room for method and slice within the 255 bytes that disks allow a name.
_LONGEST_STEM_BYTES = 200


class Outputs:
    """An output folder, filled one field at a time.

    Making one checks the folder and then removes the results of any earlier run in it.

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
        self._options = options
        self._rows: dict[ImageFile, list[Row]] = {image: [] for image in images}
        self._samples = {image.sample: image.path.parent for image in images}
        self._stems = _mask_stems(images) if batch.masks else {}
        self._masks: dict[tuple[ImageFile, float | None, object], str] = {}
        self._names = _file_names(batch, len(self._samples))
        settings = asdict(options) | asdict(batch)
        del settings["jobs"]  # it changes no result, and every file is the same for any number
        self._record = {"options": settings, "samples": self._samples}
        inputs = [image.path for image in images]
        if batch.aggregate:
            settings["aggregate"] = batch.aggregate.absolute()
            inputs += batch.aggregate.glob("*")
        folder.take_over(self.out, self._names, inputs, self._record)

    def add_rows(self, image: ImageFile, rows: Iterable[Row]) -> None:
        """Keep rows from `tables.field_row`. Any further columns follow ours in fields.csv."""
        self._rows[image].extend(map(dict, rows))

    def save_mask(
        self, image: ImageFile, slice: int, method: str, mask: np.ndarray, pixel_size: float | None
    ) -> Path:
        """Write one mask at once. Several threads may do so together."""
        # The slice follows the method, so that no other image's name can end in the same way.
        ending = f"_slice{int(slice):03d}" if slice > 1 else ""
        path = self.out / MASKS_FOLDER / f"{self._stems[image]}_{method}{ending}.tif"
        write_mask(path, mask, pixel_size)
        self._masks[image, slice, method] = path.name
        return path

    def finish(
        self, stopped: bool = False, warnings: Sequence[tuple[str, str, str]] = ()
    ) -> BatchResult:
        """Write the tables. With `stopped`, they say that the run is incomplete.

        `warnings` adds to the summary's own; each is a sample, a method and a text.
        """
        rows = [self._full_row(image, row) for image, some in self._rows.items() for row in some]
        samples = sample_tables.group_into_samples(rows, list(self._samples), self._options)
        for index, each in enumerate(samples):
            more = [text for *whose, text in warnings if whose == [each.name, each.method]]
            samples[index] = replace(each, warnings=(*each.warnings, *more))
        incomplete = [self._incomplete()] if stopped else []
        summary = [sample_tables.summary_row(sample, incomplete) for sample in samples]
        differences = sample_tables.difference_rows(samples, incomplete)

        self._write_fields(rows)
        write_csv(self.out / folder.SUMMARY, sample_tables.SUMMARY_COLUMNS, summary)
        if folder.DIFFERENCES in self._names:
            write_csv(self.out / folder.DIFFERENCES, sample_tables.DIFFERENCE_COLUMNS, differences)
        status = "incomplete" if stopped else "complete"
        folder.write_record(self.out, status, self._names, self._record)

        of_samples = named_warnings(
            ((each.name, each.method, text) for each in samples for text in each.warnings),
            [each.method for each in samples],
        )
        said = (*incomplete, *sample_tables.unlike_samples(samples), *of_samples)
        return BatchResult(rows, summary, differences, samples, said, stopped, self.out)

    def _full_row(self, image: ImageFile, row: Row) -> Row:
        mask = self._masks.get((image, sample_tables.number(row, "Slice"), row.get("Method")), "")
        ours: Row = {"Image": image.name, "Sample": image.sample, "Outlier": "", "Mask": mask}
        # ImageJ has NaN or 0 where a text is missing.
        texts = {name: "" for name in TEXT_COLUMNS if not isinstance(row.get(name), str)}
        return dict.fromkeys(BATCH_COLUMNS) | row | texts | ours

    def _incomplete(self) -> str:
        reached = sum(map(bool, self._rows.values()))
        return warn.INCOMPLETE(reached=reached, files=len(self._rows))

    def _write_fields(self, rows: list[Row]) -> None:
        columns = list(dict.fromkeys([*BATCH_COLUMNS, *(name for row in rows for name in row)]))
        try:
            write_csv(self.out / folder.FIELDS, columns, rows)
        except WriteError as error:
            # The rows are the work of the whole run, and another disk may have room for them.
            try:
                rescue = Path(tempfile.gettempdir(), f"fields-{os.urandom(4).hex()}.csv")
                write_csv(rescue, columns, rows)
            except (OSError, WriteError):
                raise error from error.__cause__
            raise WriteError(f"{error} The rows were saved as {rescue}.") from error


def _file_names(batch: BatchOptions, samples: int) -> list[str]:
    wanted = {
        folder.FIELDS: True,
        folder.SUMMARY: True,
        folder.DIFFERENCES: samples > 1,
        folder.ITZ_FIELDS: batch.itz,
        folder.ITZ_SUMMARY: batch.itz,
        folder.PORES: batch.pore_sizes,
        folder.PORE_SIZES: batch.pore_sizes,
        folder.REPORT: batch.report,
        MASKS_FOLDER: batch.masks,
    }
    return [name for name, is_wanted in wanted.items() if is_wanted]


def _mask_stems(images: Sequence[ImageFile]) -> dict[ImageFile, str]:
    """A start for each image's mask names that no other shares, even where case is ignored."""
    several = len({image.sample for image in images}) > 1
    plain = {}
    for image in images:
        sample = re.sub(r"[/\\:]+", "_", image.sample).lstrip("._")[-40:].lstrip(".")
        stem = image.path.stem
        plain[image] = f"{sample}_{stem}" if several and not stem.startswith(sample) else stem
    uses = Counter(map(folded, plain.values()))
    stems, taken = {}, set()
    for image, stem in plain.items():
        if uses[folded(stem)] > 1:
            stem += f"_{image.path.suffix[1:]}"
        while len(os.fsencode(stem)) > _LONGEST_STEM_BYTES:
            stem = stem[:-1]
        unique, copy = stem, 1
        while folded(unique) in taken:
            copy += 1
            unique = f"{stem}_{copy}"
        taken.add(folded(unique))
        stems[image] = unique
    return stems
