import struct
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.reading import count_fields, read, read_fields, read_mask
from tests.file_forms import FORMS, GREYS, ODD_FORMS, phrases, save_with_palette, specimen, with_bar
from tests.files.manifest import REAL_FILES
from tests.images import PASTES, real_image

PIXELS = with_bar(specimen(), 30)
STACK = np.stack([with_bar(specimen(seed=seed), 30) for seed in range(6)])


def assert_refused(path, phrase):
    with pytest.raises(PorosityError, match=f"^{phrase}") as refusal:
        list(read_fields(path))
    assert path.name in str(refusal.value)


@pytest.mark.parametrize("name", REAL_FILES)
def test_real_files(name):
    rows, pixel_size = REAL_FILES[name]
    field = read(real_image(name))
    assert field.data_bar == rows
    assert field.pixel_size == (pixel_size and pytest.approx(pixel_size, rel=1e-4))


@pytest.mark.parametrize("name", PASTES)
def test_real_pastes_have_no_warning(name):
    assert read(real_image(name)).warnings == ()


@pytest.mark.parametrize("name", ODD_FORMS)
def test_odd_forms_give_the_same_field_and_say_what_is_odd(tmp_path, name):
    write, warning = ODD_FORMS[name]
    expected = write(tmp_path / name, PIXELS)
    field = read(tmp_path / name)
    assert np.array_equal(field.pixels, expected)
    assert phrases(field) == [warning]


def test_real_grey_palette_is_applied():
    path = real_image("jeol-semseg/B08-1.bmp")
    with Image.open(path) as image:
        assert np.array_equal(read(path).pixels, image.convert("L"))


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_field(tmp_path, name):
    path = tmp_path / name
    expected = FORMS[name](path, PIXELS)
    field = read(str(path))
    assert np.array_equal(field.pixels, expected)
    assert field.pixels.dtype == expected.dtype
    assert (field.data_bar, field.pixel_size, field.annotations) == (30, None, None)
    assert (field.name, field.slice, field.warnings) == (name, 1, ())
    assert count_fields(path) == 1


@pytest.mark.parametrize("mode", ["L", "RGB"])
@pytest.mark.parametrize("name", ["f.jpg", "f.tif"])
def test_jpeg_compression(tmp_path, name, mode):
    Image.fromarray(PIXELS).convert(mode).save(tmp_path / name, compression="jpeg", quality=95)
    field = read(tmp_path / name)
    assert np.abs(field.pixels - PIXELS.astype(int)).mean() < 2
    assert (field.data_bar, field.annotations, field.warnings) == (30, None, ())


def test_16_bit_rgb_png_keeps_its_low_bits(tmp_path):
    grey = PIXELS.astype(np.uint16) + 1000
    (tmp_path / "f.png").write_bytes(imagecodecs.png_encode(np.dstack([grey] * 3)))
    assert np.array_equal(read(tmp_path / "f.png").pixels, grey)


@pytest.mark.parametrize("name", ["f.tif", "f.png", "f.bmp"])
def test_coloured_logo_and_scale_bar(tmp_path, name):
    colour = np.dstack([PIXELS] * 3)
    colour[-28:-2, -30:-2] = (0, 60, 200)
    colour[200:203, 10:60] = (0, 255, 0)
    Image.fromarray(colour).save(tmp_path / name)
    field = read(tmp_path / name)
    assert (field.data_bar, field.annotations[:-30].sum()) == (30, 150)
    assert np.array_equal(field.pixels[~field.annotations], PIXELS[~field.annotations])


def test_transparent_palette_entry_is_not_specimen(tmp_path):
    save_with_palette(tmp_path / "f.png", PIXELS, GREYS, transparency=120)
    assert np.array_equal(read(tmp_path / "f.png").annotations, PIXELS == 120)


@pytest.mark.parametrize(
    ("name", "mode"), [("f.png", "RGB"), ("f.png", "P"), ("f.tif", "CMYK"), ("f.jpg", "CMYK")]
)
def test_colour_picture_is_refused(tmp_path, name, mode):
    Image.fromarray(np.dstack(STACK[:3])).convert(mode).save(tmp_path / name)
    assert_refused(tmp_path / name, "Colour picture")


def test_nan_is_kept_for_the_measurement_to_count(tmp_path):
    pixels = PIXELS.astype(np.float32)
    pixels[5, :2] = np.nan, np.inf
    tifffile.imwrite(tmp_path / "f.tif", pixels)
    field = read(tmp_path / "f.tif")
    assert np.array_equal(field.pixels, pixels, equal_nan=True)
    assert field.data_bar == 30


