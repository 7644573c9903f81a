"""The Pores commands, called from macros."""

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import processor_pixels
from fiji_porosity.tables import FIELD_COLUMNS, field_row
from tests.file_forms import with_bar
from tests.imagej.driver import literal
from tests.images import EDXIA_PASTE, real_image


def test_a_macro_gets_the_number_that_python_gets_on_a_real_paste(ij):
    path = real_image(EDXIA_PASTE)
    ij.macro(f'open({literal(path)}); run("Pores by Regression II");')
    (row,) = ij.rows()
    assert row == field_row(path.name, 1, fp.measure(path))
    assert (row["Threshold"], round(row["Porosity_pct"], 1)) == (89, 10.3)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_each_method_gives_a_row_and_an_overlay(ij, synthetic, method):
    given = {"threshold": 70} if method.name == "fixed" else {}
    image, expected = ij.open(synthetic), fp.measure(synthetic, method.name, **given)
    ij.run(image, "threshold=70" if given else "data_bar=auto", f"Pores by {method.label}")
    assert ij.rows() == [field_row("field", 1, expected)]
    assert list(ij.rows()[0]) == list(FIELD_COLUMNS)
    assert np.array_equal(ij.overlay_mask(image), expected.mask)


def test_options_reach_the_core_and_are_not_remembered(ij, synthetic):
    image = ij.open(synthetic)
    options = "a=5 b=120 lower=10-40 upper=110-135 data_bar=20 pixel_size=0,25"
    ij.run(image, options, "Pores by Overflow")
    ij.run(image, "convention=robust", "Pores by Overflow")
    given = {
        "a": 5,
        "b": 120,
        "lower": (10, 40),
        "upper": (110, 135),
        "data_bar": 20,
        "pixel_size": 0.25,
    }
    results = fp.measure(synthetic, "overflow", **given), fp.measure(synthetic, "overflow")
    assert ij.rows() == [field_row("field", 1, result) for result in results]


def test_a_second_run_replaces_our_overlay_and_leaves_the_rest(ij, synthetic):
    image = ij.open(with_bar(synthetic))
    note = java.Roi(5, 5, 20, 20)
    note.setName("my note")
    image.setOverlay(java.Overlay(note))
    java.IJ.run(image, "Fire", "")
    image.setRoi(10, 10, 400, 370)
    lut, pixels = list(image.getProcessor().getLut().getBytes()), ij.pixels(image)
    ij.run(image, then='run("Pores by Moments", "mask");')
    assert ij.overlay_names(image) == ["my note", "fiji-porosity: pores", "fiji-porosity: data bar"]
    bar, selection = image.getOverlay().get(2).getBounds(), image.getRoi().getBounds()
    assert (bar.y, bar.height, bar.width) == (360, 30, 480)
    assert (selection.x, selection.width, selection.height) == (10, 400, 370)
    assert ij.overlay_mask(image).sum() == ij.rows()[1]["Pore_px"]
    assert np.array_equal(ij.pixels(image), pixels)
    assert list(image.getProcessor().getLut().getBytes()) == lut
    assert not image.changes


def test_the_overlay_survives_saving_and_is_still_ours(ij, synthetic, tmp_path):
    path = tmp_path / "saved.tif"
    ij.run(ij.open(synthetic), then=f'saveAs("Tiff", {literal(path)});')
    reopened = ij.open(path)
    flat = processor_pixels(reopened.flatten().getProcessor())
    assert np.array_equal(flat[..., 0] != flat[..., 2], fp.measure(synthetic).mask)
    ij.run(reopened)
    assert ij.overlay_names(reopened) == ["fiji-porosity: pores"]


def test_a_copy_of_the_overlay_hides_only_the_pores(ij, synthetic):
    ij.run(ij.open(synthetic), then='run("Duplicate...", "title=copy");')
    flat = processor_pixels(ij.image("copy").flatten().getProcessor())
    pores = fp.measure(synthetic).mask
    assert np.array_equal(flat[..., 0] != flat[..., 2], pores)
    assert np.array_equal(flat[..., 0][~pores], synthetic[~pores])


