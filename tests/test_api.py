import copy
import pickle

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from tests.file_forms import phrases, with_bar


def test_a_path_a_field_and_an_array_give_one_result(synthetic, tmp_path):
    pixels, path = with_bar(synthetic), tmp_path / "f.tif"
    tifffile.imwrite(path, pixels)
    expected = fp.measure(synthetic)
    for image in (
        path,
        str(path),
        fp.read(path),
        pixels,
        np.dstack([pixels] * 3),
        fp.Field(pixels),
    ):
        result = fp.measure(image)
        assert (result.porosity, result.data_bar) == (expected.porosity, 30)
        assert result.mask.shape == pixels.shape
        assert not result.mask[-30:].any()


def test_the_data_bar_and_the_pixel_size_can_be_overridden(synthetic):
    field = fp.Field(with_bar(synthetic), pixel_size=0.5, data_bar=30)
    result = fp.measure(field, data_bar=100, pixel_size=2)
    assert (result.analysed_pixels, result.pixel_size) == (290 * 480, 2)


def test_inputs_are_left_alone_and_results_do_not_follow_them(synthetic):
    pixels, region = synthetic.copy(), np.ones(synthetic.shape, bool)
    result = fp.measure(pixels, region=region, aggregate=np.eye(360, 480))
    assert np.array_equal(pixels, synthetic)
    assert region.all()
    pixels[:], region[:] = 0, False
    assert 100 * result.mask.sum() / result.analysed.sum() == result.porosity


def test_invalid_and_masked_pixels_are_left_out(synthetic):
    bad = np.zeros(synthetic.shape, bool)
    bad[5:15, 5:15] = True
    expected = fp.measure(synthetic, region=~bad)
    invalid = fp.measure(np.where(bad, -np.inf, synthetic))
    assert invalid.warnings == ("Invalid pixels: 100 NaN or infinite pixels were left out.",)
    for result in (invalid, fp.measure(np.ma.array(synthetic, mask=bad))):
        assert np.array_equal(result.mask, expected.mask)


def test_painted_pores_are_warned_of(synthetic):
    rgb = np.dstack([synthetic] * 3)
    rgb[synthetic < 55] = 255, 0, 0
    assert "Coloured or transparent pixels" in phrases(fp.measure(rgb))


@pytest.mark.parametrize("mark", [True, np.uint8(1), np.uint8(255), 2.0])
def test_annotations_may_be_any_kind_of_mask(synthetic, mark):
    marked = np.tri(*synthetic.shape, -250, bool)
    result = fp.measure(fp.Field(synthetic, annotations=marked * mark))
    assert np.array_equal(result.analysed, ~marked)
    assert np.array_equal(result.mask, fp.measure(synthetic, region=~marked).mask)
    with pytest.raises(fp.PorosityError, match="Wrong mask: the annotation mask's size"):
        fp.measure(fp.Field(synthetic, annotations=marked[1:] * mark))


def test_aggregate_leaves_histogram_and_denominator(mortar, tmp_path):
    tifffile.imwrite(tmp_path / "mask.tif", mortar.aggregate * np.uint16(300))
    expected = fp.measure(mortar.field, region=~mortar.aggregate)
    for aggregate in (mortar.aggregate, mortar.aggregate * 256, tmp_path / "mask.tif"):
        result = fp.measure(mortar.field, aggregate=aggregate)
        assert (result.threshold, result.porosity) == (expected.threshold, expected.porosity)
        assert result.aggregate_share == pytest.approx(100 * mortar.aggregate.mean())
    assert (expected.aggregate_share, expected.air_content) == (None, None)


def test_air_voids_leave_the_porosity_and_become_air_content(mortar):
    options = {"aggregate": mortar.aggregate}
    result = fp.measure(mortar.field, air_voids=True, void_diameter=15, **options)
    expected = fp.measure(mortar.field, region=~mortar.air_voids, **options)
    assert result.air_content == pytest.approx(100 * mortar.air_voids.mean(), abs=0.5)
    assert result.porosity == pytest.approx(expected.porosity, abs=0.7)
    assert not (result.air_voids & result.analysed).any()
    assert fp.measure(mortar.field, **options).porosity > result.porosity + 3


def test_air_voids_say_when_their_size_cannot_be_judged(synthetic):
    assert phrases(fp.measure(synthetic, air_voids=True)) == ["Pixel size unknown"]
    assert "Small air voids count as pore" in phrases(
        fp.measure(synthetic, air_voids=True, pixel_size=5)
    )


def test_a_profile_warns_if_the_aggregate_shaped_the_threshold(mortar):
    with_it = fp.itz_profile(fp.measure(mortar.field, aggregate=mortar.aggregate))
    without = fp.itz_profile(fp.measure(mortar.field), mortar.aggregate)
    assert (phrases(with_it), phrases(without)) == ([], ["Aggregate is in the threshold"])
    assert np.array_equal(with_it.pixels, without.pixels)
    with pytest.raises(fp.PorosityError, match="No aggregate"):
        fp.itz_profile(fp.measure(mortar.field))


def test_a_method_that_fails_in_compare_gives_its_reason_and_no_number(synthetic):
    outcomes = fp.compare(synthetic, lower=(110, 130), upper=(200, 240))
    assert outcomes["triangle"].error is None
    assert outcomes["overflow"].error.startswith("No threshold")
    with pytest.raises(fp.PorosityError, match="No threshold"):
        _ = outcomes["overflow"].porosity
    for copied in (pickle.loads(pickle.dumps(outcomes)), copy.deepcopy(outcomes)):
        assert copied["overflow"] == outcomes["overflow"]
        assert copied["moments"].porosity == outcomes["moments"].porosity


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "otsu"}, "method must be one of"),
        ({"method": "all"}, "Use compare"),
        ({"convention": None}, "convention"),
        ({"data_bar": -1}, "data_bar"),
        ({"data_bar": 2.5}, "data_bar"),
        ({"data_bar": True}, "data_bar"),
        ({"data_bar": 360}, "data_bar"),
        ({"pixel_size": 0}, "pixel_size"),
        ({"pixel_size": float("nan")}, "pixel_size"),
        ({"a": 100, "b": 50}, "below b"),
        ({"a": 200}, "too close"),
        ({"b": 300}, "Outside the image"),
        ({"lower": (5, 40)}, "for the overflow method"),
        ({"method": "overflow", "lower": (40, 5)}, "darker first"),
        ({"method": "overflow", "lower": 5}, "two grey values"),
        ({"method": "overflow", "lower": (110, 150), "upper": (5, 40)}, "Wrong sections"),
        ({"region": np.ones((5, 5), bool)}, "5 x 5"),
        ({"region": np.zeros((360, 480), bool)}, "No pixels"),
        ({"aggregate": np.full((360, 480), 0.3)}, "probability map"),
        ({"aggregate": "missing.tif"}, "missing.tif"),
    ],
)
def test_bad_options_are_refused_by_name(synthetic, options, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        fp.measure(synthetic, **options)


@pytest.mark.parametrize("name", ["method", "strip", "databar"])
def test_compare_refuses_options_that_it_would_ignore(synthetic, name):
    with pytest.raises(fp.PorosityError, match=f"Unknown option: {name}"):
        fp.compare(synthetic, **{name: 5})


@pytest.mark.parametrize("image", [None, 5, np.zeros((3, 50, 50)), np.zeros((0, 4))])
def test_what_is_no_image_is_refused(image):
    with pytest.raises(fp.PorosityError):
        fp.measure(image)
