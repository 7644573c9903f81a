"""The user's own scale, then the file's record, else unknown, whatever was done in ImageJ."""

import pytest
import tifffile

import fiji_porosity as fp
from tests.file_forms import specimen, with_bar
from tests.imagej.driver import literal
from tests.page_forms import PAGE_FORMS
from tests.scale_forms import FEI, SCALE_FORMS, save_with_record

FIELDS = [with_bar(specimen(384, 512, seed), 40) for seed in range(3)]
FORMS = ["FEI at 96 dpi.tif", "Zeiss.tif", "JEOL.bmp", "ImageJ in nm.tif", "SCIFIO in nm.tif"]
FORMS += ["OME in nm.ome.tif", "centimetres.tif"]
MEASURE = 'run("Pores by Regression II");'
DUPLICATE = 'run("Duplicate...", "title=copy duplicate");'
REMOVE = 'run("Set Scale...", "distance=0 known=0 unit=pixel");'
HALVE = 'run("Size...", "width=256 height=212 average interpolation=Bilinear");'
DISAGREE = "Pixel sizes disagree"


def set_scale(size, unit="um", more=""):
    return f'run("Set Scale...", "distance=1 known={size} unit={unit} {more}");'


@pytest.fixture
def measured(ij, tmp_path):
    """Write a form, open it, run a macro, and give each row's size, source and warnings."""

    def run(form, macro):
        if form:
            write = SCALE_FORMS[form][0] if form in SCALE_FORMS else PAGE_FORMS[form]
            write(tmp_path / form, FIELDS[0] if form in SCALE_FORMS else FIELDS)
            macro = f"open(here + {literal(form)}); {macro}"
        ij.macro(f"setBatchMode(true); here = {literal(f'{tmp_path}/')}; {macro} {MEASURE}")
        return [
            (
                row["Pixel_um"] and pytest.approx(row["Pixel_um"]),
                row["Pixel_source"],
                *(each.partition(":")[0] for each in row["Warnings"].split(" | ") if each),
            )
            for row in ij.rows()
        ]

    yield run
    ij.macro(f'setBatchMode(true); newImage("any", "8-bit", 9, 9, 1); {REMOVE}')


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "edit",
    [
        'run("Median...", "radius=1");',
        'run("32-bit");',
        'run("RGB Color");',
        'run("Flip Horizontally");',
        DUPLICATE + 'run("Gaussian Blur...", "sigma=1");',
        DUPLICATE + 'close("\\\\Others");' + DUPLICATE,
        'makeRectangle(40, 30, 300, 250); run("Crop");',
        "makeRectangle(40, 30, 300, 250);" + DUPLICATE,
        'saveAs("PNG", here + "new.png");',
        'saveAs("Jpeg", here + "new.jpg"); saveAs("Tiff", here + "newer.tif");',
        'rename("other");',
    ],
)
def test_an_edit_that_keeps_the_pixel_size_keeps_the_files(measured, form, edit):
    assert measured(form, edit) == [(0.25, SCALE_FORMS[form][1])]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("edit", "size"),
    [
        (HALVE, 0.5),
        (HALVE + 'saveAs("Tiff", here + "new.tif");', 0.5),
        ('run("Scale...", "x=1.5 y=1.5 interpolation=Bilinear create");', 0.25 / 1.5),
        ('run("Bin...", "x=2 y=2 bin=Average");', 0.5),
        ('makeRectangle(0, 0, 400, 300); run("Crop"); run("Bin...", "x=2 y=2 bin=Average");', 0.5),
        ('run("Rotate 90 Degrees Right");', 0.25),
        ('run("Canvas Size...", "width=600 height=500 position=Center zero");', 0.25),
    ],
)
def test_a_change_of_size_gives_the_right_size_or_says_that_there_is_none(
    measured, form, edit, size
):
    ((found, _, *warnings),) = measured(form, edit)
    assert found == size or (found is None and "Metadata does not fit the image" in warnings)
    assert DISAGREE not in warnings


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("then", ["", DUPLICATE, 'saveAs("PNG", here + "new.png");'])
def test_the_users_scale_comes_first_and_is_doubted(measured, form, then):
    assert measured(form, set_scale(2) + then) == [(2, "ImageJ scale", DISAGREE)]


@pytest.mark.parametrize("form", FORMS)
def test_a_scale_drawn_along_the_bar_is_not_doubted(measured, form):
    assert measured(form, set_scale(253, "nm")) == [(0.253, "ImageJ scale")]


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("nm", (0.25, "ImageJ scale")),
        ("micron", (250, "ImageJ scale", "Implausible pixel size", DISAGREE)),
        ("Angstrom", (0.025, "ImageJ scale", DISAGREE)),
        ("furlong", (0.25, "ImageJ scale", "Scale not used")),
    ],
)
def test_a_change_of_the_unit_alone(measured, unit, expected):
    change = f'run("Properties...", "unit={unit} pixel_width=250 pixel_height=250");'
    assert measured("ImageJ in nm.tif", change) == [expected]


@pytest.mark.parametrize("form", [form for form in FORMS if form != "JEOL.bmp"])
@pytest.mark.parametrize("then", ["", DUPLICATE, 'saveAs("Tiff", here + "new.tif");'])
def test_removing_the_scale(measured, form, then):
    assert measured(form, REMOVE + then) == [(None, "removed in ImageJ")]


