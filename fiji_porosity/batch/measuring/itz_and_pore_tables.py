"""ITZ profiles and pore sizes: each field's are written as they come, and pooled by sample."""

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
from fiji_porosity.core.geometry.itz import ItzProfile, MeanProfile, mean_profile
from fiji_porosity.core.geometry.pores import SizeDistribution, pool_distributions
from fiji_porosity.files.writing import Rows, csv_writer
from fiji_porosity.tables import Row
from fiji_porosity.warnings import mortar as warn

_FIELD = ("Sample", "Image", "Slice", "Method")


class Pool(NamedTuple):
    """Fields that can be pooled. Lengths in µm and in pixels cannot."""

    sample: str
    method: str
    unit: str


class Details:
    """Call `add` for every field inside `streaming`, then `finish`."""

    def __init__(self, outputs: Outputs, batch: BatchOptions) -> None:
        self.profiles: dict[Pool, MeanProfile] = {}
        self.sizes: dict[Pool, SizeDistribution] = {}
        self._outputs, self._batch = outputs, batch
        self._clinker = tables.CLINKER_COLUMNS if batch.phases else ()
        self._field_profiles: dict[Pool, dict[FieldKey, ItzProfile]] = defaultdict(dict)
        self._field_sizes: dict[Pool, dict[FieldKey, SizeDistribution]] = defaultdict(dict)
        self._warned: dict[tuple[str, str, str], list[str]] = defaultdict(list)
        self._writers: dict[str, Callable[[Rows], None]] = {}

    @contextmanager
    def streaming(self) -> Iterator[None]:
        with ExitStack() as files:
            for wanted, name, columns in (
                (self._batch.itz, folder.ITZ_FIELDS, tables.ITZ_COLUMNS + self._clinker),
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
        profile, sizes = measured.profile, measured.sizes
        field = {"Sample": sample} | {name: measured.row[name] for name in _FIELD[1:]}
        key = FieldKey(measured.image, int(number(measured.row, "Slice") or 1))
        warnings: list[str] = []
        if isinstance(profile, str):
            warnings.append(warn.NO_PROFILE(cause=profile))
        elif profile is not None:
            self._writers[folder.ITZ_FIELDS](field | row for row in tables.itz_rows(profile))
            self._field_profiles[Pool(sample, method, profile.unit)][key] = profile
            warnings += profile.warnings
        if sizes is not None:
            self._writers[folder.PORES](field | row for row in tables.pore_rows(sizes))
            self._field_sizes[Pool(sample, method, sizes.unit)][key] = sizes.distribution
            warnings += sizes.warnings
        for warning in warnings:
            self._warned[sample, method, warning].append(field_name(measured.row))

    @property
    def warnings(self) -> list[tuple[str, str, str]]:
        """Sample, method and text."""
        return [
            (sample, method, warning_of_fields(warning, fields))
            for (sample, method, warning), fields in self._warned.items()
        ]

    def finish(self) -> None:
        self.profiles = {
            pool: mean_profile(some) for pool, some in self._counted(self._field_profiles)
        }
        self.sizes = {
            pool: pool_distributions(some) for pool, some in self._counted(self._field_sizes)
        }
        if self._batch.itz:
            rows = _labelled(self.profiles, tables.mean_itz_rows)
            self._write(folder.ITZ_SUMMARY, tables.MEAN_ITZ_COLUMNS + self._clinker, rows)
        if self._batch.pore_sizes:
            rows = _labelled(self.sizes, tables.distribution_rows)
            self._write(folder.PORE_SIZES, tables.DISTRIBUTION_COLUMNS, rows)

    def _counted(self, pools: Mapping[Pool, Mapping[FieldKey, Any]]) -> Iterator[tuple[Pool, Any]]:
        copies = self._outputs.copies.originals
        for pool, fields in pools.items():
            if some := [each for key, each in fields.items() if key not in copies]:
                yield pool, some

    def _write(self, name: str, columns: tuple[str, ...], rows: Rows) -> None:
        self._outputs.write_table(name, ("Sample", "Method", *columns), rows)


def _labelled(pools: Mapping[Pool, Any], rows_of: Callable[[Any], list[Row]]) -> Iterator[Row]:
    for pool, pooled in pools.items():
        for row in rows_of(pooled):
            yield {"Sample": pool.sample, "Method": pool.method, **row}
