"""A threshold that the user gives, and one that all the fields of a sample share."""

import numpy as np
import pytest

import fiji_porosity as fp
from benchmarks.timing import with_depth
from fiji_porosity.core.measurement import measure_field
from fiji_porosity.core.options import Options
from fiji_porosity.core.sample_pool import SamplePool
from tests.file_forms import phrases


def pooled_results(tiles, options):
    fields, pool = [fp.Field(tile, data_bar=0) for tile in tiles], SamplePool(options)
    for field in fields:
        pool.add(field)
    shared = pool.finish()
    return [measure_field(field, options, shared=shared) for field in fields]


@pytest.mark.parametrize(("dtype", "scale"), [("uint8", 1), ("uint16", 255), ("float32", 1 / 256)])
@pytest.mark.parametrize("grey", [0.5, 70, 71.3, 250])
def test_a_given_threshold_takes_exactly_the_pixels_at_or_below_it(synthetic, dtype, scale, grey):
    pixels = with_depth(synthetic, dtype)
    result = fp.measure(pixels, threshold=grey * scale)
    assert (result.method, result.threshold) == ("fixed", grey * scale)
    np.testing.assert_array_equal(result.mask, pixels <= grey * scale)
    assert result.pore_pixels == result.mask.sum()
    assert ("Threshold far from the pores" in phrases(result)) == (grey in (0.5, 250))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "fixed"}, "needs threshold"),
        ({"method": "triangle", "threshold": 70}, "threshold is for the fixed method"),
        ({"threshold": 20000}, "Outside the image's grey values"),
    ],
)
def test_a_threshold_that_cannot_be_meant_is_refused(synthetic, options, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        fp.measure(synthetic, **options)


def test_compare_runs_the_methods_that_are_named(synthetic):
    for methods in (["contrast", "regression2"], "contrast,regression2"):
        assert list(fp.compare(synthetic, methods=methods)) == ["contrast", "regression2"]


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize("across", [2, 5])
def test_tiles_get_the_threshold_of_their_image(dtype, across):
    pixels = with_depth(fp.synthetic_field(1, shape=(600, 800)).field.pixels, dtype)
    tiles = [tile for band in np.vsplit(pixels, across) for tile in np.hsplit(band, across)]
    found = pooled_results(tiles, Options(method="all,contrast"))
    level = float(np.ptp(pixels)) / 240
    for name, whole in fp.compare(pixels, methods="all,contrast").items():
        (threshold,) = {each[name].threshold for each in found}
        within = level if name == "contrast" else 0.01 * level
        assert threshold == pytest.approx(whole.threshold, abs=within), name
        assert all(each[name].mask.sum() == each[name].pore_pixels for each in found)


def test_fields_of_two_depths_cannot_share_a_threshold(synthetic):
    with pytest.raises(fp.PorosityError, match="Mixed bit depths"):
        pooled_results([synthetic, with_depth(synthetic, "uint16")], Options())
