"""From a result to its row with phases and recovery. A step that fails says why in the row."""

from dataclasses import replace

from fiji_porosity.core.clinker.agreement import Vote
from fiji_porosity.core.options import Options
from fiji_porosity.core.phases import Phases, find_phases, result_of
from fiji_porosity.core.recovery import check_recovery
from fiji_porosity.core.result import Refusal, Result
from fiji_porosity.errors import PorosityError
from fiji_porosity.tables import WARNING_SEPARATOR, Row, field_row, phase_cells, recovery_cells
from fiji_porosity.warnings import samples as warn

Found = Result | Phases | Refusal


def phases_or_refusal(result: Result, options: Options, sample: Vote | None) -> Phases | Refusal:
    try:
        return find_phases(result, options, sample)
    except PorosityError as error:
        return Refusal(result.method, str(error))


def row_of(image: str, slice: int, found: Found, options: Options, *, recovery: bool) -> Row:
    if isinstance(found, Refusal):
        return field_row(image, slice, found)
    row = field_row(image, slice, result_of(found))
    if isinstance(found, Phases):
        row |= phase_cells(found)
    if recovery:
        result = replace(result_of(found), warnings=found.warnings)
        try:
            row |= recovery_cells(check_recovery(result, options))
        except PorosityError as error:  # the porosity is as good as without the test
            warnings = (*found.warnings, warn.NO_RECOVERY(cause=error))
            row |= recovery_cells(None) | {"Warnings": WARNING_SEPARATOR.join(warnings)}
    return row
