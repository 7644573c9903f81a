"""Macros written for the releases, in a real ImageJ."""

import pytest

import fiji_porosity as fp
from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.starting.macros import read_macro
from tests.batch.studies import contents, mortar, mortar_sample, sample, table
from tests.images import PROJECT
from tests.released import surface, surface_0_2_0

per_release = pytest.mark.parametrize("macros", ["macros", "macros-0.2.0"])


def run_released(ij, name, **options):
    macro = read_macro(str(PROJECT / "tests" / "released" / f"{name}.ijm"))
    ij.macro(macro, join_options({key: str(value) for key, value in options.items()}))


@per_release
def test_the_released_batch_macro_gives_a_batchs_files(ij, tmp_path, macros):
    fields = sample(tmp_path / "a")
    run_released(ij, f"{macros}/batch_porosity", input=fields, output=tmp_path / "macro")
    fp.run_batch(fields, tmp_path / "batch", report=False)
    assert contents(tmp_path / "macro") == contents(tmp_path / "batch")


@per_release
def test_the_released_mortar_macro_gives_its_tables_and_plots(ij, tmp_path, macros):
    images, masks = mortar_sample(tmp_path, 1)
    out = tmp_path / "out"
    run_released(ij, f"{macros}/mortar_field", image=images / "m0.tif", aggregate=masks, output=out)
    assert sorted(path.suffix for path in out.iterdir()) == [".csv", ".csv", ".png", ".png"]
    result = fp.measure(images / "m0.tif", aggregate=mortar().aggregate)
    (strips,) = out.glob("*itz*.csv")
    assert [int(row["Pore_px"]) for row in table(strips)] == [*fp.itz_profile(result).pore_pixels]


@pytest.mark.parametrize("label", surface.COMMAND_COLUMNS)
def test_results_start_with_the_released_columns(ij, tmp_path, label):
    images, masks = mortar_sample(tmp_path, 1)
    ij.run(ij.open(images / "m0.tif"), join_options({"aggregate": str(masks)}), label)
    released = surface.COMMAND_COLUMNS[label].split()
    assert list(ij.rows()[0])[: len(released)] == released


@pytest.mark.parametrize(
    ("name", "count"), (surface.EXT_FUNCTIONS | surface_0_2_0.EXT_FUNCTIONS).items()
)
def test_ext_functions_take_the_released_arguments(ij, name, count):
    arguments = ", ".join(['"input"'] * count)
    call = f"Ext.{name}({arguments});"
    try:
        answer = ij.macro(f'run("Porosity Macro Extensions"); text = {call} return "It ran";')
    except fp.PorosityError as error:
        answer = str(error)
    # A refusal in our own words shows that ImageJ found the function and took its arguments.
    assert any(
        words in answer for words in ("It ran", "No run has been started", "Bad option", "No image")
    )
