"""Find the fields that analyse the same pixels: counted twice, they would narrow the interval."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fiji_porosity.batch.rows import field_name, listed
from fiji_porosity.core.arrays.sampling import evenly_spaced
from fiji_porosity.core.specimen.area import Area, Part
from fiji_porosity.files import likeness
from fiji_porosity.files.folders import ImageFile
from fiji_porosity.warnings import samples as warn

_FOUND = (Part.BLANK, Part.AIR_VOIDS, Part.CRACKS)
_POINTS_ACROSS = 64
_FEWEST_POINTS = 30
# Shares of the points. A mask that is resized with its image moves only at its outline, and areas
# that were drawn side by side may overlap by a line.
_SAME_AREA, _OVERLAPPING = 0.97, 0.1
_LEAST_HEIGHT = 0.8  # of the original, once a data bar has been cut off with room to spare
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
    checksum
        Of the analysed pixels.
    pattern
        Of the picture. It outlasts compression, resizing and a change of contrast.
    greys, analysed, found
        At a grid of single pixels: their values, whether they count, and whether they are in a
        part that we found. Such a part may come out otherwise in a JPEG or without a pixel size.
    """

    checksum: bytes
    pattern: np.ndarray
    width: int
    greys: np.ndarray
    analysed: np.ndarray
    found: np.ndarray


def fingerprint(area: Area) -> Fingerprint:
    image, checksum = area.image, hashlib.sha256()
    for values in image.values():
        checksum.update(np.ascontiguousarray(values).data)
    height, width = image.shape
    # The grid is scaled by the width and starts at the top, so a resized or cut copy lines up.
    across = min(_POINTS_ACROSS, width)
    columns = evenly_spaced(width, across)
    rows = np.arange(width, 2 * across * height, 2 * width) // (2 * across)
    grid = np.ix_(rows, columns)
    marks = area.field.annotations
    found = np.zeros((len(rows), across), bool) if marks is None else marks[grid] != 0
    for part in filter(area.has, (*_FOUND, *[Part.AGGREGATE] * bool(area.grain_diameter))):
        for line, row in zip(found, rows, strict=True):
            line |= area.rows_of(part)[row : row + 1][0, columns]
    pattern = likeness.pattern(likeness.sketch(image.pixels))
    analysed = image.counted(rows, columns)
    return Fingerprint(checksum.digest(), pattern, width, image.pixels[grid], analysed, found)


def _precedence(image: ImageFile, field: Fingerprint) -> tuple[int, ...]:
    suffix = image.path.suffix.lower()
    worse = _WORSE_FORMATS.index(suffix) if suffix in _WORSE_FORMATS else -1
    return worse, -field.width, -len(field.greys)


class Copies:
    """Of copies, the best format counts, then the largest, then the first.

    Attributes
    ----------
    originals
        For each copy, the field of its sample that counts in its place.
    alike
        Pairs in one sample that look like two scans of one place, or whose areas in one picture
        overlap. Both count, since the slices of a volume are as alike as that.
    shared
        Pairs in two samples with pixels in common. Both count, since either may be misplaced.
    """

    def __init__(self, fields: Mapping[FieldKey, Fingerprint]) -> None:
        self.originals: dict[FieldKey, FieldKey] = {}
        self.alike: list[tuple[FieldKey, FieldKey]] = []
        self.shared: list[tuple[FieldKey, FieldKey]] = []
        self._fields = fields
        keys = sorted(fields, key=lambda key: _precedence(key.image, fields[key]))
        patterns = np.array([fields[key].pattern for key in keys])
        by_checksum: dict[bytes, list[int]] = defaultdict(list)
        for index, key in enumerate(keys):
            agreements = likeness.agreement(patterns[:index], patterns[index])
            identical = by_checksum[fields[key].checksum]
            candidates = sorted({*identical, *np.flatnonzero(agreements >= likeness.AS_A_COPY)})
            self._compare(key, [keys[each] for each in candidates])
            identical.append(index)

    def _compare(self, key: FieldKey, candidates: list[FieldKey]) -> None:
        alike, shared = [], []
        for other in (each for each in candidates if each not in self.originals):
            own, its = self._fields[key], self._fields[other]
            in_one_sample = other.image.sample == key.image.sample
            if own.checksum == its.checksum:
                is_one_picture = is_one_area = True
            elif other.image != key.image and _overlap(own, its):
                in_one_format = key.image.path.suffix.lower() == other.image.path.suffix.lower()
                is_one_picture = not in_one_format or _is_export(own, its)
                is_one_area = _have_one_area(own, its)
            else:
                continue
            if in_one_sample and is_one_picture and is_one_area:
                self.originals[key] = other
                return
            if in_one_sample:
                alike.append((key, other))
            elif is_one_picture:
                shared.append((key, other))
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


def _is_export(one: Fingerprint, other: Fingerprint) -> bool:
    """Whether one of two like pictures is the other in another size, depth or contrast."""
    is_resized = one.width != other.width
    return is_resized or likeness.are_one_exposure(one.greys, other.greys, most_reversed=0)


def _overlap(one: Fingerprint, other: Fingerprint) -> bool:
    first, second = _chosen(one, other)
    return bool((first & second).sum() > _OVERLAPPING * min(first.sum(), second.sum()))


def _have_one_area(one: Fingerprint, other: Fingerprint) -> bool:
    shorter, taller = sorted((len(one.greys), len(other.greys)))
    first, second = _chosen(one, other)
    least = max(_FEWEST_POINTS, _SAME_AREA * (first | second).sum())
    return bool(shorter >= _LEAST_HEIGHT * taller and (first & second).sum() >= least)


def _chosen(one: Fingerprint, other: Fingerprint) -> tuple[np.ndarray, np.ndarray]:
    """The points that each analyses, among those that only a selection or a mask can leave out."""
    common = tuple(map(slice, np.minimum(one.greys.shape, other.greys.shape)))
    free = ~(one.found[common] | other.found[common])
    return one.analysed[common] & free, other.analysed[common] & free
