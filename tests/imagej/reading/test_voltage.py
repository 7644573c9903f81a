import pytest

import fiji_porosity as fp
from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.starting.macros import read_macro
from tests.batch.studies import table
from tests.file_forms import specimen, with_bar
from tests.files.test_voltage import AT_15_KV, zeiss
from tests.imagej.driver import literal
from tests.scale_forms import save_with_record


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    for seed, source in enumerate((AT_15_KV["JEOL"], zeiss("EHT = 20.00 kV"))):
        pixels = with_bar(specimen(384, 512, seed), 40)
        save_with_record(*source, tmp_path / "in" / f"f{seed}.tif", pixels)
    return tmp_path / "in"


@pytest.mark.parametrize(
    "edit", ["", 'run("Duplicate...", "title=copy");', 'run("Size...", "width=400 height=331");']
)
def test_an_open_image_has_its_files_voltage(ij, folder, edit):
    opening = f"setBatchMode(true); open({literal(folder / 'f1.tif')});"
    ij.macro(f'{opening} {edit} run("Cement Phases");')
    assert ij.rows()[0]["Beam_kV"] == 20


def test_a_macros_run_warns_as_a_batch_does(ij, folder, tmp_path):
    out = tmp_path / "by macro"
    ij.macro(read_macro("batch_porosity"), join_options({"input": str(folder), "output": str(out)}))
    expected = fp.run_batch(folder, tmp_path / "out", report=False).summary[0]["Warnings"]
    assert "from 15 to 20 kV" in expected
    assert table(out / "summary.csv")[0]["Warnings"] == expected
    assert [row["Beam_kV"] for row in table(out / "fields.csv")] == ["15", "20"]
