"""Small studies on disk, and their tables read back."""

import csv
from functools import cache

import tifffile

from fiji_porosity.core.simulation.synthetic import synthetic_field

SHAPE = (200, 240)


@cache
def paste(seed=0, porosity=10.0):
    return synthetic_field(seed, shape=SHAPE, porosity=porosity).field.pixels


@cache
def mortar(seed=0):
    return synthetic_field(seed, shape=(300, 360), porosity=8, aggregate=25, itz_excess=15)


def save(path, pixels, pixel_size=0.5):
    path.parent.mkdir(parents=True, exist_ok=True)
    resolution = (1 / pixel_size,) * 2 if pixel_size else None
    metadata = {"unit": "um"} if pixel_size else {}
    tifffile.imwrite(path, pixels, imagej=True, resolution=resolution, metadata=metadata)
    return path


def sample(folder, count=3, porosity=10.0, pixel_size=0.5):
    for seed in range(count):
        save(folder / f"f{seed + 1}.tif", paste(seed, porosity), pixel_size)
    return folder


def mortar_sample(folder, count=3):
    """The folder of images and the folder of their aggregate masks."""
    for seed in range(count):
        save(folder / "mortar" / f"m{seed}.tif", mortar(seed).field.pixels)
        save(folder / "sand" / f"m{seed}_mask.tif", mortar(seed).aggregate.astype("uint8"))
    return folder / "mortar", folder / "sand"


def table(path, separator=","):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream, delimiter=separator))


def contents(folder):
    """Every file's bytes, by its path within the folder."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
