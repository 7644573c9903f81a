"""What is needed of an image that is only ever read in blocks of rows."""

from typing import Any, Protocol

import numpy as np


class Rows(Protocol):
    """An array, or something that makes its rows when they are asked for."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def dtype(self) -> np.dtype[Any]: ...

    def __getitem__(self, rows: slice, /) -> np.ndarray: ...
