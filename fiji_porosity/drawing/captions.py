"""A result in one line, as dialogs, montages and notebooks show it."""

from fiji_porosity.core.result import Result
from fiji_porosity.core.thresholds.diagnosis import grey_text
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.warnings.kind import name_of


def caption(result: Result) -> str:
    return (
        f"{METHODS[result.method].label}: {result.porosity:.2f} % pores, "
        f"threshold {grey_text(result.threshold)}"
    )


def warning_headings(result: Result) -> str:
    """The names of the warnings, for places too small for their full text."""
    return "; ".join(map(name_of, result.warnings))
