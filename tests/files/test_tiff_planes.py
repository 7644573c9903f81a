"""Every slice that tifffile sees is a field, however the file holds it."""

import os
import struct

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.files.reading import count_fields, read_fields
from tests.file_forms import phrases, specimen
from tests.page_forms import as_rgb, reduced, save_pages

STACK = np.stack([specimen(150, 200, seed) for seed in range(6)]).astype(np.uint16) * 200
GREY = {"photometric": "minisblack"}


def whole(shape=STACK.shape, **options):
    return lambda path: tifffile.imwrite(path, STACK.reshape(shape), **GREY | options)


def in_turn(*writes):
    def write(path):
        with tifffile.TiffWriter(path) as file:
            for pixels, options in writes:
                file.write(pixels, **GREY | options)

    return write


def one_header(description=None, tags=()):
    def write(path):
        options = {"metadata": None, "description": description, "extratags": tags}
        tifffile.imwrite(path, STACK[0], **options)
        with path.open("ab") as stream:
            stream.write(STACK[1:].tobytes())

    return write


def with_two_headers(path):
    tifffile.imwrite(path, STACK, imagej=True, metadata={"axes": "ZYX"})
    with tifffile.TiffFile(path) as file:
        second = file.pages[1].aspage()
        link = second.offset + 2 + 12 * len(second.tags)
    with path.open("r+b") as stream:
        stream.seek(link)
        stream.write(struct.pack("<I", 0))


ONE = {"truncate": True}
PREVIEW = as_rgb(reduced((STACK[0] // 200).astype(np.uint8), 2)), {"photometric": "rgb"}
ONE_HEADER = {
    "shaped": whole(**ONE),
    "shaped, big": whole(bigtiff=True, byteorder=">", **ONE),
    "shaped, 4 axes": whole((3, 2, 150, 200), **ONE),
    "ImageJ hyperstack": whole((3, 2, 150, 200), imagej=True, metadata={"axes": "TZYX"}, **ONE),
    "ImageJ without a count": one_header("ImageJ=1.54p\nslices=3\nframes=2\n"),
    "MetaMorph": one_header(tags=[(33629, "2I", 6, (1, 1) * 6, False)]),
}
FORMS = ONE_HEADER | {
    "old shaped": one_header("shape=(6, 150, 200)"),
    "two of one header": in_turn((STACK[:2], ONE), (STACK[2:], ONE)),
    "pages, one header": in_turn((STACK[:2], {}), (STACK[2:], ONE)),
    "one header, pages": in_turn((STACK[:4], ONE), (STACK[4:], {})),
    "one header, preview": in_turn((STACK, ONE), PREVIEW),
    "two headers for six": with_two_headers,
    "volume": whole(volumetric=True),
    "volume in strips": whole(volumetric=True, compression="zlib", rowsperstrip=64),
    "volume in cubes": whole(volumetric=True, tile=(4, 64, 48), compression="lzw", predictor=True),
    "volume in tiles": whole(volumetric=True, tile=(64, 64), byteorder=">"),
    "two volumes": whole((2, 3, 150, 200), volumetric=True),
    "SubIFDs": in_turn((STACK[0], {"subifds": 5}), *((each, {}) for each in STACK[1:])),
    "a stack in SubIFDs": in_turn((STACK[:3], {"subifds": 1}), (STACK[3:], {})),
    "unmarked levels": in_turn((STACK, {"subifds": 1}), (STACK[:, ::2, ::2], {})),
    "behind a preview": in_turn(
        (PREVIEW[0], PREVIEW[1] | {"subifds": 6, "subfiletype": 1}), *((each, {}) for each in STACK)
    ),
    "OME of two series": lambda path: in_turn((STACK[:2], {}), (STACK[2:], {}))(path),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_slice_is_a_field(tmp_path, form):
    path = tmp_path / ("f.ome.tif" if "OME" in form else "f.tif")
    FORMS[form](path)
    fields = list(read_fields(path))
    assert np.array_equal([field.pixels for field in fields], STACK)
    assert form.startswith("OME") or not any(field.warnings for field in fields)
    assert np.array_equal(fp.read(path, 5).pixels, STACK[4])
    assert "First slice only" in phrases(fp.read(path))


@pytest.mark.parametrize("form", [*ONE_HEADER, "volume", "volume in cubes", "SubIFDs"])
@pytest.mark.parametrize("kept", [0.25, 0.6, 0.95])
def test_a_stack_cut_short_does_not_pass_for_a_shorter_one(tmp_path, form, kept):
    FORMS[form](path := tmp_path / "f.tif")
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * kept)])
    with pytest.raises(fp.PorosityError, match=r"^Damaged or truncated file"):
        list(read_fields(path))


@pytest.mark.parametrize("planarconfig", ["contig", "separate"])
@pytest.mark.parametrize("options", [ONE, {"volumetric": True}], ids=str)
def test_slices_in_rgb(tmp_path, planarconfig, options):
    rgb = np.stack([STACK] * 3, -1 if planarconfig == "contig" else 1 if options == ONE else 0)
    tifffile.imwrite(
        tmp_path / "f.tif", rgb, photometric="rgb", planarconfig=planarconfig, **options
    )
    assert np.array_equal([field.pixels for field in read_fields(tmp_path / "f.tif")], STACK)


@pytest.mark.parametrize("count", [3, 4])
def test_slices_that_tifffile_took_for_colours(tmp_path, count):
    tifffile.imwrite(tmp_path / "f.tif", STACK[:count], photometric="rgb", planarconfig="separate")
    fields = list(read_fields(tmp_path / "f.tif"))
    assert np.array_equal([field.pixels for field in fields], STACK[:count])
    assert phrases(fields[0]) == ["Slices saved as colours"]


@pytest.mark.parametrize("kind", ["imagej", "ome"])
def test_slices_that_are_described_and_absent_are_named(tmp_path, kind):
    tifffile.imwrite(tmp_path / "all.tif", STACK, metadata={"axes": "ZYX"}, **{kind: True})
    described = {"description": tifffile.tiffcomment(tmp_path / "all.tif")}
    save_pages(tmp_path / "f.tif", (STACK[0], described), STACK[1])
    first, _ = read_fields(tmp_path / "f.tif")
    assert "describes 6 slices and holds 2" in first.warnings[0]


def test_one_slice_with_the_shape_of_its_stack_is_one_field(tmp_path):
    save_pages(tmp_path / "f.tif", (STACK[0], {"description": '{"shape": [6, 150, 200]}'}))
    assert count_fields(tmp_path / "f.tif") == 1


def test_a_file_that_has_changed_is_looked_at_anew(tmp_path):
    path = tmp_path / "f.tif"
    save_pages(path, STACK[0], STACK[0, ::2, ::2].copy())
    before = path.stat()
    assert count_fields(path) == 1
    save_pages(path, STACK[0], STACK[1, :75, :100] // 2, STACK[2])
    assert np.array_equal(fp.read(path, count_fields(path)).pixels, STACK[2])

    # Of the same size, so that only the time tells.
    for step, (second, count) in enumerate([(STACK[0], 1), (STACK[1], 2)], 1):
        save_pages(path, STACK[0], (second, {"subfiletype": 1}))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns + step * 10**10))
        assert count_fields(path) == count
