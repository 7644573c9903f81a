"""Masks with other slices than their image, and names that Java cannot hold."""

import os
import sys

import pytest

import fiji_porosity as fp
from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.starting.macros import read_macro
from tests.batch.studies import contents, paste, save, table
from tests.files.test_mask_slices import MISFITS, study
from tests.files.test_tiff_planes import FORMS
from tests.imagej.driver import literal

BATCH_MACRO = read_macro("batch_porosity")


def measured(ij, opening, mask):
    options = literal(join_options({"aggregate": str(mask)}))
    ij.macro(f'setBatchMode(true); {opening} run("Pores by Regression II", {options});')
    return [row["Aggregate_pct"] for row in ij.rows()]


@pytest.mark.parametrize("counts", MISFITS[:3])
def test_a_mask_with_other_slices_is_refused(ij, tmp_path, counts):
    image, mask = study(tmp_path, *counts)
    for source in (mask, mask.parent):
        with pytest.raises(fp.PorosityError, match=f"Wrong mask: .* has {counts[1]} slices"):
            measured(ij, f"open({literal(image)});", source)
    given = {"input": image.parent, "output": tmp_path / "out", "aggregate": mask.parent}
    with pytest.raises(fp.PorosityError, match="Some fields failed"):
        ij.macro(BATCH_MACRO, join_options({key: str(path) for key, path in given.items()}))
    errors = [row["Error"][:10] for row in table(tmp_path / "out" / "fields.csv")]
    assert errors == ["Wrong mask"] * counts[0]


def test_a_slice_taken_out_of_a_stack_has_its_own_slice_of_the_mask(ij, tmp_path):
    image, mask = study(tmp_path, 3, 3)
    opening = f'open({literal(image)}); setSlice(3); run("Duplicate...", "title=one");'
    assert measured(ij, opening, mask) == pytest.approx([30])
    assert measured(ij, f"open({literal(image)}, 2);", mask) == pytest.approx([30, 20])
    with pytest.raises(fp.PorosityError, match="Wrong mask"):
        measured(ij, opening + 'run("Smooth");', mask)


@pytest.mark.parametrize("form", ["shaped", "SubIFDs", "MetaMorph", "unmarked levels"])
def test_slices_that_imagej_does_not_open_are_named(ij, tmp_path, form):
    FORMS[form](tmp_path / "f.tif")
    opening = f"setBatchMode(true); open({literal(tmp_path / 'f.tif')});"
    ij.macro(f'{opening} run("Pores by Regression II", "data_bar=auto");')
    rows = ij.rows()
    assert len(rows) == 6 or "First slice only: the file holds 6" in rows[0]["Warnings"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
@pytest.mark.parametrize("more", [{}, {"method": "all", "threshold_per": "sample"}])
def test_odd_names_cost_no_row(ij, tmp_path, more):
    latin = os.fsdecode(b"10\xb5m")
    names = [
        "a\rb",
        "a\nb",
        "a\\nb",
        "a\r\nb",
        latin,
        " a ",
        "\t",
        "a\u2028\x85b",
        "\U0001f52c",
        "\\Clear",
    ]
    for seed, name in enumerate(names):
        save(tmp_path / "in" / (latin if seed % 2 else "x\ry") / f"{name}.tif", paste(seed))
    (tmp_path / "in" / latin / f"broken {latin}.tif").touch()
    assert fp.run_batch(tmp_path / "in", tmp_path / "python", report=False, **more).measured >= 10
    expected = contents(tmp_path / "python")
    for route, macro in enumerate((BATCH_MACRO, 'run("Porosity of Folder", getArgument());')):
        out = tmp_path / str(route)
        given = join_options({"input": str(tmp_path / "in"), "output": str(out), **more})
        with pytest.raises(fp.PorosityError, match="Some fields failed"):
            ij.macro(macro, given)
        written = contents(out)
        assert [name for name in expected if written.get(name) != expected[name]] == [
            "fiji-porosity.json"
        ] * route
