"""The options that only a batch has. Flags and the folder dialog derive from this declaration."""

import os
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from fiji_porosity.core import text_parsing as values
from fiji_porosity.core.options import Option, option_field
from fiji_porosity.errors import PorosityError

AUTO = "auto"

_THRESHOLD_PER = ("field", "sample")


def folder_or_none(value: Any) -> Path | None:
    if value is None or value == "":
        return None
    if not isinstance(value, str | os.PathLike):
        raise ValueError("the name of a folder")
    return Path(value)


def _auto_or_folder(value: Any) -> Path | str | None:
    if isinstance(value, str) and value.strip().lower() == AUTO:
        return AUTO
    folder = folder_or_none(value)
    # A folder that is called auto must not read as the word when it is passed on as text.
    return folder.absolute() if folder and str(folder).lower() == AUTO else folder


@dataclass(frozen=True)
class BatchOptions:
    """Checked options. Each may be given as its value or as the text that a user typed."""

    masks: bool = option_field(True, values.switch, "save the pore mask of each field")
    report: bool = option_field(True, values.switch, "write report.html")
    jobs: int | None = option_field(
        None, values.or_auto(values.whole_number(1)), "fields measured at once; auto uses all cores"
    )
    aggregate: Any = option_field(  # noqa: RUF009
        None,
        _auto_or_folder,
        "auto to find the aggregate, or a folder of masks named like the images",
    )
    itz: bool = option_field(
        False, values.switch, "profile porosity against distance from aggregate"
    )
    pore_sizes: bool = option_field(False, values.switch, "measure the size and shape of each pore")
    threshold_per: str = field(
        default="field",
        metadata={
            "parser": values.one_of(_THRESHOLD_PER),
            "help": "find a threshold for each field, or one from all of a sample's fields",
            "choices": _THRESHOLD_PER,
        },
    )
    phases: bool = option_field(
        False, values.switch, "also measure hydrates and clinker, with the contrast method's pores"
    )
    recovery: bool = option_field(
        False, values.switch, "paint pores into each field, and report the share that shows"
    )
    decimal_comma: bool = option_field(
        False, values.switch, "write tables for an Excel with a decimal comma, as 1,5;2,5"
    )
    outside: Any = option_field(  # noqa: RUF009
        None,
        _auto_or_folder,
        "auto to find the mounting resin and leave it out, or a folder of masks named like the "
        "images",
    )
    depth: bool = option_field(
        False, values.switch, "profile porosity against distance from the specimen's surface"
    )

    def __post_init__(self) -> None:
        for name, option in BATCH_OPTIONS.items():
            object.__setattr__(self, name, option.parse(getattr(self, name)))
        if self.depth and self.outside is None:
            object.__setattr__(self, "outside", AUTO)
        if self.itz and self.aggregate is None:
            raise PorosityError(
                "Bad option: itz needs aggregate: auto, or the folder of masks that show where "
                "the aggregate is."
            )
        if len(folders := self.mask_folders.values()) > len({each.absolute() for each in folders}):
            raise PorosityError(
                "Bad option: aggregate and outside name the same folder. Keep each kind of mask "
                "in a folder of its own."
            )

    @property
    def finds_aggregate(self) -> bool:
        return self.aggregate == AUTO

    @property
    def masked(self) -> dict[str, Path | str]:
        """By the name of its option, each part that is left out: "auto", or a folder of masks."""
        parts = {"aggregate": self.aggregate, "outside": self.outside}
        return {name: source for name, source in parts.items() if source is not None}

    @property
    def mask_folders(self) -> dict[str, Path]:
        return {name: source for name, source in self.masked.items() if isinstance(source, Path)}


BATCH_OPTIONS: dict[str, Option] = {
    each.name: Option(each.name, each.default, **each.metadata) for each in fields(BatchOptions)
}
