"""A file that ImageJ opens gives the number that Python gives for it."""

import csv

import numpy as np
import pytest
import tifffile
from PIL import Image

import fiji_porosity as fp
from fiji_porosity.files import opening
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.reading.selections import mask_from
from fiji_porosity.tables import field_row
from tests import file_forms
from tests.file_forms import FORMS, with_bar
from tests.images import REAL_IMAGES, real_image

FEI_TAG = b"[Scan]\r\nPixelWidth=2.5e-007\r\n[Image]\r\nResolutionX=480\r\nResolutionY=360\r\n"


def manifest_images():
    if not REAL_IMAGES.is_dir():
        return ["absent"]
    with (REAL_IMAGES / "MANIFEST.tsv").open(encoding="utf-8") as manifest:
        names = [row["file"] for row in csv.DictReader(manifest, delimiter="\t")]
    return [name for name in names if not name.endswith(".txt")]


def imagej_row(ij, image, options="keep_going"):
    ij.run(image, options)
    return ij.rows()[0]


def assert_same_as_python(ij, path):
    assert imagej_row(ij, ij.open(path)) == field_row(path.name, 1, fp.measure(fp.read(path, 1)))


@pytest.mark.parametrize("name", manifest_images())
def test_every_real_file(ij, name):
    path = real_image(name)
    try:
        expected = fp.measure(fp.read(path, 1))
    except fp.PorosityError as error:
        assert imagej_row(ij, ij.open(path))["Error"] == str(error)
    else:
        assert imagej_row(ij, ij.open(path)) == field_row(path.name, 1, expected)


@pytest.mark.parametrize("mode", ["L", "RGB"])
def test_jpeg(ij, synthetic, tmp_path, mode):
    Image.fromarray(with_bar(synthetic, 40)).convert(mode).save(tmp_path / "f.jpg", quality=90)
    assert_same_as_python(ij, tmp_path / "f.jpg")


def test_a_coloured_scale_bar_is_left_out(ij, synthetic, tmp_path):
    rgb = np.dstack([synthetic] * 3)
    rgb[330:336, 20:120] = 0, 255, 0
    tifffile.imwrite(tmp_path / "f.tif", rgb)
    assert_same_as_python(ij, tmp_path / "f.tif")
    assert ij.rows()[0]["Analysed_px"] == synthetic.size - 600


def test_an_edited_png_with_transparency_is_warned_of(ij, synthetic, tmp_path):
    FORMS["LA.png"](tmp_path / "f.png", synthetic)
    image = ij.open(tmp_path / "f.png")
    java.IJ.run(image, "Smooth", "")
    assert imagej_row(ij, image)["Warnings"].startswith("Brightened by ImageJ")


def test_16_bit_rgb_is_one_field(ij, synthetic, tmp_path):
    tifffile.imwrite(tmp_path / "f.tif", np.dstack([synthetic.astype(np.uint16) * 257] * 3))
    assert_same_as_python(ij, tmp_path / "f.tif")
    assert len(ij.rows()) == 1


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_white_is_zero(ij, synthetic, tmp_path, dtype):
    tifffile.imwrite(tmp_path / "f.tif", ~synthetic.astype(dtype), photometric="miniswhite")
    assert_same_as_python(ij, tmp_path / "f.tif")
    assert ij.rows()[0]["Porosity_pct"] == fp.measure(synthetic).porosity


def test_an_inverting_palette(ij, synthetic, tmp_path):
    file_forms.save_with_palette(tmp_path / "f.bmp", ~synthetic, file_forms.GREYS[::-1])
    assert_same_as_python(ij, tmp_path / "f.bmp")
    assert ij.rows()[0]["Porosity_pct"] == fp.measure(synthetic).porosity


@pytest.mark.parametrize(
    ("lut", "warning"),
    [
        ("Invert LUT", "Inverting LUT"),
        ("Fire", ""),
        ("Spectrum", ""),
        ("3-3-2 RGB", "False-colour"),
    ],
)
def test_a_lut_does_not_change_the_number(ij, synthetic, lut, warning):
    image = ij.open(synthetic)
    java.IJ.run(image, lut, "")
    image.setDisplayRange(40, 180)
    row = imagej_row(ij, image)
    assert row["Porosity_pct"] == fp.measure(synthetic).porosity
    assert row["Warnings"].startswith(warning) if warning else not row["Warnings"]


def test_a_threshold_on_display_does_not_change_the_number(ij, synthetic):
    image = ij.open(synthetic)
    java.IJ.setThreshold(image, 0, 140)
    assert imagej_row(ij, image) == field_row("field", 1, fp.measure(synthetic))


def test_invalid_pixels(ij, synthetic, tmp_path):
    pixels = synthetic.astype(np.float32)
    pixels[:5, :10], pixels[9, 9] = np.nan, np.inf
    tifffile.imwrite(tmp_path / "f.tif", pixels)
    assert_same_as_python(ij, tmp_path / "f.tif")
    assert "51 NaN or infinite" in ij.rows()[0]["Warnings"]


