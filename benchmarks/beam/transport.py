"""Backscattered-electron images of a labelled volume, by Monte Carlo transport.

It uses screened Rutherford scattering and Joy and Luo's stopping power. Every pixel gets the same
paths, so the image has no shot noise of its own. Relief, channelling, the coating and straggling
are not modelled. Scanning needs gcc and a processor with AVX2. Run the module to check the physics.
"""

import ctypes
import functools
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks.beam.materials import ALITE, CSH, ELEMENTS, RESIN, material

_NUMBERS, _WEIGHTS = np.array(list(ELEMENTS.values())).T
# Steps lengthen as the electron goes deeper, where detail matters less.
_STEPS, _FIRST_STEP, _GROWTH = 130, 0.0009, 1.021
# Deflections with (1 - cos) / 2 above this are drawn one by one, and smaller ones are summed.
_HARD_DEFLECTION = 0.02
# An electron is dropped at this share of the beam's energy.
_LEAST_ENERGY = 0.22
_CANDIDATE_PATHS = 60_000
# A ring under the pole piece misses grazing electrons, and counts the energy above 2 keV.
_DETECTED_COSINES, _DETECTOR_KEV = (0.35, 0.6), 2
_TABLE_SIZE = 16


def scan(
    volume: np.ndarray,
    materials: Sequence[np.ndarray],
    *,
    kv: float,
    voxel: float,
    probe: float,
    pixels: int,
    pitch: float,
    origin: float,
    paths: int,
) -> np.ndarray:
    """The detector's signal, as a square image whose side is a multiple of 8.

    `volume` holds positions in `materials`, and its shape is (depth, side, side). `voxel` and
    `probe` are in µm. `pitch` and `origin` place the pixels, in voxels.
    """
    if pixels % 8 or pixels > 2048:
        raise ValueError(f"The side must be a multiple of 8, and 2048 at most, not {pixels}.")
    directions, weights, starts = _returning_paths(kv, paths)
    upward = -directions[..., 2] / (np.linalg.norm(directions, axis=2) + 1e-12)
    detected = weights[:, None] * np.interp(upward, _DETECTED_COSINES, (0, 1))
    # After its last upward step, an electron cannot leave.
    used = _STEPS - (upward[:, ::-1] > 0).argmax(1)
    steps = np.dstack([directions, detected])[np.arange(_STEPS) < used[:, None]]
    table = [*materials, *[RESIN] * (_TABLE_SIZE - len(materials))]
    thickness, loss = np.array([_rates(each, kv) for each in table]).T
    image = np.zeros((pixels, pixels), np.float32)
    _library().scan(
        np.append(volume, np.uint8([0, 0, 0])),
        *volume.shape[:2],
        *image.shape,
        origin,
        pitch,
        np.float32(1 / thickness / voxel),
        np.float32(loss / thickness),
        _bend(kv),
        _LEAST_ENERGY,
        _DETECTOR_KEV / kv,
        len(directions),
        np.int32([0, *np.cumsum(used)]),
        np.float32(starts * probe / voxel),
        np.float32(steps),
        image,
    )
    return image


def backscatter_coefficient(grams: np.ndarray, kv: float, paths: int) -> float:
    """The share of the electrons that come back out of a uniform material."""
    directions = _directions(paths, kv, np.random.default_rng(1))
    return float(np.mean(_energy_on_leaving(directions, kv, grams, grams) > 0))


def reuter_coefficient(grams: np.ndarray) -> float:
    """The same share, by Reuter's fit to measurements."""
    return float(grams @ np.polyval([8.3e-7, -1.86e-4, 0.016, -0.0254], _NUMBERS) / grams.sum())


def _screening(kv: float, atomic_number: float | np.ndarray = 13) -> float | np.ndarray:
    return 3.4e-3 * atomic_number**0.67 / kv


def _rates(grams: np.ndarray, kv: float) -> tuple[float, float]:
    """For one µm at the beam's energy: the scattering thickness, and the share of energy lost."""
    z, a = _NUMBERS, _WEIGHTS
    # The paths are drawn for aluminium, and lighter elements screen less.
    logs = (np.log(1 / _screening(kv, z)) - 1) / (np.log(1 / _screening(kv)) - 1)
    cross_section = 5.21e-21 * 4 * np.pi * ((kv + 511) / (kv + 1024)) ** 2 / kv**2
    thickness = cross_section * 6.022e19 * (grams * z * (z + 1) / a * logs).sum()
    ionisation = np.where(z < 13, 11.5 * z, 9.76 * z + 58.5 / z**0.19) / 1000
    ionisation[0] = 0.0192
    stopping = grams * z / a * np.log(1.166 * (kv + 0.85 * ionisation) / ionisation)
    return thickness, 7.85 * stopping.sum() / kv**2


def _bend(kv: float) -> float:
    """How the logarithm in the stopping power falls with the energy."""
    return 1.4 / np.log(1.166 * kv / 0.13)


