"""A mask at one bit a pixel. At a byte each, those of a stitched scan would outweigh the scan."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fiji_porosity.core.arrays.blocks import Rows, row_blocks


@dataclass(frozen=True, eq=False)
class PackedMask:
    """``mask[rows]`` gives those rows as an ordinary boolean array."""

    _bits: np.ndarray
    shape: tuple[int, ...]

    @classmethod
    def from_blocks(
        cls, shape: tuple[int, ...], block: Callable[[slice], np.ndarray], pixels: int = 2**18
    ) -> "PackedMask":
        """`block` gives the mask of some rows, about so many `pixels` at a time."""
        bits = np.empty((shape[0], -(-shape[1] // 8)), np.uint8)
        for rows in row_blocks(shape[0], shape[1], pixels):
            bits[rows] = np.packbits(block(rows).astype(bool, copy=False), axis=1)
        return cls(bits, shape)

    def __getitem__(self, rows: slice | np.ndarray) -> np.ndarray:
        return np.unpackbits(self._bits[rows], axis=1, count=self.shape[1]).view(bool)

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Where the rows cross the columns, without unpacking the rest."""
        return self._bits[np.ix_(rows, columns // 8)] & (128 >> columns % 8).astype(np.uint8) > 0

    def __invert__(self) -> "PackedMask":
        return PackedMask(~self._bits, self.shape)

    def __and__(self, other: "PackedMask") -> "PackedMask":
        return PackedMask(self._bits & other._bits, self.shape)

    def with_height(self, height: int) -> "PackedMask":
        """Cut off at the bottom, or continued there with False."""
        missing = height - self.shape[0]
        bits = np.pad(self._bits, ((0, missing), (0, 0))) if missing > 0 else self._bits[:height]
        return PackedMask(bits, (height, self.shape[1]))

    def thinned(self, stride: int) -> "PackedMask":
        return pack(self[::stride][:, ::stride])

    @cached_property
    def count(self) -> int:
        return sum(int(np.count_nonzero(self[rows])) for rows in row_blocks(*self.shape))


def pack(values: Rows, test: Callable[[np.ndarray], np.ndarray] = np.asarray) -> PackedMask:
    """Where the values are not zero, or else where they pass the test."""
    return PackedMask.from_blocks(values.shape, lambda rows: test(values[rows]))
