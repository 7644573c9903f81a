"""Whether fields were imaged at one brightness and contrast, so that a grey value suits them all.

No single sign can tell: fine pores darken the hydrates too, and clinker widens the histogram. So
a difference counts only where two signs agree that do not both follow from what the paste holds.
The limits were chosen on simulated pastes and on tiles of four real ones, to be passed by fewer
than 1 in 20 samples that were imaged alike. benchmarks/imaging.py counts misses and false alarms.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.sampling import evenly_spaced

_SIDE, _PATCHES_ACROSS = 6, 80
_FEWEST_PATCHES = 250  # with fewer, the noise is known to no better than a tenth
_FLATTEST_SHARE, _FEWEST_FLAT = 0.05, 50
_ENDS, _BODY = (0.005, 0.995), (0.05, 0.95)  # quantiles
_PEAK_WIDTH = 0.1  # of the spread
_MOST_COMPARED = 31

# Of the spread: about 7 greys of 255. Tiles of one real paste differ by nearly as much.
_NOTABLE_SHIFT = 0.06
# Each grey that pores add to the roughness may darken the hydrates and the dark end by so many.
_PORES_ON_HYDRATES, _PORES_ON_DARK_END = 2, 12
# Ratios of contrast: where the noise and the roughness agree, and on any weaker evidence.
_NOTABLE_GAIN, _LARGE_GAIN = math.log(1.18), math.log(1.25)
_SAME_STRETCH = math.log(1.12)


class Imaging(NamedTuple):
    """The signs of a field's brightness and contrast, in grey levels.

    Attributes
    ----------
    dark, hydrates, bright
        The two ends of the histogram, and the peak that is nearest to its median.
    spread
        The width of its middle nine tenths.
    roughness
        The standard deviation within a few pixels. Pores raise it.
    noise
        That of the flattest solids. It follows the contrast, and not the porosity.
    """

    dark: float
    hydrates: float
    bright: float
    spread: float
    roughness: float
    noise: float


def imaging_of(image: MaskedImage) -> Imaging | None:
    """None if too little of the field counts, or it is nearly of one grey."""
    patches = _patches(image)
    if len(patches) < _FEWEST_PATCHES:
        return None
    greys = _binned(patches, 3).ravel()
    dark, bright, low, high = np.quantile(greys, (*_ENDS, *_BODY))
    if high <= low:
        return None
    width = _PEAK_WIDTH * (high - low)
    hydrates = _peak_from_median(greys, width)
    roughness = _binned(patches, 2).std(axis=(1, 2))
    # Resin is less noisy than the solids, and clipped pixels have no noise at all.
    is_solid = patches.mean(axis=(1, 2)) > hydrates - width
    is_solid &= patches.max(axis=(1, 2)) < patches.max()
    count = max(_FEWEST_FLAT, round(_FLATTEST_SHARE * is_solid.sum()))
    flattest = patches[np.lexsort((roughness, ~is_solid))[:count]]
    noise = np.abs(np.diff(np.diff(flattest, 2, axis=1), 2, axis=2)).mean()
    signs = dark, hydrates, bright, high - low, roughness.mean(), noise
    return Imaging(*map(float, signs))


def typical(fields: Sequence[Imaging]) -> Imaging:
    return Imaging(*np.median(fields, axis=0).tolist())


def difference(own: Imaging, other: Imaging) -> str:
    """In words, how the first was imaged otherwise than the second. Empty if it was not."""
    if gain := _gain(own, other):
        return f"the contrast is about {math.exp(gain):.2g} times as high"
    if _is_darker(own, other) or _is_darker(other, own):
        return f"the hydrates are at grey {own.hydrates:.4g} instead of {other.hydrates:.4g}"
    return ""


def differences_from_the_rest(fields: Sequence[Imaging]) -> list[str]:
    """For each field that differs from most of the others, how. Two equal groups both differ."""
    compared = evenly_spaced(len(fields), min(len(fields), _MOST_COMPARED)) if fields else ()
    found = []
    for index, own in enumerate(fields):
        others = [fields[each] for each in compared if each != index]
        unlike = sorted((each for each in others if difference(own, each)), key=_hydrates)
        is_odd = 2 * len(unlike) > len(others)
        found.append(difference(own, unlike[len(unlike) // 2]) if is_odd else "")
    return found


def _hydrates(field: Imaging) -> float:
    return field.hydrates


def _gain(own: Imaging, other: Imaging) -> float:
    """The logarithm of the ratio of their contrasts, or 0 if that is not clearly other than 1."""
    noise, roughness, above, below = (
        math.log(one / two) if one > 0 and two > 0 else 0.0
        for one, two in zip(_spans(own), _spans(other), strict=True)
    )
    if _agreed(noise, roughness) > _NOTABLE_GAIN or _agreed(noise, above) > _LARGE_GAIN:
        return sorted((noise, roughness, above))[1]
    # A filter or a longer dwell may undo the change in the noise. Then all else must stretch alike.
    least, middle, most = sorted((roughness, above, below))
    is_stretched = _agreed(least, most) > _LARGE_GAIN and most - least < _SAME_STRETCH
    return middle if is_stretched else 0.0


def _spans(field: Imaging) -> tuple[float, ...]:
    return field.noise, field.roughness, field.bright - field.hydrates, field.hydrates - field.dark


def _agreed(one: float, other: float) -> float:
    """The size of a change that both signs show."""
    return min(abs(one), abs(other)) if one * other > 0 else 0.0


def _is_darker(own: Imaging, other: Imaging) -> bool:
    """By more than its pores explain, in the hydrates and at one end of the histogram too."""
    pores = max(0.0, own.roughness - other.roughness)
    hydrates = other.hydrates - own.hydrates - _PORES_ON_HYDRATES * pores
    end = max(other.bright - own.bright, other.dark - own.dark - _PORES_ON_DARK_END * pores)
    return min(hydrates, end) > _NOTABLE_SHIFT * (own.spread + other.spread) / 2


def _patches(image: MaskedImage) -> np.ndarray:
    """Small squares all over the field, of which every pixel counts."""
    lines = []
    for span in image.box():
        places = (span.stop - span.start) // _SIDE
        if not places:
            return np.empty((0, _SIDE, _SIDE))
        starts = span.start + _SIDE * evenly_spaced(places, min(places, _PATCHES_ACROSS))
        lines.append((starts[:, np.newaxis] + np.arange(_SIDE)).ravel())
    greys = image.floats(*lines).astype(np.float64)
    patches = greys.reshape(len(greys) // _SIDE, _SIDE, -1, _SIDE).swapaxes(1, 2)
    return np.asarray(patches[np.isfinite(patches).all(axis=(2, 3))])


def _binned(patches: np.ndarray, step: int) -> np.ndarray:
    total = sum(patches[:, y::step, x::step] for y in range(step) for x in range(step))
    return np.asarray(total / step**2)


def _peak_from_median(greys: np.ndarray, width: float) -> float:
    """By mean shift. Resin or clinker may peak higher, but the median is in the hydrates."""
    peak = float(np.median(greys))
    for _ in range(20):
        peak = float(np.average(greys, weights=np.exp(-0.5 * ((greys - peak) / width) ** 2)))
    return peak
