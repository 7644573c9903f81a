"""Find the microscope's data bar from the pixels alone.

A bar is a band at the bottom that is mostly one value, its background, and that ends upwards in
a straight edge across the whole width. Voids, resin and grains can be just as flat, but their
outlines are never that straight.
"""

import math
from typing import NamedTuple

import numpy as np

from fiji_porosity.core.arrays.sampling import irregular_stride, quantile
from fiji_porosity.core.specimen.blanks.boxes import inside_frame

__all__ = ["TALLEST_BAR", "find_data_bar"]

TALLEST_BAR = 0.4  # of the image's height
_TALLEST_BLANK_BAR = 0.27
_FEWEST_ROWS = 5
_SAMPLED_COLUMNS = 96
_ROWS_BELOW = 2  # Zeiss and JEOL bars stop this short of the bottom
_BORDER_ROWS = 6  # a frame, and the rows that rescaling blends with it
_EDGE_ROWS = 12  # compared on either side of an edge


class _Background(NamedTuple):
    value: float
    contrast: float  # mean distance of the specimen from the value

    @property
    def tolerance(self) -> float:
        """How far compression may have moved a pixel of the background."""
        return self.contrast / 4


def find_data_bar(pixels: np.ndarray) -> int:
    """Count the rows of data bar at the bottom of an image.

    Parameters
    ----------
    pixels
        2-D grey values of any numeric type and range. NaN is allowed.

    Returns
    -------
    int
        Rows to cut from the bottom; 0 when there is no bar.
    """
    if min(pixels.shape) < 16:
        return 0
    with np.errstate(all="ignore"):
        return _rows_to_cut(pixels.view(np.uint8) if pixels.dtype == bool else pixels)


def _rows_to_cut(pixels: np.ndarray) -> int:
    rows = _rows_of_bar(pixels)
    top, bottom, left, right = inside_frame(pixels)
    if right - left < pixels.shape[1]:
        # A bar within a frame neither spans the image's width nor reaches its bottom.
        for end in {bottom, len(pixels)}:
            if framed := _rows_of_bar(pixels[top:end, left:right]):
                rows = max(rows, framed + len(pixels) - end)
    return rows


def _rows_of_bar(pixels: np.ndarray) -> int:
    height = len(pixels)
    if height < 4 * _FEWEST_ROWS:
        return 0
    highest = height - int(height * TALLEST_BAR)
    end = height
    # Going on above a bar finds one in two tones, or one with a margin added below it.
    while end - highest >= _FEWEST_ROWS:
        top = _top_of_bar(pixels[:end], highest)
        if top is None:
            break
        end = top
    return height - end


