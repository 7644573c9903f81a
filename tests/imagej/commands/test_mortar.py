"""Aggregate, ITZ Profile and Pore Sizes, called from macros."""

import numpy as np
import pytest
import tifffile
from PIL import Image

import fiji_porosity as fp
from fiji_porosity.drawing import colours
from fiji_porosity.imagej.asking.macro_options import join_options
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.starting.macros import read_macro
from tests.batch.studies import table
from tests.imagej.commands.rows import scaled_row


@pytest.fixture
def image(ij, mortar):
    return ij.open(mortar.field.pixels, "mortar.tif", mortar.field.pixel_size)


@pytest.fixture
def mask_file(mortar, tmp_path):
    path = tmp_path / "sand [1]" / "mortar.tif"
    path.parent.mkdir()
    tifffile.imwrite(path, mortar.aggregate * np.uint8(7))
    return path


@pytest.mark.parametrize("source", ["file", "folder", "title", "selection"])
def test_aggregate_from_each_source(ij, mortar, image, mask_file, source):
    mask = ij.open(mask_file)
    mask.setTitle("my labels")
    java.Interpreter.addBatchModeImage(mask)
    if source == "selection":
        java.IJ.setThreshold(mask, 1, 255)
        java.IJ.run(mask, "Create Selection", "")
        image.setRoi(mask.getRoi())
    value = {"file": mask_file, "folder": mask_file.parent, "title": "my labels"}.get(
        source, source
    )
    ij.run(image, join_options({"aggregate": str(value), "air_voids": None, "void_diameter": "15"}))
    expected = fp.measure(
        mortar.field, aggregate=mortar.aggregate, air_voids=True, void_diameter=15
    )
    assert ij.rows() == [scaled_row("mortar.tif", expected)]
    assert np.array_equal(ij.overlay_mask(image, "aggregate"), mortar.aggregate)
    assert np.array_equal(ij.overlay_mask(image, "air voids"), expected.air_voids)


