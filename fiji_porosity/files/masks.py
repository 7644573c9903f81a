"""Tell a mask or label image from the files that are easily mistaken for one."""

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.errors import PorosityError

_FEW_LABELS = 16
_SAMPLED_ROWS = 256


def not_a_mask(cause: str) -> PorosityError:
    """The refusal of an image whose non-zero pixels are not what the user meant."""
    return PorosityError(f"Not a usable mask: {cause}")


def wrong_slices(of_mask: int, of_image: int, name: str = "") -> PorosityError:
    """Its pages may be classes, or the slices of some other image."""
    return PorosityError(
        f"Wrong mask: {name or 'it'} has {of_mask} slices, and the image has {of_image}. Give a "
        "mask of one slice, or with one for each slice of the image."
    )


def labels_in(stored: np.ndarray) -> np.ndarray:
    """One number for each pixel of a mask, with its channels last if it has any.

    A colour is ``65536 * red + 256 * green + blue``, and what is transparent is 0.
    """
    colours, opaque = _checked_channels(stored)
    if stored.ndim == 2:
        return stored
    blocks = row_blocks(*colours[0].shape)
    if all((each[rows] == colours[0][rows]).all() for each in colours[1:] for rows in blocks):
        labels = colours[0].copy()
    else:
        labels = np.zeros(colours[0].shape, np.uint32 if stored.itemsize == 1 else np.int64)
        for rows in blocks:
            for colour in colours:
                labels[rows] = 256 * labels[rows] + colour[rows]
    if opaque is not None:
        labels *= opaque
        if not labels.any():  # painted in black on a transparent layer
            return opaque
    return labels


def non_zero(stored: np.ndarray) -> np.ndarray:
    """True where a mask, with its channels last if it has any, is non-zero and not transparent.

    `stored` may be overwritten, so that the mask of a stitched scan is not held twice.
    """
    labels = labels_in(stored)
    in_place = labels.dtype == np.uint8 and labels.flags.writeable
    mask = np.minimum(labels, 1, out=labels).view(bool) if in_place else labels != 0
    if mask.all():
        raise not_a_mask("no pixel is 0, so it would cover the whole image. Make the background 0.")
    return mask


def _checked_channels(stored: np.ndarray) -> tuple[list[np.ndarray], np.ndarray | None]:
    """The colour channels, and where the mask is opaque if it is so only in part."""
    channels = stored if stored.ndim == 3 else stored[..., np.newaxis]
    if channels.ndim != 3 or channels.shape[2] > 4 or stored.dtype.kind not in "buif":
        raise not_a_mask("it is not one plane of labels. Export a segmentation as TIFF or PNG.")
    has_alpha = channels.shape[2] in (2, 4)
    colours = [channels[..., index] for index in range(channels.shape[2] - has_alpha)]
    if any(_has_shades(colour) for colour in colours):
        raise not_a_mask(
            "it has shades of grey, as a probability map or a micrograph has. Export the "
            "segmentation itself, or threshold this image, so that the background is 0."
        )
    if has_alpha and (opaque := channels[..., -1] != 0).any() and not opaque.all():
        return colours, opaque
    return colours, None


def _has_shades(values: np.ndarray) -> bool:
    """Labels are whole numbers, and however many there are, each fills an area."""
    sample = values[:: max(1, len(values) // _SAMPLED_ROWS)]
    if values.dtype.kind == "f" and not (np.isfinite(sample) & (sample == np.floor(sample))).all():
        return True
    centre = sample[:, 1:-1]
    lone = (centre != sample[:, :-2]) & (centre != sample[:, 2:]) & (centre != 0)
    is_grainy = np.count_nonzero(lone) > 0.05 * np.count_nonzero(centre)
    # Labels are small numbers or far apart; the fringe of a probability map has every value.
    return bool(is_grainy and len(np.unique(centre[lone])) > _FEW_LABELS)
