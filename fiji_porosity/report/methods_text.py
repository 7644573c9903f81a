"""A paragraph for the methods section of a paper, which says what was really run."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fiji_porosity.batch.batch_options import AUTO, BatchOptions
from fiji_porosity.batch.result import BatchResult
from fiji_porosity.batch.rows import has_warning, number, numbers
from fiji_porosity.core.geometry.pores import RESOLUTION_LIMIT_PX
from fiji_porosity.core.mortar import GRAIN_DIAMETER
from fiji_porosity.core.options import Options
from fiji_porosity.core.thresholds.methods import CONTRAST, METHODS
from fiji_porosity.report.threshold_text import phase_sentences, threshold_sentences
from fiji_porosity.report.wording import counted, span, unit
from fiji_porosity.tables import Row
from fiji_porosity.version import __version__, library_versions
from fiji_porosity.warnings.files import SAVED_SELECTION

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
    result: BatchResult, options: Options, batch: BatchOptions, *, has_blanks: bool
) -> tuple[str, list[str]]:
    """The paragraph and its numbered references. Both are empty if no field was measured."""
    rows = [row for row in result.rows if not row["Error"] and not row["Copy_of"]]
    if not rows:
        return "", []
    citations = {name: "[1]" for name in METHODS if any(row["Method"] == name for row in rows)}
    references = [_PAPER]
    for name in (name for name in _ORIGINS if name in citations):
        references.append(_ORIGINS[name])
        citations[name] = f"[1, {len(references)}]"
    sentences = (
        *_fields(result, rows),
        *_exclusions(rows, has_blanks),
        *_surface(rows, options, batch),
        *_mortar(rows, options, batch),
        *threshold_sentences(rows, options, batch, citations),
        *phase_sentences(rows, options, batch),
        *_statistics(result),
        *_details(rows, options, batch),
        _libraries(),
    )
    paragraph = " ".join(sentences)
    return paragraph, references if "[1" in paragraph else []


def _libraries() -> str:
    python, *others, last = (f"{name} {version}" for name, version in library_versions().items())
    return f"The software ran on {python}, with {', '.join(others)} and {last}."


def _distinct_fields(rows: Sequence[Row]) -> set[tuple[object, ...]]:
    return {(row["Sample"], row["Image"], row["Slice"]) for row in rows}


def _fields(result: BatchResult, rows: list[Row]) -> Iterator[str]:
    fields = _distinct_fields(rows)
    counts = list(Counter(sample for sample, *_ in fields).values())
    each = f" for each of {len(counts)} samples" if len(counts) > 1 else ""
    noun = "field" if max(counts) == 1 else "fields"
    sizes = [size for row in rows if (size := number(row, "Pixel_um"))]
    scale = f", at {span(sizes)} µm per pixel" if sizes else ""
    if sizes and len(sizes) < len(rows):
        scale += " where the pixel size was known"
    yield (
        f"Porosity was measured with fiji-porosity {__version__} in backscattered-electron "
        f"images, on {span(counts)} {noun}{each}{scale}."
    )
    if voltages := numbers(rows, "Beam_kV"):
        where = "" if len(voltages) == len(rows) else " where it was recorded"
        yield f"The accelerating voltage was {span(voltages, 3)} kV{where}."
    copies = _distinct_fields([row for row in result.rows if row["Copy_of"]])
    if copies:
        yield f"Copies of fields ({len(copies)}) were left out of the statistics."
    if failed := len(_distinct_fields(result.rows) - fields - copies):
        yield f"A further {counted(failed, 'image')} could not be measured."
    if refused := len(fields) * len({row["Method"] for row in result.rows}) - len(rows):
        yield f"In {counted(refused, 'case')}, a method found no threshold for a field."
    if result.stopped:
        yield "[The run was stopped before all images were measured.]"


def _exclusions(rows: list[Row], has_blanks: bool) -> Iterator[str]:
    if bars := [bar for bar in numbers(rows, "Data_bar_rows") if bar]:
        where = "" if len(bars) == len(rows) else ", where there was one,"
        yield f"The data bar ({span(bars)} rows){where} was excluded."
    if has_blanks:
        yield "Frames and other parts of one flat grey were excluded."
    if selected := _distinct_fields([row for row in rows if has_warning(row, SAVED_SELECTION)]):
        yield (
            f"In {counted(len(selected), 'field')}, only the selection saved with the image was "
            "analysed."
        )


def _surface(rows: list[Row], options: Options, batch: BatchOptions) -> Iterator[str]:
    if fields := _distinct_fields([row for row in rows if number(row, "Outside_pct")]):
        source = "found automatically" if batch.outside == AUTO else "given by a mask"
        yield (
            f"In {counted(len(fields), 'field')}, the mounting resin beyond the specimen's surface "
            f"was {source} and excluded."
        )
        if CONTRAST in options.methods and options.resin is None:
            yield "Unless clipped at black, it gave the contrast method the grey value of resin."


def _mortar(rows: list[Row], options: Options, batch: BatchOptions) -> Iterator[str]:
    if batch.aggregate:
        source = "given by a mask for each field"
        if batch.finds_aggregate:
            source = (
                "found automatically and without manual correction as the solid areas of smoother "
                "texture than the paste, with a nominal least diameter of "
                f"{options.grain_diameter or GRAIN_DIAMETER:g} {unit(rows)} (by default more for "
                "rough or bright grains, and less for those like a larger one)"
            )
        elif options.aggregate_label is not None:
            source = f"given by the label {options.aggregate_label} in a mask for each field"
        yield (
            f"Aggregate, {source}, was excluded from the histogram and from the area, so that "
            "porosity refers to the paste."
        )
    if options.air_voids:
        bodies = "Round pores"
        if options.void_shape == "any":
            bodies = "Dark bodies of any shape, also where cut by the frame,"
        yield (
            f"{bodies} at least {options.void_diameter:g} {unit(rows)} across were counted as "
            "air voids, and excluded from the porosity and from the area."
        )
    if options.cracks:
        yield (
            f"Narrow dark bodies at least {options.crack_length:g} {unit(rows)} long were counted "
            "as cracks, and excluded from the porosity and from the area."
        )


def _statistics(result: BatchResult) -> Iterator[str]:
    if result.leads_with_pooled:
        yield (
            "Since the fields differed in analysed area, a sample's porosity is its total pore "
            "area over its total analysed area. The 95 % interval of this ratio is Student's, with "
            "the jackknife standard error and Kish's effective number of fields."
        )
        if numbers(result.rows, "Clinker_pct"):
            yield "Its phases are the means of its fields, with their 95 % Student intervals."
    elif any(len(sample.porosities) > 1 for sample in result.samples):
        values = "porosity is the mean of its fields, with its 95 % Student interval"
        if numbers(result.rows, "Clinker_pct"):
            values = "values are the means of its fields, with their 95 % Student intervals"
        yield f"A sample's {values}."
    if any(row["CI_low_pct"] is not None for row in result.differences):
        yield (
            "Differences between samples have 95 % Welch intervals, not adjusted for multiple "
            "comparisons."
        )
    if far := len(_distinct_fields([row for row in result.rows if row["Outlier"] == "yes"])):
        yield f"Outlying fields ({far}) were kept in the statistics."


def _details(rows: list[Row], options: Options, batch: BatchOptions) -> Iterator[str]:
    edge = "excluded" if options.skip_edge else "included"
    what = "Porosity and clinker were" if batch.phases else "Porosity was"
    if batch.depth and any(numbers(rows, "Outside_pct")):
        yield (
            f"{what} profiled against the Euclidean distance from the specimen's surface, in "
            f"strips {options.strip:g} {unit(rows)} wide and with one threshold for all the strips "
            f"of a field; pixels nearer to the edge of the frame than to the surface were {edge}."
        )
    if batch.itz:
        yield (
            f"{what} profiled against the Euclidean distance, in the plane of the section, "
            f"from the nearest aggregate, in strips {options.strip:g} {unit(rows)} wide; pixels "
            f"nearer to the edge of the frame than to any aggregate were {edge}."
        )
    if batch.pore_sizes:
        yield (
            "Pores were taken as 8-connected, and their equivalent-circle diameters were weighted "
            f"by area, including pores cut by the frame and those under {RESOLUTION_LIMIT_PX:g} "
            "pixels across."
        )