def test_found_aggregate_voids_of_any_shape_and_cracks(ij, mortar):
    pixels = mortar.field.pixels.copy()
    pixels[np.arange(480)[:, None], np.arange(480)[:, None] // 2 + np.arange(100, 105)] = 15
    image = ij.open(pixels, pixel_size=0.5)
    ij.run(
        image, "aggregate=auto grain_diameter=30 air_voids void_shape=any cracks crack_length=50"
    )
    expected = fp.measure(
        pixels,
        pixel_size=0.5,
        aggregate="auto",
        grain_diameter=30,
        air_voids=True,
        void_shape="any",
        cracks=True,
        crack_length=50,
    )
    assert ij.rows() == [scaled_row("field", expected)]
    assert np.array_equal(ij.overlay_mask(image, "aggregate"), expected.aggregate)
    assert np.array_equal(ij.overlay_mask(image, "cracks"), expected.cracks)


def test_the_label_picks_the_class_of_an_open_mask(ij, mortar, image):
    java.Interpreter.addBatchModeImage(
        ij.open(np.where(mortar.aggregate, 1, 2).astype("u1"), "classes")
    )
    ij.run(image, "aggregate=classes aggregate_label=1")
    expected = fp.measure(mortar.field, aggregate=mortar.aggregate)
    assert ij.rows() == [scaled_row("mortar.tif", expected)]


@pytest.mark.filterwarnings("ignore:Aggregate may be missed")
def test_find_aggregate_hands_over_a_mask_to_edit_and_measure_with(ij, mortar, image):
    edit = """mask = getTitle(); setColor(255); fillRect(0, 0, 60, 60); selectImage("mortar.tif");
        run("Pores by Regression II", "aggregate=[" + mask + "]");"""
    ij.run(image, "grain_diameter=30", "Find Aggregate", then=edit)
    grains = fp.find_aggregate(mortar.field, grain_diameter=30)
    assert (grains & mortar.aggregate).sum() > 0.8 * mortar.aggregate.sum()
    grains[:60, :60] = True
    assert ij.rows() == [scaled_row("mortar.tif", fp.measure(mortar.field, aggregate=grains))]


def test_the_mask_of_one_slice_is_not_taken_for_the_others(ij, mortar):
    image = ij.open([mortar.field.pixels[::-1], mortar.field.pixels], pixel_size=0.5)
    image.setSlice(2)
    ij.run(image, "grain_diameter=30 current_slice", "Find Aggregate")
    assert [ij.pixels(ij.image("aggregate"), each).any() for each in (1, 2)] == [False, True]


def test_without_a_display_there_is_no_manager_to_hand_over_to(ij, image):
    with pytest.raises(fp.PorosityError, match="hand_over=mask"):
        ij.run(image, "hand_over=manager", "Find Aggregate")


def test_a_mask_of_another_size_is_refused(ij, mortar, image, mask_file):
    tifffile.imwrite(mask_file, mortar.aggregate[:-1] * np.uint8(255))
    with pytest.raises(fp.PorosityError, match="640 x 479"):
        ij.run(image, f"aggregate=[{mask_file}]")


def test_itz_profile_gives_table_and_plot(ij, mortar, image, mask_file):
    ij.run(image, f"aggregate=[{mask_file}] strip=4 reach=20 skip_edge", "ITZ Profile")
    result = fp.measure(mortar.field, aggregate=mortar.aggregate)
    profile = fp.itz_profile(result, strip=4, reach=20, skip_edge=True)
    assert [row["Porosity_pct"] for row in ij.rows()] == profile.porosity.tolist()
    assert [row["Distance"] for row in ij.rows()] == [2, 6, 10, 14, 18]
    plot = ij.image("ITZ").getProperty(java.Plot.PROPERTY_KEY)
    assert list(plot.getYValues()) == pytest.approx(profile.porosity)


@pytest.mark.parametrize("options", ["strip=5", "aggregate=none"])
def test_itz_profile_needs_aggregate(ij, image, options):
    with pytest.raises(fp.PorosityError, match="No aggregate"):
        ij.run(image, options, "ITZ Profile")
    assert ij.rows() == []


def test_pore_sizes_give_table_and_plot(ij, mortar, image):
    ij.run(image, "method=moments results", "Pore Sizes")
    sizes = fp.pore_sizes(fp.measure(mortar.field, "moments"))
    assert [row["Area"] for row in ij.rows()] == sizes.area.tolist()
    assert {row["Unit"] for row in ij.rows()} == {"µm"}
    assert ij.image("Pore sizes").getProperty(java.Plot.PROPERTY_KEY) is not None


def test_the_bundled_mortar_macro(ij, mortar, mask_file, tmp_path):
    tifffile.imwrite(tmp_path / "mortar.tif", mortar.field.pixels)
    out = tmp_path / "my results"
    paths = {"image": tmp_path / "mortar.tif", "aggregate": mask_file.parent, "output": out}
    options = {key: str(path) for key, path in paths.items()} | {
        "pixel_size": "0.5",
        "strip": "10",
        "method": "moments",
    }
    ij.macro(read_macro("mortar_field"), join_options(options))
    result = fp.measure(mortar.field, "moments", aggregate=mortar.aggregate)
    strips = [float(row["Porosity_pct"]) for row in table(out / "mortar_itz.csv")]
    assert strips == fp.itz_profile(result, strip=10).porosity.tolist()
    assert len(table(out / "mortar_pores.csv")) == len(fp.pore_sizes(result).area)
    for name in ("mortar_itz.png", "mortar_pores.png"):
        with Image.open(out / name) as plot:
            assert colours.as_rgb(colours.BLUE) in {colour for _, colour in plot.getcolors(2**24)}


def test_the_mortar_macro_finds_aggregate_and_profiles_clinker(ij, mortar, tmp_path):
    tifffile.imwrite(tmp_path / "m.tif", mortar.field.pixels)
    paths = join_options({"image": str(tmp_path / "m.tif"), "output": str(tmp_path)})
    more = "aggregate=auto grain_diameter=60 method=contrast clinker=true decimal_comma=true"
    ij.macro(read_macro("mortar_field"), f"{paths} {more}")
    profile = fp.itz_profile(fp.phases(mortar.field.pixels, aggregate="auto", grain_diameter=60))
    first_strip = (tmp_path / "m_itz.csv").read_text(encoding="utf-8-sig").splitlines()[1]
    assert first_strip.split(";")[-1] == str(profile.clinker[0]).replace(".", ",")
