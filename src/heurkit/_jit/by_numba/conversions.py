"""Converts values between a checked kernel's `NumberType` and numba's native numbers."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import types

from heurkit._jit.by_numba.call_site import CallSite
from heurkit._jit.by_numba.emitter import Emitter, Typed
from heurkit._jit.by_numba.numbers import NATIVE, NumberType, scalar_of_native, without_optional
from heurkit._jit.direct import casts
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.unions import as_unchecked, dispatch
from heurkit._jit.direct.values import Value, unchecked_kind
from heurkit._jit.kinds import Scalar, scalar_of, scalars_of

_ELEMENT_SOURCES = types.Array, types.ArrayIterator, types.NumpyFlatType


def map_tuple(emit: Emitter, change: Callable[[Typed], Typed], value: Typed) -> Typed:
    if not isinstance(value.type, types.BaseTuple) or isinstance(value.type, types.Literal):
        return change(value)
    members = emit.members(value)
    changed = [map_tuple(emit, change, member) for member in members]
    return value if changed == members else emit.group(changed, value.type)


def unwrap_optional(emit: Emitter, value: Typed) -> Typed:
    """Cast an optional value to its type, which raises if it is None."""
    return emit.cast(value, value.type.type) if isinstance(value.type, types.Optional) else value


def from_native(emit: Emitter, value: Typed, is_numpy: bool = False) -> Typed:

    def change(one: Typed) -> Typed:
        is_native = isinstance(one.type, NATIVE)
        return emit.wrap(one, scalar_of_native(one.type, is_numpy)) if is_native else one

    return map_tuple(emit, change, value)


def from_native_like(original: Any, emit: Emitter, value: Typed) -> Typed:
    """A constant, whose numbers have the types of those in the Python object `original`."""
    if isinstance(original, tuple) and isinstance(value.type, types.BaseTuple):
        pairs = zip(original, emit.members(value), strict=True)
        return emit.group(
            [from_native_like(own, emit, member) for own, member in pairs], value.type
        )
    kind = scalar_of(original)
    return emit.wrap(value, kind) if kind and isinstance(value.type, NATIVE) else value


def item_from_native(emit: Emitter, source: Typed, item: Typed) -> Typed:
    """Convert an item from an index or an iterator. An array's elements get NumPy's types."""
    own = without_optional(source.type)
    if isinstance(own, types.EnumerateType):
        sources = [None, own.source_type]
    elif isinstance(own, types.NumpyNdEnumerateType):
        sources = [None, own.array_type]
    elif isinstance(own, types.ZipType):
        sources = list(own.source_types)
    else:
        return from_native(emit, item, isinstance(own, _ELEMENT_SOURCES))
    pairs = zip(sources, emit.members(item), strict=True)
    return emit.group([item_from_native(emit, Typed(inner), member) for inner, member in pairs])


def to_native(emit: Emitter, value: Typed) -> Typed:

    def change(one: Typed) -> Typed:
        if isinstance(without_optional(one.type), NumberType):
            one = unwrap_optional(emit, one)
        if not isinstance(one.type, NumberType):
            return one
        return emit.unwrap(one if len(one.type.members) == 1 else emit.translated(_as_one, one))

    return map_tuple(emit, change, value)


TO_NATIVE = CallSite(to_native)


def all_as_unchecked(emit: Emitter, value: Typed) -> Typed:
    """The value with its numbers as an unchecked kernel has them, but as `NumberType`."""

    def change(one: Typed) -> Typed:
        if isinstance(one.type, NumberType) and unchecked_kind(one.type.kind) != one.type.kind:
            return emit.translated(as_unchecked, one)
        return one

    return map_tuple(emit, change, value)


def to_unchecked(emit: Emitter, value: Typed) -> Typed:
    return to_native(emit, all_as_unchecked(emit, value))


def homogeneous_tuple(emit: Emitter, value: Typed) -> Typed:
    """A tuple with one type for all its members, which numba needs to loop over it."""
    if not isinstance(value.type, types.BaseTuple) or not len(value.type):
        return value
    value = from_native(emit, value)
    common = numba.core.registry.cpu_target.typing_context.unify_types(*value.type)
    return emit.group([emit.cast(one, common) for one in emit.members(value)]) if common else value


def _as_one(frame: Frame, value: Value) -> Value:
    """Convert a union to one type that holds all its members."""
    members = scalars_of(value.kind)
    if all(member.is_bool for member in members):
        kind = Scalar.BOOL
    elif any(member.is_float for member in members):
        kind = Scalar.FLOAT
    else:
        kind = Scalar.UNSIGNED if any(o.dtype == np.uint64 for o in members) else Scalar.INT
    return dispatch(frame, lambda one: casts.cast(frame, one, kind), value)
