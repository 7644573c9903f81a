"""Files that ImageJ2's own reader and writer have handled. Only a Fiji folder has them."""

import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.imagej.bridge import java
from tests.imagej.driver import literal
from tests.imagej.reading.test_both_routes import FIELDS, WRITERS, batch_rows, cells


@pytest.fixture
def service(ij, pytestconfig):
    if not pytestconfig.getoption("--fiji-dir"):
        pytest.skip("runs within test_setups.py, which needs a Fiji folder in FIJI_DIR")
    context = java.IJ.runPlugIn("org.scijava.Context", "")
    return lambda name: context.getService(java.load(name).class_)


@pytest.fixture
def open_with_scifio(ij, service):
    """Opens a file with "Use SCIFIO when opening files" on, under Edit > Options > ImageJ2."""
    kind = java.load("net.imagej.legacy.ImageJ2Options")
    options = service("org.scijava.options.OptionsService").getOptions(kind.class_)

    def opened(path):
        before = bool(options.isSciJavaIO())
        java.set_private_field(kind, "sciJavaIO", options, True)
        try:
            image = ij.open(path)
        finally:
            java.set_private_field(kind, "sciJavaIO", options, before)
        assert str(image.getProperty("Info")).startswith("SCIFIO")
        return image

    return opened


@pytest.mark.parametrize(
    ("size", "unit"), [(0.25, "micron"), (0.25, "µm"), (250.0, "nm"), (2.5e-4, "mm"), (1.0, None)]
)
def test_what_scifio_writes(ij, service, open_with_scifio, tmp_path, size, unit):
    files, path = service("io.scif.services.DatasetIOService"), tmp_path / "saved.tif"
    tifffile.imwrite(tmp_path / "f.tif", FIELDS[0], metadata=None)
    dataset = files.open(str(tmp_path / "f.tif"))
    for axis in map(dataset.axis, (0, 1)):
        axis.setScale(size)
        axis.setUnit(unit)
    files.save(dataset, str(path))
    ij.run(ij.open(path))
    ij.run(open_with_scifio(path))
    sizes = [fp.read(path).pixel_size, *(row["Pixel_um"] for row in ij.rows())]
    assert sizes == [unit and 0.25] * 3


@pytest.mark.parametrize(
    "form",
    [
        *("FEI at 96 dpi.tif", "Zeiss.tif", "JEOL.bmp", "centimetres.tif", "OME in nm.ome.tif"),
        *("ImageJ in nm.tif", "300 dpi.tif", "shuffled palette.tif", "RGB.tif", "RGB pages.tif"),
    ],
)
def test_what_scifio_opens(ij, open_with_scifio, tmp_path, form):
    WRITERS[form](tmp_path / form, FIELDS[:3] if "pages" in form else FIELDS[0])
    measure = 'run("Pores by Regression II");'
    then = f'run("Duplicate...", "duplicate"); {measure}'
    then += f'saveAs("Tiff", {literal(tmp_path / "saved.tif")}); {measure}'
    ij.run(open_with_scifio(tmp_path / form), then=then)
    expected = batch_rows(tmp_path / form, tmp_path / "out")
    assert cells(ij.rows(), but=["Image"]) == cells(expected * 3, but=["Image"])
