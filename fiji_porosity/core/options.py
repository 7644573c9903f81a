"""Every option of an analysis. Flags, dialogs and macro keys derive from this declaration."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from fiji_porosity.core import text_parsing as values
from fiji_porosity.core.thresholds.methods import (
    CONTRAST,
    CONVENTIONS,
    DEFAULT_METHOD,
    FIXED,
    METHODS,
    PAPER_METHODS,
)
from fiji_porosity.errors import PorosityError

ALL_METHODS = "all"
_ALL_NAMES = ",".join(PAPER_METHODS)


@dataclass(frozen=True)
class Option:
    """How one option is typed, checked and explained. `unit` follows its box in a dialog."""

    name: str
    default: Any
    parser: values.Parser
    help: str
    unit: str = ""
    choices: tuple[str, ...] = ()

    @property
    def is_switch(self) -> bool:
        return self.parser is values.switch

    def parse(self, value: Any) -> Any:
        try:
            return self.parser(value)
        except ValueError as error:
            raise PorosityError(
                f"Bad option: {self.name} must be {error}, not {value!r}."
            ) from None


def option_field(default: Any, parser: values.Parser, help: str, unit: str = "") -> Any:
    return field(default=default, metadata={"parser": parser, "help": help, "unit": unit})


def _choice(default: str, choices: tuple[str, ...], help: str, *, several: bool = False) -> Any:
    parser = (values.some_of if several else values.one_of)(choices)
    metadata = {"parser": parser, "help": help, "choices": choices}
    return field(default=default, metadata=metadata)


_GREY = values.or_auto(values.number)
_SECTION = values.or_auto(values.section)
_LENGTH = "µm, or pixels if the pixel size is unknown"


@dataclass(frozen=True)
class Options:
    """Checked options. Each may be given as its value or as the text that a user typed."""

    method: str = _choice(
        DEFAULT_METHOD, (*METHODS, ALL_METHODS), "how the threshold is found", several=True
    )
    convention: str = _choice(
        CONVENTIONS[0], CONVENTIONS, "published repeats the paper's code, slips included"
    )
    data_bar: int | str = option_field(
        "auto",
        values.or_auto(values.whole_number(0), "auto"),
        "rows of data bar to leave out at the bottom",
        "rows",
    )
    pixel_size: float | None = option_field(
        None, values.or_auto(values.positive_number), "width of a pixel in µm", "µm"
    )
    a: float | None = option_field(None, _GREY, "grey value where the histogram starts", "start")
    b: float | None = option_field(None, _GREY, "grey value of the hydrate peak", "hydrate peak")
    lower: tuple[float, float] | None = option_field(
        None, _SECTION, "overflow's lower section in grey values, such as 5-40", "from-to"
    )
    upper: tuple[float, float] | None = option_field(
        None, _SECTION, "overflow's upper section in grey values, such as 110-150", "from-to"
    )
    air_voids: bool = option_field(False, values.switch, "report large pores as air, not as pores")
    void_diameter: float = option_field(
        30, values.positive_number, f"smallest air void, in {_LENGTH}", "µm"
    )
    strip: float = option_field(
        5, values.positive_number, f"width of a strip in a profile, in {_LENGTH}", "µm"
    )
    reach: float = option_field(50, values.positive_number, f"end of a profile, in {_LENGTH}", "µm")
    skip_edge: bool = option_field(
        False,
        values.switch,
        "leave out of a profile the pixels nearer to the frame than to the aggregate or surface",
    )
    precision: float = option_field(
        0.1, values.positive_number, "half-width of the interval that you aim for", "points"
    )
    threshold: float | None = option_field(
        None, _GREY, "use this grey value as the threshold, which makes the method fixed", "grey"
    )
    resin: float | None = option_field(
        None, _GREY, "grey value of the resin, for the contrast method", "grey"
    )
    aggregate_label: int | None = option_field(
        None,
        values.or_auto(values.whole_number(0)),
        "the value of aggregate in its mask; auto takes all but 0",
    )
    grain_diameter: float | None = option_field(
        None,
        values.or_auto(values.positive_number),
        f"smallest grain that aggregate=auto finds, in {_LENGTH}",
        "µm",
    )
    void_shape: str = _choice(
        "round", ("round", "any"), "any also takes voids that are irregular or cut by the frame"
    )
    cracks: bool = option_field(False, values.switch, "report long cracks apart from the pores")
    crack_length: float = option_field(
        100, values.positive_number, f"shortest crack, in {_LENGTH}", "µm"
    )
    clinker_threshold: float | None = option_field(
        None, _GREY, "for phases, the grey value above which a pixel is clinker", "grey"
    )
    w_c: float | Mapping[str, float] | None = option_field(
        None,
        values.or_auto(values.one_or_by_name(values.number_between(0.1, 2))),
        "water/cement ratio by mass, for the degree of hydration; for several samples, "
        "such as mix-a=0.4,mix-b=0.5",
    )
    cement_density: float = option_field(
        3.15, values.number_between(2, 4), "density of the cement", "g/cm³"
    )
    clinker_grey: float | None = option_field(
        None, _GREY, "for phases, the grey value of a grain that is clinker", "grey"
    )

    def __post_init__(self) -> None:
        for option, value in zip(OPTIONS.values(), vars(self).values(), strict=True):
            if value is not option.default:
                object.__setattr__(self, option.name, option.parse(value))
        if self.threshold is not None and self.method == DEFAULT_METHOD:
            object.__setattr__(self, "method", FIXED)
        if self.threshold is None and FIXED in self.methods:
            raise PorosityError("Bad option: the fixed method needs threshold, a grey value.")
        for name, method in (("threshold", FIXED), ("resin", CONTRAST)):
            if getattr(self, name) is not None and method not in self.methods:
                raise PorosityError(
                    f"Bad option: {name} is for the {method} method, not for {self.method}."
                )
        if self.resin is not None and self.b is not None and self.resin >= self.b:
            raise PorosityError(f"Bad option: resin ({self.resin}) must be below b ({self.b}).")
        if self.clinker_grey is not None and self.clinker_threshold is not None:
            raise PorosityError("Bad option: give clinker_grey or clinker_threshold, not both.")
        if self.a is not None and self.b is not None and self.a >= self.b:
            raise PorosityError(f"Bad option: a ({self.a}) must be below b ({self.b}).")
        if (self.lower or self.upper) and not any(METHODS[m].takes_sections for m in self.methods):
            raise PorosityError(
                f"Bad option: lower and upper are for the overflow method, not for {self.method}."
            )

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> "Options":
        """Like the constructor, but an unknown name is a refusal too."""
        for name in given.keys() - OPTIONS.keys():
            raise PorosityError(f"Unknown option: {name}. The options are {', '.join(OPTIONS)}.")
        return cls(**given)

    @property
    def greys(self) -> list[tuple[str, float]]:
        """The grey values that were given, each with the name of its option."""
        return [
            (name, grey)
            for name, option in OPTIONS.items()
            if option.parser in (_GREY, _SECTION) and (value := getattr(self, name)) is not None
            for grey in (value if isinstance(value, tuple) else (value,))
        ]

    @property
    def methods(self) -> tuple[str, ...]:
        """By name, in the order given. "all" stands for the paper's five."""
        return tuple(dict.fromkeys(self.method.replace(ALL_METHODS, _ALL_NAMES).split(",")))


OPTIONS = {each.name: Option(each.name, each.default, **each.metadata) for each in fields(Options)}
