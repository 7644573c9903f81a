"""No name of a file or a folder stops a bundled macro."""

import sys

import numpy as np
import pytest
import tifffile

from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.starting.macros import read_macro
from tests.batch.studies import table

NAMES = [
    "a] mask b=[c",
    "it's ]'' [",
    "&output %d;$1",
    "próbka 試料 µ",
    "1e5",
    " NaN",
    "=1+1",
    "auto",
]
if sys.platform != "win32":
    NAMES += ['5" \\n core', "tab\tand\nline", "a:b*?"]


@pytest.mark.parametrize("name", NAMES)
def test_the_bundled_macros_take_any_name(ij, mortar, tmp_path, name):
    images, masks, out = (tmp_path / each / name for each in ("in", "sand", "out"))
    for folder, pixels in ((images, mortar.field.pixels), (masks, mortar.aggregate * np.uint8(9))):
        folder.mkdir(parents=True)
        tifffile.imwrite(folder / f"{name}.tif", pixels[::2, ::2])
    shared = {"aggregate": str(masks), "output": str(out)}

    ij.macro(read_macro("batch_porosity"), join_options(shared | {"input": str(images)}))
    (row,) = table(out / "fields.csv")
    assert row["Image"].lstrip("'") == f"{name}.tif"
    assert float(row["Aggregate_pct"]) == pytest.approx(100 * mortar.aggregate[::2, ::2].mean())

    image = str(images / f"{name}.tif")
    ij.macro(read_macro("mortar_field"), join_options(shared | {"image": image}))
    endings = ("_itz.csv", "_itz.png", "_pores.csv", "_pores.png")
    assert {name + ending for ending in endings} <= {path.name for path in out.iterdir()}
