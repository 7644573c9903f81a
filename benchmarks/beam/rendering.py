"""From a scene to two files: a 16-bit signal without noise, and the phase under each pixel."""

import argparse
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.beam.materials import MATERIALS
from benchmarks.beam.transport import scan
from benchmarks.beam.volumes import Volume

_VOXELS_PER_PIXEL = 2
# Voxels around the scanned square, for the electrons that stray sideways.
_MARGIN = 32
# The probe's standard deviation, in pixels.
_PROBE = 0.25
_SIGNAL_TO_GREY = 2e4


@dataclass(frozen=True)
class Scene:
    """`build` fills an empty volume. `pixel_size` is in µm, and `pixels` is the field's side."""

    name: str
    build: Callable[[Volume], None]
    kv: int
    pixel_size: float
    pixels: int = 320
    paths: int = 600

    @property
    def stem(self) -> str:
        return f"{self.name}-{1000 * self.pixel_size:.0f}nm-{self.kv}kV"


def render(scene: Scene) -> tuple[np.ndarray, np.ndarray]:
    """The signal and the labels. The scene's name and settings are its seed."""
    voxel, side = scene.pixel_size / _VOXELS_PER_PIXEL, _VOXELS_PER_PIXEL * scene.pixels
    # Hardly any electron comes back from deeper than this, in µm.
    depth = 0.022 * scene.kv**1.75
    shape = max(2, int(depth / voxel)), side + 2 * _MARGIN, side + 2 * _MARGIN
    volume = Volume(shape, voxel, zlib.crc32(scene.stem.encode()))
    scene.build(volume)
    signal = scan(
        volume.labels,
        list(MATERIALS.values()),
        kv=scene.kv,
        voxel=voxel,
        probe=_PROBE * scene.pixel_size,
        pixels=scene.pixels,
        pitch=_VOXELS_PER_PIXEL,
        origin=_MARGIN + 0.5,
        paths=scene.paths,
    )
    scanned = slice(_MARGIN, -_MARGIN, _VOXELS_PER_PIXEL)
    return np.uint16(signal * _SIGNAL_TO_GREY), volume.labels[0, scanned, scanned]


def main(scenes: Iterable[Scene], description: str | None) -> None:
    """Render into the folder on the command line those scenes that it does not hold yet."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for scene in scenes:
        if not (path := folder / f"{scene.stem}.png").exists():
            signal, labels = render(scene)
            Image.fromarray(labels).save(path.with_suffix(".labels.png"))
            Image.fromarray(signal).save(path)
            print(scene.stem, flush=True)