def _top_of_bar(pixels: np.ndarray, highest: int) -> int | None:
    height, width = pixels.shape
    step = width // _SAMPLED_COLUMNS
    columns = pixels[:, :: irregular_stride(step) if step >= 4 else 1]
    specimen = _finite(columns[: highest : max(1, highest // 8)])
    # The second look is deeper, in case the lowest rows hold more text and frame than background.
    for depth in (max(6, height // 60), max(12, height // 18)):
        lowest = columns[-_ROWS_BELOW - depth : -_ROWS_BELOW : max(1, depth // 6)]
        background = _background(_finite(lowest), specimen)
        if background is None:
            return None
        top = _top_of_background(np.ascontiguousarray(columns[highest - 1 :]), background, height)
        if top is not None:
            return _top_of_border(pixels, highest - 1 + top, background)
    return None


def _finite(sample: np.ndarray) -> np.ndarray:
    values = sample.astype(np.float64).ravel()
    return values[np.isfinite(values)] if sample.dtype.kind == "f" else values


def _background(lowest: np.ndarray, specimen: np.ndarray) -> _Background | None:
    """The value that fills the lowest rows, if one does."""
    if not lowest.size or not specimen.size:
        return None
    lowest.sort()
    run = lowest.size // 4
    ranges = lowest[run:] - lowest[: lowest.size - run]
    tightest = int(ranges.argmin())
    value = float(lowest[tightest + run // 2])
    contrast = float(np.abs(specimen - value).sum() / specimen.size or np.ptp(lowest) / 4)
    if not ranges[tightest] <= contrast / 6 < math.inf:
        return None
    return _Background(value, contrast)


def _top_of_background(rows: np.ndarray, background: _Background, height: int) -> int | None:
    """The bar's first row of background: by exact values where the image is lossless."""
    exact = _within(rows, background.value, 0)
    near = _within(rows, background.value, background.tolerance)
    top = _straight_edge(rows, exact, exact, background, height)
    if top is not None:
        band = slice(top, -_ROWS_BELOW)
        close = np.count_nonzero(near[band])
        is_lossless = close - np.count_nonzero(exact[band]) < near[band].size - close
        if is_lossless:
            return top
    blurred_top = _straight_edge(rows, near, exact, background, height)
    return min((row for row in (top, blurred_top) if row is not None), default=None)


def _within(rows: np.ndarray, value: float, tolerance: float) -> np.ndarray:
    low, high = value - tolerance, value + tolerance
    if rows.dtype.kind != "f":  # whole bounds keep the comparison in the image's own type
        low, high = math.ceil(low), math.floor(high)
    return rows == low if low == high else (rows >= low) & (rows <= high)


def _straight_edge(
    rows: np.ndarray, filled: np.ndarray, exact: np.ndarray, background: _Background, height: int
) -> int | None:
    """The highest row at which the background starts all at once, with a bar below it."""
    share = filled.view(np.uint8).sum(axis=1, dtype=np.uint16) / filled.shape[1]
    rise = share[1:] - share[:-1]
    starts = ((share[1:] >= 0.8) & (rise >= 0.25)) | (rise >= 0.4)
    longest_gap = max(_BORDER_ROWS, height // 40)  # ruled lines, scale bars and dense text
    for top in (starts[: 1 - _FEWEST_ROWS].nonzero()[0] + 1).tolist():
        band = slice(top, -_ROWS_BELOW)
        held = (share[band] >= 0.2).nonzero()[0]
        if len(share[band]) - held[-1] > longest_gap:
            continue
        fill = share[band].sum() / len(share[band])
        if fill < 0.35 or (held[1:] - held[:-1]).max(initial=0) > longest_gap:
            continue
        below, above = share[band][:_EDGE_ROWS], share[:top][-_EDGE_ROWS:]
        is_only_a_line = below.sum() / len(below) < 0.2 + above.sum() / len(above)
        if (is_only_a_line and rise[top - 1] < 0.8) or not _spans_width(filled[band][:_EDGE_ROWS]):
            continue
        written_on = rows[top + held[1:]]
        distances = np.abs(_finite(written_on) - background.value)
        if np.count_nonzero(distances > 0.4 * background.contrast) >= 3:
            is_bar = _has_blank_rows(exact[band]) or _is_text(distances, background)
        else:
            is_bar = (
                rise[top - 1] >= 0.75
                and len(rows) - top <= _TALLEST_BLANK_BAR * height
                and _has_blank_rows(exact[band])
                and _is_padding(rows[:top], background.value)
            )
        if is_bar:
            return top
    return None


def _spans_width(filled: np.ndarray) -> bool:
    """Whether nearly every column has background. The others hold a logo or a ruled line."""
    covered = filled[0] | (filled.sum(axis=0, dtype=np.int32) >= 0.15 * len(filled))
    return bool(np.count_nonzero(covered) >= 0.88 * len(covered))


def _has_blank_rows(exact: np.ndarray) -> bool:
    """Whether some rows are free of noise, as the margins around text are."""
    blank = exact.sum(axis=1, dtype=np.int32) >= 0.97 * exact.shape[1]
    return bool(np.count_nonzero(blank) >= max(2, len(exact) // 10))


def _is_padding(specimen: np.ndarray, value: float) -> bool:
    """With nothing written on it, only black or white under a textured image is told from resin."""
    last = specimen[-_EDGE_ROWS:]
    if np.count_nonzero(last[:, 1:] != last[:, :-1]) < 0.05 * last.size:
        return False
    return not ((specimen < value).any() and (specimen > value).any())


def _is_text(distances: np.ndarray, background: _Background) -> bool:
    """Whether some pixels stand out far more than the noise of a void would let them."""
    ink = quantile(distances, 0.997)
    quiet = np.count_nonzero(distances <= ink / 28)
    return bool(ink >= 0.75 * background.contrast and quiet >= 0.28 * distances.size)


def _top_of_border(pixels: np.ndarray, top: int, background: _Background) -> int:
    """Move up past a frame, and past rows in which rescaling has mixed bar and specimen."""
    first = max(0, top - _BORDER_ROWS - 1)
    rows = pixels[first : top + 1, :: max(1, pixels.shape[1] // 400) | 1].astype(np.float64)
    if pixels.dtype.kind == "f":
        rows = rows[:, np.isfinite(rows).all(axis=0)]
    count = rows.shape[1]
    if count < 16:
        return top
    centres = rows.sum(axis=1) / count
    spreads = (np.abs(rows - centres[:, np.newaxis]).sum(axis=1) / count).tolist()
    means = centres.tolist()
    visible = background.contrast / 10
    for row in range(len(rows) - 2, 0, -1):
        above = spreads[row - 1]
        shift, next_shift = means[row] - means[row - 1], means[row + 1] - means[row]
        is_shifted = abs(shift) > max(0.6 * above, visible)
        is_flatter = spreads[row] < 0.6 * above and above > visible
        is_flat = spreads[row] <= max(0.4 * spreads[0], abs(shift) / 4, visible / 2)
        if is_flatter or (is_shifted and (is_flat or shift * next_shift > shift**2 / 4)):
            top = first + row
        elif not is_flat:
            break
    return top
