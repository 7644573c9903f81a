"""Render pastes in which clinker is hard to find, with angular and with rounded grains."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.stats import norm

from benchmarks.beam import rendering
from benchmarks.beam.materials import LABEL
from benchmarks.beam.pore_scenes import blobs
from benchmarks.beam.rendering import Scene
from benchmarks.beam.volumes import Volume

_FACES, _TRIES, _OVERLAP = 14, 15, 0.04
# How deep these react, as a share of the depth to which alite does.
_SLOWER = {"belite": 0.5, "ferrite": 0.4}

Box = tuple[slice, slice, slice]


@dataclass(frozen=True)
class Mix:
    """Shares of the paste's volume, but those of the minerals are of the clinker.

    Angular grains fill the share `cement`, and have reacted to a depth of `reacted` µm. Rounded
    ones are left with the share `clinker`.
    """

    cement: float = 0.36
    reacted: float = 2.0
    clinker: float = 0.11
    belite: float = 0.15
    aluminate: float = 0.06
    ferrite: float = 0.09
    additions: tuple[tuple[str, float], ...] = ()
    portlandite: float = 0.12
    pores: float = 0.1


def angular(volume: Volume, mix: Mix) -> None:
    """Crushed grains, each in a rim of inner product."""
    minerals = _minerals(volume, mix)
    depths = np.full(len(LABEL), mix.reacted)
    for name, slower in _SLOWER.items():
        depths[LABEL[name]] *= slower
    for box, depth in _crushed(volume, mix.cement, 20):
        volume.labels[box][depth > 0] = LABEL["inner"]
        core = depth > depths[minerals[box]]
        volume.labels[box][core] = minerals[box][core]
    for name, share in mix.additions:
        for box, depth in _crushed(volume, share, 12):
            volume.labels[box][depth > 0] = LABEL[name]
    _hydrates(volume, mix)


def rounded(volume: Volume, mix: Mix) -> None:
    """Lobed grains, as in `pore_scenes`. The rims are thin where little has reacted."""
    grains = volume.noise(3.5) + 0.25 * volume.noise(1.2)
    volume.fill("alite", grains, mix.clinker)
    np.copyto(volume.labels, _minerals(volume, mix), where=volume.holds("alite"))
    volume.fill("inner", grains, min(0.16, 0.1 * mix.reacted))
    for name, share in mix.additions:
        volume.fill(name, volume.noise(2.5), share)
    _hydrates(volume, mix)


def _hydrates(volume: Volume, mix: Mix) -> None:
    volume.fill("portlandite", volume.noise(2.3) + 0.4 * volume.noise(0.7), mix.portlandite)
    volume.fill("resin", blobs(volume, np.empty(0), 0.8), mix.pores)
    volume.mottle()


def _minerals(volume: Volume, mix: Mix) -> np.ndarray:
    """Crystals of alite and belite, with veins of aluminate and ferrite between them."""
    minerals = np.full_like(volume.labels, LABEL["alite"])
    minerals[volume.noise(3) > norm.isf(mix.belite)] = LABEL["belite"]
    if between := mix.aluminate + mix.ferrite:
        veins = np.abs(volume.noise(2.5)) < norm.ppf(0.5 + between / 2)
        minerals[veins] = LABEL["aluminate"]
        minerals[veins & (volume.noise(1.2) > norm.isf(mix.ferrite / between))] = LABEL["ferrite"]
    return minerals


def _crushed(volume: Volume, share: float, largest: float) -> Iterator[tuple[Box, np.ndarray]]:
    """Polyhedra, until they cover this share of the surface: each box, and the depths in it."""
    surface, rng = volume.labels[0], volume.rng
    side = len(surface) * volume.voxel
    wanted = np.mean(surface != LABEL["outer"]) + share
    radii = 1 / rng.uniform(1 / min(largest, side / 7), 1 / 1.5, 4000)
    radii = radii[: np.searchsorted(np.cumsum(2.6 * radii**2), share * side**2) + 1]
    for radius in [*np.sort(radii)[::-1], *[2.2] * 300]:
        if np.mean(surface[::4, ::4] != LABEL["outer"]) >= wanted:
            return
        if placed := _placed(volume, radius):
            yield placed


def _placed(volume: Volume, radius: float) -> tuple[Box, np.ndarray] | None:
    rng, (layers, side, _) = volume.rng, volume.labels.shape
    normals = rng.standard_normal((_FACES, 3), np.float32)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    offsets = np.float32(radius * rng.uniform(0.6, 1.15, _FACES))
    z = np.arange(layers) * volume.voxel - radius * rng.uniform(-0.5, 0.5)
    reach = int(1.7 * radius / volume.voxel) + 1

    def depth(*axes: np.ndarray) -> np.ndarray:
        z, y, x = np.ix_(*map(np.float32, axes))
        inside = np.float32(1.6 * radius) - np.sqrt(x**2 + y**2 + z**2)
        for (a, b, c), offset in zip(normals, offsets, strict=True):
            np.minimum(inside, offset - a * z - b * y - c * x, out=inside)
        return inside

    for centre in rng.integers(0, side, (_TRIES, 2)):
        window = [slice(max(0, at - reach), min(side, at + reach)) for at in centre]
        y, x = ((np.r_[span] - at) * volume.voxel for span, at in zip(window, centre, strict=True))
        box = (slice(None), *window)
        is_free = volume.labels[box] == LABEL["outer"]
        if is_free[0][depth(z[:1], y, x)[0] > 0].mean() > 1 - _OVERLAP:
            return box, np.where(is_free, depth(z, y, x), -1)
    return None


_BLENDED = Mix(cement=0.25, clinker=0.07, portlandite=0.06)
MIXES = {
    "plain": Mix(),
    "alite": Mix(belite=0, aluminate=0, ferrite=0, portlandite=0.17, pores=0.15),
    "minerals": Mix(belite=0.4, aluminate=0.12, ferrite=0.12),
    "ferrite": Mix(belite=0.1, aluminate=0.02, ferrite=0.35),
    "scarce": Mix(reacted=6, clinker=0.02, portlandite=0.15, pores=0.07),
    "none": Mix(reacted=99, clinker=0, portlandite=0.15, pores=0.08),
    "limestone": replace(_BLENDED, additions=(("calcite", 0.13),)),
    "slag": replace(_BLENDED, additions=(("slag", 0.18),)),
    "young": Mix(cement=0.28, reacted=0.3, clinker=0.24, portlandite=0.05, pores=0.3),
}
# In kV and µm. The last is the paper's.
BEAMS = ((10, 0.25), (15, 0.25), (20, 0.5))
# The rule was made without these, which have other mixes and other settings.
CHECK_MIXES = {
    "check-old": Mix(reacted=4, clinker=0.05, belite=0.3, portlandite=0.18, pores=0.05),
    "check-white": Mix(reacted=1.2, clinker=0.16, belite=0.25, aluminate=0.08, ferrite=0.01),
    "check-sulfate-resisting": Mix(clinker=0.14, aluminate=0.01, ferrite=0.17, pores=0.14),
    "check-three-days": Mix(reacted=0.8, clinker=0.19, portlandite=0.08, pores=0.22),
    "check-ternary": replace(_BLENDED, additions=(("slag", 0.1), ("calcite", 0.08))),
    "check-much-slag": Mix(0.15, clinker=0.04, portlandite=0.03, additions=(("slag", 0.3),)),
}
CHECK_BEAMS = ((12, 0.35), (15, 0.5), (20, 0.35))
SCENES = tuple(
    Scene(f"{name}-{build.__name__}", partial(build, mix=mix), kv, pixel_size, paths=400)
    for mixes, beams in ((MIXES, BEAMS), (CHECK_MIXES, CHECK_BEAMS))
    for kv, pixel_size in beams[::-1]
    for name, mix in mixes.items()
    for build in (angular, rounded)
)

if __name__ == "__main__":
    rendering.main(SCENES, __doc__)