@pytest.mark.parametrize(("dtype", "white"), [("u1", 255), ("u2", 65535), ("f4", 255)])
def test_white_is_zero_is_flipped(tmp_path, dtype, white):
    tifffile.imwrite(tmp_path / "f.tif", white - PIXELS.astype(dtype), photometric="miniswhite")
    field = read(tmp_path / "f.tif")
    assert np.array_equal(field.pixels, PIXELS)
    assert phrases(field) == ["Stored white-is-zero"]


def test_imagej_inverting_lut_leaves_the_stored_values(tmp_path):
    options = {"photometric": "miniswhite", "description": "ImageJ=1.54f\n", "metadata": None}
    tifffile.imwrite(tmp_path / "f.tif", PIXELS, **options)
    field = read(tmp_path / "f.tif")
    assert np.array_equal(field.pixels, PIXELS)
    assert phrases(field) == ["Inverting LUT"]


def test_inverting_palette_is_applied_with_a_warning(tmp_path):
    save_with_palette(tmp_path / "f.png", 255 - PIXELS, GREYS[::-1])
    field = read(tmp_path / "f.png")
    assert np.array_equal(field.pixels, PIXELS)
    assert phrases(field) == ["Inverting palette"]


STACK_FORMS = {
    "pages": {},
    "compressed": {"compression": "zlib"},
    "ImageJ": {"imagej": True, "metadata": {"axes": "ZYX"}},
    "one header": {"imagej": True, "metadata": {"axes": "ZYX"}, "truncate": True, "byteorder": ">"},
    "OME": {"ome": True, "metadata": {"axes": "ZYX"}},
}


@pytest.mark.parametrize("form", STACK_FORMS)
def test_stacks(tmp_path, form):
    path, stack = tmp_path / "stack.tif", STACK.astype(np.uint16) * 3
    tifffile.imwrite(path, stack, **STACK_FORMS[form])
    fields = list(read_fields(path))
    assert count_fields(path) == 6
    assert np.array_equal([field.pixels for field in fields], stack)
    assert [(f.slice, f.data_bar, f.warnings) for f in fields] == [(n, 30, ()) for n in range(1, 7)]
    assert np.array_equal(read(path, 4).pixels, stack[3])
    assert phrases(read(path)) == ["First slice only"]


def test_frames_of_an_animated_png_do_not_vanish_in_silence(tmp_path):
    path = tmp_path / "stack.png"
    first, *others = map(Image.fromarray, STACK)
    first.save(path, save_all=True, append_images=others)
    (field,) = read_fields(path)
    assert np.array_equal(field.pixels, STACK[0])
    assert phrases(field) == ["First frame only"]
    assert "6 frames" in field.warnings[0]
    with pytest.raises(PorosityError, match="animated PNG"):
        read_mask(path, 2, 6)


@pytest.mark.parametrize("form", STACK_FORMS)
@pytest.mark.parametrize("kept", [0.2, 0.6, 0.97])
def test_truncated_stack_does_not_pass_for_a_shorter_one(tmp_path, form, kept):
    path = tmp_path / "stack.tif"
    tifffile.imwrite(path, STACK, **STACK_FORMS[form])
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * kept)])
    assert_refused(path, "Damaged or truncated file")


@pytest.mark.parametrize("kind", ["imagej", "ome"])
def test_hyperstack_warns_of_its_channels(tmp_path, kind):
    hyperstack = STACK.reshape(3, 2, *PIXELS.shape)
    tifffile.imwrite(tmp_path / "f.tif", hyperstack, metadata={"axes": "ZCYX"}, **{kind: True})
    fields = list(read_fields(tmp_path / "f.tif"))
    assert np.array_equal([field.pixels for field in fields], STACK)
    assert phrases(fields[5]) == ["Several channels"]


@pytest.mark.parametrize(("step", "subfiletype"), [(4, 0), (2, 0), (1, 1)])
def test_thumbnails_are_not_fields(tmp_path, step, subfiletype):
    with tifffile.TiffWriter(tmp_path / "f.tif") as tiff:
        for pixels in STACK[:2]:
            tiff.write(pixels[::step, ::step], subfiletype=subfiletype)
            tiff.write(pixels)
    assert np.array_equal([field.pixels for field in read_fields(tmp_path / "f.tif")], STACK[:2])


@pytest.mark.parametrize("number", [0, -1, 7, 1.5, "2"])
def test_slice_that_does_not_exist(tmp_path, number):
    tifffile.imwrite(tmp_path / "f.tif", STACK)
    with pytest.raises(PorosityError, match=r"^No such slice: f\.tif"):
        read(tmp_path / "f.tif", number)


def test_missing_folder_empty_and_mislabelled(tmp_path):
    assert_refused(tmp_path / "absent.tif", "File not found")
    assert_refused(tmp_path, "Not a file")
    (tmp_path / "empty.tif").touch()
    assert_refused(tmp_path / "empty.tif", "Empty file")
    (tmp_path / "notes.png").write_text("Sample 3, polished twice")
    assert_refused(tmp_path / "notes.png", "Not an image file")


