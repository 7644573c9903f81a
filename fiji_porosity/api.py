"""Measuring from Python: paths, fields and arrays go in, results come out."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from fiji_porosity.core import mortar
from fiji_porosity.core.arrays.packed_mask import PackedMask, pack
from fiji_porosity.core.field import Field
from fiji_porosity.core.geometry.itz import AGGREGATE, SURFACE, ItzProfile, profile_by_distance
from fiji_porosity.core.geometry.pores import PoreSizes, measure_pores
from fiji_porosity.core.measurement import measure_field
from fiji_porosity.core.options import ALL_METHODS, Options
from fiji_porosity.core.phases import CLINKER, Phases, find_phases, result_of
from fiji_porosity.core.precedence import as_measured
from fiji_porosity.core.recovery import Recovery, check_recovery
from fiji_porosity.core.result import Refusal, Result
from fiji_porosity.core.specimen.area import Part, checked_aggregate
from fiji_porosity.core.specimen.surface.mounting import without_outside
from fiji_porosity.core.thresholds.methods import CONTRAST, DEFAULT_METHOD, FIXED
from fiji_porosity.errors import PorosityError, plain_memory_error
from fiji_porosity.files.given import ImageLike, MaskLike, as_field, as_labels, as_mask
from fiji_porosity.warnings import mortar as warn
from fiji_porosity.warnings.kind import Kind
from fiji_porosity.warnings.surface import RESIN_IN_THRESHOLD

__all__ = [
    "compare",
    "depth_profile",
    "find_aggregate",
    "itz_profile",
    "measure",
    "phases",
    "pore_sizes",
    "recovery",
]


def measure(
    image: ImageLike,
    method: str = DEFAULT_METHOD,
    *,
    region: MaskLike | None = None,
    aggregate: MaskLike | None = None,
    data_bar: int | str = Options.data_bar,
    pixel_size: float | None = None,
    a: float | None = None,
    b: float | None = None,
    lower: tuple[float, float] | None = None,
    upper: tuple[float, float] | None = None,
    convention: str = Options.convention,
    air_voids: bool = Options.air_voids,
    void_diameter: float = Options.void_diameter,
    threshold: float | None = None,
    resin: float | None = None,
    aggregate_label: int | None = None,
    grain_diameter: float | None = None,
    void_shape: str = Options.void_shape,
    cracks: bool = Options.cracks,
    crack_length: float = Options.crack_length,
    outside: MaskLike | None = None,
) -> Result:
    """Find the pores of a polished cement paste in a backscattered-electron image.

    Pixels at or below the threshold are pores. Excluded pixels leave both the histogram and
    the denominator.

    Parameters
    ----------
    image
        A file, a `Field`, or an array of grey values in which pores are dark.
    method
        "regression2", "regression1", "triangle", "moments" or "overflow", from the paper; or
        "contrast", which comes nearest to the true porosity.
    region, aggregate
        Masks of the image's shape, as arrays or files. Pixels count where `region` is not zero
        and `aggregate` is zero. With ``aggregate="auto"``, the grains are found by their texture.
    data_bar
        Rows to leave out at the bottom, or "auto".
    pixel_size
        Width of a pixel in µm. It overrides the file's.
    a, b
        Start of the histogram and peak of the hydrates, as grey values. Found if omitted.
    lower, upper
        The sections for "overflow", as grey values with both ends included. Found if omitted.
    convention
        "robust", or "published" to repeat the arithmetic of the paper's code.
    air_voids, void_diameter
        Whether round pores of this diameter or more (µm, or pixels if the pixel size is
        unknown) are reported as air and left out of the porosity.
    threshold
        A grey value to use as the threshold. The result's method is then "fixed".
    resin
        The grey value of the resin, for "contrast". Found if omitted.
    aggregate_label
        The value that `aggregate` has on aggregate. By default, any but 0.
    grain_diameter
        The smallest grain that ``aggregate="auto"`` finds.
    void_shape
        "round", or "any" for air voids that are irregular or cut by the frame.
    cracks, crack_length
        Whether cracks of this length or more are reported apart and left out of the porosity.
    outside
        A mask that is not zero on the mounting resin, or "auto" to find it. That resin is left
        out, and gives "contrast" the resin's grey.

    Raises
    ------
    PorosityError
        If no number can be trusted. The message names the cause.

    References
    ----------
    Żak, Wieczorek, Chowaniec and Sadowski, "Segmentation of pores in cementitious materials
    based on backscattered electron measurements: a new proposal of regression-based approach
    for threshold estimation".

    Examples
    --------
    >>> import fiji_porosity as fp
    >>> result = fp.measure(fp.synthetic_field(seed=1).field)
    >>> result.a < result.threshold < result.b
    True
    """
    options = Options(
        method=method,
        data_bar=data_bar,
        pixel_size=pixel_size,
        a=a,
        b=b,
        lower=lower,
        upper=upper,
        convention=convention,
        air_voids=air_voids,
        void_diameter=void_diameter,
        threshold=threshold,
        resin=resin,
        aggregate_label=aggregate_label,
        grain_diameter=grain_diameter,
        void_shape=void_shape,
        cracks=cracks,
        crack_length=crack_length,
    )
    return _measure_once(image, options, region, aggregate, outside)


def compare(
    image: ImageLike,
    *,
    region: MaskLike | None = None,
    aggregate: MaskLike | None = None,
    methods: Sequence[str] | str = ALL_METHODS,
    outside: MaskLike | None = None,
    **options: Any,
) -> dict[str, Result | Refusal]:
    """Run the paper's five methods, or those named, on one field. Options are those of `measure`.

    A method that finds no threshold gives a `Refusal`, whose `error` says why; a result's
    `error` is None. If no method finds one, `PorosityError` is raised.

    Examples
    --------
    >>> import fiji_porosity as fp
    >>> list(fp.compare(fp.synthetic_field(seed=1).field))
    ['overflow', 'triangle', 'moments', 'regression1', 'regression2']
    """
    return _measure(image, _options("compare", methods, options), region, aggregate, outside)


@plain_memory_error()
def recovery(
    image: ImageLike,
    method: str = DEFAULT_METHOD,
    *,
    seed: int = 0,
    region: MaskLike | None = None,
    aggregate: MaskLike | None = None,
    outside: MaskLike | None = None,
    **options: Any,
) -> Recovery:
    """Paint pores into the hydrates of a copy, measure again, and give the share that showed.

    The same seed paints the same pores. The options are those of `measure`.

    Examples
    --------
    >>> import fiji_porosity as fp
    >>> field = fp.synthetic_field(seed=1, porosity=5, pore_diameter=12).field
    >>> 0.9 < fp.recovery(field, "contrast").share < 1.2
    True
    """
    checked = _options("recovery", method, options)
    return check_recovery(_measure_once(image, checked, region, aggregate, outside), checked, seed)


@plain_memory_error()
def phases(
    image: ImageLike,
    *,
    region: MaskLike | None = None,
    aggregate: MaskLike | None = None,
    clinker_threshold: float | None = None,
    w_c: float | None = None,
    cement_density: float = Options.cement_density,
    outside: MaskLike | None = None,
    clinker_grey: float | None = None,
    **options: Any,
) -> Phases:
    """Pores, hydrates and clinker as shares of the paste. The pores are the contrast method's.

    Parameters
    ----------
    clinker_grey
        The grey of a grain of clinker. Its phase is taken, and all that is brighter. Found if
        omitted.
    clinker_threshold
        Instead, the grey value above which a pixel is clinker.
    w_c, cement_density
        Water/cement ratio by mass, and g/cm³, for the degree of hydration of a plain Portland
        paste.
    **options
        Those of `measure`. With `threshold`, the pores are those at or below it.

    Examples
    --------
    >>> import fiji_porosity as fp
    >>> found = fp.phases(fp.synthetic_field(seed=1).field)
    >>> round(found.porosity + found.hydrates + found.clinker, 6)
    100.0
    """
    checked = replace(
        _options("phases", CONTRAST if options.get("threshold") is None else FIXED, options),
        clinker_threshold=clinker_threshold,
        clinker_grey=clinker_grey,
        w_c=w_c,
        cement_density=cement_density,
    )
    return find_phases(_measure_once(image, checked, region, aggregate, outside), checked)


def find_aggregate(
    image: ImageLike,
    grain_diameter: float | None = None,
    *,
    region: MaskLike | None = None,
    data_bar: int | str = Options.data_bar,
    pixel_size: float | None = None,
    outside: MaskLike | None = None,
) -> np.ndarray:
    """True at the grains of sand and stone, which are smoother than the paste around them.

    `grain_diameter` is the smallest grain in µm; by default 63, above the size of clinker. What was
    assumed, or may have been missed, is said in a `UserWarning`.

    Examples
    --------
    >>> import fiji_porosity as fp
    >>> paste = fp.synthetic_field(seed=1).field
    >>> bool(fp.find_aggregate(paste, pixel_size=0.5).any())
    False
    """
    options = Options(grain_diameter=grain_diameter, data_bar=data_bar, pixel_size=pixel_size)
    field = as_field(image, region, outside)
    field, selected = as_measured(field, options, as_mask(region, field), None)
    area = mortar.find_aggregate(field, options, region=selected, outside=_outside(outside, field))
    for warning in area.warnings:
        warnings.warn(warning, stacklevel=2)
    return area.rows_of(Part.AGGREGATE)[:]


def itz_profile(
    result: Result | Phases,
    aggregate: MaskLike | None = None,
    strip: float = Options.strip,
    reach: float = Options.reach,
    *,
    skip_edge: bool = Options.skip_edge,
    aggregate_label: int | None = None,
) -> ItzProfile:
    """Porosity against distance from the nearest aggregate, with the result's one threshold.

    Parameters
    ----------
    result
        From `measure`, best with the same `aggregate`. From `phases`, the profile has clinker too.
    aggregate
        A mask of the image's shape, as an array or a file. By default, the result's own.
    strip, reach
        Width of a strip and end of the profile, in µm, or in pixels if the pixel size is unknown.
    skip_edge
        Leave out pixels that are nearer to the frame's edge than to any aggregate.
    aggregate_label
        The value that `aggregate` has on aggregate. By default, any but 0.
    """
    options = Options(
        strip=strip, reach=reach, skip_edge=skip_edge, aggregate_label=aggregate_label
    )
    grains = _grains(result_of(result), aggregate, options)
    if not grains.with_height(result_of(result).area.rows).count:
        raise PorosityError(
            "There is no aggregate in this field, so there is no distance to measure from. "
            "Select the grains, or give a mask in which they are not 0."
        )
    return _profile(result, grains, options, AGGREGATE, warn.AGGREGATE_NOT_EXCLUDED)


def depth_profile(
    result: Result | Phases,
    outside: MaskLike | None = None,
    strip: float = Options.strip,
    reach: float = Options.reach,
    *,
    skip_edge: bool = Options.skip_edge,
) -> ItzProfile:
    """Porosity against distance from the specimen's surface, with the result's one threshold.

    Parameters
    ----------
    result
        From `measure` with `outside`. From `phases`, the profile has clinker too.
    outside
        A mask of the mounting resin, or "auto". By default, the result's own.
    strip, reach
        Width of a strip and end of the profile, in µm, or in pixels if the pixel size is unknown.
    skip_edge
        Leave out pixels that are nearer to the frame's edge than to the surface.

    Examples
    --------
    >>> import fiji_porosity as fp
    >>> pixels = fp.synthetic_field(seed=1).field.pixels
    >>> pixels[:100] = pixels[:100] // 32 + 10
    >>> result = fp.measure(pixels, "contrast", outside="auto", pixel_size=0.5)
    >>> fp.depth_profile(result, strip=50, reach=200).distance.tolist()
    [25.0, 75.0, 125.0, 175.0]
    """
    options = Options(strip=strip, reach=reach, skip_edge=skip_edge)
    area = result_of(result).area
    if not (mortar.is_auto(outside) and area.has(Part.OUTSIDE)):
        area = without_outside(area, _outside(outside, area.field))
    if not area.has(Part.OUTSIDE):
        raise PorosityError(
            "No surface: a depth profile needs to know where the mounting resin is. Measure with "
            "outside=auto, or give its mask as outside."
        )
    resin = area.rows_of(Part.OUTSIDE)
    if not resin.count:
        raise PorosityError(
            "No surface: no mounting resin was found or marked in this field, and the frame's edge "
            "is no surface. If the field does show resin, give its mask as outside."
        )
    return _profile(result, resin, options, SURFACE, RESIN_IN_THRESHOLD)


@plain_memory_error()
def pore_sizes(result: Result) -> PoreSizes:
    """Area, equivalent diameter and circularity of each 8-connected pore of a result.

    Lengths are in µm, or in pixels if the pixel size is unknown.
    """
    rows = result.area.rows
    return measure_pores(result.mask[:rows], result.analysed[:rows], pixel_size=result.pixel_size)


@plain_memory_error()
def _profile(
    found: Result | Phases, source: PackedMask, options: Options, origin: str, not_excluded: Kind
) -> ItzProfile:
    result = result_of(found)
    image = result.area.image
    profile = profile_by_distance(
        result.mask,
        PackedMask.from_blocks(image.shape, image.counted),
        source,
        pixel_size=result.pixel_size,
        strip=options.strip,
        reach=options.reach,
        skip_edge=options.skip_edge,
        clinker=pack(found.labels, lambda rows: rows == CLINKER)
        if isinstance(found, Phases)
        else None,
        origin=origin,
    )
    if not image.counted_in(source.with_height(result.area.rows)).count:
        return profile
    return replace(profile, warnings=(*profile.warnings, not_excluded()))


def _outside(outside: MaskLike | None, field: Field) -> np.ndarray | str | None:
    return mortar.AUTO if mortar.is_auto(outside) else as_mask(outside, field)


def _grains(result: Result, aggregate: MaskLike | None, options: Options) -> PackedMask:
    field, area = result.field, result.area
    if mortar.is_auto(aggregate):
        if area.grain_diameter is None:
            area = mortar.find_aggregate(
                field, Options(data_bar=result.data_bar), outside=result.outside
            )
    elif (labels := as_labels(aggregate, field)) is not None:
        return checked_aggregate(labels, field, options.aggregate_label)
    if not area.has(Part.AGGREGATE):
        raise PorosityError("No aggregate: an ITZ profile needs to know where the aggregate is.")
    return area.rows_of(Part.AGGREGATE)


def _options(function: str, method: Any, given: dict[str, Any]) -> Options:
    for name in given.keys() - (measure.__kwdefaults__ or {}).keys():
        raise PorosityError(f"Unknown option: {name}. {function} takes the keywords of measure.")
    return Options(method=method, **given)


def _measure_once(
    image: ImageLike,
    options: Options,
    region: MaskLike | None,
    aggregate: MaskLike | None,
    outside: MaskLike | None,
) -> Result:
    if len(options.methods) > 1:
        raise PorosityError("Bad option: measure takes one method. Use compare for all of them.")
    return cast(Result, _measure(image, options, region, aggregate, outside)[options.method])


@plain_memory_error()
def _measure(
    image: ImageLike,
    options: Options,
    region: MaskLike | None,
    aggregate: MaskLike | None,
    outside: MaskLike | None,
) -> dict[str, Result | Refusal]:
    field = as_field(image, region, aggregate, outside)
    grains = mortar.AUTO if mortar.is_auto(aggregate) else as_labels(aggregate, field)
    return measure_field(
        field,
        options,
        region=as_mask(region, field),
        aggregate=grains,
        outside=_outside(outside, field),
    )
