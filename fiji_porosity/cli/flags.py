"""The flags of `batch`, derived from the declarations of the options."""

import argparse
from collections.abc import Callable
from typing import Any

from fiji_porosity.batch.batch_options import BATCH_OPTIONS
from fiji_porosity.core.options import OPTIONS, Option
from fiji_porosity.core.text_parsing import as_text

_METAVARS = {
    **dict.fromkeys(("aggregate", "outside"), "auto|DIR"),
    "data_bar": "ROWS",
    "jobs": "N",
    "method": "NAME[,NAME]",
    "w_c": "RATIO",
    **dict.fromkeys(("a", "b", "threshold", "resin", "clinker_threshold", "clinker_grey"), "GREY"),
    **dict.fromkeys(("lower", "upper"), "FROM-TO"),
}


def add_option_flags(batch: argparse.ArgumentParser) -> None:
    for title, options in (("measurement", OPTIONS), ("batch", BATCH_OPTIONS)):
        group = batch.add_argument_group(title)
        for option in options.values():
            flag, settings = _flag(option)
            group.add_argument(flag, dest=option.name, default=option.default, **settings)


def _flag(option: Option) -> tuple[str, dict[str, Any]]:
    name, help = option.name.replace("_", "-"), option.help.replace("%", "%%")
    if option.is_switch and option.default:
        return f"--no-{name}", {"action": "store_false", "help": f"do not {help}"}
    if option.is_switch:
        return f"--{name}", {"action": "store_true", "help": help}
    if option.choices:
        help += f": {', '.join(option.choices)}"
    if option.default is not None:
        help += f" (default: {as_text(option.default)})"
    metavar = _METAVARS.get(option.name, "NAME" if option.choices else "NUMBER")
    return f"--{name}", {"type": _checked(option), "metavar": metavar, "help": help}


def _checked(option: Option) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            return option.parser(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"must be {error}, not {text!r}") from None

    return parse
