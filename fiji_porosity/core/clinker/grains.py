"""The pixels of the clinker, once its grey is known."""

from dataclasses import dataclass

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import with_overlap
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import (
    components,
    dilated,
    disc,
    eroded,
    opened,
    with_margin,
    without_specks,
)
from fiji_porosity.core.arrays.packed_mask import PackedMask, pack
from fiji_porosity.core.arrays.smoothing import sigma_that_leaves, smoothed_rows
from fiji_porosity.core.clinker.bright_phases import ONE_FAMILY
from fiji_porosity.core.clinker.tiles import bounded

# These were chosen on the simulated pastes of benchmarks/clinker.py. A step is that from the
# hydrates to clinker, and lengths are in pixels.
# Smoothing puts the threshold so many standard deviations of the noise above the dimmer phase.
_NOISE_MARGIN, _MOST_SMOOTHING = 5.0, 2.0
# Portlandite that makes no peak may still lie only this share of the step below the threshold.
_WIDEST_GAP = 0.3
# Specks of portlandite and the rims of slag look brighter than they are. So what holds no disc of
# this radius must get this far from the threshold to the usual grey of its phase.
_WIDE, _SPECK = 3.5, 0.72
# An unsharp mask gives a grain back the corners that blur took, and its edge beside a pore.
_UNSHARP_SIGMA = 1.5
# What lies beside a grain is the darkest grey within this distance of its edge.
_BESIDE = 3.5
# Pores have bright rims if this share of the pixels along them nearly reaches the threshold.
_RIMMED, _NEARLY, _RIM_WIDTH = 0.2, 0.1, 3
# Ferrite is at most this share of a step brighter than the silicates.
_FERRITE, _LEAST_STEP = 1.0, 0.3
# Ferrite does not cover this share of a field in one piece, with so little clinker around it.
_PARTICLE, _AROUND_FERRITE = 0.004, 0.3
# Where it is under this share of all that is as bright, it is one grain among many.
_OF_ALL = 0.25
# The blurred edge of a particle.
_HALO = 2.5
_OVERLAP = 24


@dataclass(frozen=True)
class Cut:
    """The greys that outline the clinker.

    Attributes
    ----------
    threshold
        The core of a grain is brighter.
    minerals
        The greys of its dimmest mineral and of its main one, and that above which there is none.
        Without them, the threshold is applied as it is.
    for_specks
        With minerals, a speck must be brighter.
    """

    threshold: float
    minerals: tuple[float, float, float] | None
    hydrates: float
    resin: float
    smoothing: float
    for_specks: float = -np.inf


def cut_around(
    threshold: float,
    grey: float,
    *,
    usual: float,
    silicates: float,
    brightest: float,
    hydrates: float,
    resin: float,
    noise: float,
) -> Cut:
    """`grey` is the dimmest mineral's, `usual` its phase's, and `silicates` the main phase's."""
    # The hydrates' peak may be that of portlandite, which would make the step too small.
    step = max(silicates - hydrates, _LEAST_STEP * (silicates - resin))
    ceiling = max(silicates + _FERRITE * step, brightest + _WIDEST_GAP * step)
    gap = min(grey - threshold, _WIDEST_GAP * (grey - hydrates))
    minerals, for_specks = (grey, silicates, ceiling), threshold + _SPECK * (usual - threshold)
    return Cut(threshold, minerals, hydrates, resin, _smoothing(gap, noise), for_specks)


def cut_at(threshold: float, hydrates: float, resin: float, noise: float) -> Cut:
    gap = _WIDEST_GAP * 2 * (threshold - hydrates)
    return Cut(threshold, None, hydrates, resin, _smoothing(gap, noise))


def _smoothing(gap: float, noise: float) -> float:
    return sigma_that_leaves(gap / (_NOISE_MARGIN * noise) if noise else 1.0, _MOST_SMOOTHING)


