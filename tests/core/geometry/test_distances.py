import numpy as np
import pytest
from scipy import ndimage

from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.geometry.distances import distances_from


@pytest.mark.parametrize("shape", [(1, 50), (50, 1), (90, 70), (40, 30_000), (1500, 400)])
@pytest.mark.parametrize("points", [1, 6, 500])
def test_distances_within_reach_are_exact(shape, points):
    rng = np.random.default_rng(points)
    mask = np.zeros(shape, bool)
    mask.flat[rng.integers(mask.size, size=points)] = True
    exact = ndimage.distance_transform_edt(~mask)
    for reach in (20, np.prod(shape)):
        found = np.concatenate([each for _, each in distances_from(pack(mask), shape[0], reach)])
        np.testing.assert_array_equal(found[exact <= reach], exact[exact <= reach])
        assert (found[exact > reach] > reach).all()