def _directions(count: int, kv: float, rng: np.random.Generator) -> np.ndarray:
    """(paths, steps, 3), each as long as its step's scattering thickness."""
    heading = np.tile(np.float32([0, 0, 1]), (count, 1))
    paths = np.empty((count, _STEPS, 3), np.float32)
    energy, (thickness, loss) = 1.0, _rates(CSH, kv)
    for step in range(_STEPS):
        tau = _FIRST_STEP * _GROWTH**step
        paths[:, step] = heading * (tau * rng.random((count, 1)) if step == 0 else tau)
        alpha = _screening(kv * energy)
        near, far = 1 / (_HARD_DEFLECTION + alpha), 1 / (1 + alpha)
        mean_soft = tau * (np.log((_HARD_DEFLECTION + alpha) / alpha) - _HARD_DEFLECTION * near)
        soft = mean_soft * rng.exponential(size=count)
        hard = 1 / (near - rng.random(count) * (near - far)) - alpha
        mu = np.where(rng.random(count) < tau * (near - far), hard + soft - 2 * hard * soft, soft)
        side = rng.standard_normal((count, 3))
        side -= (side * heading).sum(1, keepdims=True) * heading
        side /= np.linalg.norm(side, axis=1, keepdims=True)
        cosine = (1 - 2 * mu).clip(-1, 1)[:, None]
        heading = cosine * heading + np.sqrt(1 - cosine**2) * side
        energy = max(_LEAST_ENERGY, energy * (1 - tau * loss / thickness))
    return paths


def _energy_on_leaving(
    paths: np.ndarray, kv: float, down: np.ndarray, up: np.ndarray
) -> np.ndarray:
    """For paths that go down in one material and up in another. It is 0 for those that stay."""
    depth, energy, left = np.zeros(len(paths)), np.ones(len(paths)), np.zeros(len(paths))
    rates_down, rates_up = np.array(_rates(down, kv)), np.array(_rates(up, kv))
    for step in paths.transpose(1, 0, 2):
        moving = (energy > _LEAST_ENERGY) & (left == 0)
        thickness, loss = np.where(step[:, 2] > 0, rates_down[:, None], rates_up[:, None])
        depth += step[:, 2] * energy**2 / thickness
        spent = loss / thickness * (1 + _bend(kv) * (energy - 1))
        energy *= 1 - np.linalg.norm(step, axis=1) * spent
        leaves = moving & (depth < 0)
        left[leaves] = energy[leaves]
    return left


@functools.cache
def _returning_paths(kv: float, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Paths that can come back out, the share of the beam that each stands for, and its start."""
    rng = np.random.default_rng(0)
    paths = _directions(_CANDIDATE_PATHS, kv, rng)
    yields = np.array([_energy_on_leaving(paths, kv, each, each) for each in (RESIN, CSH, ALITE)])
    through_a_pore = _energy_on_leaving(paths, kv, ALITE, RESIN) > 0
    rate = np.where(yields.any(0), 1, np.where(through_a_pore, 0.25, 0))
    rate = rate * count / rate.sum()
    # Systematic sampling in order of yield keeps the bulk greys right.
    order = np.lexsort((yields[2], yields[1].round(1), yields[0].round(1), rate))
    chosen = order[np.diff(np.floor(np.cumsum(rate[order]) + rng.random()), prepend=0) > 0]
    return paths[chosen], 1 / (rate[chosen] * len(paths)), rng.standard_normal((len(chosen), 2))


@functools.cache
def _library() -> ctypes.CDLL:
    flags = ["-O3", "-mavx2", "-mfma", "-ffast-math", "-shared", "-fPIC"]
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "scan.so")
        subprocess.run(["gcc", *flags, Path(__file__).with_name("scan.c"), "-o", built], check=True)
        library = ctypes.CDLL(built)
    whole, real = ctypes.c_int, ctypes.c_float
    labels, wholes, reals = (np.ctypeslib.ndpointer(each, flags="C") for each in ("u1", "i4", "f4"))
    library.scan.restype = None
    library.scan.argtypes = [
        *(labels, whole, whole, whole, whole, real, real),
        *(reals, reals, real, real, real),
        *(whole, wholes, reals, reals, reals),
    ]
    return library


def main() -> None:
    print("Backscatter coefficients at 15 kV, beside Reuter's fit to measurements")
    for name, grams in {
        "carbon": material(2.2, C=1),
        "aluminium": material(2.7, Al=1),
        "silicon": material(2.33, Si=1),
        "resin": RESIN,
        "C-S-H": CSH,
        "alite": ALITE,
    }.items():
        simulated = backscatter_coefficient(grams, 15, 40_000)
        print(f"{name:10} {simulated:.3f} {reuter_coefficient(grams):.3f}")
    print("From resin (0) to C-S-H (1) across a vertical wall, every 0.25 µm from -1.5 µm")
    wall = np.zeros((64, 256, 256), np.uint8)
    wall[..., 128:] = 1
    beam = {"voxel": 0.05, "probe": 0.04, "pixels": 200, "pitch": 1, "origin": 28, "paths": 1200}
    for kv in (10, 15, 20):
        line = scan(wall, [RESIN, CSH], kv=kv, **beam)[0]
        line = (line - line[0]) / (line[-1] - line[0])
        print(f"{kv} kV", *(f"{each:.2f}" for each in line[70:131:5]))


if __name__ == "__main__":
    main()
