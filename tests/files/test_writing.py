import csv
import errno
import os

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.files import writing
from fiji_porosity.files.writing import WriteError, is_written_mask, write_csv, write_mask
from tests.batch.studies import table


def written(tmp_path, value):
    write_csv(tmp_path / "t.csv", ["Value", "Other"], [{"Value": value}])
    return table(tmp_path / "t.csv")[0]["Value"]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        *((empty, "") for empty in (None, float("nan"), np.float32("nan"), "")),
        (0, "0"),
        (-3, "-3"),
        (-0.25, "-0.25"),
        (89.0, "89"),
        (np.uint16(65535), "65535"),
        *((start + "1.tif", f"'{start}1.tif") for start in ("=", "+", "-", "@", " =", "\t")),
        ('próbka "1", <b>\n].tif', 'próbka "1", <b>\n].tif'),
        ("f\udcff.tif", "f\\udcff.tif"),
    ],
)
def test_cells(tmp_path, value, text):
    assert written(tmp_path, value) == text


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_no_text_becomes_a_formula_whichever_separator_is_expected(tmp_path, decimal_comma):
    rng = np.random.default_rng(0)
    texts = ["".join(rng.choice(list('a;,\t\r\n" =+-@'), 6)) for _ in range(3000)]
    rows = [{"x": text, "y": text} for text in texts]
    write_csv(tmp_path / "t.csv", ["x", "y"], rows, decimal_comma=decimal_comma)
    for separator in ",;\t":
        with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as stream:
            cells = [cell for row in csv.reader(stream, delimiter=separator) for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))] == []
    read = table(tmp_path / "t.csv", ";" if decimal_comma else ",")
    assert [row["y"].replace("'", "") for row in read] == texts


def test_numbers_round_trip(tmp_path):
    rng = np.random.default_rng(0)
    values = rng.normal(size=200) * 10.0 ** rng.integers(-30, 30, 200)
    values = [*values, *values.astype(np.float32)]
    write_csv(tmp_path / "t.csv", ["x"], ({"x": value} for value in values))
    assert [float(row["x"]) for row in table(tmp_path / "t.csv")] == [*map(float, values)]


def test_excel_sees_utf8_and_no_formula_in_a_header(tmp_path):
    write_csv(tmp_path / "t.csv", ["µm", "=x"], [])
    assert (tmp_path / "t.csv").read_bytes() == "\ufeffµm,'=x\r\n".encode()


@pytest.mark.parametrize(
    ("number", "phrase"),
    [(errno.ENOSPC, "The disk is full"), (errno.EACCES, "locked"), (errno.EIO, "Cannot write")],
)
def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch, number, phrase):
    def fail(descriptor):
        raise OSError(number, os.strerror(number))

    (tmp_path / "t.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(WriteError, match=phrase):
        write_csv(tmp_path / "t.csv", ["x"], [{"x": 1}])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("pixel_size", [None, 0.37, 0.000728516, 12.5])
def test_mask_keeps_pores_and_calibration(tmp_path, monkeypatch, pixel_size):
    monkeypatch.setattr(writing, "_STRIP_PIXELS", 700)
    mask = np.random.default_rng(1).random((53, 97)) < 0.2
    write_mask(tmp_path / "m.tif", mask, pixel_size)
    stored = tifffile.imread(tmp_path / "m.tif")
    assert stored.dtype == np.uint8
    assert (stored == 255 * mask).all()
    assert fp.read(tmp_path / "m.tif").pixel_size == pytest.approx(pixel_size)


def test_a_mask_is_ours_until_it_is_renamed_or_saved_again(tmp_path):
    path = tmp_path / "próbka.tif"
    write_mask(path, np.eye(9, dtype=bool), None)
    assert is_written_mask(path)
    path = path.rename(tmp_path / "keep.tif")
    assert not is_written_mask(path)
    assert is_written_mask(path, renamed=True)
    tifffile.imwrite(path, tifffile.imread(path))
    assert not is_written_mask(path, renamed=True)
