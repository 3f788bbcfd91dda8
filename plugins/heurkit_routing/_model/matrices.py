"""Matrices so large that a second copy would not fit in memory."""

import mmap
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import attrs
import numpy as np

from heurkit import Values

_TILE = 256
_LARGE_BYTES = 1 << 27


@attrs.frozen(eq=False)
class LazyMatrix:
    """A matrix that is computed only for the locations in use, and only when it is needed."""

    size: int
    submatrix: Callable[[Values], Values]
    """Gives a new array with the rows and columns of some locations."""

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Values:
        return self.submatrix(np.arange(self.size))

    def __len__(self) -> int:
        return self.size


@attrs.frozen(eq=False)
class Scaled:
    """A matrix that reads as `factor * base`, such as the times that go with some distances."""

    base: Any
    factor: float

    def item(self, here: int, there: int) -> float:
        return float(self.factor * self.base.item(here, there))

    def __getitem__(self, index: Any) -> Values:
        return np.asarray(self.factor * self.base[index])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Values:
        return np.asarray(self.factor * np.asarray(self.base))

    def __len__(self) -> int:
        return len(self.base)


Matrix: TypeAlias = Values | Scaled
_Base = TypeVar("_Base", Values, LazyMatrix)


def factored(matrix: Matrix) -> tuple[Values, float]:
    """A matrix as an array and the factor on its entries."""
    return (matrix.base, matrix.factor) if isinstance(matrix, Scaled) else (matrix, 1.0)


def scaled(matrix: _Base, factor: float) -> _Base | Scaled:
    return matrix if factor == 1 else Scaled(matrix, factor)


def read_only(matrix: Values) -> Values:
    matrix.flags.writeable = False
    return matrix


def empty_square(size: int) -> Values:
    """An uninitialized matrix. It avoids huge pages, which virtual machines are slow to supply."""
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
