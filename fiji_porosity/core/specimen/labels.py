"""Which values of a given mask are aggregate, and whether that looks like what the user meant."""

from collections.abc import Iterator

import numpy as np

from fiji_porosity.core.arrays.packed_mask import PackedMask, pack
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import specimen as warn

__all__ = ["class_warnings", "labelled", "polarity_warnings"]

MOST_CLASSES = 16  # more values are numbered grains
_SAMPLED_SIDE = 600
_LEAST_CLASS = 5e-4  # of the field
_ONE_PIECE = 0.8  # of a label's pixels; a crack or the sampling may part a few from a grain
_LEAST_PASTE = 0.1  # of the field, under a mask that is inverted
_STEP = 4  # pixels over which roughness is measured
_ROUGHER = 1.3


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
            f"{_listed(np.unique(_sample(labels)))}. Set aggregate_label to the value of the "
            "aggregate; ilastik numbers its classes from 1, in the order of their list."
        )
    return grains


def class_warnings(
    labels: np.ndarray, label: int | None, grains: PackedMask, specimen: np.ndarray
) -> Iterator[str]:
    """Of a label that the mask lacks, and of classes that were lumped for want of a label."""
    if labels.dtype == bool or (label is not None and grains.count):
        return
    sample = _sample(labels[: len(specimen)])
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
    if not _are_grains(classes, sample, _sample(specimen)):
        yield warn.SEVERAL_CLASSES(values=_listed(values[values != 0]))


def polarity_warnings(
    specimen: np.ndarray, included: PackedMask | None, grains: PackedMask
) -> Iterator[str]:
    """Paste is rough, holds the pores, and lies around the grains. Is that what the mask covers?"""
    stride = max(1, max(specimen.shape) // 160)
    here, beside = np.s_[:, :-_STEP:stride], np.s_[:, _STEP::stride]
    rows, is_grain = specimen[::stride], grains.top(len(specimen))[::stride]
    counted = np.ones(rows.shape, bool) if included is None else included[::stride]
    greys = rows[here].astype(np.float64)
    with np.errstate(invalid="ignore"):
        steps = np.abs(greys - rows[beside])
    # Only pairs on one side of an outline count, so a mask of specks covers next to nothing.
    pairs = counted[here] & counted[beside] & np.isfinite(steps)
    covered = pairs & is_grain[here] & is_grain[beside]
    left = pairs & ~is_grain[here] & ~is_grain[beside]
    if np.count_nonzero(left) < 100 or covered.sum() < _LEAST_PASTE * pairs.sum():
        return
    if steps[covered].mean() <= _ROUGHER * steps[left].mean():
        return
    dark = np.quantile(greys[covered], 0.05)
    if np.mean(greys[left] < dark) < 0.025 and not _is_islands(is_grain[here]):
        yield warn.INVERTED_MASK(percent=100 * is_grain[here][pairs].mean())


def _sample(values: np.ndarray) -> np.ndarray:
    stride = max(1, max(values.shape) // _SAMPLED_SIDE)
    return values[::stride, ::stride]


def _listed(values: np.ndarray) -> str:
    names = [str(int(value)) for value in values[:MOST_CLASSES]]
    if len(values) > MOST_CLASSES:
        names.append("more")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _are_grains(values: np.ndarray, labels: np.ndarray, greys: np.ndarray) -> bool:
    """Whether each value numbers one solid piece. A class is scattered, or as dark as resin."""
    from scipy import ndimage  # slow to load

    greys = np.nan_to_num(greys.astype(np.float64), posinf=0, neginf=0)
    darkest, usual = np.quantile(greys, (0.001, 0.5))
    for value in values:
        where = labels == value
        sizes = np.bincount(ndimage.label(where, np.ones((3, 3)))[0][where])
        is_dark = np.median(greys[where]) < darkest + 0.3 * (usual - darkest)
        if is_dark or sizes.max() < _ONE_PIECE * sizes.sum():
            return False
    return True


def _is_islands(mask: np.ndarray) -> bool:
    """Whether the outlines curve around the mask, as those of porous, lightweight grains do."""
    from scipy import ndimage  # slow to load

    # Smoothing removes the specks that a classifier leaves, each of which would count as a grain.
    shapes = (ndimage.uniform_filter(mask.astype(np.float32), 5) > 0.5).view(np.uint8)
    around = shapes[1:, 1:] + shapes[1:, :-1] + shapes[:-1, 1:] + shapes[:-1, :-1]
    quarter_turns = np.count_nonzero(around == 1) - np.count_nonzero(around == 3)
    return bool(quarter_turns >= 3)
