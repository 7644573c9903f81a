"""Find the fields that show the same place: counted twice, they would narrow the interval."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fiji_porosity.batch.rows import field_name, listed
from fiji_porosity.files import likeness
from fiji_porosity.files.folders import ImageFile
from fiji_porosity.warnings import samples as warn

_POINTS_ACROSS = 64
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
    pattern
        It outlasts compression, resizing and a change of contrast.
    points, total
        Grey values at a grid of single pixels, and the sum of all pixels.
    """

    pattern: np.ndarray
    points: np.ndarray
    width: int
    total: float


def fingerprint(pixels: np.ndarray) -> Fingerprint:
    width = pixels.shape[1]
    pitch = max(1, width // _POINTS_ACROSS)
    picture = likeness.sketch(pixels)
    points = np.nan_to_num(pixels[::pitch, ::pitch], posinf=0, neginf=0)
    return Fingerprint(likeness.pattern(picture), points, width, float(picture.sum(dtype=float)))


def _precedence(image: ImageFile) -> int:
    suffix = image.path.suffix.lower()
    return _WORSE_FORMATS.index(suffix) if suffix in _WORSE_FORMATS else -1


class Copies:
    """Of copies, the best format counts, then the largest, then the first.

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

    def __init__(self, fields: Mapping[FieldKey, Fingerprint]) -> None:
        self.originals: dict[FieldKey, FieldKey] = {}
        self.alike: list[tuple[FieldKey, FieldKey]] = []
        self.shared: list[tuple[FieldKey, FieldKey]] = []
        keys = sorted(fields, key=lambda key: (_precedence(key.image), -fields[key].width))
        patterns = np.array([fields[key].pattern for key in keys])
        totals = np.array([fields[key].total for key in keys])
        for index, key in enumerate(keys):
            is_alike = likeness.agreement(patterns[:index], patterns[index]) >= likeness.AS_A_COPY
            candidates = np.flatnonzero(is_alike | (totals[:index] == totals[index]))
            self._compare(key, {keys[each]: is_alike[each] for each in candidates}, fields)

    def _compare(
        self,
        key: FieldKey,
        earlier: Mapping[FieldKey, bool],
        fields: Mapping[FieldKey, Fingerprint],
    ) -> None:
        alike, shared = [], []
        for other in (each for each in earlier if each not in self.originals):
            in_one_sample = other.image.sample == key.image.sample
            is_alike = earlier[other] and other.image != key.image
            new, its = fields[key], fields[other]
            if _is_identical(new, its) or (
                is_alike and _is_export(key.image.path, new, other.image.path, its)
            ):
                if in_one_sample:
                    self.originals[key] = other
                    return
                shared.append((key, other))
            elif in_one_sample and is_alike:
                alike.append((key, other))
        self.alike += alike[:1]
        self.shared += shared[:1]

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


def _is_identical(one: Fingerprint, other: Fingerprint) -> bool:
    return one.total == other.total and np.array_equal(one.points, other.points)


def _is_export(path: Path, one: Fingerprint, other_path: Path, other: Fingerprint) -> bool:
    """The same picture in another format, size, bit depth or contrast."""
    if one.width != other.width or path.suffix.lower() != other_path.suffix.lower():
        return True
    return likeness.are_one_exposure(one.points, other.points, most_reversed=0)
