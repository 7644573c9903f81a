"""Tell a mask or label image from the files that are easily mistaken for one."""

import numpy as np

from fiji_porosity.errors import PorosityError

_FEW_LABELS = 16
_SAMPLED_ROWS = 256


def not_a_mask(cause: str) -> PorosityError:
    """The refusal of an image whose non-zero pixels are not what the user meant."""
    return PorosityError(f"Not a usable mask: {cause}")


def non_zero(stored: np.ndarray) -> np.ndarray:
    """True where a mask, with its channels last if it has any, is non-zero and not transparent.

    `stored` may be overwritten, so that the mask of a stitched scan is not held twice.
    """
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
    in_place = stored.ndim == 2 and stored.dtype == np.uint8 and stored.flags.writeable
    mask = np.minimum(stored, 1, out=stored).view(bool) if in_place else colours[0] != 0
    for colour in colours[1:]:
        mask |= colour != 0
    if has_alpha and (opaque := channels[..., -1] != 0).any() and not opaque.all():
        if not mask.any():  # painted in black on a transparent layer
            return opaque
        mask &= opaque
    if mask.all():
        raise not_a_mask(
            "no pixel is 0, so it would cover the whole image. Make the background 0; for labels "
            "1 and 2, as ilastik exports them, use Process > Math > Subtract with 1 in ImageJ, "
            "and check that the aggregate is the label that is left."
        )
    return mask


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
