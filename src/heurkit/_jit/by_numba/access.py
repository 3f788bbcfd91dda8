"""Lowering rules for attribute access and indexing in a checked kernel."""

from typing import Any

import numba
import numpy as np
from numba.core import types
from numba.np.numpy_support import as_dtype

from heurkit._jit.by_numba.conversions import (
    from_native,
    from_native_like,
    map_tuple,
    to_native,
    unwrap_optional,
)
from heurkit._jit.by_numba.emitter import Emitter, Typed
from heurkit._jit.by_numba.lowering import StateType
from heurkit._jit.by_numba.numbers import members_of_type, without_optional
from heurkit._jit.direct import casts, memory
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.values import INT, Value, unchecked_kind
from heurkit._jit.kinds import Scalar

_MASK_MISFIT = (
    "a mask is not as long as the array; make it from that array, or cut it to its length"
)


def attribute(name: str, emit: Emitter, owner: Typed, value: Typed) -> Typed:
    if isinstance(owner.type, types.Module) and not isinstance(value.type, types.Literal):
        return from_native_like(getattr(owner.type.pymod, name), emit, value)
    if isinstance(owner.type, StateType) and name in owner.type.scalars:
        return emit.wrap(value, owner.type.scalars[name])
    return value


def field_value(name: str, emit: Emitter, owner: Typed, value: Typed) -> Typed:
    if isinstance(owner.type, StateType) and name in owner.type.scalars:
        return emit.unwrap(emit.translated(casts.for_storing, value, owner.type.scalars[name]))
    return to_native(emit, value)


def index_to_read(emit: Emitter, owner: Typed, given: Typed) -> Typed:
    return (key if isinstance(owner.type, types.DictType) else index)(emit, owner, given)


def index_to_write(emit: Emitter, owner: Typed, given: Typed) -> Typed:
    """The index of a store, copied if it may alias the array, as in `order[order] = ...`.

    NumPy reads it before it writes, unless it is a lone mask.
    """

    def copied(one: Typed) -> Typed:
        may_overlap = isinstance(one.type, types.Array) and one.type.dtype == element
        return emit.call(np.copy, one) if may_overlap else one

    element = getattr(without_optional(owner.type), "dtype", None)
    checked = index(emit, owner, given)
    return checked if _is_mask(given.type) else map_tuple(emit, copied, checked)


def index(emit: Emitter, owner: Typed, given: Typed) -> Typed:
    owner = unwrap_optional(emit, owner)
    if isinstance(owner.type, types.DictType):
        return from_native(emit, given)
    if isinstance(owner.type, types.NumpyFlatType):
        return emit.unwrap(emit.translated(_position, given, emit.call(len, owner)))
    if not isinstance(owner.type, types.Array):
        return native_int(emit, given) if members_of_type(given.type) else to_native(emit, given)
    is_tuple = isinstance(given.type, types.BaseTuple)
    parts, axis = emit.members(given) if is_tuple else [given], 0
    taken = sum(map(_axes, parts))
    lengths = emit.shape(owner)
    if taken > len(lengths):
        raise numba.TypingError("too many indexes for this array")
    for number, part in enumerate(parts):
        if members_of_type(without_optional(part.type)):
            parts[number] = emit.unwrap(emit.translated(_position, part, lengths[axis]))
        elif _is_mask(part.type):
            for pair in zip(emit.shape(part), lengths[axis:], strict=False):
                emit.check("icmp ne i64 {}, {}", IndexError, _MASK_MISFIT, *pair)
        axis += len(lengths) - taken if part.type == types.ellipsis else _axes(part)
    return emit.group(parts) if is_tuple else parts[0]


def key(emit: Emitter, owner: Typed, given: Typed) -> Typed:
    """Convert a key for a set or a dict. Equal integers are one key, whatever their types."""
    if not owner.type.is_precise():  # inference retries once a later line has filled it
        raise numba.TypingError("nothing is ever put into this set or dict")
    held = members_of_type(getattr(owner.type, "key_type", None) or owner.type.dtype)
    if held and {unchecked_kind(kind) for kind in (*held, *members_of_type(given.type))} == {INT}:
        return emit.translated(_retagged, held[0], given)
    return from_native(emit, given)


def constant_index(emit: Emitter, owner: Typed, given: Typed) -> Typed:
    """Convert a constant index. One into a tuple stays a literal, since it decides the type."""
    is_converted = isinstance(owner.type, types.Array | types.DictType | types.NumpyFlatType)
    return index_to_read(emit, owner, given) if is_converted else given


def native_int(emit: Emitter, value: Typed) -> Typed:
    """Convert a bound of a range or a slice to a numba integer. A literal stays one."""
    if isinstance(value.type, types.IntegerLiteral) or value.type == types.none:
        return value
    return emit.unwrap(emit.translated(casts.to_index, value))


def array_element(emit: Emitter, array: Any, value: Typed) -> Typed:
    """Convert a number, or a tuple of numbers, to the array's element type."""

    def change(one: Typed) -> Typed:
        if not members_of_type(without_optional(one.type)):
            return one
        kind = casts.numpy_scalar(as_dtype(array.dtype))
        return emit.unwrap(emit.translated(casts.for_storing, one, kind))

    return map_tuple(emit, change, value)


def _is_mask(own: Any) -> bool:
    return isinstance(own, types.Array) and own.dtype == types.boolean


def _axes(part: Typed) -> int:
    """How many of the array's axes a part of an index takes."""
    if _is_mask(part.type):
        return int(part.type.ndim)
    return int(part.type not in (types.none, types.ellipsis))


def _retagged(frame: Frame, kind: Scalar, value: Value) -> Value:
    return casts.to_index(frame, value)._replace(kind=kind)


def _position(frame: Frame, given: Value, length: Value) -> Value:
    return Value(INT, (memory.position(frame, given, length.word),))
