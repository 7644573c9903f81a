"""Fields of paste with nothing wrong in them: no sand, void or edge, and evenly imaged."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

import fiji_porosity as fp
from benchmarks.beam import recording
from benchmarks.disturbances import as_jpeg, with_noise
from benchmarks.known_truth import GREYS, PORE, grown_grains, photograph, read_labels, share

SHAPE = (480, 640)
FIRST_SEED = 7000
# In percent. In denser and in younger pastes the paper's methods fail, and are right to warn.
POROSITIES = (5, 8, 12, 16, 20)


class GoodField(NamedTuple):
    name: str
    field: fp.Field


def real(pastes: Mapping[str, np.ndarray]) -> Iterator[GoodField]:
    """Each paste, also as JPEG, its halves and quarters, and its ninths at three times the size."""
    for name, pixels in pastes.items():
        yield _good(name, pixels)
        yield _good(f"{name} JPEG", as_jpeg(pixels, 80))
        for rows, columns in ((1, 2), (2, 1), (2, 2), (3, 3)):
            bands = np.array_split(pixels, rows)
            parts = [part for band in bands for part in np.array_split(band, columns, axis=1)]
            for number, part in enumerate(parts):
                shown = enlarged(part, 3) if rows == 3 else part
                yield _good(f"{name} {rows}x{columns} {number}", shown)


def enlarged(pixels: np.ndarray, times: int) -> np.ndarray:
    """As at a higher magnification, with the noise of the new pixels."""
    size = times * pixels.shape[1], times * len(pixels)
    return with_noise(np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.BICUBIC)), 4)


def beam(folders: Iterable[Path]) -> Iterator[GoodField]:
    """Without the scenes of one pore size, half of which were made to be unresolved."""
    for folder in folders:
        for name, pixels, labels in recording.fields(folder):
            if _is_usual(labels) and not name.startswith("size-"):
                yield _good(name, pixels)


def drawn() -> Iterator[GoodField]:
    """With resolved pores."""
    grid = product(POROSITIES, (6, 10, 16), (3, 7))
    for seed, (porosity, size, noise) in enumerate(grid, FIRST_SEED):
        made = fp.synthetic_field(
            seed, shape=SHAPE, porosity=porosity, pore_diameter=size, noise=noise
        )
        yield GoodField(f"generated {porosity} % {size} px noise {noise}", made.field)
    for seed, (porosity, turn) in enumerate(product(POROSITIES, range(3)), FIRST_SEED):
        labels = grown_grains(seed, SHAPE, porosity, radius=(8, 12, 18)[turn])
        pixels = photograph(labels, seed, greys=GREYS[turn])
        yield _good(f"grown {porosity} % {turn}", pixels, 0.5)


def from_labels(folder: Path) -> Iterator[GoodField]:
    """From label images of 1 µm voxels."""
    grid = product(sorted(folder.glob("*.png")), (2, 3, 4))
    for seed, (path, times) in enumerate(grid, FIRST_SEED):
        if _is_usual(labels := read_labels(path, times)):
            pixels = photograph(labels, seed, greys=GREYS[seed % 3])
            yield _good(f"{path.stem} x{times}", pixels, 1 / times)


def _is_usual(labels: np.ndarray) -> bool:
    return POROSITIES[0] <= share(labels, PORE) <= POROSITIES[-1]


def _good(name: str, pixels: np.ndarray, pixel_size: float | None = None) -> GoodField:
    return GoodField(name, fp.Field(np.ascontiguousarray(pixels), pixel_size, data_bar=0))
