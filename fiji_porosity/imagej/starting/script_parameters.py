"""Fiji's ``#@ Type name`` lines, which ImageJ's own macro language does not know."""

import re
from collections.abc import Mapping
from pathlib import Path

from fiji_porosity.core import text_parsing
from fiji_porosity.errors import PorosityError

_TEXT = r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'"""
_ATTRIBUTES = rf"""(?:\(((?:{_TEXT}|[^"'])*?)\))?"""
_DECLARATION = re.compile(
    rf"(?:(input|output|both)\s+)?([\w.\[\]]+)?\s*{_ATTRIBUTES}\s*(\w+)?\s*{_ATTRIBUTES}\s*;?",
    re.IGNORECASE,
)
_ATTRIBUTE = re.compile(rf"(\w+)\s*=\s*({_TEXT}|\{{(?:{_TEXT}|[^}}])*\}}|[^,]*)")
_WHOLE = {"byte", "short", "int", "integer", "long", "biginteger"}
_REAL = {"float", "double", "bigdecimal"}
_KNOWN = {"string", "char", "character", "file", "boolean", *_WHOLE, *_REAL}


def with_parameters(macro: str, given: Mapping[str, str]) -> str:
    """The macro with each parameter's line made an assignment, so that lines keep their numbers.

    Unlike Fiji, it never fills in the value that was last typed into a dialog.
    """
    lines, names = macro.split("\n"), []
    is_header = True
    for index, line in enumerate(map(str.strip, lines)):
        is_header = is_header and (not line or line.startswith(("//", "#")))
        # The older form, "// @File name", counts only at the top, where "// @author" may be too.
        older = re.match(r"//\s*@(\w+)", line)
        if line.startswith("#@") or (is_header and older and older[1].lower() in _KNOWN):
            name, lines[index] = _assignment(line.partition("@")[2].strip(), given)
            names += [name] * bool(name)
    for key in given:
        # A misspelt key would silently leave a parameter at its default.
        if names and key not in names and "getArgument" not in macro:
            raise PorosityError(f"Unknown parameter: {key}. This macro takes {', '.join(names)}.")
    return "\n".join(lines)


def _assignment(declaration: str, given: Mapping[str, str]) -> tuple[str, str]:
    """The name and the code. Both are empty for a line that asks for nothing."""
    if not (match := _DECLARATION.fullmatch(declaration)):
        raise PorosityError(f"Bad parameter: cannot read the line #@ {declaration}")
    direction, kind, before, name, after = match.groups("")
    attributes = {key.lower(): text.strip() for key, text in _ATTRIBUTE.findall(before or after)}
    is_message = "message" in attributes.get("visibility", "").lower()
    # The macro language cannot call a service, so a line that asks for one has no effect.
    if direction.lower() == "output" or kind == "script" or kind.endswith("Service") or is_message:
        return "", ""
    kind = kind.rpartition(".")[2].lower()
    if kind not in _KNOWN or not name:
        raise PorosityError(
            f"Bad parameter: #@ {declaration} works only in Fiji's own launcher. Here a parameter "
            "is a String, File, Boolean or number; open an image from a File."
        )
    choices = [_unquoted(each) for each in re.findall(_TEXT, attributes.get("choices", ""))]
    default = _unquoted(attributes["value"]) if "value" in attributes else next(iter(choices), None)
    text = given.get(name, default)
    if text is None and attributes.get("required", "").lower() != "false":
        raise PorosityError(f"Missing parameter: the macro needs {name}. Add {name}=... to it.")
    try:
        if choices and text not in choices:
            raise ValueError(f"one of {', '.join(choices)}")
        return name, f"var {name} = {_literal(kind, text, attributes)};"
    except ValueError as error:
        raise PorosityError(f"Bad parameter: {name} must be {error}, not {text!r}.") from None


def _literal(kind: str, text: str | None, attributes: Mapping[str, str]) -> str:
    if kind == "boolean":
        return str(text_parsing.switch(text or "false")).lower()
    if kind in _WHOLE | _REAL:
        if text is None:
            return "NaN"
        value = text_parsing.number(text)
        if kind in _WHOLE and not isinstance(value, int):
            raise ValueError("a whole number")
        for key, sign, words in (("min", -1, "at least"), ("max", 1, "at most")):
            if key in attributes and sign * (value - float(_unquoted(attributes[key]))) > 0:
                raise ValueError(f"{words} {_unquoted(attributes[key])}")
        return repr(value)
    if kind == "file" and text:
        text = str(Path(text).absolute())  # ImageJ would look in its own folders
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})
    return f'"{(text or "").translate(escapes)}"'


def _unquoted(text: str) -> str:
    return re.sub(r"""\\([\\"'])""", r"\1", text[1:-1]) if re.fullmatch(_TEXT, text) else text
