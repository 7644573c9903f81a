"""A data bar that was rotated with its image."""

import numpy as np

from fiji_porosity.core.specimen.blanks.corners import SlantedSide

_SAMPLED_LINES = 192
_TALLEST = 0.3  # of the image's height
_EDGE = 6  # lines compared on either side of the bar's edge
_MARGIN = 4  # a ruled line, and what interpolation has blended with it
_FLAT, _NOISY = 0.5, 0.25  # shares of a line's pixels that repeat a neighbour


def rotated_bar(pixels: np.ndarray, cuts: list[SlantedSide]) -> SlantedSide | None:
    """The band free of noise that runs along the bottom, parallel to the picture's upper edge."""
    slopes = [cut.slope for cut in cuts if cut.side == 0 and abs(cut.slope) < 1]
    if not slopes:
        return None
    height, width = pixels.shape
    slope = -min(slopes, key=abs)
    columns = np.arange(0, width - 2, max(1, width // _SAMPLED_LINES))
    sample = pixels[:, columns]
    is_picture = np.ones(sample.shape, bool)
    for cut in cuts:
        is_picture &= ~cut.covers(np.arange(height), columns, pixels.shape)
    rise = np.rint(slope * columns).astype(int)
    lines = (np.arange(height)[::-1, np.newaxis] - rise + rise.max())[is_picture]
    counts = np.bincount(lines)
    flat = np.bincount(lines, (sample == pixels[:, columns + 2])[is_picture])
    shares = flat / np.maximum(counts, 1)
    first = int((counts >= len(columns) // 4).argmax())
    for line in range(min(first + int(_TALLEST * height), len(counts) - 3 * _EDGE), first, -1):
        below, above = shares[max(0, line - _EDGE) : line], shares[line + _MARGIN :][:_EDGE]
        is_edge = shares[line - 1] > _FLAT and below.mean() > _FLAT and above.max() < _NOISY
        if is_edge and flat[:line].sum() > _FLAT * counts[:line].sum():
            return SlantedSide(1, line + _MARGIN - int(rise.max()), slope)
    return None
