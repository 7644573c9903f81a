"""How rough a field is from place to place, measured alike at any magnification and bit depth."""

from contextlib import suppress
from dataclasses import dataclass, replace

import cv2
import numpy as np

from fiji_porosity.core.arrays.grey_range import grey_range
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.arrays.sampling import grid_sample
from fiji_porosity.core.arrays.smoothing import gaussian, smoothed_curve
from fiji_porosity.core.histograms.ink import without_ink
from fiji_porosity.core.mortar.extremes import extremes
from fiji_porosity.errors import PorosityError

# All lengths but `scale` are in working pixels, in which the paste's finest detail is about 4 wide.
WINDOW = 15
_SAMPLED_ROWS = 128
_LAGS = np.array([1, 2, 4, 8, 16, 32, 64])
# Half the finest detail in working pixels, and the least reduction that is worth making.
_HALF_DETAIL, _LEAST_SCALE = 1.9, 1.3
# The working greys of the darkest pores and of clinker.
_DARK, _BRIGHT = 10, 245
# Greys further beyond those two, as a share of their distance, are blemishes and are clipped.
_BEYOND = 0.15
# The roughness of white noise, as a share of its standard deviation, once smoothed by 1 pixel:
# the filter leaves 0.28 of it, and the median of a normal value's size is 0.67.
_ROUGHNESS_OF_NOISE = 0.19
_SURELY_PASTE = 0.6


@dataclass(frozen=True)
class Conversion:
    """From an image to working pixels and greys.

    Attributes
    ----------
    scale
        Pixels of the image to one working pixel, 1 or more.
    dark, bright
        The image's greys of the darkest pores and of clinker.
    noise
        Its standard deviation, in working greys.
    """

    scale: float
    dark: float
    bright: float
    noise: float = 0

    @property
    def gain(self) -> float:
        return (_BRIGHT - _DARK) / (self.bright - self.dark)

    @property
    def sigma(self) -> float:
        return float(np.clip(self.noise / 8, 1, 2))

    def greys_of(self, image: MaskedImage) -> np.ndarray:
        """The working greys at full size. Pixels that do not count are given a middling one."""
        greys = image.floats()
        greys -= self.dark - _DARK / self.gain
        greys *= self.gain
        greys.clip(_DARK - 255 * _BEYOND, _BRIGHT + 255 * _BEYOND, out=greys)
        if image.count < greys.size:
            greys[np.isnan(greys)] = grey_range(grid_sample(greys)).median
        return greys.astype(np.float32, copy=False)

    def reduced(self, values: np.ndarray) -> np.ndarray:
        """Greys or a mask, in working pixels."""
        if self.scale == 1:
            return values
        shape = tuple(max(1, round(side / self.scale)) for side in values.shape)
        if values.dtype == bool:
            return resized(values, shape)
        return cv2.resize(values, shape[::-1], interpolation=cv2.INTER_AREA)


@dataclass(frozen=True, eq=False)
class Paste:
    """What grains are compared with, in working greys. All the tiles of a scan share it.

    Attributes
    ----------
    roughness
        That of its rough parts, noise included.
    histogram
        The share of each grey.
    hydrates, clinker
        The greys of those.
    resin_below
        The grey half-way from the hydrates to the darkest pores.
    """

    roughness: float
    histogram: np.ndarray
    hydrates: float
    clinker: float
    resin_below: float

    def brightness(self, grey: float) -> float:
        """0 for the hydrates, and 1 for clinker."""
        return (grey - self.hydrates) / max(1, self.clinker - self.hydrates)


@dataclass(frozen=True, eq=False)
class Texture:
    """A field, or a tile of a scan, in working pixels.

    Attributes
    ----------
    grey
        Lightly smoothed, in 8 bits.
    level
        The median of `grey` around each pixel.
    roughness
        The median distance between the two, less that of noise, as a share of the paste's.
    valid, typical
        Pixels that show specimen, and those of them in the user's region.
    """

    grey: np.ndarray
    level: np.ndarray
    roughness: np.ndarray
    valid: np.ndarray
    typical: np.ndarray
    paste: Paste


