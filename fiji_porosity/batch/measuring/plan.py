"""What a run will measure, and with what. Macros and `run_batch` both start here, and so agree."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fiji_porosity.batch.batch_options import BatchOptions
from fiji_porosity.batch.rows import listed
from fiji_porosity.core.field import Field
from fiji_porosity.core.options import Options
from fiji_porosity.core.thresholds.methods import CONTRAST, FIXED
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.folders import ImageFile, PathLike, find_images
from fiji_porosity.files.mask_names import match_masks
from fiji_porosity.files.reading import read_labels
from fiji_porosity.files.writing import folded


class Plan:
    """The images of a run. Making one checks the inputs and touches no file."""

    def __init__(
        self, inputs: PathLike | Iterable[PathLike], options: Options, batch: BatchOptions
    ) -> None:
        self.options, self.batch = options, batch
        self.images = find_images(inputs, skip=list(batch.mask_folders.values()))
        paths = [image.path for image in self.images]
        self._masks = {
            part: match_masks(folder, paths, part) for part, folder in batch.mask_folders.items()
        }
        self._by_sample = _by_sample(options, [*dict.fromkeys(i.sample for i in self.images)])

    @property
    def phase_method(self) -> str | None:
        """The method whose rows have the phases, if this run measures them."""
        if not self.batch.phases:
            return None
        return CONTRAST if CONTRAST in self.options.methods else FIXED

    def options_of(self, image: ImageFile) -> Options:
        """The run's options, with the water/cement ratio of this image's sample."""
        return self._by_sample[image.sample]

    def mask_files(self, image: ImageFile) -> dict[str, Path]:
        """By option, the image's file in each folder of masks. Raises if one is missing."""
        files = {}
        for part, matches in self._masks.items():
            if isinstance(mask := matches[image.path], PorosityError):
                raise PorosityError(str(mask))  # a new one, since a traceback would keep the pixels
            files[part] = mask
        return files

    def masks(self, image: ImageFile, field: Field) -> dict[str, Any]:
        """The arguments `aggregate` and `outside` for `measure_field`."""
        given = {
            part: read_labels(file, field.slice, field.slice_count)
            for part, file in self.mask_files(image).items()
        }
        return {**self.batch.masked, **given}


def _by_sample(options: Options, samples: list[str]) -> dict[str, Options]:
    by_sample = dict.fromkeys(samples, options)
    if not isinstance(options.w_c, Mapping):
        return by_sample
    ratios = {_sample_called(name, samples): ratio for name, ratio in options.w_c.items()}
    if len(ratios) < len(options.w_c):
        raise PorosityError("Bad option: w_c names a sample twice.")
    return {sample: replace(options, w_c=ratios.get(sample)) for sample in samples}


def _sample_called(name: str, samples: list[str]) -> str:
    """Windows users type a folder's name in any case, and with backslashes."""
    typed = folded(name).replace("\\", "/").strip("/")
    alike = [name] if name in samples else [each for each in samples if folded(each) == typed]
    if len(alike) != 1:
        raise PorosityError(
            f"Bad option: w_c names {name!r}, but the samples are {listed(samples)}."
        )
    return alike[0]