def clinker_pixels(image: MaskedImage, pores: np.ndarray, cut: Cut | None) -> PackedMask:
    def block(rows: slice) -> np.ndarray:
        if cut is None:
            return np.zeros_like(pores[rows])
        window, own = with_overlap(rows, _OVERLAP, image.shape[0])
        greys = image.floats(window)
        if cut.minerals is None:
            step = 2 * (cut.threshold - cut.hydrates)
            grains = _cores(_smoothed(greys, cut.smoothing), pores[window], cut, step)
        else:
            grains = _grains(greys, pores[window], cut, *cut.minerals, _PARTICLE * image.count)
        return np.asarray((grains & ~pores[window])[own])

    return PackedMask.from_blocks(image.shape, block, 2**21)


def _grains(
    greys: np.ndarray,
    pores: np.ndarray,
    cut: Cut,
    dimmest: float,
    main: float,
    ceiling: float,
    particle: float,
) -> np.ndarray:
    """One threshold would either take portlandite, or shave the blurred edge off each grain."""
    step = dimmest - cut.hydrates
    # Dead and hot pixels may be so far out that smoothing would make holes and grains of them.
    greys = greys.clip(min(cut.resin, cut.hydrates - step), ceiling)
    smooth = _smoothed(greys, cut.smoothing)
    cores = _cores(smooth, pores, cut, step)
    cores &= ~_specks(cores, smooth, cut)

    sharp = 2 * smooth - _smoothed(greys, float(np.hypot(cut.smoothing, _UNSHARP_SIGMA)))
    beside = cv2.erode(np.nan_to_num(smooth, nan=cut.threshold), disc(_BESIDE))
    edge = (dimmest + beside.clip(cut.hydrates, cut.threshold)) / 2
    grains = cores | (dilated(cores, 1.5) & (sharp > edge))

    beyond_silicates = smooth > cut.hydrates + (main - cut.hydrates) / ONE_FAMILY
    foreign = eroded(greys >= ceiling, 1) | _particles(beyond_silicates, grains, particle)
    return np.asarray(grains & ~dilated(foreign, _HALO + 1))


def speck_percent(image: MaskedImage, pores: np.ndarray, cut: Cut) -> float:
    """The share of the paste that passes the threshold, but is too small and dim to be taken."""
    assert cut.minerals
    dimmest, _, ceiling = cut.minerals
    image, pores = bounded(image, pores)
    smooth = _smoothed(image.floats().clip(cut.resin, ceiling), cut.smoothing)
    cores = _cores(smooth, pores, cut, dimmest - cut.hydrates)
    return 100 * int(_specks(cores, smooth, cut).sum()) / image.count


def _specks(cores: np.ndarray, smooth: np.ndarray, cut: Cut) -> np.ndarray:
    return np.asarray(cores & ~opened(cores, _WIDE) & ~dilated(smooth > cut.for_specks, 1.5))


def _smoothed(greys: np.ndarray, sigma: float) -> np.ndarray:
    return smoothed_rows(MaskedImage(greys).without(pack(greys, np.isnan)), sigma)


def _cores(smooth: np.ndarray, pores: np.ndarray, cut: Cut, step: float) -> np.ndarray:
    """Without the bright rims of pores. Where pores have none, such a line is a small grain."""
    cores = smooth > cut.threshold
    thick = without_specks(cores)
    along_pores = dilated(pores, 2.9) & ~pores & ~dilated(thick, 2.9)
    bright = along_pores & (smooth > cut.threshold - _NEARLY * step)
    if np.count_nonzero(bright) <= _RIMMED * np.count_nonzero(along_pores):
        return cores
    # Where two rims meet they are thick too, but a grain reaches beyond them.
    return np.asarray(cores & dilated(cores & ~dilated(pores, 1.4 * _RIM_WIDTH), 1.4 * _RIM_WIDTH))


def _particles(bright: np.ndarray, grains: np.ndarray, least_area: float) -> np.ndarray:
    """Large bodies as bright as ferrite that are no part of a grain of clinker."""
    particles = np.zeros_like(bright)
    for window, body in components(bright, max(least_area, _OF_ALL * np.count_nonzero(bright))):
        window, body = with_margin(window, body, int(2 * _HALO) + 1, bright.shape)
        around = dilated(body, 2 * _HALO) & ~dilated(body, _HALO + 1)
        is_thick = np.count_nonzero(eroded(body, _HALO)) > np.count_nonzero(body) / 2
        if is_thick and around.any() and grains[window][around].mean() < _AROUND_FERRITE:
            particles[window] |= body
    return particles
