import numpy as np
import pytest

import fiji_porosity as fp
from tests.file_forms import phrases


def test_it_is_seeded_and_leaves_the_pixels_alone(synthetic):
    pixels = synthetic.copy()
    first, again, other = (fp.recovery(pixels, seed=seed) for seed in (1, 1, 2))
    np.testing.assert_array_equal(pixels, synthetic)
    np.testing.assert_array_equal(first.result.field.pixels, again.result.field.pixels)
    assert (first.result.field.pixels != other.result.field.pixels).any()
    assert first.before == fp.measure(synthetic).porosity


@pytest.mark.parametrize("scale", [1, 257, 0.01])
def test_all_shows_to_a_threshold_half_way_and_none_to_one_below_the_resin(synthetic, scale):
    pixels = synthetic * np.array(scale, {1: "u1", 257: "u2"}.get(scale, "f4"))
    assert fp.recovery(pixels, threshold=73 * scale).share == pytest.approx(1, abs=0.1)
    assert fp.recovery(pixels, threshold=6 * scale).share < 0.02


def test_only_analysed_pixels_are_painted_and_counted(mortar):
    pixels = np.where(mortar.air_voids, np.nan, mortar.field.pixels)
    found = fp.recovery(pixels, "contrast", aggregate=mortar.aggregate)
    assert found.painted == pytest.approx(5, abs=0.1)
    assert found.share == pytest.approx(1, abs=0.15)
    assert not found.result.mask[mortar.aggregate | mortar.air_voids].any()


def test_a_paste_that_shows_no_resin_cannot_be_painted_truly():
    field = fp.synthetic_field(1, shape=(300, 400), porosity=0).field
    assert "Painted pores too faint" in phrases(fp.recovery(field))


def test_bad_requests_are_refused(synthetic):
    with pytest.raises(fp.PorosityError, match="seed must be"):
        fp.recovery(synthetic, seed=-1)
    with pytest.raises(fp.PorosityError, match="one method"):
        fp.recovery(synthetic, "all")
