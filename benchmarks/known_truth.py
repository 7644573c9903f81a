"""Fields whose phases are known: our generator's, and those of other geometry."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.beam import materials, recording

PORE, HYDRATES, PORTLANDITE, CLINKER = range(4)
# The greys of those four phases, as three operators might set the microscope.
GREYS = ((20, 110, 145, 205), (45, 125, 160, 225), (12, 85, 115, 170))
POROSITIES = (0, 3, 8, 14, 20, 30, 40)
# Pore diameter and the beam's standard deviation, in pixels.
PORES_AND_BLUR = ((4, 2), (6, 1.2), (12, 1.2), (24, 0.8))
NOISES = (2, 6, 15)
SHAPE = (480, 640)
FIRST_SEED = 1000


@dataclass(frozen=True)
class Specimen:
    """A field, the group in which it is reported, and its true shares in percent."""

    group: str
    field: fp.Field
    porosity: float
    clinker: float


def generated() -> Iterator[Specimen]:
    grid = product(PORES_AND_BLUR, POROSITIES, NOISES)
    for seed, ((size, blur), porosity, noise) in enumerate(grid, FIRST_SEED):
        drawn = fp.synthetic_field(
            seed, shape=SHAPE, porosity=porosity, pore_diameter=size, blur=blur, noise=noise
        )
        clinker = 100 * float(drawn.clinker.mean())
        yield Specimen(f"Pore/blur {size / blur:.0f}", drawn.field, drawn.porosity, clinker)


def grown() -> Iterator[Specimen]:
    for seed, (porosity, turn) in enumerate(product(POROSITIES, range(3)), FIRST_SEED):
        labels = grown_grains(seed, SHAPE, porosity, radius=(8, 12, 18)[seed % 3])
        yield _specimen("Grown grains", labels, seed, turn, 0.5)


def simulated(folder: Path) -> Iterator[Specimen]:
    """From label images of 1 µm voxels, enlarged two to five times."""
    grid = product(sorted(folder.glob("*.png")), (2, 3, 4, 5), range(3))
    for seed, (path, enlarge, turn) in enumerate(grid, FIRST_SEED):
        group = "THAMES × 2" if enlarge == 2 else "THAMES × 3–5"
        yield _specimen(group, read_labels(path, enlarge), seed, turn, 1 / enlarge)


def by_electrons(folder: Path, prefix: str) -> Iterator[Specimen]:
    """The rendered scenes whose names start so. The group is the voltage and the pixel size."""
    for name, pixels, labels in recording.fields(folder, prefix):
        nanometres, kv = map(int, re.findall(r"-(\d+)nm-(\d+)kV", name)[0])
        size = nanometres / 1000
        shares = (materials.share(labels, each) for each in (materials.PORE, materials.CLINKER))
        yield Specimen(f"{kv} kV, {size:g} µm", fp.Field(pixels, size, data_bar=0), *shares)


def _specimen(group: str, labels: np.ndarray, seed: int, turn: int, pixel_size: float) -> Specimen:
    pixels = photograph(labels, seed, greys=GREYS[turn], noise=NOISES[(turn + seed // 3) % 3])
    field = fp.Field(pixels, pixel_size, data_bar=0)
    return Specimen(group, field, share(labels, PORE), share(labels, CLINKER))


def read_labels(path: Path, enlarge: int) -> np.ndarray:
    return np.asarray(Image.open(path)).repeat(enlarge, axis=0).repeat(enlarge, axis=1)


def grown_grains(seed: int, shape: tuple[int, int], porosity: float, radius: float) -> np.ndarray:
    """Labels of cores of clinker, whose shells of hydrates have grown until that much is left."""
    rng = np.random.default_rng(seed)
    outside = np.full(shape, np.inf)
    for size in (0.3 * radius, radius, 2 * radius):
        centres = rng.random(shape) < 0.03 / size**2
        outside = np.minimum(outside, ndimage.distance_transform_edt(~centres) - size)
    rough = ndimage.gaussian_filter(rng.standard_normal(shape), radius / 4)
    outside += radius / 4 * rough / rough.std()
    core, shell = np.quantile(outside, [0.06 + 0.005 * porosity, 1 - porosity / 100])
    patches = ndimage.gaussian_filter(rng.standard_normal(shape), radius)
    labels = np.where(patches > 1.1 * patches.std(), PORTLANDITE, HYDRATES)
    labels[outside <= core], labels[outside > shell] = CLINKER, PORE
    return labels.astype(np.uint8)


def photograph(
    labels: np.ndarray,
    seed: int = 0,
    *,
    greys: tuple[int, ...] = GREYS[0],
    blur: float = 1.0,
    noise: float = 5.0,
    mottling: float = 6.0,
) -> np.ndarray:
    """An 8-bit image of labels. `mottling` is the hydrates' own spread of grey."""
    rng = np.random.default_rng(seed)
    texture = ndimage.gaussian_filter(rng.standard_normal(labels.shape), 2)
    grey = np.take(greys, labels) + (labels == HYDRATES) * texture * (mottling / texture.std())
    grey = ndimage.gaussian_filter(grey, blur) + rng.normal(0, noise, labels.shape)
    return np.rint(grey).clip(0, 255).astype(np.uint8)


def share(labels: np.ndarray, phase: int) -> float:
    return 100 * float(np.mean(labels == phase))
