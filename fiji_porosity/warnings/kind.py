"""A kind of warning, and the string that it makes."""

import importlib
import pkgutil
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from enum import IntEnum
from functools import cache

from fiji_porosity import warnings as package


class Gravity(IntEnum):
    """What a warning means for the numbers. The report lists the gravest first."""

    MINOR = 1  # the porosity stands
    USUAL = 2  # it may be biased
    GRAVE = 3  # it is probably wrong, or must not be compared


@dataclass(frozen=True)
class Kind:
    """Call it with the values that `text` has places for, to get ``"name: text remedy"``.

    Attributes
    ----------
    name
        What users look up in the manual.
    text, remedy
        What was seen, and what to do about it.
    says_name, says_remedy
        False where the text has these in words of its own.
    sums_up_fields
        It is a sample's, and only counts what the rows of its fields say. The report, which
        lists those, leaves it out.
    """

    name: str
    text: str
    remedy: str
    _: KW_ONLY
    says_name: bool = True
    says_remedy: bool = True
    gravity: Gravity = Gravity.USUAL
    sums_up_fields: bool = False

    def __call__(self, **values: object) -> "Message":
        opening = f"{self.name}: " if self.says_name else ""
        ending = f" {self.remedy}" if self.says_remedy else ""
        message = Message(opening + self.text.format(**values) + ending)
        message.kind = self
        return message

    def seen_in(self, warning: str) -> str:
        """What such a warning says besides its name and its remedy."""
        return warning.removeprefix(f"{self.name}: ").removesuffix(f" {self.remedy}")

    def is_among(self, warnings: Iterable[str]) -> bool:
        return any(name_of(warning) == self.name for warning in warnings)


class Message(str):
    """A string to users, which knows its kind."""

    kind: Kind


def kind_of(text: str) -> Kind:
    """Also of a warning that has been through a table. Any other text is a kind of its own."""
    if isinstance(text, Message):
        return text.kind
    named = [
        kind
        for kind in _declared()
        if (text.startswith(f"{kind.name}: ") if kind.says_name else kind.name in text)
    ]
    undeclared = Kind(text.partition(": ")[0], "", "")
    return max(named, key=lambda kind: (kind.says_name, kind.remedy in text), default=undeclared)


@cache
def _declared() -> tuple[Kind, ...]:
    modules = (
        importlib.import_module(f"{package.__name__}.{module.name}")
        for module in pkgutil.iter_modules(package.__path__)
    )
    return tuple(each for m in modules for each in vars(m).values() if isinstance(each, Kind))


def name_of(warning: str) -> str:
    """A warning that a user's program put on a `Field` is its own name."""
    return warning.kind.name if isinstance(warning, Message) else warning


def without_repeats(warnings: Iterable[str]) -> tuple[str, ...]:
    """The last of each name, in the place of the first."""
    return tuple({name_of(warning): warning for warning in warnings}.values())
