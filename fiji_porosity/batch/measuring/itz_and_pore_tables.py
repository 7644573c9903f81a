"""Profiles and pore sizes: each field's are written as they come, and pooled by sample."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from fiji_porosity.batch import itz_and_pore_rows as tables
from fiji_porosity.batch.batch_options import BatchOptions
from fiji_porosity.batch.copies import FieldKey
from fiji_porosity.batch.measuring.analysis import Measured
from fiji_porosity.batch.output import output_folder as folder
from fiji_porosity.batch.output.run_writer import Outputs
from fiji_porosity.batch.rows import field_name, number, warning_of_fields
from fiji_porosity.core.geometry.itz import (
    AGGREGATE,
    SURFACE,
    ItzProfile,
    MeanProfile,
    mean_profile,
)
from fiji_porosity.core.geometry.pores import SizeDistribution, pool_distributions
from fiji_porosity.files.writing import Rows, csv_writer
from fiji_porosity.tables import Row
from fiji_porosity.warnings.kind import Kind
from fiji_porosity.warnings.mortar import NO_PROFILE
from fiji_porosity.warnings.surface import DEPTH_NOT_PROFILED

_FIELD = ("Sample", "Image", "Slice", "Method")


class _ProfileTables(NamedTuple):
    fields: str
    summary: str
    missing: Kind


_PROFILES = {
    AGGREGATE: _ProfileTables(folder.ITZ_FIELDS, folder.ITZ_SUMMARY, NO_PROFILE),
    SURFACE: _ProfileTables(folder.DEPTH_FIELDS, folder.DEPTH_SUMMARY, DEPTH_NOT_PROFILED),
}


class Group(NamedTuple):
    """Fields that can be pooled. Lengths in µm and in pixels cannot."""

    sample: str
    method: str
    unit: str


class Details:
    """Call `add` for every field inside `streaming`, then `finish`. Profiles are by origin."""

    def __init__(self, outputs: Outputs, batch: BatchOptions) -> None:
        self.profiles: dict[str, dict[Group, MeanProfile]] = {origin: {} for origin in _PROFILES}
        self.sizes: dict[Group, SizeDistribution] = {}
        self._outputs, self._batch = outputs, batch
        self._clinker = tables.CLINKER_COLUMNS if batch.phases else ()
        self._field_profiles: dict[str, dict[Group, dict[FieldKey, ItzProfile]]] = {
            origin: defaultdict(dict)
            for origin, wanted in ((AGGREGATE, batch.itz), (SURFACE, batch.depth))
            if wanted
        }
        self._field_sizes: dict[Group, dict[FieldKey, SizeDistribution]] = defaultdict(dict)
        self._warned: dict[tuple[str, str, str], list[str]] = defaultdict(list)
        self._writers: dict[str, Callable[[Rows], None]] = {}

    @contextmanager
    def streaming(self) -> Iterator[None]:
        with ExitStack() as files:
            for wanted, name, columns in (
                (self._batch.itz, folder.ITZ_FIELDS, tables.ITZ_COLUMNS + self._clinker),
                (self._batch.depth, folder.DEPTH_FIELDS, tables.ITZ_COLUMNS + self._clinker),
                (self._batch.pore_sizes, folder.PORES, tables.PORE_COLUMNS),
            ):
                if wanted:
                    writer = csv_writer(
                        self._outputs.draft / name,
                        (*_FIELD, *columns),
                        decimal_comma=self._batch.decimal_comma,
                    )
                    self._writers[name] = files.enter_context(writer)
            yield

    def add(self, measured: Measured) -> None:
        sample, method = measured.image.sample, str(measured.row["Method"])
        sizes = measured.sizes
        field = {"Sample": sample} | {name: measured.row[name] for name in _FIELD[1:]}
        key = FieldKey(measured.image, int(number(measured.row, "Slice") or 1))
        warnings: list[str] = []
        for origin, profile in measured.profiles.items():
            if isinstance(profile, str):
                warnings.append(_PROFILES[origin].missing(cause=profile))
                continue
            self._writers[_PROFILES[origin].fields](field | row for row in tables.itz_rows(profile))
            self._field_profiles[origin][Group(sample, method, profile.unit)][key] = profile
            warnings += profile.warnings
        if sizes is not None:
            self._writers[folder.PORES](field | row for row in tables.pore_rows(sizes))
            self._field_sizes[Group(sample, method, sizes.unit)][key] = sizes.distribution
            warnings += sizes.warnings
        for warning in dict.fromkeys(warnings):
            self._warned[sample, method, warning].append(field_name(measured.row))

    @property
    def warnings(self) -> list[tuple[str, str, str]]:
        """Sample, method and text."""
        return [
            (sample, method, warning_of_fields(warning, fields))
            for (sample, method, warning), fields in self._warned.items()
        ]

    def finish(self) -> None:
        for origin, fields in self._field_profiles.items():
            means = {group: mean_profile(some) for group, some in self._counted(fields)}
            self.profiles[origin], rows = means, _labelled(means, tables.mean_itz_rows)
            self._write(_PROFILES[origin].summary, tables.MEAN_ITZ_COLUMNS + self._clinker, rows)
        self.sizes = {
            group: pool_distributions(some) for group, some in self._counted(self._field_sizes)
        }
        if self._batch.pore_sizes:
            rows = _labelled(self.sizes, tables.distribution_rows)
            self._write(folder.PORE_SIZES, tables.DISTRIBUTION_COLUMNS, rows)

    def _counted(
        self, groups: Mapping[Group, Mapping[FieldKey, Any]]
    ) -> Iterator[tuple[Group, Any]]:
        copies = self._outputs.copies.originals
        for group, fields in groups.items():
            if some := [each for key, each in fields.items() if key not in copies]:
                yield group, some

    def _write(self, name: str, columns: tuple[str, ...], rows: Rows) -> None:
        self._outputs.write_table(name, ("Sample", "Method", *columns), rows)


def _labelled(groups: Mapping[Group, Any], rows_of: Callable[[Any], list[Row]]) -> Iterator[Row]:
    for group, pooled in groups.items():
        for row in rows_of(pooled):
            yield {"Sample": group.sample, "Method": group.method, **row}
