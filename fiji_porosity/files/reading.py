"""Read image files as fields and masks."""

from collections.abc import Iterator
from dataclasses import replace
from numbers import Integral
from os import PathLike
from pathlib import Path

import numpy as np

from fiji_porosity.core.field import Field
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.greys import stored_greys
from fiji_porosity.files.image_file import ImageReader
from fiji_porosity.files.masks import labels_in, non_zero, not_a_mask, wrong_slices
from fiji_porosity.files.metadata import describe
from fiji_porosity.files.opening import open_image
from fiji_porosity.files.saved_selection import with_selection
from fiji_porosity.warnings import files as warn
from fiji_porosity.warnings.kind import kind_of

__all__ = [
    "IMAGE_SUFFIXES",
    "count_fields",
    "read",
    "read_fields",
    "read_labels",
    "read_mask",
]

IMAGE_SUFFIXES = frozenset({".tif", ".tiff", ".btf", ".tf8", ".png", ".bmp", ".jpg", ".jpeg"})


def read(path: str | PathLike[str], slice: int | None = None) -> Field:
    """Read one field of view.

    Parameters
    ----------
    path
        A TIFF, PNG, JPEG or BMP file.
    slice
        Which field of a stack or multi-page file, counted from 1. By default the first, with a
        warning if there are others.

    Returns
    -------
    Field
        Grey values with the data bar included, the bar's height, and the pixel size if known.

    Raises
    ------
    PorosityError
        When the file cannot be read in full as a grey image. The message names file and cause.
    """
    path = Path(path)
    with open_image(path) as file:
        count = len(file.pages)
        field = _field(path, file, 0 if slice is None else _index(slice, count))
    if slice is not None or count == 1:
        return field
    warning = warn.FIRST_SLICE(count=count)
    return replace(field, warnings=(*field.warnings, warning))


def read_fields(path: str | PathLike[str]) -> Iterator[Field]:
    """Read every field of a file, decoding each only when it is asked for.

    Parameters
    ----------
    path
        A TIFF, PNG, JPEG or BMP file. Previews and pyramid levels are passed over.

    Yields
    ------
    Field
        As `read` gives them.
    """
    path = Path(path)
    with open_image(path) as file:
        for index in range(len(file.pages)):
            yield _field(path, file, index)


def count_fields(path: str | PathLike[str]) -> int:
    """Count the fields in a file."""
    with open_image(Path(path)) as file:
        return len(file.pages)


def read_mask(
    path: str | PathLike[str], slice: int = 1, slice_count: int | None = None
) -> np.ndarray:
    """Read a mask or a label image.

    Parameters
    ----------
    path
        A TIFF, PNG or BMP file.
    slice
        Which page, counted from 1. A mask of one page serves every slice.
    slice_count
        How many slices the image has. A mask of several pages must have as many.

    Returns
    -------
    numpy.ndarray
        True where the stored value is not zero, whatever colour a palette or LUT shows it in.

    Raises
    ------
    PorosityError
        For an unreadable file, a JPEG, a probability map, and a label image without a zero.
    """
    with open_image(Path(path)) as file:
        return non_zero(_stored_mask(file, slice, slice_count))


def read_labels(
    path: str | PathLike[str], slice: int = 1, slice_count: int | None = None
) -> np.ndarray:
    """As `read_mask`, but with the stored values kept, for `aggregate_label` to choose among."""
    with open_image(Path(path)) as file:
        return labels_in(_stored_mask(file, slice, slice_count))


def _stored_mask(file: ImageReader, slice: int, slice_count: int | None) -> np.ndarray:
    if slice_count and len(file.pages) not in (1, slice_count):
        raise wrong_slices(len(file.pages), slice_count)
    index = 0 if len(file.pages) == 1 else _index(slice, len(file.pages))
    header = file.header(index)
    kinds = [kind_of(each) for each in header.warnings]
    if warn.FIRST_FRAME in kinds:
        raise not_a_mask("it is an animated PNG. Save its frames as a TIFF stack.")
    if warn.FIRST_CHANNEL in kinds:
        raise not_a_mask(
            "it has several channels, as with one for each class. Export one image of labels, or "
            "only the channel that you mean."
        )
    if header.is_lossy:
        raise not_a_mask(
            "JPEG compression scatters non-zero values over the background. "
            "Export the mask again as TIFF or PNG."
        )
    return file.decode(index)[0]


def _index(slice: object, count: int) -> int:
    if not isinstance(slice, Integral) or not 1 <= int(slice) <= count:
        raise PorosityError(
            f"No such slice: slice {slice!r} was asked for and the file has {count}. "
            "Slices are counted from 1."
        )
    return int(slice) - 1


def _field(path: Path, file: ImageReader, index: int) -> Field:
    header = file.header(index)
    field = replace(
        stored_greys(*file.decode(index), header),
        name=path.name,
        slice=index + 1,
        slice_count=len(file.pages),
    )
    return with_selection(describe(path, header).applied_to(field), header.selection)