@pytest.mark.parametrize("form", [*FORMS, "300 dpi.png"])
def test_a_global_scale(measured, form):
    other = 'newImage("other", "8-bit", 9, 9, 1);' + set_scale(2, more="global") + "close();"
    doubts = [DISAGREE] * (form in FORMS)
    assert measured(form, other) == [(2, "ImageJ global scale", *doubts)]


@pytest.mark.parametrize("kind", ["Tiff", "PNG", "Jpeg", "BMP", "ZIP"])
@pytest.mark.parametrize("start", ["", 'run("Copy"); run("Internal Clipboard");'])
def test_a_scale_outlasts_saving(measured, kind, start):
    macro = start + set_scale(0.3) + f'saveAs("{kind}", here + "new");'
    assert measured("300 dpi.png", macro) == [(0.3, "ImageJ scale")]


def test_a_scale_that_is_saved_over_the_file_is_the_files(measured, tmp_path):
    macro = set_scale(300, "nm") + 'saveAs("Tiff", here + "FEI.tif");'
    assert measured("FEI.tif", macro) == [(0.3, "ImageJ scale")]
    assert fp.read(tmp_path / "FEI.tif").pixel_size == pytest.approx(0.3, rel=2e-4)  # ImageJ rounds


@pytest.mark.parametrize("form", ["three scales.tif", "three scales.ome.tif"])
@pytest.mark.parametrize(
    ("edit", "sizes"),
    [
        ('setSlice(2); run("Duplicate...", "title=copy");', [0.1]),
        ('setSlice(2); run("Duplicate...", "title=copy"); saveAs("PNG", here + "new");', [0.1]),
        ('run("Delete Slice"); run("Make Substack...", "slices=1");', [0.1]),
        ('run("Make Substack...", "slices=2,1");', [0.1, 0.5]),
        ('setSlice(3); run("Delete Slice"); run("Reverse");', [0.1, 0.5]),
        ('setSlice(3); run("Delete Slice"); run("Smooth", "stack");', [0.5, 0.1]),
        (
            'setSlice(3); run("Delete Slice"); makeRectangle(9, 9, 300, 300); run("Crop");',
            [0.5, 0.1],
        ),
    ],
)
def test_each_slice_keeps_its_own_size(measured, form, edit, sizes):
    assert [size for size, *_ in measured(form, edit)] == sizes


def test_a_resized_stack_does_not_give_every_slice_the_first_ones_size(measured):
    assert [size for size, *_ in measured("three scales.tif", HALVE)] == [1, None, None]


def save_fei(path, pixels, nanometres):
    path.parent.mkdir(exist_ok=True)
    save_with_record(34682, FEI.replace("2.5e-007", f"{nanometres}e-9"), path, pixels)


def test_a_sequence_of_mixed_makers_and_sizes(measured, tmp_path):
    save_fei(tmp_path / "f1.tif", FIELDS[0], 100)
    SCALE_FORMS["JEOL.bmp"][0](tmp_path / "f2.bmp", FIELDS[1])
    tifffile.imwrite(tmp_path / "f3.tif", FIELDS[2])
    SCALE_FORMS["ImageJ in nm.tif"][0](tmp_path / "f10.tif", FIELDS[2][:, ::-1])
    expected = [(0.1, "FEI"), (0.25, "JEOL"), (None, "unknown"), (0.25, "ImageJ scale")]
    assert measured(None, "File.openSequence(here);") == expected


def test_a_sequence_of_one_number_in_two_units(measured, tmp_path):
    for pixels, unit in zip(FIELDS, ("nm", "um"), strict=False):
        options = {"imagej": True, "resolution": (0.5, 0.5), "metadata": {"unit": unit}}
        tifffile.imwrite(tmp_path / f"{unit}.tif", pixels, **options)
    assert [size for size, *_ in measured(None, "File.openSequence(here);")] == [0.002, 2]


@pytest.mark.parametrize(
    ("then", "sizes"),
    [
        ("selectImage(1);" + DUPLICATE, [0.1]),
        ("selectImage(2);" + DUPLICATE, [0.5]),
        ("selectImage(1);" + DUPLICATE + 'run("Median...", "radius=2");', [0.1]),
        (
            MEASURE + "selectImage(1);" + MEASURE + 'run("Images to Stack", "use");',
            [0.5, 0.1, 0.1, 0.5],
        ),
    ],
)
def test_files_of_one_name_in_two_folders(measured, tmp_path, then, sizes):
    save_fei(tmp_path / "a" / "f.tif", FIELDS[0], 100)
    save_fei(tmp_path / "b" / "f.tif", FIELDS[1], 500)
    rows = measured(None, 'open(here + "a/f.tif"); open(here + "b/f.tif");' + then)
    assert [size for size, *_ in rows] == sizes


def test_a_file_that_was_replaced_says_nothing_of_the_open_image(ij, tmp_path):
    save_fei(tmp_path / "f.tif", FIELDS[0], 100)
    image = ij.open(tmp_path / "f.tif")
    save_fei(tmp_path / "f.tif", FIELDS[1], 500)
    ij.run(image)
    assert ij.rows()[0]["Pixel_um"] is None


@pytest.mark.parametrize("form", ["FEI at 96 dpi.tif", "Zeiss.tif", "centimetres.tif"])
def test_a_part_that_was_enlarged_to_the_files_size(measured, form):
    edit = 'makeRectangle(0, 0, 256, 212); run("Crop"); run("Size...", "width=512 height=424");'
    stale = None, "unknown", "Metadata does not fit the image"
    assert measured(form, edit) == [(0.125, "ImageJ scale") if "cent" in form else stale]
