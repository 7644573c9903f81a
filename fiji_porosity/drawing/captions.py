"""A result in one line, as dialogs, montages and notebooks show it."""

from fiji_porosity.core.histograms.diagnosis import grey_text
from fiji_porosity.core.phases import Phases
from fiji_porosity.core.result import Result
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.warnings.kind import name_of


def caption(result: Result) -> str:
    ends = result.porosity_range
    spread = f" ({ends[0]:.1f} to {ends[1]:.1f})" if ends else ""
    return (
        f"{METHODS[result.method].label}: {result.porosity:.2f} % pores{spread}, "
        f"threshold {grey_text(result.threshold)}"
    )


def phases_caption(phases: Phases) -> str:
    degree = phases.degree_of_hydration
    return (
        f"{phases.porosity:.1f} % pores, {phases.hydrates:.1f} % hydrates, "
        f"{phases.clinker:.1f} % clinker" + ("" if degree is None else f"; hydration {degree:.2f}")
    )


def warning_headings(result: Result | Phases) -> str:
    """The names of the warnings, for places too small for their full text."""
    return "; ".join(map(name_of, result.warnings))
