"""Whether two pictures show one field, whatever their size, depth and contrast.

Pages of a file, images in ImageJ and the fields of a batch are all compared here.
"""

import numpy as np

from fiji_porosity.core.specimen.data_bar import TALLEST_BAR

_CELLS = 48  # across a picture: a thumbnail of 144 pixels still has three for each
_SKETCH_COLUMNS = 4 * _CELLS
_MOST_SAMPLED_COLUMNS = 8 * _SKETCH_COLUMNS
_COMPARED_ROWS = 64
_FEWEST_SIGNS = 100  # chance alone then gives an agreement of 0 ± 0.1
# On four real pastes, unrelated fields agreed by 0 ± 0.05, the crudest thumbnails by 0.5 or more,
# and JPEGs and copies of half the size by 0.79 or more.
_AS_A_THUMBNAIL, AS_A_COPY = 0.5, 0.7
# Lettering on a preview reverses few neighbours. New noise of 3 greys reversed 8 % or more.
_MOST_REVERSED = 0.02


def sketch(stored: np.ndarray, palette: np.ndarray | None = None) -> np.ndarray:
    """A small grey version of a picture, in its proportions."""
    step = -(-stored.shape[1] // _MOST_SAMPLED_COLUMNS)
    values = stored[step // 2 :: step, step // 2 :: step] if len(stored) > step else stored
    if palette is not None and values.ndim == 2 and values.dtype.kind in "iu":
        values = palette.take(values, axis=0, mode="clip")
    if values.ndim == 3:
        values = values[..., 1 if values.shape[2] > 2 else 0]
    return _resized(_finite(values), min(_SKETCH_COLUMNS, values.shape[1]))


def is_blank(picture: np.ndarray) -> bool:
    return bool(picture.min() == picture.max())


def show_one_field(first: np.ndarray, second: np.ndarray) -> bool:
    """For two sketches. One may have its greys inverted, or lack the other's data bar."""
    cells = max(3, min(_CELLS, first.shape[1] // 3, second.shape[1] // 3))
    return bool(abs(agreement(pattern(first, cells), pattern(second, cells))) >= _AS_A_THUMBNAIL)


def pattern(picture: np.ndarray, cells: int = _CELLS) -> np.ndarray:
    """The signs of a sketch's curvature along its rows, for `agreement`. All have one length.

    What different fields share has no curvature (frames, shading) or is cut off (the data bar).
    """
    coarse = _resized(picture, min(cells, picture.shape[1]))
    coarse = coarse[: min(_CELLS, round((1 - TALLEST_BAR) * len(coarse)))]
    signs = np.sign(np.diff(coarse.astype(np.float64), 2)).astype(np.int8)
    return np.pad(signs, [(0, _CELLS - side) for side in signs.shape]).ravel()


def agreement(patterns: np.ndarray, other: np.ndarray) -> np.ndarray:
    """From -1 to 1, for one pattern or a stack of them. It is 0 where too little is to be seen."""
    products = patterns * other
    counts = np.count_nonzero(products, axis=-1)
    return np.where(counts < _FEWEST_SIGNS, 0, products.sum(axis=-1) / np.maximum(counts, 1))


def are_one_exposure(
    first: np.ndarray, second: np.ndarray, most_reversed: float = _MOST_REVERSED
) -> bool:
    """Whether even the noise is the same, as it never is in two slices or of two detectors.

    No change of depth, contrast or gamma makes the darker of two neighbours the brighter.
    """
    if first.ndim != 2 or second.ndim != 2 or first.shape[1] != second.shape[1]:
        return False
    rows = min(len(first), len(second))
    compared = slice(0, rows, max(1, rows // _COMPARED_ROWS))
    one, other = (np.sign(np.diff(_finite(each[compared]))) for each in (first, second))
    return bool(agreement(one.ravel(), other.ravel()) >= 1 - 2 * most_reversed)


def _finite(values: np.ndarray) -> np.ndarray:
    with np.errstate(over="ignore"):
        floats = values.astype(np.float32)
    return np.nan_to_num(floats, posinf=0, neginf=0) if values.dtype.kind == "f" else floats


def _resized(values: np.ndarray, columns: int) -> np.ndarray:
    from PIL import Image

    rows = max(1, round(len(values) * columns / values.shape[1]))
    # Whole cells only, so that a picture with a data bar lines up with one without.
    height = min(len(values), rows * values.shape[1] / columns)
    box = (0, 0, values.shape[1], height)
    picture = Image.fromarray(values.astype(np.float32, copy=False))
    return np.asarray(picture.resize((columns, rows), Image.Resampling.BOX, box))
