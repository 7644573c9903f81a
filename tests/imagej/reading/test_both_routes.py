"""Every form of file gives the same rows in ImageJ as in a batch, however ImageJ came by it."""

import pytest

import fiji_porosity as fp
from fiji_porosity.tables import FIELD_COLUMNS
from tests.file_forms import FORMS, ODD_FORMS, specimen, with_bar
from tests.imagej.driver import literal
from tests.page_forms import ONE_FIELD_IN_IMAGEJ, PAGE_FORMS
from tests.scale_forms import SCALE_FORMS

FIELDS = [with_bar(specimen(384, 512, seed), 40) for seed in range(6)]
NOT_FOR_IMAGEJ = ("BigTIFF.tif", "tiled.tif", "LA.tif")
# ImageJ opens these with other pixels or another scale, and saves what it opened.
SPOILT_BY_IMAGEJ = ("LA.png", "thumbnail before.tif", "three scales.tif", "SCIFIO unscaled.tif")
# What it saves of these is an inverting LUT, which has its warning.
SPOILT_BY_IMAGEJ += ("white is zero.tif", "16-bit white is zero.tif", "inverting palette.bmp")
WRITERS = {name: form for name, form in FORMS.items() if name not in NOT_FOR_IMAGEJ}
WRITERS |= {name: form for name, (form, _) in (ODD_FORMS | SCALE_FORMS).items()} | PAGE_FORMS

OPEN = "open(first);"
DUPLICATE = 'run("Duplicate...", "title=copy duplicate");'
SAVE = 'saveAs("Tiff", saved);'
SEQUENCE = 'File.openSequence(folder, "filter=" + ending);'
HANDLINGS = {
    "opened": OPEN,
    "duplicated": OPEN + DUPLICATE,
    "saved": OPEN + SAVE,
    "saved and opened again": OPEN + DUPLICATE + SAVE + "close(); open(saved);",
    "sequence": SEQUENCE,
}
# These lose track of pages. Of the other forms, a few stand for the rest.
RARER_HANDLINGS = {
    "duplicated and saved": OPEN + DUPLICATE + SAVE,
    "virtual sequence": SEQUENCE.replace("filter", "virtual filter"),
    "duplicated sequence": SEQUENCE + DUPLICATE,
}
FEW = ("FEI at 96 dpi.tif", "JEOL.bmp", "SCIFIO in nm.tif", "shuffled palette.png")


def batch_rows(source, out):
    return fp.run_batch(source, out, masks=False, report=False, jobs=1).rows


def cells(rows, but=()):
    return [{name: row.get(name) for name in FIELD_COLUMNS if name not in but} for row in rows]


def column(rows, name):
    return {row[name] for row in rows}


@pytest.mark.parametrize("form", WRITERS)
def test_imagej_and_batch_agree(ij, tmp_path, form):
    folder = tmp_path / "sample"
    folder.mkdir()
    # Java in the C locale cannot name a file that is not ASCII.
    paths = [folder / f"{number} {form}".replace("ó", "o") for number in (1, 2)]
    for path, fields in zip(paths, (FIELDS[:3], FIELDS[3:]), strict=True):
        WRITERS[form](path, fields if form in PAGE_FORMS else fields[0])
    expected = batch_rows(folder, tmp_path / "out")
    assert not any(row["Error"] for row in expected)

    saved = tmp_path / "saved.tif"
    names = {"first": paths[0], "folder": f"{folder}/", "ending": paths[0].suffix, "saved": saved}
    start = "".join(f"{name} = {literal(value)};" for name, value in names.items())
    handlings = HANDLINGS | (RARER_HANDLINGS if form in (*PAGE_FORMS, *FEW) else {})
    for handling, macro in handlings.items():
        ij.reset()
        ij.macro(f'setBatchMode(true); {start} {macro} run("Pores by Regression II");')
        of_first = [row for row in expected if row["Image"] == paths[0].name]
        if handling == "saved and opened again":
            assert_little_is_lost(form, ij.rows(), of_first)
            assert cells(ij.rows()) == cells(batch_rows(saved, tmp_path / "again")), handling
        else:
            assert_same(form, handling, ij.rows(), expected if "sequence" in handling else of_first)


def assert_same(form, handling, rows, expected):
    if form == "thumbnail before.tif":
        assert [row["Warnings"][:16] for row in rows] == ["Preview measured"] * len(expected)
        return
    if form in ONE_FIELD_IN_IMAGEJ:
        assert all(row["Warnings"].startswith("First slice only") for row in rows), handling
        rows = [row | {"Warnings": ""} for row in rows]
        expected = [row for row in expected if row["Slice"] == 1]
    titles = [] if "sequence" in handling or handling == "opened" else ["Image"]
    assert cells(rows, but=titles) == cells(expected, but=titles), handling


def assert_little_is_lost(form, rows, expected):
    """ImageJ saves no maker's record, so its file may lack the pixel size."""
    if form not in (*SPOILT_BY_IMAGEJ, *ONE_FIELD_IN_IMAGEJ):
        assert column(rows, "Porosity_pct") == column(expected, "Porosity_pct")
        assert column(rows, "Pixel_um") <= column(expected, "Pixel_um") | {None}


@pytest.mark.parametrize(
    "second", ["RGB.png", "shuffled palette.png", "white is zero.tif", "inverting LUT.tif"]
)
@pytest.mark.parametrize("first", ["L.tif", "shuffled palette.bmp", "inverting palette.bmp"])
def test_a_sequence_has_the_first_files_lut_and_each_files_greys(ij, tmp_path, first, second):
    WRITERS[first](tmp_path / f"1 {first}", FIELDS[0])
    WRITERS[second](tmp_path / f"2 {second}", FIELDS[1])
    ij.macro(f'File.openSequence({literal(f"{tmp_path}/")}); run("Pores by Regression II");')
    assert cells(ij.rows()) == cells(batch_rows(tmp_path, tmp_path / "out"))


def test_a_file_that_a_sequence_cuts_to_8_bits_is_named(ij, tmp_path):
    FORMS["L.tif"](tmp_path / "1.tif", FIELDS[0])
    FORMS["12-bit.tif"](tmp_path / "2.tif", FIELDS[1])
    ij.macro(f'File.openSequence({literal(f"{tmp_path}/")}); run("Pores by Regression II");')
    assert [row["Warnings"][:19] for row in ij.rows()] == ["", "Converted by ImageJ"]


@pytest.mark.parametrize("form", ["L.tif", "12-bit.tif", "float.tif", "pages.tif"])
@pytest.mark.parametrize(
    "luts", ["Invert LUT", "Fire", "Fire, Invert LUT", "Green, Invert LUT", "Spectrum", "3-3-2 RGB"]
)
def test_a_lut_that_imagej_saved_changes_no_number(ij, tmp_path, form, luts):
    path, saved = tmp_path / form, tmp_path / "saved.tif"
    WRITERS[form](path, FIELDS[:3] if form in PAGE_FORMS else FIELDS[0])
    showing = "".join(f'run("{lut}");' for lut in luts.split(", ")) + "setMinAndMax(0.1, 200);"
    ij.macro(
        f"setBatchMode(true); open({literal(path)}); saved = {literal(saved)}; {showing} {SAVE}"
        'close(); open(saved); run("Pores by Regression II");'
    )
    assert cells(ij.rows()) == cells(batch_rows(saved, tmp_path / "out"))
    expected = [fp.measure(field).porosity for field in fp.read_fields(path)]
    assert [row["Porosity_pct"] for row in ij.rows()] == expected
