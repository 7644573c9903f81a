"""What a batch found, and its printout."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill

from fiji_porosity.batch.rows import number, numbers
from fiji_porosity.batch.summaries.samples import POOLED_DIFFERENCE, Sample
from fiji_porosity.batch.summaries.summary_text import (
    WHY_POOLED,
    Table,
    cell_text,
    composition_table,
    difference_interval_text,
    further_table,
    interval_text,
    needed_text,
    pooled_table,
)
from fiji_porosity.tables import Row

PLAIN_PASTE_ONLY = (
    "The degree of hydration holds for plain Portland paste, and not with slag or fly ash."
)

_MOST_PRINTED_DIFFERENCES = 30


@dataclass(frozen=True, eq=False, repr=False)
class BatchResult:
    """The tables of a batch. Printing it gives the summary.

    Attributes
    ----------
    rows, summary, differences
        The rows of fields.csv, summary.csv and differences.csv, as dictionaries by column. A
        value that does not exist is None.
    samples
        The porosities and statistics behind each row of the summary.
    warnings
        Reasons to doubt a sample or the whole run. A field's own are in its row.
    stopped
        Whether the run ended before every file was measured.
    out, report
        The output folder, and report.html if it was written.
    saved
        False if no field was measured, and `out` has kept the results of an earlier run.
    """

    rows: list[Row]
    summary: list[Row]
    differences: list[Row]
    samples: list[Sample]
    warnings: tuple[str, ...]
    stopped: bool
    out: Path
    report: Path | None = None
    saved: bool = True

    @property
    def measured(self) -> int:
        """The number of rows with a porosity."""
        return sum(number(row, "Porosity_pct") is not None for row in self.rows)

    @property
    def failed(self) -> int:
        """The number of rows with an error."""
        return sum(bool(row.get("Error")) for row in self.rows)

    @property
    def problem(self) -> str:
        """What a command that ends with failed rows has to say, or "" if there are none."""
        if not self.failed:
            return ""
        if not self.saved:
            cause = next(row["Error"] for row in self.rows if row.get("Error"))
            return f"{self.warnings[0]} The first error: {cause}"
        return (
            f"Some fields failed: {self.failed} of the rows have an error. The others were "
            "measured and saved; the Error column of fields.csv gives each cause."
        )

    @property
    def leads_with_pooled(self) -> bool:
        """Whether the fields of a sample differ in analysed area, which can bias their mean."""
        return any(sample.has_unequal_areas for sample in self.samples)

    @property
    def leading_differences(self) -> list[Row]:
        """The differences to show. Where pooled porosities lead, theirs replace the means'."""
        replaced = POOLED_DIFFERENCE if self.leads_with_pooled else {}
        return [row | {old: row[new] for old, new in replaced.items()} for row in self.differences]

    def __repr__(self) -> str:
        parts = [_summary_table(self.summary)]
        if self.leads_with_pooled:
            parts.insert(0, f"{_printed(pooled_table(self.summary))}\n{fill(WHY_POOLED, 90)}")
        further = further_table(self.summary), composition_table(self.summary)
        parts += [_printed(table) for table in further if table.lines]
        if numbers(self.summary, "Hydration"):
            parts[-1] += f"\n{PLAIN_PASTE_ONLY}"
        if 0 < len(self.differences) <= _MOST_PRINTED_DIFFERENCES:
            parts.append(_difference_table(self))
        if self.warnings:
            parts.append("\n".join(self.warnings))
        if self.saved:
            report = f"\nReport:  {self.report}" if self.report else ""
            parts.append(f"Results: {self.out}{report}")
        return "\n\n".join(parts)


def named_warnings(
    warnings: Iterable[tuple[str, str, str]], methods: Sequence[str]
) -> Iterator[str]:
    """Word (sample, method, warning) triples. What holds for every method is said once."""
    grouped = defaultdict(list)
    for sample, method, warning in warnings:
        grouped[sample, warning].append(method)
    for (sample, warning), some in grouped.items():
        which = "" if set(some) >= set(methods) else f" ({', '.join(dict.fromkeys(some))})"
        yield f"{sample}{which}: {warning}"


def _summary_table(rows: list[Row]) -> str:
    heads = ["Sample", "Method", "N", "Mean %", "95 % interval", "Variance", "Min", "Max"]
    lines = [
        [
            *(str(row[column]) for column in ("Sample", "Method", "N")),
            cell_text(row, "Mean_pct"),
            interval_text(row),
            cell_text(row, "Variance", ".3f"),
            cell_text(row, "Min_pct"),
            cell_text(row, "Max_pct"),
            needed_text(row),
        ]
        for row in rows
    ]
    return _aligned([[*heads, "Fields needed"], *lines])


def _difference_table(result: BatchResult) -> str:
    lines = [
        [
            f"{row['Sample']} minus {row['Minus_sample']}",
            str(row["Method"]),
            cell_text(row, "Difference_pct"),
            difference_interval_text(row, result.summary),
        ]
        for row in result.leading_differences
    ]
    head = "Pooled difference" if result.leads_with_pooled else "Difference"
    return _aligned([[head, "Method", "Points", "95 % interval"], *lines])


def _printed(table: Table) -> str:
    lines = [[str(row["Sample"]), str(row["Method"]), *cells] for row, cells in table.lines]
    return _aligned([["Sample", "Method", *table.heads], *lines])


def _aligned(lines: list[list[str]]) -> str:
    """The first two columns are text and the rest are numbers."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if index < 2 else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        for line in lines
    )
