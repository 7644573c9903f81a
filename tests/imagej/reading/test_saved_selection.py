"""A selection that ImageJ saved in a TIFF limits a batch to the same pixels."""

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.imagej.reading.selections import roi_mask
from tests.file_forms import phrases, specimen
from tests.imagej.driver import literal

PIXELS = specimen(300, 400)
POLYGON = "makePolygon(20, 30, 380, 11, 200, 150, 390, 280, 33, 250);"
OVAL = "makeOval(31, 20, 301, 250);"
AREAS = {
    "rectangle": "makeRectangle(30, 20, 300, 200);",
    "rectangle beyond the image": "makeRectangle(-30, 120, 300, 400);",
    "subpixel rectangle": "makeRectangle(30.6, 20.4, 300.3, 200.7);",
    "oval": OVAL,
    "oval beyond the image": "makeOval(-50, -20, 400, 300);",
    "subpixel oval": "makeOval(30.6, 20.4, 300.3, 200.7);",
    "polygon": POLYGON,
    "crossed polygon": "makePolygon(0, 0, 400, 300, 400, 0, -10, 300);",
    "freehand": 'makeSelection("freehand", newArray(9.5, 380.2, 170), newArray(5.3, 44, 290.1));',
    "ellipse": "makeEllipse(30, 40, 370, 260, 0.6);",
    "rotated rectangle": "makeRotatedRectangle(60, 100, 350, 200, 150);",
    "inverse": OVAL + 'run("Make Inverse");',
    "two areas": POLYGON + 'setKeyDown("shift"); makeOval(250, 90, 149, 130);',
    "area with a hole": OVAL + 'setKeyDown("alt"); makeRectangle(100, 90, 60, 60);',
    "thresholded": 'setThreshold(0, 170); run("Create Selection"); resetThreshold();',
    "enlarged": POLYGON + 'run("Enlarge...", "enlarge=-5 pixel");',
    "spline": POLYGON + 'run("Fit Spline");',
    "rounded rectangle": "makeRectangle(30, 20, 300, 200, 60);",
}


def saved_with(ij, folder, macro, pixels=PIXELS):
    tifffile.imwrite(folder / "f.tif", pixels, photometric="minisblack")
    opening, saving = (literal(folder / name) for name in ("f.tif", "saved.tif"))
    ij.macro(f'setBatchMode(true); open({opening}); {macro} saveAs("Tiff", {saving});')
    return folder / "saved.tif"


@pytest.mark.parametrize("area", AREAS)
def test_the_same_pixels_as_in_imagej(ij, tmp_path, area):
    path = saved_with(ij, tmp_path, AREAS[area])
    field = fp.read(path)
    if area in ("spline", "rounded rectangle"):
        assert (field.selection, phrases(field)) == (None, ["Saved selection not used"])
    else:
        assert np.array_equal(field.selection, roi_mask(ij.open(path).getRoi(), PIXELS.shape))


@pytest.mark.parametrize(
    "macro",
    [
        "makeLine(5, 5, 90, 90);",
        "makePoint(9, 9);",
        'run("Select All");',
        OVAL + 'run("Add Selection..."); run("Select None");',
    ],
)
def test_what_limits_nothing(ij, tmp_path, macro):
    field = fp.read(saved_with(ij, tmp_path, macro))
    assert (field.selection, field.warnings) == (None, ())


@pytest.mark.parametrize(
    "how", ["open(folder + 'saved.tif');", "File.openSequence(folder, 'filter=saved');"]
)
def test_every_slice_is_limited_on_both_routes(ij, tmp_path, how):
    path = saved_with(ij, tmp_path, OVAL, np.stack([PIXELS, specimen(300, 400, 1)]))
    expected = [fp.measure(field) for field in fp.read_fields(path)]
    assert all("Saved selection" in phrases(result) for result in expected)
    folder = literal(f"{tmp_path}/")
    ij.macro(f'setBatchMode(true); folder = {folder}; {how} run("Pores by Regression II");')
    assert [(row["Analysed_px"], row["Porosity_pct"]) for row in ij.rows()] == [
        (result.analysed_pixels, result.porosity) for result in expected
    ]


def test_select_none_measures_it_all(ij, tmp_path):
    image = ij.open(saved_with(ij, tmp_path, OVAL))
    image.deleteRoi()
    ij.run(image)
    assert (ij.rows()[0]["Analysed_px"], ij.rows()[0]["Warnings"]) == (PIXELS.size, "")
