"""A grey value suits only fields that were imaged alike. Name any others that share one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fiji_porosity.core import imaging
from fiji_porosity.core.options import Options
from fiji_porosity.core.result import Result
from fiji_porosity.core.thresholds.methods import CONTRAST, FIXED, METHODS
from fiji_porosity.warnings import samples as warn

Given = tuple[tuple[str, float], ...]


class SharedGreys(NamedTuple):
    """The options that gave a field grey values, and how it was imaged."""

    given: Given
    imaging: imaging.Imaging

    @property
    def what(self) -> str:
        return " and ".join(dict.fromkeys(name for name, _ in self.given)) or "threshold"


def shared_greys(
    results: Sequence[Result], options: Options, *, per_sample: bool
) -> dict[str, SharedGreys]:
    """For one field, by method. A method that finds all its greys in this field has none."""
    given = {
        each.method: tuple(grey for grey in options.greys if _bears_on(grey[0], each.method))
        for each in results
    }
    sharing = {method: greys for method, greys in given.items() if greys or per_sample}
    seen = imaging.imaging_of(results[0].area.image) if sharing else None
    return {method: SharedGreys(greys, seen) for method, greys in sharing.items() if seen}


def field_warnings(fields: Sequence[SharedGreys | None]) -> list[str]:
    """For each field of a sample or a stack, its warning or an empty text."""
    warnings = [""] * len(fields)
    for group in _groups(fields):
        found = imaging.differences_from_the_rest([each.imaging for each in group.values()])
        for (index, field), seen in zip(group.items(), found, strict=True):
            warnings[index] = seen and warn.OWN_BRIGHTNESS(seen=seen, what=field.what)
    return warnings


def of_sample(fields: Sequence[SharedGreys | None]) -> SharedGreys | None:
    """What its fields have in common, if the user gave them grey values."""
    group = [*max(_groups(fields), key=len, default={}).values()]
    if not group or not group[0].given:
        return None
    return SharedGreys(group[0].given, imaging.typical([each.imaging for each in group]))


def between_samples(samples: Sequence[tuple[str, SharedGreys | None]]) -> Iterator[str]:
    """A warning of each sample that differs from one before it, whose grey values it shares."""
    for index, (name, own) in enumerate(samples):
        for other, its in samples[:index]:
            if not own or not its or own.given != its.given:
                continue
            if seen := imaging.difference(own.imaging, its.imaging):
                yield warn.UNLIKE_BRIGHTNESS(sample=name, other=other, seen=seen, what=own.what)
                break


def _groups(fields: Sequence[SharedGreys | None]) -> list[dict[int, SharedGreys]]:
    """A macro may give each field a grey value of its own."""
    groups: dict[Given, dict[int, SharedGreys]] = defaultdict(dict)
    for index, field in enumerate(fields):
        if field:
            groups[field.given][index] = field
    return list(groups.values())


def _bears_on(option: str, method: str) -> bool:
    takes_sections = METHODS[method].takes_sections
    return {
        "threshold": method == FIXED,
        "resin": method == CONTRAST,
        "clinker_threshold": method in (FIXED, CONTRAST),
        "clinker_grey": method in (FIXED, CONTRAST),
        "a": method not in (FIXED, CONTRAST),
        "lower": takes_sections,
        "upper": takes_sections,
    }.get(option, True)
