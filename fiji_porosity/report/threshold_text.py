"""The sentences of the methods paragraph on how pores and clinker were told from hydrates."""

from collections.abc import Iterator, Mapping

from fiji_porosity.batch.batch_options import BatchOptions
from fiji_porosity.batch.rows import has_warning, number, numbers
from fiji_porosity.core.options import Options
from fiji_porosity.core.recovery import RADII
from fiji_porosity.core.thresholds.methods import CONTRAST, FIXED, METHODS, PAPER_METHODS
from fiji_porosity.report.wording import counted, span
from fiji_porosity.tables import Row
from fiji_porosity.warnings.phases import NO_CLINKER_PEAK


def threshold_sentences(
    rows: list[Row], options: Options, batch: BatchOptions, citations: Mapping[str, str]
) -> Iterator[str]:
    """`citations` has an entry for each method that was run, such as "[1, 2]"."""
    if list(citations) == [FIXED]:
        whose = f"All fields had the same grey-level threshold, {options.threshold:g}"
    elif batch.threshold_per == "sample":
        whose = "Each sample had one grey-level threshold, found from all its fields together"
    else:
        whose = "Each field had its own grey-level threshold"
    yield f"{whose}, and porosity is the share of the analysed pixels at or below it."
    for name in (name for name in citations if name in PAPER_METHODS):
        method = METHODS[name]
        cited = f"the {method.label} method {citations[name]}"
        yield f"With {cited}, the threshold was {method.description}."
        if method.takes_sections:
            yield _sections(options)
    if of_paper := [row for row in rows if row["Method"] in PAPER_METHODS]:
        yield _landmarks(of_paper, options)
    if CONTRAST in citations:
        yield from _contrast([row for row in rows if row["Method"] == CONTRAST], options)
    if FIXED in citations and len(citations) > 1:
        yield f"A fixed threshold of {options.threshold:g} was also applied to all fields."
    if painted := numbers(rows, "Painted_pct"):
        yield (
            f"To test the method, round pores {2 * min(RADII)} to {2 * max(RADII)} pixels across "
            f"were painted into the hydrates of a copy of each field ({span(painted, 2)} % of its "
            "area), which was measured on its own before and after; recovery is the rise in "
            "porosity divided by the painted area."
        )


def phase_sentences(rows: list[Row], options: Options, batch: BatchOptions) -> Iterator[str]:
    if not numbers(rows, "Clinker_pct"):
        return
    if cuts := numbers(rows, "Clinker_threshold"):
        yield (
            f"In an image smoothed as far as its noise required, clinker was taken as "
            f"{_clinker(cuts, options, batch)}. Thin bright rims of pores were not counted as "
            "clinker, and all other solids were counted as hydrates."
        )
    if lacking := sum(has_warning(row, NO_CLINKER_PEAK) for row in rows):
        yield (
            f"No clinker was found in {counted(lacking, 'field')}, for which its share is 0 and "
            "no degree of hydration is given."
        )
    ratios = {row["Sample"]: ratio for row in rows if (ratio := number(row, "W_c"))}
    if ratios:
        given = ", ".join(f"{ratio:g} for {sample}" for sample, ratio in ratios.items())
        if not isinstance(options.w_c, Mapping):
            given = f"{options.w_c:g}"
        yield (
            "The degree of hydration is 1 − V (1 + d × w/c), where V is the clinker's share of the "
            f"paste, d = {options.cement_density:g} the cement's relative density and w/c the "
            f"water/cement ratio ({given}); this holds for plain Portland paste, and not with "
            "slag or fly ash."
        )


def _clinker(cuts: list[float], options: Options, batch: BatchOptions) -> str:
    if options.clinker_threshold is not None:
        return f"the pixels brighter than grey value {options.clinker_threshold:g}"
    if options.clinker_grey is None:
        where = batch.threshold_per
        phase = (
            "the brightest sizeable phase in the histogram of the image's flattest parts, or the "
            "phase in whose grains that lay"
        )
    else:
        where, phase = "field", f"the phase of grey {options.clinker_grey:g}, chosen by the user"
    return (
        f"the grains brighter than a second threshold (grey {span(cuts, 3)}), with their blurred "
        f"edges; this was set for each {where} between the next dimmer phase and {phase}"
    )


def _contrast(rows: list[Row], options: Options) -> Iterator[str]:
    yield (
        "With the contrast method, which is fiji-porosity's own and not one of those in [1], the "
        f"threshold was {METHODS[CONTRAST].description}."
    )
    resin = f"estimated at grey {span(numbers(rows, 'Resin'), 3)}"
    hydrates = f"found at grey {span(numbers(rows, 'Peak_b'), 3)}"
    resin = resin if options.resin is None else f"set to grey {options.resin:g}"
    hydrates = hydrates if options.b is None else f"set to grey {options.b:g}"
    sigmas = span(numbers(rows, "Smoothing_px"), 2)
    yield (
        f"The resin was {resin} and the hydrates were {hydrates}; the Gaussian smoothing had a "
        f"sigma of {sigmas} pixels. The range given with this porosity reflects the uncertainty "
        "of the cut and of pores too faint to reach it, and is not a confidence interval."
    )


def _sections(options: Options) -> str:
    rule = "chosen by fiji-porosity's own automatic rule, which is not part of the published method"
    if not (options.lower or options.upper):
        return f"Both sections were {rule}."
    lower, upper = (
        f"set to grey values {ends[0]} to {ends[1]}" if ends else rule
        for ends in (options.lower, options.upper)
    )
    return f"The lower section was {lower}, and the upper section was {upper}."


def _landmarks(rows: list[Row], options: Options) -> str:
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
    return (
        f"{convention}, with the start of the histogram taken at {start} and the hydrate peak at "
        f"{peak}."
    )
