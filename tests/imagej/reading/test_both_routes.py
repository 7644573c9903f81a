"""Every form of file gives the same rows in ImageJ as in a batch, however ImageJ came by it."""

import pytest

import fiji_porosity as fp
from fiji_porosity.tables import FIELD_COLUMNS
from tests.file_forms import FORMS, specimen, with_bar
from tests.imagej.driver import literal
from tests.page_forms import ONE_FIELD_IN_IMAGEJ, PAGE_FORMS
from tests.scale_forms import SCALE_FORMS

FIELDS = [with_bar(specimen(384, 512, seed), 40) for seed in range(6)]
NOT_FOR_IMAGEJ = ("BigTIFF.tif", "tiled.tif", "LA.tif")
# ImageJ opens these with other pixels or another scale, and saves what it opened.
SPOILT_BY_IMAGEJ = ("LA.png", "thumbnail before.tif", "three scales.tif", "SCIFIO unscaled.tif")
WRITERS = {name: form for name, form in FORMS.items() if name not in NOT_FOR_IMAGEJ}
WRITERS |= {name: form for name, (form, _) in SCALE_FORMS.items()} | PAGE_FORMS

OPEN = "open(first);"
DUPLICATE = 'run("Duplicate...", "title=copy duplicate");'
SAVE = 'saveAs("Tiff", saved);'
SEQUENCE = 'File.openSequence(folder, "filter=" + ending);'
HANDLINGS = {
    "opened": OPEN,
    "duplicated": OPEN + DUPLICATE,
    "saved": OPEN + SAVE,
    "duplicated and saved": OPEN + DUPLICATE + SAVE,
    "saved and opened again": OPEN + SAVE + "close(); open(saved);",
    "sequence": SEQUENCE,
    "virtual sequence": SEQUENCE.replace("filter", "virtual filter"),
    "duplicated sequence": SEQUENCE + DUPLICATE,
}


def batch_rows(source, out):
    return fp.run_batch(source, out, masks=False, report=False, jobs=1).rows


def cells(rows, but=()):
    return [{name: row.get(name) for name in FIELD_COLUMNS if name not in but} for row in rows]


def column(rows, name):
    return {row[name] for row in rows}


@pytest.fixture(scope="module", params=WRITERS)
def sample(request, tmp_path_factory):
    """The name of a form, two files of it in one folder, and their rows in a batch."""
    form, folder = request.param, tmp_path_factory.mktemp("sample")
    # Java in the C locale cannot name a file that is not ASCII.
    paths = [folder / f"{number} {form}".replace("ó", "o") for number in (1, 2)]
    for path, fields in zip(paths, (FIELDS[:3], FIELDS[3:]), strict=True):
        WRITERS[form](path, fields if form in PAGE_FORMS else fields[0])
    return form, paths, batch_rows(folder, tmp_path_factory.mktemp("out"))


@pytest.mark.parametrize("handling", HANDLINGS)
def test_imagej_and_batch_agree(ij, tmp_path, sample, handling):
    form, (first, _), expected = sample
    saved = tmp_path / "saved.tif"
    names = {"first": first, "folder": f"{first.parent}/", "ending": first.suffix, "saved": saved}
    settings = "".join(f"{name} = {literal(value)};" for name, value in names.items())
    ij.macro(f'setBatchMode(true); {settings} {HANDLINGS[handling]} run("Pores by Regression II");')
    rows = ij.rows()

    if "sequence" not in handling:
        expected = [row for row in expected if row["Image"] == first.name]
    if form in ONE_FIELD_IN_IMAGEJ:
        expected = [row for row in expected if row["Slice"] == 1]
        if handling != "saved and opened again":
            assert all(row["Warnings"].startswith("First slice only") for row in rows)
            rows = [row | {"Warnings": ""} for row in rows]
    if form == "thumbnail before.tif" and handling != "saved and opened again":
        assert [row["Warnings"][:16] for row in rows] == ["Preview measured"] * len(expected)
        return
    if handling == "saved and opened again":
        if form not in SPOILT_BY_IMAGEJ:
            assert column(rows, "Porosity_pct") == column(expected, "Porosity_pct")
            # ImageJ saves no maker's record, so the new file may lack the pixel size.
            assert column(rows, "Pixel_um") <= column(expected, "Pixel_um") | {None}
        expected = batch_rows(saved, tmp_path / "out")
    has_own_title = "sequence" not in handling and handling != "opened"
    assert cells(rows, ["Image"] * has_own_title) == cells(expected, ["Image"] * has_own_title)
