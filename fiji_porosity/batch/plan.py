"""What a run will measure, and with what. Macros and `run_batch` both start here, and so agree."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fiji_porosity.batch.batch_options import AUTO, BatchOptions
from fiji_porosity.core.field import Field
from fiji_porosity.core.options import Options
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.folders import ImageFile, PathLike, find_study
from fiji_porosity.files.reading import read_mask


class Plan:
    """The images of a run. Making one checks the inputs and touches no file."""

    def __init__(
        self, inputs: PathLike | Iterable[PathLike], options: Options, batch: BatchOptions
    ) -> None:
        self.options, self.batch = options, batch
        self.images, self._masks = find_study(inputs, batch.mask_folder)

    def mask_file(self, image: ImageFile) -> Path | None:
        """The image's aggregate mask, if masks were given. Raises if it has none."""
        mask = self._masks.get(image.path)
        if isinstance(mask, PorosityError):
            raise PorosityError(str(mask))  # a new one, since a traceback would keep the pixels
        return mask

    def aggregate(self, image: ImageFile, field: Field) -> Any:
        """The argument of that name for `measure_field`."""
        if mask := self.mask_file(image):
            return read_mask(mask, field.slice)
        return AUTO if self.batch.finds_aggregate else None
