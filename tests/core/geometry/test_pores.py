import numpy as np
import pytest
from skimage import measure

from fiji_porosity.core.geometry.pores import measure_pores, pool_distributions
from fiji_porosity.errors import PorosityError


def drawn(picture):
    return np.array([[mark == "#" for mark in row] for row in picture.split()])


def sizes_of(pores, pixel_size=1.0):
    return measure_pores(pores, np.ones_like(pores), pixel_size=pixel_size)


def test_sizes_follow_from_geometry():
    pores = drawn("#....... .#..###. ....#.#. ....###. ........")
    sizes = sizes_of(pores, 0.5)
    assert sizes.area.tolist() == [0.5, 2]
    assert sizes.diameter == pytest.approx(2 * np.sqrt(sizes.area / np.pi))
    assert (sizes.x.tolist(), sizes.y.tolist()) == ([1, 5.5], [1, 2.5])
    assert sizes.touches_edge.tolist() == [True, False]
    assert (sizes.unit, sizes.resolution_limit) == ("µm", 1.5)


def test_circularity_is_that_of_analyze_particles():
    """The expected values were measured with ImageJ 1.54p."""
    pores = drawn("""
        .###.......#.#
        .#..#.##...#..
        ...##..#...#.#
        .##.#.#..#.###
        ..##.##.#.#.##
        ..............
        ....#...#...#.
        ...#..#...#..#
        .#...#.##...##
        .###....#....#
        ...#..#...###.
        #..#.##....##.
    """)
    sizes = sizes_of(pores)
    assert sizes.area.tolist() == [18, 12, 1, 2, 1, 10, 5, 1, 6, 3, 1]
    expected = [0.2286, 0.2858, 1, 0.7854, 1, 0.3818, 0.4909, 1, 0.6858, 1, 1]
    assert sizes.circularity == pytest.approx(expected, abs=1e-4)


def test_a_hole_takes_area_and_adds_no_perimeter():
    frame = np.ones((20, 30), bool)
    frame[5:15, 5:25] = False
    frame[9, 9] = True
    perimeter = 100 - 4 * (2 - np.sqrt(2))
    assert sizes_of(frame).circularity == pytest.approx([4 * np.pi * 400 / perimeter**2, 1])


@pytest.mark.parametrize("share", [0.05, 0.3, 0.45, 0.9])
def test_pores_agree_with_scikit_image(share):
    pores = np.random.default_rng(1).random((90, 300)) < share
    sizes, regions = sizes_of(np.asfortranarray(pores)), measure.regionprops(measure.label(pores))
    assert sizes.area.tolist() == [region.area for region in regions]
    centres = np.column_stack([sizes.y, sizes.x]) - 0.5
    np.testing.assert_allclose(centres, [region.centroid for region in regions], atol=1e-9)
    alone = [sizes_of(region.image).circularity[0] for region in regions[:40]]
    assert sizes.circularity[:40] == pytest.approx(alone)


def test_excluded_pixels_cut_pores_and_count_as_an_edge():
    pores = drawn("......... .###..#.. .........")
    analysed = np.ones_like(pores)
    analysed[1, 2] = False
    sizes = measure_pores(pores, analysed, pixel_size=1)
    assert sizes.area.tolist() == [1, 1, 1]
    assert sizes.touches_edge.tolist() == [True, True, False]
    assert pores[1, 2]


def test_the_median_is_weighted_by_area():
    sizes = sizes_of(drawn("#.#.#.#####"))
    assert sizes.median_diameter == sizes.diameter[-1]
    assert sizes.distribution.cumulative.tolist() == [37.5, 100]
    assert sizes.distribution.count.tolist() == [3, 1]


@pytest.mark.parametrize("pixel_size", [0.1, 0.3, 0.7, 1, 1.1])
def test_an_exact_half_gives_the_smaller_diameter(pixel_size):
    sizes = sizes_of(drawn("#.#.#.#.#.#.#.#######"), pixel_size)
    assert sizes.median_diameter == sizes.diameter[0]


def test_no_pores():
    sizes = sizes_of(np.zeros((4, 4), bool))
    assert sizes.area.size == sizes.circularity.size == sizes.distribution.cumulative.size == 0
    assert sizes.median_diameter is None
    assert pool_distributions([sizes.distribution] * 2).median is None


def test_warnings():
    assert sizes_of(np.ones((5, 5), bool)).warnings == ()
    uncalibrated = sizes_of(np.ones((5, 5), bool), None)
    assert (uncalibrated.unit, uncalibrated.area[0], uncalibrated.resolution_limit) == ("px", 25, 3)
    assert "pixel size is unknown" in uncalibrated.warnings[0]
    assert "below the resolution limit" in sizes_of(drawn("#.#")).warnings[0]


def test_pooling_is_like_measuring_the_fields_side_by_side():
    fields = np.random.default_rng(0).random((3, 60, 60)) < 0.3
    fields[:, -1] = False
    pooled = pool_distributions(sizes_of(field, 0.3).distribution for field in fields)
    whole = sizes_of(np.vstack(fields), 0.3).distribution
    assert np.array_equal(pooled.diameter, whole.diameter)
    assert np.array_equal(pooled.count, whole.count)
    assert pooled.cumulative == pytest.approx(whole.cumulative)
    assert pooled.median == whole.median


def test_pooling_keeps_the_coarsest_limit_and_refuses_mixed_units():
    fine, coarse, unknown = (sizes_of(drawn("#"), size).distribution for size in (0.5, 2, None))
    assert pool_distributions([fine, coarse]).resolution_limit == 6
    with pytest.raises(PorosityError, match="in µm and in pixels"):
        pool_distributions([fine, unknown])
    with pytest.raises(PorosityError, match="no pore sizes"):
        pool_distributions([])
