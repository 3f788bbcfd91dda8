"""Kinds: the static types of the values that kernels handle."""

from __future__ import annotations

import enum
import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from heurkit._jit.kernel import kernels_of
from heurkit._jit.state import Number, block_bytes, is_shared_array


class Scalar(enum.Enum):
    """The Python or NumPy type of a number or a bool, by the code or name of its dtype."""

    BOOL = "?"
    INT = "q"
    """Python's `int`, from -2**63 up to 2**63."""
    UNSIGNED = "Q"
    """Python's `int`, from 0 up to 2**64."""
    OVERFLOWED = "i8"
    """Python's `int`, of which only the lowest 64 bits are known. A mask can make it exact."""
    FLOAT = "d"
    NUMPY_BOOL = "bool"
    INT8 = "int8"
    INT16 = "int16"
    INT32 = "int32"
    INT64 = "int64"
    UINT8 = "uint8"
    UINT16 = "uint16"
    UINT32 = "uint32"
    UINT64 = "uint64"
    FLOAT32 = "float32"
    FLOAT64 = "float64"

    def __init__(self, code: str) -> None:
        self.dtype = np.dtype(code)
        self.is_numpy = code == self.dtype.name
        self.is_bool, self.is_float = self.dtype.kind == "b", self.dtype.kind == "f"
        self.tag = len(type(self).__members__)

    @property
    def title(self) -> str:
        """The type's name in source code."""
        return f"np.{self.value}" if self.is_numpy else type(self.dtype.type().item()).__name__

    @property
    def span(self) -> range:
        if self.is_bool:
            return range(2)
        return range(np.iinfo(self.dtype).min, np.iinfo(self.dtype).max + 1)


@dataclass(frozen=True)
class Union:
    """A number whose type is known only at run time, as is that of `max(0, x)`."""

    members: tuple[Scalar, ...]
    """The possible types, in the order of their tags."""


@dataclass(frozen=True)
class Array:
    """A C-contiguous array."""

    dtype: np.dtype[Any]
    ndim: int
    is_writable: bool


@dataclass(frozen=True)
class Tuple:
    members: tuple[Kind, ...]


@dataclass(frozen=True)
class Static:
    """A compile-time constant: None, a string, a module or a function."""

    value: Any


@dataclass(frozen=True, eq=False)
class Record:
    """A pointer to a state's block. States of the same layout share one record."""

    name: str
    fields: dict[str, tuple[int, Kind]]
    """The slot and the kind of each field that kernels can see."""
    size: int
    kernels: dict[str, Callable[..., Any]]
    is_frozen: bool = False
    """Whether this mirrors a component, which would not see a kernel's assignments."""


Kind: TypeAlias = Scalar | Union | Array | Tuple | Static | Record

NUMPY_SCALARS = {kind.dtype: kind for kind in Scalar if kind.is_numpy}
_PYTHON_SCALARS = {bool: Scalar.BOOL, int: Scalar.INT, float: Scalar.FLOAT}


def scalars_of(kind: Kind | None) -> tuple[Scalar, ...]:
    """The types that a number may have. Empty for any other kind."""
    if isinstance(kind, Union):
        return kind.members
    return (kind,) if isinstance(kind, Scalar) else ()


def one_of(scalars: Iterable[Scalar]) -> Scalar | Union:
    members = sorted(set(scalars), key=lambda member: member.tag)
    return members[0] if len(members) == 1 else Union(tuple(members))


def scalar_of(value: Any) -> Scalar | None:
    if isinstance(value, np.generic):
        return NUMPY_SCALARS.get(value.dtype)
    kind = next((kind for own, kind in _PYTHON_SCALARS.items() if isinstance(value, own)), None)
    return Scalar.UNSIGNED if kind is Scalar.INT and value >= 2**63 else kind


def kind_of(value: Any) -> Kind | None:
    """The kind of a state, a bound component or what they hold, if kernels can see it."""
    if value is None or isinstance(value, str):
        return Static(value)
    if is_shared_array(value):
        return Array(value.dtype, value.ndim, value.flags.writeable)
    if not hasattr(value, "_address"):
        return scalar_of(value)
    state, fields = getattr(value, "_mirror", value), list[tuple[str, tuple[int, Kind]]]()
    for name, field in state._fields.items():
        if isinstance(field, Number):
            held = None if state is value else getattr(value, name, None)
            own = scalar_of(held) if isinstance(held, np.generic) else None
            fields.append((name, (field.slot, own or Scalar(field.code))))
        elif isinstance(kind := kind_of(vars(state).get(name, ...)), Array | Static | Record):
            fields.append((name, (field.slot, kind)))
    kernels = tuple(kernels_of(type(value)).items())
    size = block_bytes(type(state))
    return _record(type(value).__name__, tuple(fields), size, kernels, state is not value)


@functools.cache
def _record(
    name: str, fields: tuple[Any, ...], size: int, kernels: tuple[Any, ...], is_frozen: bool
) -> Record:
    return Record(name, dict(fields), size, dict(kernels), is_frozen)
