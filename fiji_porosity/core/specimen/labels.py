"""Which values of a given mask are aggregate, and whether that looks like what the user meant."""

from collections.abc import Iterator

import numpy as np

from fiji_porosity.core.arrays.grey_range import grey_range
from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.morphology import components
from fiji_porosity.core.arrays.packed_mask import PackedMask, pack
from fiji_porosity.core.arrays.sampling import grid_sample
from fiji_porosity.core.arrays.windows import majority
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import specimen as warn

__all__ = ["class_warnings", "labelled", "polarity_warnings"]

# All were chosen on right and wrong masks of simulated mortars, and of sand drawn into real pastes.
MOST_CLASSES = 16  # more values are numbered grains
_LEAST_CLASS = 5e-4  # of the field
_ONE_PIECE = 0.8  # of a label's pixels; a crack or the sampling may part a few from a grain
_LEAST_PASTE = 0.1  # of the field, under a mask that is inverted
_STEP = 4  # pixels over which roughness is measured
_ROUGHER, _FAR_ROUGHER = 1.3, 1.6
_ISLAND = 3  # quarter turns, as the field's edge may cut one off
_LEAST_PORES = 0.01  # of the field
_WIDE = 0.72  # of a mask of voids or grains goes on for a step
_FEWEST_PAIRS = 100
_DARKEST = 0.05  # of the masked pixels. Paste holds as many that are as dark, and sand far fewer
_MOSTLY = 0.8
_AS_RESIN = 0.3  # of the way from the darkest greys to the median


def labelled(labels: np.ndarray, label: int | None) -> PackedMask:
    """Where a mask has the label, or without one, where it is not 0."""
    if labels.dtype == bool:  # one bit stands for 1 or 255, depending on the program that shows it
        return ~pack(labels) if label == 0 else pack(labels)
    if label is not None:
        return pack(labels, lambda block: block == label)
    grains = pack(labels)
    if grains.count == labels.size:
        raise PorosityError(
            f"Not a usable mask: no pixel is 0, so it would cover the whole image. It holds "
            f"{_listed(np.unique(grid_sample(labels)))}. Set aggregate_label to the value of the "
            "aggregate; ilastik numbers its classes from 1, in the order of their list."
        )
    return grains


def class_warnings(
    labels: np.ndarray, label: int | None, grains: PackedMask, specimen: np.ndarray
) -> Iterator[str]:
    """Of a label that the mask lacks, and of classes that were lumped for want of a label."""
    if labels.dtype == bool or (label is not None and grains.count):
        return
    sample = grid_sample(labels[: len(specimen)])
    is_one_class = not ((sample != 0) & (sample != sample.max())).any()
    if label is None and is_one_class:
        return
    values, counts = np.unique(sample, return_counts=True)
    if label is not None:
        # A field without a grain is all one class, and rightly lacks the label.
        if len(values) > 1:
            yield warn.NO_SUCH_LABEL(label=label, values=_listed(values))
        return
    classes = values[(values != 0) & (counts >= _LEAST_CLASS * sample.size)]
    if len(classes) < 2 or np.count_nonzero(values) > MOST_CLASSES:
        return
    if not _are_grains(classes, sample, grid_sample(specimen)):
        yield warn.SEVERAL_CLASSES(values=_listed(values[values != 0]))


def polarity_warnings(image: MaskedImage, grains: PackedMask) -> Iterator[str]:
    """Of a mask that covers the pores, or the paste, which is rough and lies around the grains."""
    stride = max(1, max(image.shape) // 160)
    here, beside = np.s_[:, :-_STEP:stride], np.s_[:, _STEP::stride]
    rows, is_grain = image[::stride], grains[: image.shape[0] : stride]
    counted = image.counted(np.s_[::stride])
    greys = rows[here].astype(np.float64)
    with np.errstate(invalid="ignore"):
        steps = np.abs(greys - rows[beside])
    # Only pairs on one side of an outline count, so a mask of specks covers next to nothing.
    pairs = counted[here] & counted[beside] & np.isfinite(steps)
    covered = pairs & is_grain[here] & is_grain[beside]
    left = pairs & ~is_grain[here] & ~is_grain[beside]
    if np.count_nonzero(left) < _FEWEST_PAIRS:
        return
    if _is_pores(greys[pairs], is_grain[here][pairs], covered[pairs]):
        yield warn.PORES_MASKED()
        return
    if covered.sum() < _LEAST_PASTE * pairs.sum():
        return
    roughness, usual = steps[covered].mean(), steps[left].mean()
    if roughness <= _ROUGHER * usual:
        return
    holds_pores = np.mean(greys[left] < np.quantile(greys[covered], _DARKEST)) < _DARKEST / 2
    turns = _outward_turns(is_grain[here])
    # Porous, lightweight grains are islands in the paste. Dark sand is islands in the mask.
    surrounds_smooth_grains = turns <= -_ISLAND and roughness > _FAR_ROUGHER * usual
    if (holds_pores and turns < _ISLAND) or surrounds_smooth_grains:
        yield warn.INVERTED_MASK(percent=100 * is_grain[here][pairs].mean())


def _is_pores(greys: np.ndarray, is_masked: np.ndarray, is_wide: np.ndarray) -> bool:
    """Whether a mask is the darkest pixels and little else, and finer than voids or sand are."""
    count = int(np.count_nonzero(is_masked))
    if count < _LEAST_PORES * len(greys) or np.count_nonzero(is_wide) > _WIDE * count:
        return False
    level = np.quantile(greys, min(0.5, 0.1 + 2 * count / len(greys)))
    return bool(np.mean(greys[is_masked] <= level) > _MOSTLY)


def _listed(values: np.ndarray) -> str:
    names = [str(int(value)) for value in values[:MOST_CLASSES]]
    if len(values) > MOST_CLASSES:
        names.append("more")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _are_grains(values: np.ndarray, labels: np.ndarray, greys: np.ndarray) -> bool:
    """Whether each value numbers one solid piece. A class is scattered, or as dark as resin."""
    greys = np.nan_to_num(greys.astype(np.float64), posinf=0, neginf=0)
    usual = grey_range(greys)
    dark = usual.dark + _AS_RESIN * (usual.median - usual.dark)
    for value in values:
        where = labels == value
        sizes = np.array([np.count_nonzero(piece) for _, piece in components(where)])
        if np.median(greys[where]) < dark or sizes.max() < _ONE_PIECE * sizes.sum():
            return False
    return True


def _outward_turns(mask: np.ndarray) -> int:
    """Quarter turns of the outlines around the mask, less those around its holes."""
    # Smoothing removes the specks that a classifier leaves, each of which would count as a grain.
    shapes = majority(mask, 5).view(np.uint8)
    around = shapes[1:, 1:] + shapes[1:, :-1] + shapes[:-1, 1:] + shapes[:-1, :-1]
    return int(np.count_nonzero(around == 1) - np.count_nonzero(around == 3))
