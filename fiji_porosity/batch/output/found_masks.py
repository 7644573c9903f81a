"""The aggregate that a run found, saved so that ``aggregate=DIR`` takes it back after editing."""

import os
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

import numpy as np

from fiji_porosity.batch.output.output_folder import not_ours, room_in
from fiji_porosity.files.folders import SKIP_MARKER, ImageFile
from fiji_porosity.files.mask_names import match_masks, shortened
from fiji_porosity.files.writing import (
    folded,
    is_unedited_aggregate,
    whole_file,
    write_aggregate,
    writing_to,
)

AGGREGATE_FOLDER = "aggregate"

_ENDING = "_aggregate.tif"
# At three bytes a character, this is still within the 255 bytes that disks allow a name.
_LONGEST_NAME_BYTES, _SAFE_LENGTH = 230, 75
_NOTE = (
    "fiji-porosity found the aggregate in these masks: 255 on aggregate, 0 elsewhere.\n"
    "Correct any of them, save it under the same name, and run again with this folder as the\n"
    "option aggregate. No run replaces a mask that you have edited.\n"
    "This file keeps the masks from being measured as fields.\n"
)


class _Page(NamedTuple):
    """Grains are smooth, so a field's mask waits in a few kilobytes."""

    shape: tuple[int, ...]
    packed: bytes

    def unpacked(self) -> np.ndarray:
        bits = np.frombuffer(zlib.decompress(self.packed), np.uint8)
        return np.unpackbits(bits.reshape(self.shape[0], -1), axis=1, count=self.shape[1])


class FoundMasks:
    """A file for each image, in a subfolder for each sample. Each slice has a page."""

    def __init__(self, out: Path, images: Sequence[ImageFile]) -> None:
        self.folder = out / AGGREGATE_FOLDER
        with writing_to(self.folder):
            is_empty = self.folder.is_dir() and not any(self.folder.iterdir())
            if os.path.lexists(self.folder) and not (is_empty or self._is_marked()):
                raise not_ours(self.folder)
        uses = Counter((image.sample, folded(image.path.stem)) for image in images)
        self._paths = {
            image: _path(out, image, uses[image.sample, folded(image.path.stem)] > 1)
            for image in images
        }
        self._pages: dict[ImageFile, dict[int, _Page]] = defaultdict(dict)

    def add(self, image: ImageFile, slice: int, mask: np.ndarray) -> None:
        """Several threads may do so together."""
        packed = zlib.compress(np.packbits(mask, axis=1).tobytes(), 1)
        self._pages[image][slice] = _Page(mask.shape, packed)

    def edited(self) -> list[ImageFile]:
        """The images whose mask in the folder is now the user's."""
        if not self.folder.is_dir():
            return []
        matches = match_masks(self.folder, [image.path for image in self._paths])
        return [
            image
            for image in self._paths
            if isinstance(mask := matches[image.path], Path) and not is_unedited_aggregate(mask)
        ]

    def save(self, slices: Mapping[ImageFile, int]) -> None:
        """Write the masks of these images, each with that number of pages."""
        for image, count in slices.items():
            path = self._paths[image]
            if image not in self._pages:
                continue
            with writing_to(path):
                path.parent.mkdir(parents=True, exist_ok=True)
            if not (self.folder / SKIP_MARKER).exists():
                with whole_file(self.folder / SKIP_MARKER) as stream:
                    stream.write(_NOTE.encode())
            if not os.path.lexists(path) or is_unedited_aggregate(path):
                write_aggregate(path, self._all_pages(image, count))

    def _all_pages(self, image: ImageFile, count: int) -> Iterator[np.ndarray]:
        pages = self._pages[image]
        for slice in range(1, count + 1):
            if slice in pages:
                yield pages[slice].unpacked()
            else:  # it could not be measured
                yield np.zeros(pages[min(pages)].shape, bool)

    def _is_marked(self) -> bool:
        marker = self.folder / SKIP_MARKER
        return marker.is_file() and marker.read_bytes().startswith(b"fiji-porosity")


def _path(out: Path, image: ImageFile, needs_suffix: bool) -> Path:
    sample = PurePath(image.sample)
    subfolder = Path(AGGREGATE_FOLDER, *sample.parts[bool(sample.anchor) :])
    name = image.name if needs_suffix else image.path.stem
    room = room_in(out, os.fspath(subfolder))
    if len(os.fsencode(name)) > _LONGEST_NAME_BYTES:
        room = min(room or _SAFE_LENGTH, _SAFE_LENGTH)
    return out / subfolder / (shortened(name, room and room - len(_ENDING)) + _ENDING)
