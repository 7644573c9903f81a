import codecs
import re
import shutil

import numpy as np
import pytest
import tifffile
from PIL import Image

import fiji_porosity as fp
from fiji_porosity.files.metadata import describe
from fiji_porosity.files.opening import open_image
from fiji_porosity.files.reading import read, read_fields
from fiji_porosity.files.units import length_in_um, number, pixel_size_in_um
from tests.file_forms import phrases, specimen, with_bar
from tests.images import real_image
from tests.scale_forms import (
    FEI,
    HITACHI,
    JEOL,
    PHENOM,
    SCALE_FORMS,
    SOURCES,
    TESCAN,
    ZEISS,
    save_with_record,
)

SCAN = specimen(384, 512)
PIXELS = with_bar(SCAN, 40)


def read_metadata(path):
    with open_image(path) as file:
        return describe(path, file.header(0))


def saved(folder, place, data, pixels=PIXELS, **options):
    save_with_record(place, data, folder / "f.v2.tif", pixels, **options)
    return folder / "f.v2.tif"


@pytest.mark.parametrize("source", SOURCES)
def test_every_vendor(tmp_path, source):
    path = saved(tmp_path, *SOURCES[source])
    field = read(path)
    assert np.array_equal(field.pixels, PIXELS)
    assert (field.pixel_size, field.data_bar, field.warnings) == (0.25, 40, ())
    assert read_metadata(path).pixel_size == 0.25


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("factor", [0.5, 0.8, 2])
def test_resize_never_gives_a_wrong_pixel_size(tmp_path, source, factor):
    size = (round(512 * factor), round(424 * factor))
    resized = np.asarray(Image.fromarray(PIXELS).resize(size))
    field = read(saved(tmp_path, *SOURCES[source], resized))
    assert 40 * factor - 1 < field.data_bar <= 40 * factor + 3
    if field.pixel_size is None:
        assert phrases(field) == ["Metadata does not fit the image"]
    else:
        assert field.pixel_size == pytest.approx(0.25 / factor, rel=0.01)


@pytest.mark.parametrize("source", SOURCES)
def test_cutting_off_the_bar_keeps_the_pixel_size(tmp_path, source):
    field = read(saved(tmp_path, *SOURCES[source], SCAN))
    assert field.pixel_size == 0.25
    assert field.data_bar == 0 or phrases(field) == ["Data bar not seen"]


@pytest.mark.parametrize("source", ["FEI", "Zeiss"])
def test_crop_keeps_the_pixel_size_with_a_warning(tmp_path, source):
    field = read(saved(tmp_path, *SOURCES[source], SCAN[:, :200]))
    assert (field.pixel_size, field.data_bar, phrases(field)) == (0.25, 0, ["Cropped image"])


@pytest.mark.parametrize("source", ["FEI", "TESCAN"])
def test_metadata_decides_where_flat_specimen_meets_the_bar(tmp_path, source):
    pixels = PIXELS.copy()
    pixels[-70:-40] = 0
    field = read(saved(tmp_path, *SOURCES[source], pixels))
    assert (field.pixel_size, field.data_bar, field.warnings) == (0.25, 40, ())


