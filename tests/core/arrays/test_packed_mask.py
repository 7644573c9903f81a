import numpy as np
import pytest

from fiji_porosity.core.arrays.packed_mask import pack


@pytest.mark.parametrize("shape", [(1, 1), (5, 7), (5, 8), (5, 9), (700, 803), (3, 2**18 + 1)])
@pytest.mark.parametrize("order", "CF")
def test_a_packed_mask_acts_like_the_array(shape, order):
    one, other = np.random.default_rng(0).random((2, *shape)) < 0.4
    packed = pack(np.asarray(one * 256, order=order)) & ~pack(other)
    assert packed[:].dtype == bool
    assert np.array_equal(packed[:], one & ~other)
    assert np.array_equal(packed.with_height(min(3, shape[0]))[1:], (one & ~other)[1:3])
    # Inverting also sets the bits that pad a row to whole bytes.
    assert (~packed).count == np.count_nonzero(~one | other)


def test_a_test_chooses_the_pixels():
    values = np.array([[0, np.nan, 3, -np.inf]])
    assert pack(values, np.isfinite)[:].tolist() == [[True, False, True, False]]
