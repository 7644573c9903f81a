"""A result painted over its image. ImageJ's overlay and every picture use the same layers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PIL import Image

from fiji_porosity.core import phases
from fiji_porosity.core.phases import Phases, result_of, thinned_phases
from fiji_porosity.core.result import Result, thinned
from fiji_porosity.core.specimen.area import Part
from fiji_porosity.drawing import colours


@dataclass(frozen=True)
class Layer:
    label: str
    colour: str
    opacity: float


PORES = Layer("pores", colours.ORANGE, 0.85)
AGGREGATE = Layer("aggregate", colours.BLUE, 0.55)
AIR_VOIDS = Layer("air voids", colours.YELLOW, 0.6)
CRACKS = Layer("cracks", colours.GREEN, 0.8)
CLINKER = Layer("clinker", colours.DARK_RED, 0.85)
OUTSIDE = Layer("mounting resin", colours.INDIGO, 0.8)
DOUBTFUL = Layer("perhaps aggregate, counted as paste", colours.VERMILION, 0.3)
EXCLUDED = Layer("not analysed", colours.PURPLE, 0.5)


def layers(shown: Result | Phases) -> Iterator[tuple[Layer, np.ndarray]]:
    """The pores, and whatever else was told apart, each with its mask."""
    result = result_of(shown)
    area = result.area
    yield PORES, result.mask
    if isinstance(shown, Phases):
        yield CLINKER, shown.labels == phases.CLINKER
    doubtful = area.mask(Part.POSSIBLE_AGGREGATE)
    if doubtful is not None:
        doubtful &= result.analysed & ~result.mask
    blank = area.mask(Part.BLANK)
    for layer, mask in (
        (AGGREGATE, result.aggregate),
        (OUTSIDE, result.outside),
        (AIR_VOIDS, result.air_voids),
        (CRACKS, result.cracks),
        (DOUBTFUL, doubtful),
        (EXCLUDED, blank),
    ):
        if mask is not None and mask.any():
            yield layer, mask


def overlay_picture(shown: Result | Phases, max_side: int | None = None) -> Image.Image:
    """The image in grey with the layers in colour, reduced to `max_side` pixels if it is larger."""
    height, width = result_of(shown).field.pixels.shape
    shrink = max(1.0, max(height, width) / max_side) if max_side else 1.0
    size = max(1, round(width / shrink)), max(1, round(height / shrink))
    # Skipping pixels first keeps a stitched scan cheap; averaging the rest keeps pores in scale.
    stride = max(1, int(shrink / 2))
    shown = thinned_phases(shown, stride) if isinstance(shown, Phases) else thinned(shown, stride)
    result = result_of(shown)

    def reduced(values: np.ndarray) -> Image.Image:
        return Image.fromarray(values).resize(size, Image.Resampling.BOX)

    picture = reduced(_as_bytes(result.field.pixels, result)).convert("RGB")
    painted = list(layers(shown))
    if result.analysed_pixels < height * width:
        explained = [result.analysed, *(mask for _, mask in painted)]
        painted.append((EXCLUDED, ~np.logical_or.reduce(explained)))
    for layer, mask in painted:
        picture.paste(layer.colour, mask=reduced(mask * np.uint8(255 * layer.opacity)))
    return picture


def _as_bytes(pixels: np.ndarray, result: Result) -> np.ndarray:
    if pixels.dtype == np.uint8:
        return pixels
    levels = result.fit.levels[result.fit.counts > 0]
    darkest = max(float(levels[0]), result.a - 0.1 * (result.b - result.a))
    finite = np.nan_to_num(pixels.astype(np.float64), nan=darkest).clip(darkest, levels[-1])
    return ((finite - darkest) * (255 / (levels[-1] - darkest))).astype(np.uint8)
