"""The straight line at which a fill meets the specimen."""

from typing import NamedTuple

import numpy as np

REACH = 18  # lines looked at. JPEG disturbs up to 8 of the fill's, and rescaling blends a few more
_FAR = 6  # the last of them, which show what the specimen looks like there
_SHARP = 3  # lines within which a wall rises
_BEGUN, _RISEN = 0.15, 0.7  # shares of a wall's length that are specimen
_BLENDED = 0.85  # a line's distance from the fill, over the next line's
_VISIBLE, _COMPRESSED = 0.2, 0.25  # shares of the specimen's spread, and of its distance


class Fill(NamedTuple):
    value: float
    visible: float  # a smaller difference from the value is no sign of specimen

    @classmethod
    def of(cls, value: float, pixels: np.ndarray) -> "Fill":
        height, width = pixels.shape
        sample = pixels[:: max(1, height // 32), :: max(1, width // 32)].astype(np.float64)
        others = sample[(sample != value) & np.isfinite(sample)]
        spread = np.abs(others - others.mean()).mean() if others.size else 0.0
        return cls(value, _VISIBLE * float(spread))

    def distances(self, pixels: np.ndarray) -> np.ndarray:
        distances = np.abs(pixels.astype(np.float64) - self.value)
        return np.where(np.isfinite(distances), distances, 0)

    def tolerance(self, distances: np.ndarray) -> float:
        """How far compression may have moved the fill, beside a specimen at these distances."""
        seen = distances[distances > self.visible]
        return max(self.visible, _COMPRESSED * float(seen.mean()) if seen.size else 0.0)


class Wall(NamedTuple):
    depth: int  # lines that are still fill, or blended with it
    cover: float  # share of the length along which specimen follows


def find_wall(lines: np.ndarray, fill: Fill) -> Wall:
    """Where the specimen starts all at once, in lines that lead away from a flat area."""
    distances = fill.distances(lines[:REACH, :: max(1, lines.shape[1] // 256)])
    if not distances.size:
        return Wall(0, 0.0)
    touching = float((distances[0] > fill.visible).mean())
    shares = (distances > fill.tolerance(distances[-_FAR:])).mean(axis=1)
    cover = float(shares[-_FAR:].mean())
    depth = int((shares >= _RISEN * cover).argmax())
    is_gradual = shares[: max(0, depth - _SHARP + 1)].max(initial=0) > _BEGUN * cover
    if is_gradual:
        return Wall(0, touching)
    levels = distances.mean(axis=1)
    last = min(depth + _SHARP, len(levels) - 1)
    while depth < last and levels[depth] < _BLENDED * levels[depth + 1]:
        depth += 1
    return Wall(depth, max(cover, touching))


def flat_lines(lines: np.ndarray, value: float) -> int:
    """How many of the first lines hold nothing but the value."""
    done, count = 0, 16
    while done < len(lines):
        differs = (lines[done : done + count] != value).any(axis=1)
        if differs.any():
            return done + int(differs.argmax())
        done += count
        count = max(1, min(4 * count, 2**20 // lines.shape[1]))
    return len(lines)


def from_each_side(pixels: np.ndarray) -> tuple[np.ndarray, ...]:
    """Views whose first line is the top, the bottom, the left and the right edge."""
    return pixels, pixels[::-1], pixels.T, pixels.T[::-1]
