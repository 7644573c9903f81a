"""Render pastes with pores of five shapes, at voltages and pixel sizes that vary apart."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from benchmarks.beam import rendering
from benchmarks.beam.materials import LABEL
from benchmarks.beam.rendering import Scene
from benchmarks.beam.volumes import Volume

# The relief in which pores of a size in µm are highest. The second argument is that of the grains.
Shape = Callable[[Volume, np.ndarray, float], np.ndarray]


def blobs(volume: Volume, grains: np.ndarray, size: float) -> np.ndarray:
    """Rough pores whose mean chord is about twice the size."""
    return volume.noise(0.8 * size) + 0.45 * volume.noise(0.3 * size)


def gaps(volume: Volume, grains: np.ndarray, size: float) -> np.ndarray:
    """What is left between growing balls of hydrates: pores with cusps, far from the grains."""
    outside = -volume.balls((2 * size, 5 * size), 1.2) / size
    return outside - 0.25 * grains + 0.2 * volume.noise(0.4 * size)


def bubbles(volume: Volume, grains: np.ndarray, size: float) -> np.ndarray:
    """Round hollows with a tenfold range of radii."""
    return volume.balls((0.6 * size, 6 * size), 0.2) / size + 0.1 * volume.noise(0.5 * size)


def slits(volume: Volume, grains: np.ndarray, size: float) -> np.ndarray:
    """Curved sheets that open and close, as between plates of hydrates."""
    return 0.2 * volume.noise(3 * size) - np.abs(volume.noise(3 * size))


def clusters(volume: Volume, grains: np.ndarray, size: float) -> np.ndarray:
    """Porous patches, which hold pores of every size, in a dense paste."""
    return sum(volume.noise(scale * size) for scale in (0.25, 0.7, 2, 5))


def paste(
    volume: Volume,
    *,
    shape: Shape,
    porosity: float,
    size: float,
    fines: float = 0.0,
    hollow: float = 0.0,
    clinker: float = 0.1,
    addition: str | None = None,
    mottling: tuple[float, float] = (0.4, 0.27),
) -> None:
    """Grains with rims of inner product, portlandite, and this percentage of pores.

    `fines` is the share of the pore space that lies in pores of about 0.5 µm, and `hollow` the
    share that lies in gaps between the grains and their rims.
    """
    pores = porosity / 100
    grains = volume.noise(3.5) + 0.25 * volume.noise(1.2)
    volume.fill("alite", grains, clinker)
    volume.labels[volume.holds("alite") & (volume.noise(1.5) > 1.3)] = LABEL["ferrite"]
    volume.fill("resin", grains, hollow * pores)
    volume.fill("inner", grains, 0.16)
    if addition:
        volume.fill(addition, volume.noise(2.5), 0.12)
    volume.fill(
        "portlandite", volume.noise(2) + 0.4 * volume.noise(0.7), 0.06 if addition else 0.13
    )
    if pores:
        volume.fill("resin", shape(volume, grains, size), (1 - fines - hollow) * pores)
    if fines:
        volume.fill("resin", volume.noise(0.22), fines * pores)
    volume.mottle(*mottling)


# In kV and µm. The first are the paper's, and come up twice as often.
BEAMS = ((20, 0.5), (15, 0.25), (10, 0.25), (20, 0.25), (20, 0.5), (15, 0.5), (10, 0.125))
SHAPES = (blobs, gaps, bubbles, slits, clusters)
ADDITIONS = (None, None, None, "slag", "silica", "calcite", "afm", "aft")


def mixed(prefix: str, seed: int) -> Iterator[Scene]:
    """Each shape under each beam, with all else drawn at random."""
    rng = np.random.default_rng(seed)
    for shape, (kv, pixel_size) in product(SHAPES, BEAMS):
        porosity, size = round(4 * 7 ** rng.random()), round(0.45 * 4 ** rng.random(), 2)
        build = partial(
            paste,
            shape=shape,
            porosity=porosity,
            size=size,
            fines=rng.choice([0, 0, 0.15, 0.35]),
            hollow=rng.choice([0, 0, 0.2]),
            clinker=rng.uniform(0.04, 0.22),
            addition=ADDITIONS[rng.integers(len(ADDITIONS))],
            mottling=(rng.choice([0.3, 0.6, 1.2]), rng.uniform(0.15, 0.42)),
        )
        yield Scene(
            f"{prefix}-{shape.__name__}-{porosity}-{1000 * size:.0f}", build, kv, pixel_size
        )
    for (kv, pixel_size), addition in zip(BEAMS[:3], (None, "afm", "slag"), strict=True):
        build = partial(paste, shape=blobs, porosity=0, size=1, addition=addition)
        yield Scene(f"{prefix}-none-0-0", build, kv, pixel_size)


def of_one_size() -> Iterator[Scene]:
    """12 % of rough pores under each beam. The name holds their mean chord in nm."""
    for size, (kv, pixel_size) in product((0.125, 0.25, 0.5, 1), sorted(set(BEAMS))):
        build = partial(paste, shape=blobs, porosity=12, size=size)
        yield Scene(f"size-{2000 * size:.0f}", build, kv, pixel_size)


# The contrast method's constants were chosen on the first set, and the second was kept aside.
SCENES = (*mixed("tuning", 1), *mixed("check", 2), *of_one_size())

if __name__ == "__main__":
    rendering.main(SCENES, __doc__)