def test_our_rows_keep_their_decimals_when_imagej_is_set_to_none(ij, synthetic):
    def as_shown(column, row):
        return str(ij.table.getStringValue(column, row))

    try:
        no_decimals = 'run("Set Measurements...", "area decimal=0");'
        ij.macro(no_decimals)
        ij.run(ij.open(synthetic, pixel_size=0.0625), then=no_decimals)
        ij.run(ij.open(synthetic, pixel_size=2.5))
        porosity = f"{fp.measure(synthetic).porosity:.3f}"
        assert [as_shown("Porosity_pct", row) for row in (0, 1)] == [porosity] * 2
        assert [float(as_shown("Pixel_um", row)) for row in (0, 1)] == [0.0625, 2.5]
        assert as_shown("Analysed_px", 1) == str(synthetic.size)
    finally:
        ij.macro('run("Set Measurements...", "area mean min decimal=3");')


def test_earlier_rows_stay_and_no_missing_value_reads_as_zero(ij, synthetic):
    ij.macro('setResult("Area", 0, 12.5); setResult("Note", 0, "mine");')
    ij.run(ij.open(synthetic))
    theirs, ours = ij.rows()
    assert {name: cell for name, cell in theirs.items() if cell not in (None, "")} == {
        "Area": 12.5,
        "Note": "mine",
    }
    assert ours == field_row("field", 1, fp.measure(synthetic)) | {"Area": None, "Note": None}


@pytest.mark.parametrize(
    "selection",
    [
        "makeOval(30, 20, 400, 300);",
        "makeOval(-90, -60, 400, 300);",
        "makePolygon(10,10, 450,40, 300,340, 40,250);",
        'makeRectangle(20, 20, 400, 300); setKeyDown("alt"); makeOval(100, 100, 150, 120);',
        "makeRectangle(200, 100, 900, 900);",
    ],
)
def test_a_selection_counts_by_its_exact_pixels(ij, synthetic, selection):
    image = ij.open(synthetic)
    measure = 'run("Clear Results"); run("Pores by Regression II", "data_bar=0");'
    ij.run(image, then=selection + measure)
    region = processor_pixels(image.createRoiMask()) > 0
    assert ij.rows() == [field_row("field", 1, fp.measure(synthetic, region=region))]
    assert ij.rows()[0]["Analysed_px"] == image.getStatistics().pixelCount < synthetic.size


def test_a_line_is_no_selection_and_says_so(ij, synthetic):
    image = ij.open(synthetic)
    image.setRoi(java.load("ij.gui.Line")(5, 5, 90, 5))
    ij.run(image)
    (row,) = ij.rows()
    assert row["Analysed_px"] == synthetic.size
    assert row["Warnings"].startswith("Selection ignored")