def conversion_for(image: MaskedImage, coarsest: float) -> Conversion | None:
    """`coarsest` is the largest scale allowed. None if the image is too small or of one grey."""
    with suppress(PorosityError):  # a blank or tiny image, which has no grains either
        image, _ = without_ink(image)
    dark, bright = extremes(grid_sample(image.floats()))
    if not dark < bright:
        return None
    counted, greys = image.counted(), Conversion(1, dark, bright).greys_of(image)
    scale = min(_detail(greys, counted) / _HALF_DETAIL, coarsest)
    if scale < _LEAST_SCALE or min(image.shape) < 4 * WINDOW * scale:
        scale = 1
    conversion = Conversion(scale, dark, bright)
    reduced = MaskedImage(conversion.reduced(greys), pack(conversion.reduced(counted)))
    return replace(conversion, noise=noise_level(reduced))


def measure_texture(
    greys: np.ndarray,
    valid: np.ndarray,
    typical: np.ndarray,
    conversion: Conversion,
    paste: Paste | None = None,
) -> Texture | None:
    """Unless the paste is given, it is looked for where `typical` is True. None if there is none.

    `greys` come from `conversion.greys_of`.
    """
    valid, typical = conversion.reduced(valid), conversion.reduced(typical)
    smoothed = gaussian(conversion.reduced(greys), conversion.sigma)
    grey = cv2.convertScaleAbs(smoothed.clip(0, 255, out=smoothed))
    level = cv2.medianBlur(grey, WINDOW)
    # In quarters of a grey level, or polished quartz would be lost in the rounding.
    distance = cv2.convertScaleAbs(np.subtract(smoothed, level, out=smoothed), alpha=4)
    del smoothed
    rough = gaussian(cv2.medianBlur(distance, WINDOW), 2)
    rough /= 4
    of_paste = paste.roughness if paste else _of_paste(grid_sample(rough)[grid_sample(typical)])
    if of_paste == 0:
        return None
    of_noise = min(_ROUGHNESS_OF_NOISE * conversion.noise / conversion.sigma, 0.4 * of_paste)
    # Much less than the noise cannot be seen, so nothing counts as smoother than half of it.
    rough *= rough
    rough -= np.float32(of_noise**2)
    rough.clip(of_noise**2 / 4, out=rough)
    rough /= np.float32(of_paste**2 - of_noise**2)
    roughness = np.sqrt(rough, out=rough)
    if paste is None:
        sample, counted = grid_sample(grey), grid_sample(typical)
        own = sample[counted & (grid_sample(roughness) > _SURELY_PASTE)]
        _, hydrates, clinker = grey_range(own)
        darkest, _ = extremes(np.where(counted, sample, np.nan))
        paste = Paste(of_paste, grey_shares(own, 4), hydrates, clinker, (hydrates + darkest) / 2)
    return Texture(grey, level, roughness, valid, typical, paste)


def grey_shares(greys: np.ndarray, sigma: float) -> np.ndarray:
    return smoothed_curve(np.bincount(greys, minlength=256), sigma) / max(1, greys.size)


def _of_paste(roughness: np.ndarray) -> float:
    if not roughness.size:
        return 0
    usual, roughest = np.percentile(roughness, [90, 98.5])
    # Where a grain fills nine tenths of the field, only the roughest part is paste.
    return float(usual if usual > roughest / 4 else 0.8 * roughest)


def resized(mask: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return np.asarray(cv2.resize(255 * mask.view(np.uint8), shape[::-1]) > 127)


def _detail(pixels: np.ndarray, typical: np.ndarray) -> float:
    """The distance at which neighbours stop growing quickly unlike: half the finest detail."""
    stride = max(1, len(pixels) // _SAMPLED_ROWS)
    rows, inside = pixels[::stride], typical[::stride]
    unlike = []
    for lag in _LAGS:
        both = inside[:, lag:] & inside[:, :-lag]
        if not both.any():
            return 1
        unlike.append(float(np.abs(rows[:, lag:] - rows[:, :-lag])[both].mean()) ** 2)
    # Noise adds the same at every distance, so it drops out of the steps.
    steps = np.diff(unlike)
    if steps[0] <= 0:
        return 1
    growth = steps[1:] / np.maximum(steps[:-1], 1e-6 * steps[0])
    slowing = np.minimum.accumulate(growth)
    return float(2 ** np.interp(-1.5, -slowing, np.log2(_LAGS[: len(slowing)])))
