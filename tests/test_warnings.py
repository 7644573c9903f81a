import copy
import importlib
import json
import pickle

import pytest

import fiji_porosity as fp
from fiji_porosity.drawing.captions import warning_headings
from fiji_porosity.warnings import thresholds
from fiji_porosity.warnings.kind import Kind, name_of
from tests.images import PROJECT

PACKAGE = PROJECT / "fiji_porosity"
KINDS = {
    name: value
    for path in (PACKAGE / "warnings").glob("[!_]*.py")
    for name, value in vars(importlib.import_module(f"fiji_porosity.warnings.{path.stem}")).items()
    if isinstance(value, Kind)
}


def test_a_warning_is_a_string_that_knows_its_kind():
    warning = thresholds.SMALL_AREA(pixels=7)
    assert warning == "Small area: 7 pixels give an uncertain threshold. Analyse a larger one."
    assert json.loads(json.dumps(warning)) == warning
    for each in (warning, copy.deepcopy(warning), pickle.loads(pickle.dumps(warning))):
        assert (each, name_of(each)) == (warning, "Small area")


def test_a_programs_own_warning_stays_whole(synthetic):
    result = fp.measure(fp.Field(synthetic[:90, :100], warnings=("Taken at 10:30 {x}",)))
    assert warning_headings(result).startswith("Taken at 10:30 {x}; ")
    assert thresholds.SMALL_AREA.is_among(result.warnings)


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_is_used_and_says_its_name(name):
    kind = KINDS[name]
    assert kind.says_name or kind.name in kind.text
    sources = [path for path in PACKAGE.rglob("*.py") if path.parent.name != "warnings"]
    assert any(name in path.read_text(encoding="utf-8") for path in sources)
