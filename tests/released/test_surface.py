"""Additions to the released surface pass. A removal, a new default or a reordering fails."""

import importlib
import inspect
import operator
import warnings
from inspect import Parameter

import pytest

import fiji_porosity as fp
import fiji_porosity.imagej
from fiji_porosity.cli import main
from fiji_porosity.cli.parser import build_parser
from fiji_porosity.imagej.commands import COMMANDS
from fiji_porosity.imagej.commands.macro_run import RUN_OPTIONS
from tests.batch.studies import mortar, mortar_sample, paste, sample, save, table
from tests.released import surface, surface_0_2_0

RELEASES = (surface, surface_0_2_0)
per_release = pytest.mark.parametrize("released", RELEASES, ids=("0.1.0", "0.2.0"))


def entries(record):
    """Every (name, promise) that a release has in that record."""
    pairs = [pair for release in RELEASES for pair in getattr(release, record).items()]
    return pytest.mark.parametrize(("name", "promise"), pairs, ids=[name for name, _ in pairs])


def signature(text):
    return inspect.signature(eval(f"lambda {text[1:-1]}: None"))


def breaks(released, now):
    """The parameters with which a call written for `released` could go wrong."""
    old, new = released.parameters, now.parameters
    changed = [
        name
        for place, (name, each) in enumerate(old.items())
        if name not in new
        or (each.default, each.kind) != (new[name].default, new[name].kind)
        or (each.kind is Parameter.POSITIONAL_OR_KEYWORD and list(new).index(name) != place)
    ]
    added = [each for name, each in new.items() if name not in old]
    required = [p for p in added if p.default is p.empty and p.kind is not p.VAR_KEYWORD]
    return changed + [each.name for each in required]


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        ("(a, b=1, c=2, *, e=0, d=3)", []),
        ("(a, *, d=3)", ["b"]),
        ("(a, c=2, b=1, *, d=3)", ["b"]),
        ("(a, *, b=1, d=3)", ["b"]),
        ("(a, b=1, *, d=4)", ["d"]),
        ("(a, b=1, *, d=3, e)", ["e"]),
    ],
)
def test_the_guard_tells_an_addition_from_a_break(now, broken):
    assert breaks(signature("(a, b=1, *, d=3)"), signature(now)) == broken


@entries("FUNCTIONS")
def test_functions_take_the_released_arguments(name, promise):
    now = inspect.signature(operator.attrgetter(name)(fp))
    assert breaks(signature(promise), now) == []


@per_release
def test_names_are_still_exported(released):
    exported = {*fp.__all__, *(f"imagej.{name}" for name in fiji_porosity.imagej.__all__)}
    assert {*released.FUNCTIONS, *released.OTHER_NAMES.split()} <= exported
    assert issubclass(fp.PorosityError, ValueError)
    assert list(fp.compare(paste())) == surface.COMPARED


def run_study(folder, **options):
    images, masks = mortar_sample(folder, 2)
    other = save(folder / "other" / "m2.tif", mortar(2).field.pixels).parent
    save(masks / "m2.tif", mortar(2).aggregate.astype("uint8"))
    return fp.run_batch(
        [images, other], folder / "out", aggregate=masks, itz=True, pore_sizes=True, **options
    )


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("study"))


@per_release
def test_values_keep_their_attributes(batch, released):
    result = fp.measure(mortar().field, aggregate=mortar().aggregate)
    profile = fp.itz_profile(result)
    values = [result, result.fit, result.field, profile, fp.mean_profile([profile]), mortar()]
    values += [fp.summarize([1, 2]), fp.welch_difference([1, 2], [3, 5]), fp.pore_sizes(result)]
    values += [fp.phases(paste()), fp.recovery(paste())]
    by_type = {type(value).__name__: value for value in (*values, batch)}
    for kind, names in released.ATTRIBUTES.items():
        assert [name for name in names.split() if not hasattr(by_type[kind], name)] == []


@entries("FILE_COLUMNS")
def test_files_start_with_the_released_columns(batch, name, promise):
    assert list(table(batch.out / name)[0])[: len(promise.split())] == promise.split()


def test_new_columns_follow_also_those_that_only_some_runs_have(tmp_path):
    out = run_study(tmp_path, phases=True, w_c=0.5, recovery=True, air_voids=True, cracks=True).out
    for name, promise in surface_0_2_0.FILE_COLUMNS_WITH_EVERYTHING.items():
        assert list(table(out / name)[0])[: len(promise.split())] == promise.split()


@pytest.mark.parametrize(
    "line", surface.COMMAND_LINES + surface_0_2_0.COMMAND_LINES, ids=lambda line: line.split()[0]
)
def test_flags_are_still_taken(line):
    assert build_parser().parse_args(line.split()).command == line.split()[0]


def test_exit_codes(tmp_path, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    def code(*words):
        try:
            return main([*words, "--out", str(tmp_path / "out"), "--no-report"])
        except SystemExit as stop:
            return stop.code

    fields = str(sample(tmp_path / "a", 1))
    codes = [code("batch", fields), code("batch", str(tmp_path / "absent")), code("batch")]
    monkeypatch.setattr("fiji_porosity.cli.batch.run_batch", interrupt)
    assert [*codes, code("batch", fields)] == list(surface.EXIT_CODES.values())


@entries("MACRO_KEYS")
def test_menu_labels_keep_their_macro_keys(name, promise):
    assert set(promise.split()) <= {each.name for each in COMMANDS[name].options}


@per_release
def test_start_run_keeps_its_keys(released):
    assert set(released.START_RUN_KEYS.split()) <= {each.name for each in RUN_OPTIONS}


@entries("MODULES")
def test_module_paths_still_import(name, promise):
    for module in promise.split():
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            assert inspect.ismodule(importlib.import_module(f"fiji_porosity.{name}{module}"))