def test_image_with_the_wrong_suffix_is_read_by_its_content(tmp_path):
    Image.fromarray(PIXELS).save(tmp_path / "f.tif", "PNG")
    assert np.array_equal(read(tmp_path / "f.tif").pixels, PIXELS)


@pytest.mark.parametrize(
    "name", ["L.tif", "LZW.tif", "tiled.tif", "L.png", "P.png", "L.bmp", "RGB.bmp", "L.jpg"]
)
@pytest.mark.parametrize("kept", [0.001, 0.5, 0.98])
def test_truncated_files(tmp_path, name, kept):
    path = tmp_path / name
    FORMS.get(name, FORMS["L.png"])(path, PIXELS)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * kept)])
    assert_refused(path, "Damaged or truncated file")


def test_missing_strip_is_not_read_as_black(tmp_path):
    tifffile.imwrite(tmp_path / "f.tif", PIXELS, rowsperstrip=100, compression="zlib")
    with tifffile.TiffFile(tmp_path / "f.tif", mode="r+") as tiff:
        tag = tiff.pages[0].tags["StripByteCounts"]
        tag.overwrite((tag.value[0], 0, tag.value[2]))
    assert_refused(tmp_path / "f.tif", "Damaged or truncated file")


def test_damaged_bytes_give_a_field_or_a_refusal(tmp_path):
    rng = np.random.default_rng(0)
    outcomes = set()
    for name in ("ImageJ.tif", "LZW.tif", "P.tif", "RGB.tif", "OME.ome.tif", "P.png", "P.bmp"):
        path = tmp_path / name
        FORMS[name](path, PIXELS[-60:, :64])
        original = np.frombuffer(path.read_bytes(), np.uint8)
        for _ in range(60):
            damaged = original.copy()
            damaged[rng.integers(4, 260, 2)] = rng.integers(0, 256, 2)
            path.write_bytes(damaged.tobytes())
            try:
                outcomes.add(read(path).pixels.ndim)
            except PorosityError:
                outcomes.add("refused")
    assert outcomes == {2, "refused"}


@pytest.mark.parametrize("name", ["L.tif", "L.png", "L.bmp"])
def test_header_over_the_limit(tmp_path, name):
    path = tmp_path / name
    FORMS[name](path, PIXELS)
    data = bytearray(path.read_bytes())
    if name == "L.png":
        data[16:24] = struct.pack(">II", 60000, 60000)
        data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    elif name == "L.bmp":
        data[18:26] = struct.pack("<II", 60000, 60000)
    path.write_bytes(data)
    if name == "L.tif":
        with tifffile.TiffFile(path, mode="r+") as tiff:
            tiff.pages[0].tags["ImageWidth"].overwrite(60000)
            tiff.pages[0].tags["ImageLength"].overwrite(60000)
    assert_refused(path, "Too many pixels")


@pytest.mark.parametrize("name", ["P.png", "L.bmp"])
def test_pillows_own_limit_does_not_apply(tmp_path, monkeypatch, name):
    pixels = np.tile(PIXELS, (4, 4))
    FORMS[name](tmp_path / name, pixels)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", pixels.size // 4)
    assert np.array_equal(read(tmp_path / name).pixels, pixels)


def test_out_of_memory(tmp_path, monkeypatch):
    def fail(*args, **kwargs):
        raise MemoryError

    tifffile.imwrite(tmp_path / "f.tif", PIXELS)
    monkeypatch.setattr(tifffile.TiffPage, "asarray", fail)
    assert_refused(tmp_path / "f.tif", "Not enough memory")


def test_libraries_print_nothing(tmp_path):
    tiff, png = tmp_path / "f.tif", tmp_path / "f.png"
    tifffile.imwrite(tiff, PIXELS, extratags=[(34682, "s", 0, "x" * 99, True)])
    entry = struct.pack("<HH", 34682, 2)
    tiff.write_bytes(tiff.read_bytes().replace(entry, struct.pack("<HH", 34682, 99), 1))
    Image.fromarray(PIXELS).save(png, icc_profile=b"not a profile")
    script = "import sys; from fiji_porosity import read; [read(p) for p in sys.argv[1:]]"
    run = subprocess.run([sys.executable, "-c", script, tiff, png], capture_output=True, check=True)
    assert run.stdout + run.stderr == b""


def test_threads_read_the_same(tmp_path):
    expected = [write(tmp_path / name, PIXELS) for name, write in FORMS.items()]
    with ThreadPoolExecutor(4) as pool:
        fields = pool.map(read, [tmp_path / name for name in FORMS])
        assert all(map(np.array_equal, (field.pixels for field in fields), expected))
