"""The types of the values that kernels handle."""

from __future__ import annotations

import enum
import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from heurkit._jit.kernel import kernels_of
from heurkit._jit.state import Number, block_bytes, is_shared_array


class Scalar(enum.Enum):
    """A number of 64 bits or a truth value, by its NumPy code."""

    BOOL = "?"
    INT = "q"
    UNSIGNED = "Q"
    FLOAT = "d"


@dataclass(frozen=True)
class Array:
    """Its elements lie side by side, row after row."""

    dtype: np.dtype[Any]
    ndim: int
    is_writable: bool


@dataclass(frozen=True)
class Group:
    """A tuple."""

    members: tuple[Kind, ...]


@dataclass(frozen=True)
class Known:
    """What is settled when a kernel is compiled: None, a text, a module or a function."""

    value: Any


@dataclass(frozen=True, eq=False)
class Record:
    """A pointer to a state's block. Like states have one and the same record."""

    name: str
    fields: dict[str, tuple[int, Kind]]
    """The slot and the kind of each field that kernels can see."""
    size: int
    kernels: dict[str, Callable[..., Any]]


Kind: TypeAlias = Scalar | Array | Group | Known | Record

_SCALARS = (
    (bool | np.bool_, Scalar.BOOL),
    (np.uint64, Scalar.UNSIGNED),
    (int | np.integer, Scalar.INT),
    (float, Scalar.FLOAT),
)


def kind_of(value: Any) -> Kind | None:
    """The kind of a state, a bound component or what they hold, if kernels can see it."""
    if value is None or isinstance(value, str):
        return Known(value)
    if is_shared_array(value):
        return Array(value.dtype, value.ndim, value.flags.writeable)
    if not hasattr(value, "_address"):
        return next((kind for types, kind in _SCALARS if isinstance(value, types)), None)
    state, fields = getattr(value, "_mirror", value), list[tuple[str, tuple[int, Kind]]]()
    for name, field in state._fields.items():
        if isinstance(field, Number):
            fields.append((name, (field.slot, Scalar(field.code))))
        elif isinstance(kind := kind_of(vars(state).get(name, ...)), Array | Known | Record):
            fields.append((name, (field.slot, kind)))
    kernels = tuple(kernels_of(type(value)).items())
    return _record(type(value).__name__, tuple(fields), block_bytes(type(state)), kernels)


@functools.cache
def _record(name: str, fields: tuple[Any, ...], size: int, kernels: tuple[Any, ...]) -> Record:
    return Record(name, dict(fields), size, dict(kernels))
