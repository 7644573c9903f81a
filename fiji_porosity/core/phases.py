"""Pores, hydrates and clinker as shares of the paste, and the degree of hydration."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.clinker.agreement import Vote
from fiji_porosity.core.clinker.finding import Clinker, ClinkerFinder
from fiji_porosity.core.contrast.levels import find_levels
from fiji_porosity.core.contrast.survey import survey_field
from fiji_porosity.core.histograms.ink import without_ink
from fiji_porosity.core.options import OPTIONS, Options
from fiji_porosity.core.result import Result, thinned
from fiji_porosity.core.text_parsing import number_between
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import phases as warn

NOT_ANALYSED, PORE, HYDRATES, CLINKER = range(4)
# Below this water/cement ratio, the hydrates of all the cement would not fit (Powers).
_ROOM_FOR_ALL = 0.36


@dataclass(frozen=True, eq=False, repr=False)
class Phases:
    """The composition of one field's paste, in percent that add up to 100.

    Attributes
    ----------
    result
        The measurement of the pores, as a rule by the contrast method.
    clinker_threshold, clinker_grey
        The grey above which a grain is clinker, and the grey of the phase that was taken. Both are
        None if no clinker was found, and the second also if the threshold was given.
    w_c, degree_of_hydration
        None unless the ratio was given. The degree is None too if no clinker was found. An
        impossible degree is kept, and warned of.
    warnings
        Those of `result` too.
    """

    result: Result
    clinker_threshold: float | None
    clinker_grey: float | None
    w_c: float | None
    degree_of_hydration: float | None
    warnings: tuple[str, ...]
    _clinker: Clinker

    @property
    def porosity(self) -> float:
        return self.result.porosity

    @property
    def clinker(self) -> float:
        return 100 * self._clinker.grains.count / self.result.analysed_pixels

    @property
    def hydrates(self) -> float:
        """All other solids: portlandite, and any filler, slag or fly ash, too."""
        rest = self.result.analysed_pixels - self.result.pore_pixels - self._clinker.grains.count
        return 100 * rest / self.result.analysed_pixels

    @cached_property
    def labels(self) -> np.ndarray:
        """For the whole image: 0 not analysed, 1 pore, 2 hydrates, 3 clinker."""
        result, area = self.result, self.result.area
        labels = np.zeros(result.field.pixels.shape, np.uint8)
        for rows in row_blocks(*area.image.shape):
            labels[rows] = HYDRATES * area.image.counted(rows)
            labels[rows][result.mask[rows]] = PORE
            labels[rows][self._clinker.grains[rows]] = CLINKER
        return labels

    def __repr__(self) -> str:
        return (
            f"Phases(porosity={self.porosity:.2f}, hydrates={self.hydrates:.2f}, "
            f"clinker={self.clinker:.2f}, warnings={list(self.warnings)})"
        )


def result_of(found: Result | Phases) -> Result:
    return found.result if isinstance(found, Phases) else found


def thinned_phases(phases: Phases, stride: int) -> Phases:
    """For a small picture. Its shares mean nothing."""
    clinker = replace(phases._clinker, grains=phases._clinker.grains.thinned(stride))
    return replace(phases, result=thinned(phases.result, stride), _clinker=clinker)


def vote_of(phases: Phases) -> Vote | None:
    """What the field tells its sample about which phase is clinker."""
    return phases._clinker.vote


def is_clinker_given(options: Options) -> bool:
    return options.clinker_grey is not None or options.clinker_threshold is not None


def find_phases(result: Result, options: Options, sample: Vote | None = None) -> Phases:
    """`sample` is the phase that the fields of the result's sample have agreed on as clinker."""
    if isinstance(options.w_c, Mapping):
        raise PorosityError("Bad option: w_c must be one number here. Only a batch has samples.")
    clinker = _find_clinker(result, options, sample)
    warnings, degree = (*result.warnings, *clinker.warnings), None
    if options.w_c is not None and clinker.cut:
        share = 100 * clinker.grains.count / result.analysed_pixels
        degree = unchecked_hydration(share, options.w_c, options.cement_density)
        warnings += (*hydration_warnings(degree, options.w_c),)
    threshold = clinker.cut.threshold if clinker.cut else None
    return Phases(result, threshold, clinker.grey, options.w_c, degree, warnings, clinker)


def _find_clinker(result: Result, options: Options, sample: Vote | None) -> Clinker:
    area, hydrates, resin = result.area, result.b, result.resin
    if resin is None:
        survey = survey_field(without_ink(area.image)[0])
        levels = find_levels(survey, resin=area.known_resin(options.resin), b=options.b)
        hydrates, resin = levels.hydrates, levels.resin.grey
    for name in ("clinker_threshold", "clinker_grey"):
        if (grey := getattr(options, name)) is not None and grey <= max(result.b, hydrates):
            raise PorosityError(
                f"Bad option: {name} ({grey}) must be above the hydrates' grey ({result.b})."
            )
    finder = ClinkerFinder(area.image, result.mask[: area.rows], hydrates=hydrates, resin=resin)
    if options.clinker_threshold is not None:
        return finder.above(options.clinker_threshold)
    if options.clinker_grey is not None:
        return finder.of_grey(options.clinker_grey)
    return finder.find(sample)


def degree_of_hydration(
    clinker: float, w_c: float, *, cement_density: float = Options.cement_density
) -> float:
    """The share of the cement that has reacted, from 0 to 1.

    It holds for plain Portland paste, and not with slag, fly ash or other additions.

    Parameters
    ----------
    clinker
        Percent of the paste, best the mean of many fields.
    w_c
        The water/cement ratio by mass.
    cement_density
        In g/cm³.

    Raises
    ------
    PorosityError
        If there is more clinker than the fresh paste held.

    Examples
    --------
    >>> round(degree_of_hydration(10, w_c=0.5), 3)
    0.742
    """
    try:
        clinker = number_between(0, 100)(clinker)
    except ValueError as error:
        raise PorosityError(f"Bad option: clinker must be {error}, not {clinker!r}.") from None
    ratio = OPTIONS["w_c"].parse(w_c)
    if ratio is None or isinstance(ratio, Mapping):
        raise PorosityError(f"Bad option: w_c must be one number here, not {w_c!r}.")
    degree = unchecked_hydration(clinker, ratio, OPTIONS["cement_density"].parse(cement_density))
    if degree < 0:
        raise PorosityError(*hydration_warnings(degree, ratio))
    return degree


def unchecked_hydration(clinker: float, w_c: float, cement_density: float) -> float:
    fresh = 100 / (1 + cement_density * w_c)
    return 1 - clinker / fresh


def hydration_warnings(degree: float, w_c: float) -> Iterator[str]:
    if degree < 0:
        yield warn.IMPOSSIBLE_HYDRATION(
            degree=degree, w_c=w_c, cause="there is more clinker than the fresh paste held"
        )
    elif degree > w_c / _ROOM_FOR_ALL:
        yield warn.IMPOSSIBLE_HYDRATION(
            degree=degree, w_c=w_c, cause="the paste has no room for so many hydrates"
        )