def test_a_stack_gives_a_row_an_overlay_and_a_mask_slice_each(ij, synthetic):
    slices = [synthetic, np.zeros_like(synthetic), synthetic // 2]
    image = ij.open(slices)
    image.setSlice(3)
    ij.run(image, "mask")
    rows = ij.rows()
    assert [row["Slice"] for row in rows] == [1, 2, 3]
    assert rows[1]["Porosity_pct"] is None
    assert "blank" in rows[1]["Error"]
    assert rows[2] == field_row("field", 3, fp.measure(slices[2]))
    assert [item.getPosition() for item in image.getOverlay().toArray()] == [1, 3]
    assert np.array_equal(ij.pixels(ij.image("pores"), 3) > 0, fp.measure(slices[2]).mask)
    assert image.getCurrentSlice() == 3
    ij.run(image, "current_slice")
    assert ij.rows()[3:] == [rows[2]]


@pytest.mark.parametrize("black", ["true", "false"])
def test_analyze_particles_counts_the_pores_of_the_mask(ij, synthetic, black):
    sizes = fp.pore_sizes(fp.measure(synthetic, pixel_size=0.5))
    count = """run("Clear Results"); run("Set Measurements...", "area shape");
        run("Analyze Particles...", "display");"""
    ij.macro(f'setOption("BlackBackground", {black});')
    ij.run(ij.open(synthetic, pixel_size=0.5), "mask", then=count)
    assert [row["Area"] for row in ij.rows()] == sizes.area.tolist()
    assert [row["Circ."] for row in ij.rows()] == pytest.approx(sizes.circularity)


def test_plots_are_native_and_the_mask_stays_current(ij, synthetic):
    title = ij.run(ij.open(synthetic), "plot mask", then="return getTitle();")
    assert title == "field-pores-regression2"
    fit = fp.measure(synthetic).fit
    for name, curve in (
        ("Histogram", fit.counts / fit.counts.sum()),
        ("Regression", fit.cumulative / 100),
    ):
        plot = ij.image(name).getProperty(java.Plot.PROPERTY_KEY)
        assert list(plot.getYValues()) == pytest.approx(100 * curve, abs=1e-4)


def test_compare_gives_five_rows_and_a_montage_even_if_one_method_fails(ij, synthetic):
    ij.run(ij.open(synthetic), "lower=110-130 upper=200-240", "Compare Pore Methods")
    expected = fp.compare(synthetic, lower=(110, 130), upper=(200, 240))
    assert ij.rows() == [field_row("field", 1, outcome) for outcome in expected.values()]
    assert [bool(row["Error"]) for row in ij.rows()] == [True, False, False, False, False]
    assert ij.image("Pore methods").getBitDepth() == 24


def test_the_demo_is_labelled_synthetic_and_gives_no_warning(ij):
    ij.macro('run("Open Demo BSE Image"); run("Pores by Regression II");')
    (row,) = ij.rows()
    assert "synthetic" in row["Image"].lower()
    assert (row["Warnings"], row["Pixel_um"]) == ("", 0.5)


def test_a_program_can_name_the_image_and_is_not_left_with_an_old_row(ij, synthetic):
    ij.macro('run("Open Demo BSE Image");')
    java.IJ.run(ij.open(synthetic, "named"), "Pores by Regression II", "data_bar=0")
    assert ij.rows() == [field_row("named", 1, fp.measure(synthetic))]
    with pytest.raises(java.RuntimeException):
        java.IJ.run(ij.open(np.zeros_like(synthetic)), "Pores by Regression II", "data_bar=0")


def test_the_current_pixels_are_measured_after_a_filter(ij, synthetic, tmp_path):
    tifffile.imwrite(tmp_path / "f.tif", synthetic)
    image = ij.open(tmp_path / "f.tif")
    ij.run(image, then='run("Gaussian Blur...", "sigma=2"); run("Pores by Regression II");')
    before, after = ij.rows()
    assert after == field_row("f.tif", 1, fp.measure(ij.pixels(image))) != before


@pytest.mark.parametrize(
    ("before", "options", "cause"),
    [
        ("", "", "No image is open"),
        ('newImage("b", "8-bit black", 200, 200, 1);', "", "blank"),
        ('newImage("b", "RGB noise", 200, 200, 1);', "", "Colour picture"),
        ("DEMO makeRectangle(0, 0, 9, 9);", "", "Too few pixels"),
        ("DEMO", "data_bar=many", "data_bar must be a number"),
        ("DEMO", "data_bar=5000", "data_bar is 5000 rows"),
        ("DEMO", "convention=best", "convention must be one of"),
        ("DEMO", "databar=3", "Unknown option: databar"),
        ("DEMO", "a=150 b=100", "must be below b"),
        ("DEMO", "aggregate=manager", "No aggregate"),
        ("DEMO", "aggregate=nowhere.tif", "No aggregate"),
    ],
)
def test_a_refusal_names_its_cause_and_stops_the_macro(ij, before, options, cause):
    before = before.replace("DEMO", 'run("Open Demo BSE Image");')
    after = 'setResult("went on", 0, 1);'
    with pytest.raises(fp.PorosityError, match=cause):
        ij.macro(f'{before} run("Pores by Regression II", "{options}"); {after}')
    assert ij.rows() == []


def test_keep_going_turns_a_refusal_into_a_row(ij, synthetic):
    ij.run(ij.open(np.zeros_like(synthetic)), "keep_going mask plot")
    (row,) = ij.rows()
    assert row["Threshold"] is None
    assert "blank" in row["Error"]
