"""A kind of warning, and the string that it makes."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass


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
    """

    name: str
    text: str
    remedy: str
    _: KW_ONLY
    says_name: bool = True
    says_remedy: bool = True

    def __call__(self, **values: object) -> "Message":
        opening = f"{self.name}: " if self.says_name else ""
        ending = f" {self.remedy}" if self.says_remedy else ""
        message = Message(opening + self.text.format(**values) + ending)
        message.kind = self
        return message

    def is_among(self, warnings: Iterable[str]) -> bool:
        return any(name_of(warning) == self.name for warning in warnings)


class Message(str):
    """A string to users, which knows its kind."""

    kind: Kind


def name_of(warning: str) -> str:
    """A warning that a user's program put on a `Field` is its own name."""
    return warning.kind.name if isinstance(warning, Message) else warning


def without_repeats(warnings: Iterable[str]) -> tuple[str, ...]:
    """The last of each name, in the place of the first."""
    return tuple({name_of(warning): warning for warning in warnings}.values())
