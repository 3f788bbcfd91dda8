"""Work on matrices so large that there is no memory for a second one."""

import mmap
from typing import Any, TypeAlias

import attrs
import numpy as np

from heurkit import Values

_TILE = 256
_LARGE_BYTES = 1 << 27


@attrs.frozen(eq=False)
class Scaled:
    """Reads as `factor * base` would, as do the times of a table beside its distances."""

    base: Values
    factor: float

    def item(self, here: int, there: int) -> float:
        return float(self.factor * self.base.item(here, there))

    def __getitem__(self, index: Any) -> Values:
        return np.asarray(self.factor * self.base[index])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Values:
        return self.factor * self.base

    def __len__(self) -> int:
        return len(self.base)


Matrix: TypeAlias = Values | Scaled


def factored(matrix: Matrix) -> tuple[Values, float]:
    """An array, and the factor on its entries."""
    return (matrix.base, matrix.factor) if isinstance(matrix, Scaled) else (matrix, 1.0)


def times(matrix: Values, factor: float) -> Matrix:
    return matrix if factor == 1 else Scaled(matrix, factor)


def empty_square(size: int) -> Values:
    """NumPy asks for huge pages, which can take a virtual machine five times as long to supply."""
    if (length := 8 * size * size) < _LARGE_BYTES:
        return np.empty((size, size))
    try:
        return np.ndarray((size, size), buffer=mmap.mmap(-1, length, access=mmap.ACCESS_COPY))
    except OSError as error:
        raise MemoryError from error


def is_symmetric(matrix: Values) -> bool:
    return all(
        np.array_equal(matrix[one, other], matrix[other, one].T) for one, other in _tiles(matrix)
    )


def mirror_upper_half(matrix: Values) -> None:
    for one, other in _tiles(matrix):
        upper = matrix[one, other]
        matrix[other, one] = upper.T if one != other else np.triu(upper) + np.triu(upper, 1).T


def _tiles(matrix: Values) -> list[tuple[slice, slice]]:
    """The squares that cover the upper half. Each fits into the processor's cache."""
    bands = [slice(first, first + _TILE) for first in range(0, len(matrix), _TILE)]
    return [(one, other) for index, one in enumerate(bands) for other in bands[index:]]
