"""What each method makes of one field. Refusals and warnings are kept, to be counted."""

import math
from dataclasses import dataclass

import numpy as np

import fiji_porosity as fp
from fiji_porosity.core.thresholds.methods import CONTRAST, DEFAULT_METHOD, METHODS, PAPER_METHODS

OUR_METHODS = (*PAPER_METHODS, CONTRAST)
OUR_LABELS = tuple(METHODS[name].label for name in OUR_METHODS)
PAPER_LABELS, CONTRAST_LABEL = OUR_LABELS[:-1], OUR_LABELS[-1]
DEFAULT_LABEL = METHODS[DEFAULT_METHOD].label


@dataclass(frozen=True)
class Reading:
    """Both numbers are NaN if the method gave no answer."""

    porosity: float = math.nan
    threshold: float = math.nan
    warned: bool = False

    @property
    def refused(self) -> bool:
        return math.isnan(self.porosity)


def bold_if_ours(label: str) -> str:
    return f"**{label}**" if label in OUR_LABELS else label


def reading_at(pixels: np.ndarray, threshold: float) -> Reading:
    if math.isnan(threshold):
        return Reading()
    return Reading(100 * np.count_nonzero(pixels <= threshold) / pixels.size, float(threshold))


def our_readings(pixels: np.ndarray | fp.Field, convention: str = "robust") -> dict[str, Reading]:
    """By label. Methods with no published form are left out under that convention."""
    try:
        outcomes = fp.compare(pixels, methods=OUR_METHODS, data_bar=0, convention=convention)
    except fp.PorosityError:
        outcomes = {}
    readings = {}
    for name in OUR_METHODS:
        method = METHODS[name]
        if convention == "published" and method.published is None:
            continue
        label = method.label if convention == "robust" else f"{method.label}, {convention}"
        result = outcomes.get(name)
        if isinstance(result, fp.Result):
            readings[label] = Reading(result.porosity, result.threshold, bool(result.warnings))
        else:
            readings[label] = Reading()
    return readings
