"""How rough a field is from place to place, measured alike at any magnification and bit depth."""

from dataclasses import dataclass

import cv2
import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.arrays.sampling import grid_sample
from fiji_porosity.core.arrays.smoothing import gaussian

# All lengths but `scale` are in working pixels, in which the paste's finest detail is about 4 wide.
WINDOW = 15
_SAMPLED_ROWS = 128
_LAGS = np.array([1, 2, 4, 8, 16, 32, 64])
# The roughness of white noise, as a share of its standard deviation, once smoothed by 1 pixel:
# the filter leaves 0.28 of it, and the median of a normal value's size is 0.67.
_ROUGHNESS_OF_NOISE = 0.19
_SURELY_PASTE = 0.6


@dataclass(frozen=True, eq=False)
class Texture:
    """A field at its working scale.

    Attributes
    ----------
    scale
        Pixels of the image to one working pixel, 1 or more.
    grey
        Lightly smoothed and stretched to 8 bits.
    level
        The median of `grey` around each pixel.
    roughness
        The median distance between the two, less that of noise, as a share of the paste's.
    valid, typical, paste
        Pixels that show specimen, those of them in the user's region, and those surely paste.
    hydrates, brightest
        The paste's median grey, and that of its clinker.
    resin_below
        The grey half-way from the hydrates to the darkest pores.
    """

    scale: float
    grey: np.ndarray
    level: np.ndarray
    roughness: np.ndarray
    valid: np.ndarray
    typical: np.ndarray
    paste: np.ndarray
    hydrates: float
    brightest: float
    resin_below: float

    def brightness(self, grey: float) -> float:
        """0 for the hydrates, and 1 for clinker."""
        return (grey - self.hydrates) / max(1, self.brightest - self.hydrates)


def measure_texture(
    pixels: np.ndarray, valid: np.ndarray, typical: np.ndarray, coarsest: float
) -> Texture | None:
    """The paste is looked for where `typical` is True. None if there is no texture at all.

    `pixels` are float32 and finite, and `coarsest` is the largest scale allowed.
    """
    scale = float(np.clip(_detail(pixels, typical) / 1.9, 1, max(1, coarsest)))
    if scale < 1.3 or min(pixels.shape) < 4 * WINDOW * scale:
        scale = 1
    else:
        size = (round(pixels.shape[1] / scale), round(pixels.shape[0] / scale))
        pixels = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
        valid, typical = resized(valid, pixels.shape), resized(typical, pixels.shape)
    if not grid_sample(typical).any():
        return None
    dark, bright = np.percentile(grid_sample(pixels)[grid_sample(typical)], [0.2, 99])
    if dark == bright:
        return None
    gain = 235 / (bright - dark)
    noise = gain * noise_level(MaskedImage(pixels, pack(typical)))
    sigma = float(np.clip(noise / 8, 1, 2))
    smoothed = gaussian(pixels, sigma)
    smoothed -= np.float32(dark - 10 / gain)
    smoothed *= np.float32(gain)
    grey = cv2.convertScaleAbs(smoothed.clip(0, 255, out=smoothed))
    level = cv2.medianBlur(grey, WINDOW)
    # In quarters of a grey level, or polished quartz would be lost in the rounding.
    distance = cv2.convertScaleAbs(np.subtract(smoothed, level, out=smoothed), alpha=4)
    rough = gaussian(cv2.medianBlur(distance, WINDOW), 2) / 4
    usual, roughest = np.percentile(grid_sample(rough)[grid_sample(typical)], [90, 98.5])
    # Where a grain fills nine tenths of the field, only the roughest part is paste.
    of_paste = float(usual if usual > roughest / 4 else 0.8 * roughest)
    if of_paste == 0:
        return None
    of_noise = min(_ROUGHNESS_OF_NOISE * noise / sigma, 0.4 * of_paste)
    # Much less than the noise cannot be seen, so nothing counts as smoother than half of it.
    rough *= rough
    rough -= np.float32(of_noise**2)
    rough.clip(of_noise**2 / 4, out=rough)
    rough /= np.float32(of_paste**2 - of_noise**2)
    roughness = np.sqrt(rough, out=rough)
    paste = typical & (roughness > _SURELY_PASTE)
    hydrates, brightest = np.percentile(grid_sample(grey)[grid_sample(paste)], [50, 98]).tolist()
    darkest = float(np.percentile(grid_sample(grey)[grid_sample(typical)], 0.1))
    greys = hydrates, brightest, (hydrates + darkest) / 2
    return Texture(scale, grey, level, roughness, valid, typical, paste, *greys)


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
