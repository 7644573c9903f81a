"""Whether two pictures show one field, whatever their size, depth and contrast."""

import numpy as np

from fiji_porosity.core.specimen.data_bar import TALLEST_BAR

_SKETCH_COLUMNS = 192
_MOST_SAMPLED_COLUMNS = 1536
_CELLS = 48  # across a picture
_COMPARED_ROWS = 64
_LEAST_BENDS = 100
# Of unrelated pictures, half the bends agree.
_SAME_FIELD, _SAME_EXPOSURE = 0.75, 0.93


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
    columns = max(3, min(_CELLS, first.shape[1] // 3, second.shape[1] // 3))
    agreement = _agreement(_resized(first, columns), _resized(second, columns))
    return max(agreement, 1 - agreement) >= _SAME_FIELD


def are_one_exposure(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether even the noise is the same, as it never is in two slices or of two detectors."""
    if first.ndim != 2 or first.shape != second.shape:
        return False
    step = max(1, len(first) // _COMPARED_ROWS)
    return _agreement(_finite(first[::step]), _finite(second[::step])) >= _SAME_EXPOSURE


def _agreement(first: np.ndarray, second: np.ndarray) -> float:
    """The share of places where the greys along a row bend the same way.

    What different fields share has no bends (frames, shading) or is cut off (the data bar).
    """
    rows = round((1 - TALLEST_BAR) * min(len(first), len(second)))
    products = _bends(first[:rows]) * _bends(second[:rows])
    counted = np.count_nonzero(products)
    return np.count_nonzero(products > 0) / counted if counted >= _LEAST_BENDS else 0.5


def _bends(values: np.ndarray) -> np.ndarray:
    return np.sign(np.diff(values.astype(np.float64), 2, axis=1))


def _finite(values: np.ndarray) -> np.ndarray:
    with np.errstate(over="ignore"):
        return np.nan_to_num(values.astype(np.float32), posinf=0, neginf=0)


def _resized(values: np.ndarray, columns: int) -> np.ndarray:
    from PIL import Image

    rows = max(1, round(len(values) * columns / values.shape[1]))
    # Whole cells only, so that a picture with a data bar lines up with one without.
    height = min(len(values), rows * values.shape[1] / columns)
    box = (0, 0, values.shape[1], height)
    picture = Image.fromarray(values.astype(np.float32, copy=False))
    return np.asarray(picture.resize((columns, rows), Image.Resampling.BOX, box))
