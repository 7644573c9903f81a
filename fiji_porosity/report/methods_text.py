"""A paragraph for the methods section of a paper, which says what was really run."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fiji_porosity.batch.batch_options import BatchOptions
from fiji_porosity.batch.result import BatchResult
from fiji_porosity.batch.rows import number
from fiji_porosity.core.geometry.pores import RESOLUTION_LIMIT_PX
from fiji_porosity.core.options import Options
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.tables import Row
from fiji_porosity.version import __version__

_PAPER = (
    "A. M. Żak, A. Wieczorek, A. Chowaniec and Ł. Sadowski, “Segmentation of pores in cementitious "
    "materials based on backscattered electron measurements: a new proposal of regression-based "
    "approach for threshold estimation”, Construction and Building Materials 368 (2023) 130419. "
    "doi:10.1016/j.conbuildmat.2023.130419"
)
_ORIGINS = {
    "overflow": (
        "H. S. Wong, M. K. Head and N. R. Buenfeld, “Pore segmentation of cement-based materials "
        "from backscattered electron images”, Cement and Concrete Research 36 (2006) 1083–1090."
    ),
    "moments": (
        "W. Tsai, “Moment-preserving thresholding: a new approach”, Computer Vision, Graphics, and "
        "Image Processing 29 (1985) 377–393."
    ),
}


def methods_text(
    result: BatchResult, options: Options, batch: BatchOptions
) -> tuple[str, list[str]]:
    """The paragraph and its numbered references. Both are empty if no field was measured."""
    rows = [row for row in result.rows if not row["Error"]]
    if not rows:
        return "", []
    methods = [name for name in METHODS if any(row["Method"] == name for row in rows)]
    references = [_PAPER, *(_ORIGINS[name] for name in methods if name in _ORIGINS)]
    sentences = (
        *_fields(result, rows),
        *_exclusions(rows, options, batch),
        *_thresholds(methods, options, references),
        *_landmarks(rows, options),
        *_statistics(result),
        *_details(rows, options, batch),
    )
    return " ".join(sentences), references


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _distinct_fields(rows: Sequence[Row]) -> set[tuple[object, ...]]:
    return {(row["Sample"], row["Image"], row["Slice"]) for row in rows}


def _span(values: Sequence[float]) -> str:
    least, most = f"{min(values):.4g}", f"{max(values):.4g}"
    return least if least == most else f"{least} to {most}"


def _fields(result: BatchResult, rows: list[Row]) -> Iterator[str]:
    fields = _distinct_fields(rows)
    counts = list(Counter(sample for sample, *_ in fields).values())
    each = f" for each of {len(counts)} samples" if len(counts) > 1 else ""
    noun = "field" if max(counts) == 1 else "fields"
    sizes = [size for row in rows if (size := number(row, "Pixel_um"))]
    scale = f", at {_span(sizes)} µm per pixel" if sizes else ""
    if sizes and len(sizes) < len(rows):
        scale += " where the pixel size was known"
    yield (
        f"Porosity was measured with fiji-porosity {__version__} in backscattered-electron "
        f"images, on {_span(counts)} {noun}{each}{scale}."
    )
    if failed := len(_distinct_fields(result.rows) - fields):
        yield f"A further {counted(failed, 'image')} could not be measured."
    if refused := len(fields) * len({row["Method"] for row in result.rows}) - len(rows):
        yield f"In {counted(refused, 'case')}, a method found no threshold for a field."
    if result.stopped:
        yield "[The run was stopped before all images were measured.]"


def _exclusions(rows: list[Row], options: Options, batch: BatchOptions) -> Iterator[str]:
    if bars := [bar for row in rows if (bar := number(row, "Data_bar_rows"))]:
        where = "" if len(bars) == len(rows) else ", where there was one,"
        yield f"The data bar ({_span(bars)} rows){where} was excluded."
    if batch.aggregate:
        yield (
            "Aggregate, given by a mask for each field, was excluded from the histogram and from "
            "the area, so that porosity refers to the paste."
        )
    if options.air_voids:
        yield (
            f"Round pores at least {options.void_diameter:g} {_unit(rows)} across were counted as "
            "air voids, and excluded from the porosity and from the area."
        )


def _thresholds(methods: list[str], options: Options, references: list[str]) -> Iterator[str]:
    yield (
        "Each field had its own grey-level threshold, and porosity is the share of the analysed "
        "pixels at or below it."
    )
    for name in methods:
        cited = f"[1, {references.index(_ORIGINS[name]) + 1}]" if name in _ORIGINS else "[1]"
        method = METHODS[name]
        yield f"With the {method.label} method {cited}, the threshold was {method.description}."
        if method.takes_sections:
            yield _sections(options)


def _sections(options: Options) -> str:
    rule = "chosen by fiji-porosity's own automatic rule, which is not part of the published method"
    if not (options.lower or options.upper):
        return f"Both sections were {rule}."
    lower, upper = (
        f"set to grey values {ends[0]} to {ends[1]}" if ends else rule
        for ends in (options.lower, options.upper)
    )
    return f"The lower section was {lower}, and the upper section was {upper}."


def _landmarks(rows: list[Row], options: Options) -> Iterator[str]:
    conventions = {row["Convention"] for row in rows}
    if "published" in conventions:
        start, peak = "its first occupied level", "its tallest bin"
        convention = "The arithmetic was that of the code published with [1]"
        if len(conventions) > 1:
            convention += " (which has none for overflow)"
    else:
        start, peak = "a low quantile", "the peak of the smoothed histogram"
        convention = "The software's robust convention was used, not the code published with [1]"
    start = start if options.a is None else f"grey value {options.a}"
    peak = peak if options.b is None else f"grey value {options.b}"
    yield (
        f"{convention}, with the start of the histogram taken at {start} and the hydrate peak at "
        f"{peak}."
    )


def _statistics(result: BatchResult) -> Iterator[str]:
    if any(len(sample.porosities) > 1 for sample in result.samples):
        yield "A sample's porosity is the mean of its fields, with its 95 % Student interval."
    if any(row["CI_low_pct"] is not None for row in result.differences):
        yield (
            "Differences between samples have 95 % Welch intervals, not adjusted for multiple "
            "comparisons."
        )
    if far := len(_distinct_fields([row for row in result.rows if row["Outlier"] == "yes"])):
        yield f"Outlying fields ({far}) were kept in the statistics."


def _details(rows: list[Row], options: Options, batch: BatchOptions) -> Iterator[str]:
    if batch.itz:
        edge = "excluded" if options.skip_edge else "included"
        yield (
            "Porosity was profiled against the Euclidean distance, in the plane of the section, "
            f"from the nearest aggregate, in strips {options.strip:g} {_unit(rows)} wide; pixels "
            f"nearer to the edge of the frame than to any aggregate were {edge}."
        )
    if batch.pore_sizes:
        yield (
            "Pores were taken as 8-connected, and their equivalent-circle diameters were weighted "
            f"by area, including pores cut by the frame and those under {RESOLUTION_LIMIT_PX:g} "
            "pixels across."
        )


def _unit(rows: list[Row]) -> str:
    calibrated = {row["Pixel_um"] is not None for row in rows}
    if len(calibrated) > 1:
        return "µm (pixels where the pixel size was unknown)"
    return "µm" if True in calibrated else "pixels"