@pytest.mark.parametrize("source", SOURCES)
def test_any_bytes_give_a_value_or_unknown(tmp_path, source):
    place, original = SOURCES[source]
    rng = np.random.default_rng(0)
    nasty = [b"0", b"-1", b"nan", b"inf", b"1e999", b"1e-320", b"9" * 400, b"\0", b"\xb2", b""]
    for trial in range(60):
        start = rng.integers(len(original))
        inserted = rng.bytes(rng.integers(1, 30)) if trial % 2 else nasty[trial // 2 % len(nasty)]
        rest = original[start + rng.integers(6) :] if trial % 5 else b"\n"
        metadata = read_metadata(saved(tmp_path, place, original[:start] + inserted + rest))
        assert metadata.pixel_size is None or 0 < metadata.pixel_size < np.inf
        assert metadata.data_bar is None or 0 <= metadata.data_bar < len(PIXELS)


@pytest.mark.parametrize("value", ["", "0", "-2.5e-7", "nan", "2.5e", "2.5", "1e999"])
def test_impossible_pixel_size_is_unknown(tmp_path, value):
    assert read(saved(tmp_path, 34682, FEI.replace("2.5e-007", value))).pixel_size is None


@pytest.mark.parametrize(
    ("ending", "text"), [(".txt", JEOL), (".txt", HITACHI), ("-tif.hdr", TESCAN)]
)
def test_sidecars_as_editors_save_them(tmp_path, ending, text):
    text = text.replace("\r\n", "\n")
    for data in (
        *(text.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        text.replace("µ", "μ").encode("shift-jis"),
        text.replace("\n", "\r").encode(),
        text.replace("\n", " \t\n\n").replace("=", " = ").encode(),
        text.replace(".", ",").encode(),
        re.sub("=(.*)", r'="\1"', text).encode(),
    ):
        assert read(saved(tmp_path, ending, data)).pixel_size == 0.25, data


def test_notes_beside_an_image_are_not_a_sidecar(tmp_path):
    field = read(saved(tmp_path, ".txt", "PixelSize=3\nPolished twice, $5 a disc"))
    assert (field.pixel_size, field.warnings) == (None, ())


@pytest.mark.parametrize(
    ("place", "text", "phrase"),
    [
        (34682, FEI.replace("Mode=All", "Mode=SE"), "Secondary-electron image"),
        (34118, ZEISS.replace("BSD", "InLens"), "Secondary-electron image"),
        ("-tif.hdr", TESCAN.replace("BSE", "SE"), "Secondary-electron image"),
        (".txt", HITACHI.replace("BSE", "SE(U)"), "Secondary-electron image"),
        (".txt", f"{JEOL}$CM_SIGNAL SEI\r\n", "Secondary-electron image"),
        (34682, FEI.replace("Height=2.5", "Height=3.1"), "Pixels are not square"),
        (".txt", JEOL.replace("$$SM_MICRON_BAR 40", ""), "Pixel size is an estimate"),
    ],
)
def test_warnings(tmp_path, place, text, phrase):
    field = read(saved(tmp_path, place, text))
    assert phrases(field) == [phrase]
    assert field.pixel_size == pytest.approx(0.25, rel=0.01)


@pytest.mark.parametrize("text", [f"{JEOL}$CM_FULL_SIZE 512 424\r\n", HITACHI])
def test_text_over_the_specimen_is_warned_of_unless_it_has_a_bar(tmp_path, text):
    assert phrases(read(saved(tmp_path, ".txt", text))) == []
    overlaid = specimen(424, 512)
    assert phrases(read(saved(tmp_path, ".txt", text, overlaid))) == ["Text over the specimen"]


def test_real_overlay_and_estimate():
    field = read(real_image("odemis/jeol_example_sem.tif"))
    assert phrases(field) == ["Pixel size is an estimate", "Text over the specimen"]


@pytest.mark.parametrize(
    ("name", "shape", "pixel_size"),
    [
        ("kit-sidecars/image000.txt", (1024, 1280), 100 / 101),
        ("matchmaker/Hitachi_15_m001.txt", (1920, 2560), 0.2480469),
    ],
)
def test_real_sidecars_that_have_no_image(tmp_path, name, shape, pixel_size):
    shutil.copyfile(real_image(name), tmp_path / "f.txt")
    tifffile.imwrite(tmp_path / "f.tif", np.zeros(shape, np.uint8))
    assert read_metadata(tmp_path / "f.tif").pixel_size == pytest.approx(pixel_size)


def test_phenom_jpeg(tmp_path):
    Image.fromarray(PIXELS).save(tmp_path / "f.jpg", comment=PHENOM)
    field = read(tmp_path / "f.jpg")
    assert (field.pixel_size, field.data_bar, field.warnings) == (0.25, 40, ())


@pytest.mark.parametrize("name", SCALE_FORMS)
def test_every_form_of_a_scale(tmp_path, name):
    write, source = SCALE_FORMS[name]
    write(tmp_path / name, PIXELS)
    field = read(tmp_path / name)
    assert field.pixel_size == (None if source == "unknown" else pytest.approx(0.25))
    assert (field.pixel_size_source, field.data_bar, field.warnings) == (source, 40, ())


@pytest.mark.parametrize(
    ("size", "warnings"),
    [
        (0.255, []),
        (0.5, ["Pixel sizes disagree"]),
        (250, ["Implausible pixel size", "Pixel sizes disagree"]),
        (2.5e-4, ["Implausible pixel size", "Pixel sizes disagree"]),
    ],
)
def test_the_option_comes_first_and_is_doubted(tmp_path, size, warnings):
    result = fp.measure(saved(tmp_path, *SOURCES["FEI"]), pixel_size=size)
    assert (result.pixel_size, result.pixel_size_source) == (size, "pixel_size option")
    assert phrases(result) == warnings


def test_a_sidecar_that_contradicts_the_tag_is_named(tmp_path):
    path = saved(tmp_path, *SOURCES["TESCAN"])
    (tmp_path / "f.v2-tif.hdr").write_text(TESCAN.replace("250.00", "500.00"))
    field = read(path)
    assert (field.pixel_size, phrases(field)) == (0.25, ["Pixel sizes disagree"])


@pytest.mark.parametrize("place", ["every file", "companion", "renamed files"])
def test_each_file_of_an_ome_set_has_its_own_calibration(tmp_path, place):
    sizes = 0.5, 0.1, 2
    images = "".join(
        f'<Image><Pixels DimensionOrder="XYCZT" SizeX="512" SizeY="424" PhysicalSizeX="{size}">'
        f'<TiffData><UUID FileName="{n}.ome.tif">urn:uuid:{n}</UUID></TiffData></Pixels></Image>'
        for n, size in enumerate(sizes)
    )
    ome = (
        '<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" UUID="urn:uuid:{}">{}</OME>'
    )
    (tmp_path / "set.companion.ome").write_text(ome.format("set", images))
    held = '<BinaryOnly MetadataFile="set.companion.ome"/>' if place == "companion" else images
    for n, size in enumerate(sizes):
        path = tmp_path / f"{2 - n if place == 'renamed files' else n}.ome.tif"
        tifffile.imwrite(path, PIXELS, description=ome.format(n, held), metadata=None)
        assert read(path).pixel_size == size


def test_an_empty_analysis_tag_gives_no_size(tmp_path):
    assert read(saved(tmp_path, 33560, bytes(180))).pixel_size is None


@pytest.mark.parametrize(("unit", "size"), [("micron", 0.5), ("\\u00B5m", 0.5), ("inch", 0.25)])
def test_imagej_calibration_beats_the_vendors(tmp_path, unit, size):
    options = {"description": f"ImageJ=1.54f\nunit={unit}\n", "resolution": (2, 2)}
    field = read(saved(tmp_path, *SOURCES["FEI"], **options))
    assert (field.pixel_size, field.data_bar) == (size, 40)
    assert field.pixel_size_source == ("FEI" if unit == "inch" else "ImageJ scale")
    assert phrases(field) == ["Pixel sizes disagree"] * (unit != "inch")


def test_each_ome_image_has_its_own_calibration(tmp_path):
    with tifffile.TiffWriter(tmp_path / "f.ome.tif") as tiff:
        tiff.write(np.stack([PIXELS] * 2), metadata={"axes": "ZYX", "PhysicalSizeX": 0.5})
        tiff.write(PIXELS, metadata={"PhysicalSizeX": 40, "PhysicalSizeXUnit": "nm"})
    assert [field.pixel_size for field in read_fields(tmp_path / "f.ome.tif")] == [0.5, 0.5, 0.04]


@pytest.mark.parametrize("name", ["f.tif", "f.png", "f.jpg", "f.bmp"])
def test_dpi_is_not_a_calibration(tmp_path, name):
    Image.fromarray(PIXELS).save(tmp_path / name, dpi=(300, 300))
    assert read(tmp_path / name).pixel_size is None


@pytest.mark.parametrize(
    ("value", "unit", "size"),
    [
        *((0.5, unit, 0.5) for unit in ("micron", "Microns", "um", "µm", "μm", "micrometre")),
        (500, "nm", 0.5),
        (0.0005, "mm", 0.5),
        (0.00005, "cm", 0.5),
        (5000, "Å", 0.5),
        (5000, "\\u212B", 0.5),
        *((1, unit, None) for unit in ("pixel", "pixels", "inch", "", " ", "furlong", "cm")),
        (2.54 / 300, "cm", None),
        (2.54 / 219, "cm", None),
        (25.4 / 72, "mm", None),
        *((value, "um", None) for value in (0, -1, np.nan, np.inf)),
    ],
)
def test_pixel_size_in_um(value, unit, size):
    assert pixel_size_in_um(value, unit) == size


@pytest.mark.parametrize("text", ["\u0663", "2\uff15", "1,234", "+1,234", "1" * 41, "1e999"])
def test_doubtful_numbers_in_metadata_are_unknown(text):
    assert (number(text), length_in_um(f"{text} nm")) == (None, None)
