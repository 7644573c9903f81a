"""Find the fields that show the same place: counted twice, they would narrow the interval."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fiji_porosity.batch.rows import field_name, listed
from fiji_porosity.files.folders import ImageFile
from fiji_porosity.warnings import samples as warn

# Both grids are scaled by the width and start at the top, so a cropped data bar changes neither.
_CELLS_ACROSS, _CELLS_DOWN = 33, 17
_POINTS_ACROSS, _MOST_POINTS_DOWN = 48, 96
# Unrelated fields agree by 0 ± 0.06, and a JPEG agrees with its original by more than 0.9.
_ALIKE = 0.7
_FEWEST_SIGNS = 100
# Only pixels that share their noise correlate so well. A second scan of one place does not.
_SAME_PIXELS = 0.9995
# Of two copies, the one that is more likely to hold every grey and the microscope's record counts.
_WORSE_FORMATS = (".png", ".bmp", ".jpeg", ".jpg")


class FieldKey(NamedTuple):
    image: ImageFile
    slice: int

    def __str__(self) -> str:
        return field_name({"Image": self.image.name, "Slice": self.slice})


@dataclass(frozen=True, eq=False)
class Fingerprint:
    """A few kilobytes of a field.

    Attributes
    ----------
    layout
        Signs of the coarse pattern. They outlast compression, resizing and a change of contrast.
    points, total
        Grey values at a grid of single pixels, and the sum of all pixels.
    """

    layout: np.ndarray
    points: np.ndarray
    width: int
    total: float


def fingerprint(pixels: np.ndarray) -> Fingerprint:
    height, width = pixels.shape
    pitch = max(1, width // _POINTS_ACROSS)
    points = pixels[::pitch, ::pitch][:_MOST_POINTS_DOWN]
    if pixels.dtype.kind == "f":
        points = np.nan_to_num(points, posinf=0, neginf=0)
    edges = np.rint(np.arange(_CELLS_ACROSS + 1) * width / _CELLS_ACROSS).astype(int)
    down = edges[: _CELLS_DOWN + 1][edges[: _CELLS_DOWN + 1] <= height]
    layout = np.zeros((_CELLS_DOWN - 1, _CELLS_ACROSS - 1), np.int8)
    with np.errstate(all="ignore"):
        bands = np.array([_column_sums(band) for band in np.split(pixels, down[1:])], float)
        if width >= _CELLS_ACROSS and len(down) > 2:
            cells = np.add.reduceat(bands[:-1], edges[:-1], axis=1)
            cells /= np.outer(np.diff(down), np.diff(edges))
            # Differences both ways cancel shading and scan lines, which unrelated fields share.
            twists = np.diff(np.diff(cells, axis=0), axis=1)
            layout[: len(twists)] = (twists > 0).view(np.int8) - (twists < 0)
        total = float(bands.sum(where=np.isfinite(bands)))
    return Fingerprint(layout.ravel(), points.astype(np.float32), width, total)


def _column_sums(band: np.ndarray) -> np.ndarray:
    """In the narrowest type that holds them, which is the fastest."""
    is_small = band.dtype.kind == "u" and band.itemsize <= 2
    most = len(band) << (8 * band.itemsize)
    return np.asarray(band.sum(0, np.min_scalar_type(most) if is_small else np.float64))


def find_copies(fields: Mapping[FieldKey, Fingerprint]) -> "Copies":
    """Of copies, the best format counts, then the largest, then the first."""
    copies = Copies()
    for key in sorted(fields, key=lambda key: (_precedence(key.image), -fields[key].width)):
        copies.add(key, fields[key])
    return copies


def _precedence(image: ImageFile) -> int:
    suffix = image.path.suffix.lower()
    return _WORSE_FORMATS.index(suffix) if suffix in _WORSE_FORMATS else -1


class Copies:
    """Compares each field that is added with those before it.

    Attributes
    ----------
    originals
        For each copy, the field of its sample that counts in its place.
    alike
        Pairs in one sample that look like two scans of one place. Both count, since the slices of
        a volume are as alike as that.
    shared
        Pairs of copies in two samples. Both count, since either may be the misplaced one.
    """

    def __init__(self) -> None:
        self.originals: dict[FieldKey, FieldKey] = {}
        self.alike: list[tuple[FieldKey, FieldKey]] = []
        self.shared: list[tuple[FieldKey, FieldKey]] = []
        self._counted: list[tuple[FieldKey, Fingerprint]] = []
        self._layouts = np.zeros((16, (_CELLS_DOWN - 1) * (_CELLS_ACROSS - 1)), np.float32)
        self._by_total: dict[float, list[int]] = {}

    def add(self, key: FieldKey, new: Fingerprint) -> bool:
        """Returns whether the field counts."""
        alike, shared = [], []
        for other, its in (self._counted[index] for index in self._candidates(new)):
            in_one_sample = other.image.sample == key.image.sample
            in_one_file = other.image == key.image
            if _is_identical(new, its) or (
                not in_one_file and _is_export(key.image.path, new, other.image.path, its)
            ):
                if in_one_sample:
                    self.originals[key] = other
                    return False
                shared.append((key, other))
            elif in_one_sample and not in_one_file and _agreement(new, its) >= _ALIKE:
                alike.append((key, other))
        self.alike += alike[:1]
        self.shared += shared[:1]
        if len(self._counted) == len(self._layouts):
            self._layouts = np.concatenate([self._layouts, np.zeros_like(self._layouts)])
        self._layouts[len(self._counted)] = _unit(new.layout)
        self._by_total.setdefault(new.total, []).append(len(self._counted))
        self._counted.append((key, new))
        return True

    def warnings(self, sample: str) -> Iterator[str]:
        copies = self.originals.items()
        if some := [f"{one} of {other}" for one, other in copies if one.image.sample == sample]:
            yield warn.COPIES(fields=listed(some))
        if some := [
            f"{other} and {one}" for one, other in self.alike if one.image.sample == sample
        ]:
            yield warn.SAME_PLACE(fields=listed(some))
        pairs = [pair for one, other in self.shared for pair in ((one, other), (other, one))]
        if some := [
            f"{one} is {other.image.sample}/{other}"
            for one, other in pairs
            if one.image.sample == sample
        ]:
            yield warn.IN_TWO_SAMPLES(fields=listed(some))

    def _candidates(self, new: Fingerprint) -> list[int]:
        agreements = self._layouts[: len(self._counted)] @ _unit(new.layout)
        alike = np.flatnonzero(agreements >= _ALIKE).tolist()
        return sorted({*alike, *self._by_total.get(new.total, ())})


def _unit(layout: np.ndarray) -> np.ndarray:
    signs = np.count_nonzero(layout)
    return layout * np.float32(signs**-0.5 if signs >= _FEWEST_SIGNS else 0)


def _agreement(one: Fingerprint, other: Fingerprint) -> float:
    return float(_unit(one.layout) @ _unit(other.layout))


def _is_identical(one: Fingerprint, other: Fingerprint) -> bool:
    return one.total == other.total and np.array_equal(one.points, other.points)


def _is_export(path: Path, one: Fingerprint, other_path: Path, other: Fingerprint) -> bool:
    """The same picture in another format, size, bit depth or contrast."""
    if _agreement(one, other) < _ALIKE:
        return False
    if one.width != other.width or path.suffix.lower() != other_path.suffix.lower():
        return True
    rows = min(len(one.points), len(other.points))
    first, second = one.points[:rows].ravel(), other.points[:rows].ravel()
    if _is_regraded(first, second) or _is_regraded(second, first):
        return True
    with np.errstate(all="ignore"):
        return bool(np.corrcoef(first, second)[0, 1] >= _SAME_PIXELS)


def _is_regraded(original: np.ndarray, copy: np.ndarray) -> bool:
    """Whether each grey became one other, in order, as with gamma or a stretch that clips."""
    order = original.argsort()
    steps, its_steps = np.diff(original[order]), np.diff(copy[order])
    return bool((its_steps >= 0).all() and not its_steps[steps == 0].any())
