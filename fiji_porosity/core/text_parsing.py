"""Turn what a user typed, or a program passed, into a checked value.

Each parser takes text or the value itself, and raises ValueError with what it expected.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

Parser = Callable[[Any], Any]

NUMBER_PATTERN = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"
_SECTION = re.compile(rf"({NUMBER_PATTERN})\s*(?:[-–:;]|\s|to)\s*({NUMBER_PATTERN})")
_TWO_BY_COMMA = re.compile(r"([^,]+),([^,]+)")
_NAMED_NUMBER = re.compile(rf"\s*(.+?)\s*[=:]\s*({NUMBER_PATTERN})\s*(?:[,;]|$)")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def number(value: Any) -> float:
    if isinstance(value, str) and re.fullmatch(NUMBER_PATTERN, value.strip()):
        if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", value.strip()):
            raise ValueError("a number with a decimal point and no thousands separator")
        value = float(value.replace(",", "."))
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError("a number")
    real = float(value)
    return int(real) if real.is_integer() and abs(real) < 2**53 else real


def positive_number(value: Any) -> float:
    if (parsed := number(value)) <= 0:
        raise ValueError("a number above 0")
    return parsed


def whole_number(least: int) -> Parser:
    def parse(value: Any) -> int:
        parsed = number(value)
        if not isinstance(parsed, int) or parsed < least:
            raise ValueError(f"a whole number, {least} or more")
        return parsed

    return parse


def number_between(least: float, most: float) -> Parser:
    def parse(value: Any) -> float:
        if not least <= (parsed := number(value)) <= most:
            raise ValueError(f"a number from {least:g} to {most:g}")
        return parsed

    return parse


def one_or_by_name(parser: Parser) -> Parser:
    """Also accept a value for each of several names: a dictionary, or ``a=0.4,b=0.5``."""

    def parse(value: Any) -> Any:
        if isinstance(value, str) and _NAMED_NUMBER.match(value):
            pairs = _NAMED_NUMBER.findall(value)
            if _NAMED_NUMBER.sub("", value).strip() or len(dict(pairs)) < len(pairs):
                raise ValueError("a number, or one for each sample, such as mix-a=0.4,mix-b=0.5")
            value = dict(pairs)
        if isinstance(value, Mapping):
            return {str(name): parser(each) for name, each in value.items()}
        return parser(value)

    return parse


def section(value: Any) -> tuple[float, float]:
    expected = ValueError("two grey values, the darker first, such as 5-40")
    if isinstance(value, str):
        text = value.strip().strip("()")
        match = _SECTION.fullmatch(text) or _TWO_BY_COMMA.fullmatch(text)
        value = match.groups() if match else ()
    try:
        first, last = map(number, value)
    except (TypeError, ValueError):
        raise expected from None
    if first >= last:
        raise expected
    return first, last


def switch(value: Any) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if (text := str(value).strip().lower()) not in _TRUTHS:
        raise ValueError("true or false")
    return _TRUTHS[text]


def one_of(choices: Iterable[str]) -> Parser:
    def parse(value: Any) -> str:
        if (text := str(value).strip().lower()) not in choices:
            raise ValueError("one of " + ", ".join(choices))
        return text

    return parse


def some_of(choices: Iterable[str]) -> Parser:
    """One choice, or several as a list or with commas between them. Gives them with commas."""

    def parse(value: Any) -> str:
        parts = value if isinstance(value, list | tuple) else str(value).split(",")
        try:
            return ",".join(dict.fromkeys(map(one_of(choices), parts or [""])))
        except ValueError as error:
            raise ValueError(f"{error}, or several with commas between them") from None

    return parse


def or_auto(parser: Parser, automatic: Any = None) -> Parser:
    """Also accept "auto", an empty text or None, and give `automatic` for them."""

    def parse(value: Any) -> Any:
        if value is None or (isinstance(value, str) and value.strip().lower() in ("", "auto")):
            return automatic
        try:
            return parser(value)
        except ValueError as error:
            raise ValueError(f'{error}, or "auto"') from None

    return parse


def as_text(value: Any) -> str:
    """The text that parses back to the value."""
    if value is None:
        return "auto"
    if isinstance(value, Mapping):
        return ",".join(f"{name}={as_text(each)}" for name, each in value.items())
    if isinstance(value, tuple):
        return "-".join(map(as_text, value))
    return str(value).lower() if isinstance(value, bool) else str(value)
