import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.core.geometry.itz import mean_profile, profile_by_distance
from fiji_porosity.core.simulation.synthetic import synthetic_field


def beside_a_wall(porous_columns=0, *, pixel_size=1.0, **options):
    """A field of 10 rows whose first 4 of 64 columns are aggregate."""
    columns = np.broadcast_to(np.arange(64), (10, 64))
    pores, analysed = columns < 4 + porous_columns, columns >= 0
    return profile_by_distance(pores, analysed, columns < 4, pixel_size=pixel_size, **options)


def test_strips_beside_a_straight_edge():
    profile = beside_a_wall(7)
    assert profile.distance.tolist() == [2.5 + 5 * k for k in range(10)]
    assert profile.pixels.tolist() == [50] * 10
    assert profile.pore_pixels.tolist() == [50, 20] + [0] * 8
    assert profile.porosity.tolist() == [100, 40] + [0] * 8
    assert (profile.unit, profile.strip, profile.warnings) == ("µm", 5, ())


@pytest.mark.parametrize(
    ("pixel_size", "strip", "reach"),
    [(0.1, 0.3, 2.1), (0.7, 2.1, 14.7), (np.float32(0.1), 0.3, 2.1), (1 / 3, 1, 7)],
)
def test_rounding_moves_no_pixel_and_adds_no_strip(pixel_size, strip, reach):
    profile = beside_a_wall(pixel_size=pixel_size, strip=strip, reach=reach)
    assert profile.pixels.tolist() == [30] * 7


def test_the_reach_is_rounded_up_to_a_whole_strip():
    assert beside_a_wall(reach=12).pixels.tolist() == [50, 50, 50]


def test_an_empty_strip_is_nan():
    profile = beside_a_wall(strip=40, reach=120)
    assert profile.pixels.tolist() == [400, 200, 0]
    np.testing.assert_array_equal(profile.porosity, [0, 0, np.nan])


@pytest.mark.parametrize("skip_edge", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_counts_agree_with_brute_force(seed, skip_edge):
    rng = np.random.default_rng(seed)
    shape = (310, 230)
    pores, analysed, aggregate = (rng.random(shape) < share for share in (0.2, 0.9, 0.0004))
    before = np.array([pores, analysed, aggregate])
    y, x = np.indices(shape)
    squared = np.min([(y - j) ** 2 + (x - i) ** 2 for j, i in np.argwhere(aggregate)], axis=0)
    edge = np.min([y + 1, x + 1, shape[0] - y, shape[1] - x], axis=0) ** 2 < squared
    profile = profile_by_distance(
        pores, analysed, aggregate, pixel_size=0.5, strip=2.5, reach=20, skip_edge=skip_edge
    )
    for k in range(8):
        strip = analysed & (squared > (5 * k) ** 2) & (squared <= (5 * k + 5) ** 2)
        counted = strip & ~edge if skip_edge else strip
        assert profile.pixels[k] == counted.sum()
        assert profile.pore_pixels[k] == (counted & pores).sum()
        assert profile.edge_pixels[k] == (strip & edge).sum()
    assert np.array_equal(before, [pores, analysed, aggregate])


def test_warnings():
    uncalibrated = beside_a_wall(pixel_size=None)
    assert uncalibrated.unit == "px"
    assert "pixel size is unknown" in uncalibrated.warnings[0]
    assert "narrower than a pixel" in beside_a_wall(pixel_size=6).warnings[0]
    everywhere = np.ones((5, 5), bool)
    no_paste = profile_by_distance(everywhere, everywhere, everywhere, pixel_size=1)
    assert "every strip is empty" in no_paste.warnings[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"strip": 0}, "strip width"),
        ({"strip": np.nan}, "strip width"),
        ({"strip": "5"}, "strip width"),
        ({"reach": np.inf}, "reach"),
        ({"reach": 2}, "less than one strip"),
        ({"strip": 1e-320}, "Too many strips"),
        ({"pixel_size": -1}, "pixel size"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        beside_a_wall(**options)


@pytest.mark.parametrize(
    ("aggregate", "cause"),
    [(np.zeros((99, 99)), "no aggregate"), (np.ones((5, 6)), "size is 6 x 5"), (np.ones(5), "2-D")],
)
def test_bad_aggregate_is_refused(aggregate, cause):
    result = fp.measure(synthetic_field(shape=(99, 99)).field)
    with pytest.raises(fp.PorosityError, match=cause):
        fp.itz_profile(result, aggregate)


def test_the_mean_profile_summarises_each_strip():
    fields = [beside_a_wall(n, strip=30, reach=reach) for n, reach in ((3, 30), (9, 30), (36, 90))]
    mean, first = mean_profile(fields), fp.summarize([10, 30, 100])
    assert mean.distance.tolist() == [15, 45, 75]
    assert (mean.fields.tolist(), mean.pixels.tolist()) == ([3, 1, 0], [900, 300, 0])
    np.testing.assert_allclose(mean.mean, [first.mean, 20, np.nan])
    np.testing.assert_allclose(mean.ci_low, [first.ci_low, np.nan, np.nan])
    np.testing.assert_allclose(mean.ci_high, [first.ci_high, np.nan, np.nan])


def test_unlike_profiles_are_not_averaged():
    with pytest.raises(fp.PorosityError, match="in µm and in pixels"):
        mean_profile([beside_a_wall(), beside_a_wall(pixel_size=None)])
    with pytest.raises(fp.PorosityError, match="different strips"):
        mean_profile([beside_a_wall(), beside_a_wall(strip=2)])
    with pytest.raises(fp.PorosityError, match="no ITZ profiles"):
        mean_profile([])


@pytest.fixture(scope="module")
def mortars():
    return [synthetic_field(seed, porosity=8, aggregate=30, itz_excess=15) for seed in range(4)]


def test_the_true_mask_gives_the_known_gradient(mortars):
    profile = mean_profile(
        profile_by_distance(each.pores, ~each.air_voids, each.aggregate, pixel_size=0.5)
        for each in mortars
    )
    assert profile.mean == pytest.approx(mortars[0].porosity_at(profile.distance), abs=1.2)


def test_the_measured_mask_gives_the_known_gradient(mortars):
    results = [fp.measure(each.field, aggregate=each.aggregate) for each in mortars]
    profile = mean_profile(
        profile_by_distance(each.mask, each.analysed, each.aggregate, pixel_size=0.5)
        for each in results
    )
    truth = mortars[0].porosity_at(profile.distance)
    # The threshold lies at the foot of the hydrate peak, so it widens the pores of every strip.
    bias = fp.summarize(results).mean / fp.summarize(mortars).mean
    assert 1 < bias < 1.4
    assert profile.mean / bias == pytest.approx(truth, abs=1.2)