def test_the_source_file_calibrates_until_the_image_is_resized(ij, synthetic, tmp_path):
    file_forms.save_with_tags(tmp_path / "f.tif", with_bar(synthetic), {34682: FEI_TAG})
    again = 'run("Pores by Regression II");'
    resize = 'run("Size...", "width=960 height=780 interpolation=None");'
    scale = 'setVoxelSize(125, 125, 1, "nm");'
    ij.run(ij.open(tmp_path / "f.tif"), then=resize + again + scale + again)
    found = [(row["Pixel_um"], row["Data_bar_rows"]) for row in ij.rows()]
    assert found == [(0.25, 30), (None, 60), (0.125, 60)]


@pytest.mark.parametrize(
    ("height", "unit", "said"),
    [
        (3, "um", "2 µm wide and 3 µm high"),
        (2, "nm", "0.002 µm high"),
        (2000, "nm", ""),
        (20000, "um", "µm high"),
        (3, "pixel", "µm high"),
    ],
)
def test_pixels_that_are_not_square_are_warned_of(ij, synthetic, tmp_path, height, unit, said):
    tifffile.imwrite(tmp_path / "f.tif", synthetic)
    scale = f'setVoxelSize(2, {height}, 1, "um"); Stack.setYUnit("{unit}");'
    ij.run(ij.open(tmp_path / "f.tif"), then=scale + 'run("Pores by Regression II");')
    warnings = ij.rows()[-1]["Warnings"]
    assert said in warnings
    assert warnings.startswith("Pixels are not square") == bool(said)


def test_the_users_own_scale_beats_the_files(ij, synthetic, tmp_path):
    file_forms.save_with_tags(tmp_path / "f.tif", with_bar(synthetic), {34682: FEI_TAG})
    again = 'setVoxelSize(2, 2, 1, "um"); run("Pores by Regression II");'
    ij.run(ij.open(tmp_path / "f.tif"), then=again)
    assert [row["Pixel_um"] for row in ij.rows()] == [0.25, 2]


@pytest.mark.parametrize(
    ("dots", "unit"), [(300, "INCH"), (118.11, "CENTIMETER"), (2e4, "CENTIMETER")]
)
def test_a_print_resolution_is_no_calibration(ij, synthetic, tmp_path, dots, unit):
    path = tmp_path / "f.tif"
    tifffile.imwrite(path, synthetic, resolution=(dots, dots), resolutionunit=unit, metadata=None)
    assert_same_as_python(ij, path)


def test_a_thumbnail_page_is_no_field(ij, synthetic, tmp_path):
    with tifffile.TiffWriter(tmp_path / "f.tif") as file:
        file.write(synthetic, metadata=None)
        file.write(synthetic[::4, ::4], subfiletype=1, metadata=None)
    ij.macro(f'open("{(tmp_path / "f.tif").as_posix()}"); run("Pores by Regression II");')
    assert ij.rows() == [field_row("f.tif", 1, fp.measure(synthetic))]


@pytest.mark.parametrize("name", ["L.tif", "RGBA.png", "shuffled palette.bmp"])
def test_a_preview_reads_no_file_again(ij, synthetic, tmp_path, monkeypatch, name):
    FORMS[name](tmp_path / name, synthetic)
    tifffile.imwrite(tmp_path / "mask.tif", (synthetic > 200).view(np.uint8))
    image = OpenImage(ij.open(tmp_path / name))

    def look():
        return image.field(1).pixels, mask_from(str(tmp_path / "mask.tif"), image, 1)

    first, opened = look(), []
    open_stream = opening._open_stream
    monkeypatch.setattr(opening, "_open_stream", lambda p: opened.append(p.name) or open_stream(p))
    assert np.array_equal(look(), first)
    assert opened == []

    tifffile.imwrite(tmp_path / "mask.tif", (synthetic > 220).astype(np.uint16))
    assert np.array_equal(look()[1], synthetic > 220)
    assert opened == ["mask.tif"]


@pytest.mark.parametrize("source", ["file", "title"])
def test_a_label_image_keeps_its_classes(ij, mortar, tmp_path, source):
    labels = np.where(mortar.aggregate, 2, 1).astype(np.uint8)
    tifffile.imwrite(tmp_path / "labels.tif", labels)
    java.Interpreter.addBatchModeImage(ij.open(labels, "labels"))
    where = tmp_path / "labels.tif" if source == "file" else "labels"
    row = imagej_row(ij, ij.open(mortar.field.pixels), f"aggregate=[{where}] aggregate_label=2")
    assert row == field_row("field", 1, fp.measure(mortar.field.pixels, aggregate=mortar.aggregate))


def test_aggregate_is_found_as_in_python(ij, mortar):
    row = imagej_row(ij, ij.open(mortar.field.pixels), "aggregate=auto")
    assert row == field_row("field", 1, fp.measure(mortar.field.pixels, aggregate="auto"))
    assert row["Aggregate_pct"] > 0
