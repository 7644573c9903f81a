"""How often the 95 % interval of the pooled porosity holds the porosity of the whole section."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import fiji_porosity as fp
from benchmarks.markdown import number, table
from fiji_porosity.core.statistics import pooled_porosity, student_quantile

FIELDS = (3, 5, 10, 30)
_POPULATION = 20_000


class Population(NamedTuple):
    """All the fields of a section."""

    porosities: np.ndarray
    areas: np.ndarray


class Coverage(NamedTuple):
    """In percent of the trials. `usual` is the textbook interval of a ratio estimate."""

    ours: float
    usual: float
    of_mean: float


def _porous_slivers(rng: np.random.Generator) -> Population:
    areas = np.maximum(rng.beta(0.6, 0.9, _POPULATION), 0.02)
    return Population(rng.normal(10 + 8 * (1 - areas) ** 2, areas**-0.5), areas)


def _any_area(rng: np.random.Generator) -> Population:
    return Population(rng.normal(10, 2, _POPULATION), rng.lognormal(0, 1, _POPULATION))


def _skewed(rng: np.random.Generator) -> Population:
    return Population(10 * rng.lognormal(0, 0.3, _POPULATION), rng.uniform(0.03, 1, _POPULATION))


POPULATIONS: dict[str, Callable[[np.random.Generator], Population]] = {
    "Slivers that are more porous": _porous_slivers,
    "Areas that differ 50-fold": _any_area,
    "A few very porous fields": _skewed,
}


def drawn_mortar(sections: int = 6, side: int = 150) -> Population:
    """Tiles of synthetic mortars with a porous transition zone. The masks are the true ones."""
    pores, areas = [], []
    for seed in range(sections):
        drawn = fp.synthetic_field(seed, shape=(1500, 1500), aggregate=45, itz_excess=15)
        for counts, mask in ((pores, drawn.pores), (areas, ~drawn.aggregate)):
            counts.append(mask.reshape(-1, side, 1500 // side, side).sum(axis=(1, 3)))
    all_pores, all_areas = np.ravel(pores), np.ravel(areas)
    has_paste = all_areas > 0.02 * side**2
    return Population(100 * all_pores[has_paste] / all_areas[has_paste], all_areas[has_paste])


def coverage(population: Population, fields: int, trials: int = 4000) -> Coverage:
    truth = np.average(population.porosities, weights=population.areas)
    draws = np.random.default_rng(fields).integers(len(population.areas), size=(trials, fields))
    porosities, areas = population.porosities[draws], population.areas[draws]
    estimates = list(map(pooled_porosity, porosities.tolist(), areas.tolist()))
    pooled = np.array([each.value for each in estimates])
    low, high = np.array([each.interval for each in estimates]).T
    factor = student_quantile(fields - 1) / np.sqrt(fields)
    residues = areas * (porosities - pooled[:, np.newaxis]) / areas.mean(axis=1, keepdims=True)
    hits = (
        (low <= truth) & (truth <= high),
        abs(pooled - truth) <= factor * residues.std(axis=1, ddof=1),
        abs(porosities.mean(axis=1) - truth) <= factor * porosities.std(axis=1, ddof=1),
    )
    return Coverage(*(100 * float(each.mean()) for each in hits))


def main() -> None:
    populations = {name: make(np.random.default_rng(1)) for name, make in POPULATIONS.items()}
    populations["Tiles of drawn mortar"] = drawn_mortar()
    print("Pooled_pct's interval / the usual one of a ratio / that of Mean_pct, in % of trials\n")
    rows = (
        [name, *(" / ".join(number(each, 0) for each in coverage(drawn, n)) for n in FIELDS)]
        for name, drawn in populations.items()
    )
    print(table(["Section", *(f"{n} fields" for n in FIELDS)], rows))


if __name__ == "__main__":
    main()
