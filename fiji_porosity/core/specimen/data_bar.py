"""Find the microscope's data bar from the pixels alone.

A bar is a band at the bottom that is mostly one value, its background, and that ends upwards in
a straight edge across the whole width. Voids, resin and grains can be just as flat, but their
outlines are never that straight.

The numbers were chosen on real and drawn bars, also after JPEG and rescaling.
"""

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
# Shares of a row that are background.
_SOME, _MOST, _NEARLY_ALL, _ALL = 0.2, 0.8, 0.88, 0.97
_RISE_TO_MOST, _RISE, _BLANK_RISE = 0.25, 0.4, 0.75  # from one row to the next
# Shares of the background's contrast.
_VISIBLE, _FLAT, _COMPRESSED, _MARK, _TEXT = 0.1, 1 / 6, 0.25, 0.4, 0.75
# Beside text, this share of the pixels is quiet: as near the background as that share of the text.
_QUIET_SHARE, _QUIET = 0.28, 1 / 28
_SHIFTED_ROW, _FLAT_ROW = 0.6, 0.4  # shares of the spread of a row of specimen


class _Background(NamedTuple):
    value: float
    contrast: float  # mean distance of the specimen from the value


@np.errstate(all="ignore")
def find_data_bar(pixels: np.ndarray) -> int:
    """The rows of data bar at the bottom, or 0. The greys may be of any type and range, or NaN."""
    if min(pixels.shape) < 16:
        return 0
    pixels = pixels.view(np.uint8) if pixels.dtype == bool else pixels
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
    return sample[np.isfinite(sample)].astype(np.float64)


def _background(lowest: np.ndarray, specimen: np.ndarray) -> _Background | None:
    """The value that fills the lowest rows, if one does."""
    if not lowest.size or not specimen.size:
        return None
    lowest.sort()
    run = lowest.size // 4
    ranges = lowest[run:] - lowest[: lowest.size - run]
    tightest = int(ranges.argmin())
    value = float(lowest[tightest + run // 2])
    contrast = float(np.abs(specimen - value).mean() or np.ptp(lowest) / 4)
    if not ranges[tightest] <= _FLAT * contrast < np.inf:
        return None
    return _Background(value, contrast)


def _top_of_background(rows: np.ndarray, background: _Background, height: int) -> int | None:
    """The bar's first row of background: by exact values where the image is lossless."""
    exact = rows == background.value
    moved = _COMPRESSED * background.contrast
    near = (rows >= background.value - moved) & (rows <= background.value + moved)
    top = _straight_edge(rows, exact, exact, background, height)
    if top is not None:
        band = slice(top, -_ROWS_BELOW)
        close = np.count_nonzero(near[band])
        is_lossless = close - np.count_nonzero(exact[band]) < near[band].size - close
        if is_lossless:
            return top
    blurred_top = _straight_edge(rows, near, exact, background, height)
    return min((row for row in (top, blurred_top) if row is not None), default=None)


def _straight_edge(
    rows: np.ndarray, filled: np.ndarray, exact: np.ndarray, background: _Background, height: int
) -> int | None:
    """The highest row at which the background starts all at once, with a bar below it."""
    share = filled.mean(axis=1)
    rise = np.diff(share)
    starts = ((share[1:] >= _MOST) & (rise >= _RISE_TO_MOST)) | (rise >= _RISE)
    longest_gap = max(_BORDER_ROWS, height // 40)  # ruled lines, scale bars and dense text
    for top in (starts[: 1 - _FEWEST_ROWS].nonzero()[0] + 1).tolist():
        band = slice(top, -_ROWS_BELOW)
        held = np.flatnonzero(share[band] >= _SOME)
        if np.diff(held, append=len(share[band])).max() > longest_gap:
            continue
        below, above = share[band][:_EDGE_ROWS], share[:top][-_EDGE_ROWS:]
        is_only_a_line = below.mean() < _SOME + above.mean()
        is_faint_line = is_only_a_line and rise[top - 1] < _MOST
        if is_faint_line or not _spans_width(filled[band][:_EDGE_ROWS]):
            continue
        written_on = rows[top + held[1:]]
        distances = np.abs(_finite(written_on) - background.value)
        if np.count_nonzero(distances > _MARK * background.contrast) >= 3:
            is_bar = _has_blank_rows(exact[band]) or _is_text(distances, background)
        else:
            is_bar = (
                rise[top - 1] >= _BLANK_RISE
                and len(rows) - top <= _TALLEST_BLANK_BAR * height
                and _has_blank_rows(exact[band])
                and _is_padding(rows[:top], background.value)
            )
        if is_bar:
            return top
    return None


def _spans_width(filled: np.ndarray) -> bool:
    """Whether nearly every column has background. The others hold a logo or a ruled line."""
    return bool(np.mean(filled[0] | (filled.sum(axis=0) >= 2)) >= _NEARLY_ALL)


def _has_blank_rows(exact: np.ndarray) -> bool:
    """Whether some rows are free of noise, as the margins around text are."""
    return bool(np.count_nonzero(exact.mean(axis=1) >= _ALL) >= max(2, len(exact) // 10))


def _is_padding(specimen: np.ndarray, value: float) -> bool:
    """With nothing written on it, only black or white under a textured image is told from resin."""
    last = specimen[-_EDGE_ROWS:]
    if np.mean(last[:, 1:] == last[:, :-1]) > _ALL:
        return False
    return not ((specimen < value).any() and (specimen > value).any())


def _is_text(distances: np.ndarray, background: _Background) -> bool:
    """Whether some pixels stand out far more than the noise of a void would let them."""
    ink = quantile(distances, 0.997)
    quiet = np.mean(distances <= _QUIET * ink)
    return bool(ink >= _TEXT * background.contrast and quiet >= _QUIET_SHARE)


def _top_of_border(pixels: np.ndarray, top: int, background: _Background) -> int:
    """Move up past a frame, and past rows in which rescaling has mixed bar and specimen."""
    first = max(0, top - _BORDER_ROWS - 1)
    rows = pixels[first : top + 1, :: max(1, pixels.shape[1] // 400) | 1].astype(np.float64)
    rows = rows[:, np.isfinite(rows).all(axis=0)]
    if rows.shape[1] < 16:
        return top
    means = rows.mean(axis=1)
    spreads = np.abs(rows - means[:, np.newaxis]).mean(axis=1)
    visible = _VISIBLE * background.contrast
    for row in range(len(rows) - 2, 0, -1):
        shift, next_shift = np.diff(means[row - 1 : row + 2])
        is_shifted = abs(shift) > max(_SHIFTED_ROW * spreads[row - 1], visible)
        is_flat = spreads[row] <= max(_FLAT_ROW * spreads[0], abs(shift) / 4, visible / 2)
        if is_shifted and (is_flat or shift * next_shift > shift**2 / 4):
            top = first + row
        elif not is_flat:
            break
    return top
