"""A mask at one bit a pixel. At a byte each, those of a stitched scan would outweigh the scan."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks


@dataclass(frozen=True, eq=False)
class PackedMask:
    """``mask[rows]`` gives a slice of rows as an ordinary boolean array."""

    bits: np.ndarray
    width: int

    def __getitem__(self, rows: slice) -> np.ndarray:
        return np.unpackbits(self.bits[rows], axis=1, count=self.width).view(bool)

    def __invert__(self) -> "PackedMask":
        return PackedMask(~self.bits, self.width)

    def __and__(self, other: "PackedMask") -> "PackedMask":
        return PackedMask(self.bits & other.bits, self.width)

    def top(self, rows: int) -> "PackedMask":
        return PackedMask(self.bits[:rows], self.width)

    def thinned(self, stride: int) -> "PackedMask":
        return pack(self[::stride][:, ::stride])

    @cached_property
    def count(self) -> int:
        blocks = row_blocks(len(self.bits), self.width)
        return sum(int(np.count_nonzero(self[rows])) for rows in blocks)


def pack(values: np.ndarray, test: Callable[[np.ndarray], np.ndarray] = np.asarray) -> PackedMask:
    """Where the values are not zero, or else where they pass the test."""
    blocks = (test(values[rows]).astype(bool, copy=False) for rows in row_blocks(*values.shape))
    bits = np.concatenate([np.packbits(block, axis=1) for block in blocks])
    return PackedMask(bits, values.shape[1])
