"""ImageJ's option strings: ``key=value key=[two words] switch``."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fiji_porosity.core.options import Option
from fiji_porosity.core.text_parsing import as_text
from fiji_porosity.errors import PorosityError

_KEY = re.compile(r"\s*([A-Za-z][\w-]*)(?:(=)|(?=\s|$))")
_QUOTED = re.compile(r"'((?:[^']|'')*)'(?=\s|$)")
_BARE = re.compile(r"\S*")
_CLOSING_BRACKET = re.compile(r"\](?=\s|$)")
_OFF = "no_"


def split_options(text: str) -> dict[str, str | None]:
    """Each key with its text, or with None where it stands alone."""
    pairs = _pairs(text, 0, set())
    if pairs is None:
        raise PorosityError(
            f"Bad option: cannot read {text.strip()!r}. Write key=value, and put a value that "
            "has spaces in square brackets."
        )
    keys = [key for key, _ in pairs]
    for key in keys:
        if keys.count(key) > 1:
            raise PorosityError(f"Bad option: {key} is given twice.")
    return dict(pairs)


def join_options(pairs: Mapping[str, str | None]) -> str:
    """The option string that `split_options` reads back, whatever the values hold."""
    return " ".join(
        key if text is None else f"{key}={_quoted(text)}" for key, text in pairs.items()
    )


def parse_options(text: str, declared: Iterable[Option]) -> dict[str, Any]:
    """A checked value for every declared option. One that is left out takes its default."""
    options = {option.name: option for option in declared}
    values = {name: option.default for name, option in options.items()}
    for key, value in split_options(text).items():
        name = key if key in options else key.removeprefix(_OFF)
        option = options.get(name)
        if option is None or (name != key and (value is not None or not option.is_switch)):
            raise PorosityError(f"Unknown option: {key}. This command takes {', '.join(options)}.")
        if value is None and not option.is_switch:
            raise PorosityError(f"Bad option: {key} needs a value, as in {key}=...")
        values[name] = option.parse(name == key if value is None else value)
    return values


def format_options(values: Mapping[str, Any], declared: Iterable[Option]) -> str:
    """The option string for the values that differ from their defaults."""
    pairs: dict[str, str | None] = {}
    for option in declared:
        value = values[option.name]
        # ImageJ opens the dialog again for an empty string, so one option is always written.
        if value == option.default and option.name != "data_bar":
            continue
        if option.is_switch:
            pairs[option.name if value else _OFF + option.name] = None
        else:
            pairs[option.name] = as_text(value)
    return join_options(pairs)


def _pairs(text: str, position: int, dead_ends: set[int]) -> list[tuple[str, str | None]] | None:
    if not text[position:].strip():
        return []
    if position not in dead_ends and (match := _KEY.match(text, position)):
        key = match[1].lower().replace("-", "_")
        readings = _readings(text, match.end()) if match[2] else [(None, match.end())]
        for value, end in readings:
            if (rest := _pairs(text, end, dead_ends)) is not None:
                return [(key, value), *rest]
    dead_ends.add(position)
    return None


def _readings(text: str, start: int) -> Iterator[tuple[str | None, int]]:
    """Each way to read the value at `start`, with where it ends; ImageJ's own way first."""
    if text.startswith("[", start):
        # A macro that writes "[" + path + "]" cannot help a stray bracket in the path.
        ends = [match.start() for match in _CLOSING_BRACKET.finditer(text, start)]
        for end in sorted(ends, key=lambda end: not _is_balanced(text[start + 1 : end])):
            yield text[start + 1 : end], end + 1
    elif quoted := _QUOTED.match(text, start):
        yield quoted[1].replace("''", "'"), quoted.end()
    elif bare := _BARE.match(text, start):
        yield bare[0], bare.end()


def _quoted(text: str) -> str:
    if re.fullmatch(r"[^\s\[']\S*", text):
        return text
    return f"[{text}]" if _is_balanced(text) else "'" + text.replace("'", "''") + "'"


def _is_balanced(text: str) -> bool:
    depth = 0
    for character in text:
        depth += (character == "[") - (character == "]")
        if depth < 0:
            return False
    return depth == 0
