"""The arithmetic of the code behind Żak et al., slips included, to reproduce published numbers.

The slips are harmless when the histogram starts at 0, as the authors ensured at the microscope.
"""

from dataclasses import replace

import numpy as np

from fiji_porosity.core.histograms.curve import Construction, Curve
from fiji_porosity.core.thresholds import rules
from fiji_porosity.errors import PorosityError


def landmarks(counts: np.ndarray) -> tuple[int, int]:
    """The first occupied level and the tallest bin."""
    return int(counts.nonzero()[0][0]), int(counts.argmax())


def triangle(curve: Curve) -> Construction:
    found = rules.triangle(curve, search=(0, curve.b - 1))
    # The slip: a is added to what is a grey level already.
    return replace(found, bin=found.bin + curve.a)


def regression1(curve: Curve) -> Construction:
    found = rules.regression1(replace(curve, b=curve.b - 1))
    return replace(found, bin=found.bin - 2)


def regression2(curve: Curve) -> Construction:
    a, b = curve.a, curve.b
    n = (b - a) // 4
    # The slip: the first section ends at level n - 1, not n levels after a.
    if n - a < 2 or b + n > 256:
        raise PorosityError(
            f"The published convention has no answer for a = {a} and b = {b}: its sections "
            "leave the histogram. Use the robust convention."
        )
    found = rules.cross_sections(curve, (a, n - 1), (b - n, b + n - 1))
    return replace(found, bin=found.bin + a)
