"""The phases of a paste, as grams of each element in a cubic centimetre."""

import numpy as np

# Atomic number and atomic weight.
ELEMENTS = {
    "H": (1, 1.008),
    "C": (6, 12.01),
    "O": (8, 16.0),
    "Mg": (12, 24.31),
    "Al": (13, 26.98),
    "Si": (14, 28.09),
    "S": (16, 32.06),
    "Ca": (20, 40.08),
    "Fe": (26, 55.85),
}


def material(density: float, **atoms: float) -> np.ndarray:
    """From the density in g/cm³ and the formula."""
    masses = np.array([atoms.get(name, 0) * weight for name, (_, weight) in ELEMENTS.items()])
    return density * masses / masses.sum()


RESIN = material(1.14, C=10, H=18, O=4)
CSH = material(2.25, Ca=1.7, Si=1, Al=0.08, O=6.3, H=5)
ALITE = material(3.15, Ca=3, Si=1, O=5)

# A label is a position in this table, and scan.c has room for sixteen.
MATERIALS = {
    "resin": RESIN,
    # Outer product holds resin in pores that are far too fine to see.
    "dense": 0.92 * CSH + 0.08 * RESIN,
    "outer": 0.82 * CSH + 0.18 * RESIN,
    "loose": 0.72 * CSH + 0.28 * RESIN,
    "inner": CSH,
    "portlandite": material(2.24, Ca=1, O=2, H=2),
    "afm": material(2.0, Ca=4, Al=2, S=1, O=20, H=20),
    "aft": material(1.8, Ca=6, Al=2, S=3, O=36, H=36),
    "alite": ALITE,
    "belite": material(3.28, Ca=2, Si=1, O=4),
    "aluminate": material(3.03, Ca=3, Al=2, O=6),
    "ferrite": material(3.73, Ca=4, Al=2, Fe=2, O=10),
    "gypsum": material(2.32, Ca=1, S=1, O=6, H=4),
    "calcite": material(2.71, Ca=1, C=1, O=3),
    "silica": material(2.4, Si=1, O=2),
    "slag": material(2.9, Ca=7.3, Si=6, Al=2.2, Mg=2, O=24.6),
}
LABEL = {name: label for label, name in enumerate(MATERIALS)}
PORE = ("resin",)
CLINKER = ("alite", "belite", "aluminate", "ferrite")


def share(labels: np.ndarray, names: tuple[str, ...]) -> float:
    """The percentage of the labels that belong to these materials."""
    return 100 * float(np.isin(labels, [LABEL[name] for name in names]).mean())
