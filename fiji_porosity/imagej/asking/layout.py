"""Which options a dialog shows, in what order and words. This is what keeps dialogs short."""

from collections.abc import Callable, Mapping
from typing import Any

from fiji_porosity.core.options import ALL_METHODS, OPTIONS, Option
from fiji_porosity.core.thresholds.methods import PAPER_METHODS

AUTO = "auto"
FOLDERS = ("input", "output", "aggregate_folder", "outside_folder")

# A line of the dialog each. Checkboxes share a line, and an option follows the one that needs it.
_EVERYDAY: tuple[str | tuple[str, ...], ...] = (
    *("input", "output", "method", "threshold", "lower", "upper", "threshold_per", "hand_over"),
    *("outside", "outside_folder"),
    *("aggregate", "aggregate_folder", "grain_diameter", "aggregate_label"),
    *("pixel_size", "data_bar"),
    ("air_voids", "cracks"),
    *("void_diameter", "void_shape", "crack_length"),
    ("phases", "clinker", "itz", "depth", "pore_sizes"),
    *("clinker_grey", "w_c", "strip", "reach"),
    (
        "mask",
        "labels",
        "painted",
        "plot",
        "montage",
        "current_slice",
        "open_report",
        "decimal_comma",
    ),
)
# Under "More options", where any that is not listed goes too.
RARE = (
    *("clinker_threshold", "resin", "b", "a", "convention", "cement_density", "precision", "seed"),
    ("skip_edge", "results"),
    ("masks", "report", "recovery"),
)

_WORDS = {"itz": "ITZ profile", "w_c": "Water/cement ratio", "input": "Input folder"}
_WORDS |= {"output": "Output folder", "a": "a", "b": "b", "results": "Table in Results"}
_WORDS |= {"depth": "Depth profile"}
_WORDS |= {"hand_over": "Hand over as", "painted": "Painted copy", "labels": "Label image"}
_WORDS |= {"clinker_grey": "Clinker"}
# Nothing is found for these, so their box is empty rather than "auto".
_NEVER_FOUND = ("threshold", "w_c")

Settings = Mapping[str, Any]


def everyday_lines(method: str | None) -> list[str | tuple[str, ...]]:
    """For a dialog that starts with this method. Among five, overflow's sections are a detail."""
    rare = ("lower", "upper") if method == ALL_METHODS else ()
    return [line for line in _EVERYDAY if line not in rare]


def label_of(option: Option) -> str:
    words = _WORDS.get(option.name) or option.name.replace("_", " ").capitalize()
    return f"{words} ({option.unit})" if option.unit else words


def columns_of(option: Option) -> int:
    """How wide a box is. That of a folder's water/cement ratio may name each sample."""
    return 28 if option is OPTIONS["w_c"] else 6


def starts_empty(option: Option) -> bool:
    return option.default is None and option.name in _NEVER_FOUND


def has_effect(name: str, settings: Settings) -> bool:
    """Whether an option matters, given the others as they stand in the dialog."""
    return name not in _NEEDS or bool(_NEEDS[name](settings))


def _methods(settings: Settings) -> set[str]:
    names = str(settings.get("method", "")).split(",")
    return {each for name in names for each in (PAPER_METHODS if name == ALL_METHODS else [name])}


def _uses_histogram(settings: Settings) -> bool:
    return bool(_methods(settings) - {"contrast", "fixed"})


def _has_profile(settings: Settings) -> bool:
    return bool(settings.get("itz", True) or settings.get("depth"))


def _has_clinker(settings: Settings) -> Any:
    return settings.get("phases", settings.get("clinker", True))


def _is_on(name: str) -> Callable[[Settings], Any]:
    """A dialog without that checkbox is the command that the checkbox would stand for."""
    return lambda settings: settings.get(name, True)


_NEEDS: dict[str, Callable[[Settings], Any]] = {
    "threshold": lambda settings: "fixed" in _methods(settings),
    "threshold_per": lambda settings: _methods(settings) != {"fixed"} or settings.get("phases"),
    "resin": lambda settings: "contrast" in _methods(settings) or settings.get("phases"),
    "lower": lambda settings: "overflow" in _methods(settings),
    "upper": lambda settings: "overflow" in _methods(settings),
    "a": _uses_histogram,
    "convention": _uses_histogram,
    "grain_diameter": lambda settings: settings.get("aggregate", AUTO) == AUTO,
    "aggregate_folder": lambda settings: settings["aggregate"] == "folder",
    "outside_folder": lambda settings: settings["outside"] == "folder",
    "aggregate_label": lambda settings: (
        settings.get("aggregate") not in (None, "", "none", AUTO, "selection", "manager")
    ),
    "void_diameter": _is_on("air_voids"),
    "void_shape": _is_on("air_voids"),
    "crack_length": _is_on("cracks"),
    "strip": _has_profile,
    "reach": _has_profile,
    "skip_edge": _has_profile,
    "w_c": _is_on("phases"),
    "cement_density": _is_on("phases"),
    "clinker_threshold": _has_clinker,
    "clinker_grey": _has_clinker,
}
