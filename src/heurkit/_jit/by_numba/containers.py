"""Lowering rules for the built-in functions that iterate over an array, a list or a tuple.

numba's own would forget which of the numbers are NumPy's.
"""

import functools
import operator
from typing import Any

from numba.core import types
from numba.extending import overload, overload_method, register_jitable

from heurkit._jit.by_numba import access, operators
from heurkit._jit.by_numba.call_site import CallSite, Rule, nested
from heurkit._jit.by_numba.conversions import (
    TO_NATIVE,
    all_as_unchecked,
    from_native,
    homogeneous_tuple,
    item_from_native,
    to_native,
)
from heurkit._jit.by_numba.emitter import Emitter, Typed
from heurkit._jit.by_numba.numbers import NumberType, members_of_type
from heurkit._jit.direct import comparisons
from heurkit._jit.direct.integers import Operator

_HASHED = (
    types.Set,
    types.DictType,
    types.DictKeysIterableType,
    types.DictValuesIterableType,
    types.DictItemsIterableType,
)


def as_list(emit: Emitter, items: Typed) -> Typed:
    return emit.call(_map, nested(emit, item_from_native), homogeneous_tuple(emit, items))


def _sum(emit: Emitter, items: Typed, start: Typed | None = None) -> Typed:
    first = from_native(emit, start or emit.constant(0))
    return emit.call(_fold, nested(emit, _plus), as_list(emit, items), first)


def _plus(emit: Emitter, total: Typed, item: Typed) -> Typed:
    return operators.raise_if_overflowed(emit, operators.operate(operator.add, emit, total, item))


def _extreme(function: Any, emit: Emitter, items: Typed) -> Typed:
    listed = as_list(emit, items)
    message = f"{function.__name__} is given nothing; test the length first"
    emit.check("icmp eq i64 {}, 0", ValueError, message, emit.call(len, listed))
    return emit.call(_first_best, nested(emit, _BEATS[function]), listed)


def _beats(function: Operator, emit: Emitter, one: Typed, other: Typed) -> Typed:
    return to_native(emit, operators.operate(function, emit, one, other))


_BEATS = {min: functools.partial(_beats, operator.lt), max: functools.partial(_beats, operator.gt)}
FUNCTIONS: dict[Any, Rule] = {
    list: as_list,
    sum: _sum,
    min: functools.partial(_extreme, min),
    max: functools.partial(_extreme, max),
}


def size_if_hashed(emit: Emitter, items: Typed) -> Typed:
    """The length of a set, a dict or a view of one, and None for anything else."""
    return emit.call(len, items) if isinstance(items.type, _HASHED) else emit.constant(None)


def require_same_size(emit: Emitter, items: Typed, size: Typed) -> Typed:
    if size.type == types.none:
        return size
    message = "a dict or a set has changed its size during a loop over it; loop over a copy"
    return emit.check("icmp ne i64 {}, {}", RuntimeError, message, emit.call(len, items), size)


def check_items(emit: Emitter, array: Typed, items: Typed) -> None:
    """Raise if `np.array(items, dtype)`, which made `array`, has truncated a number."""
    emit.call(_map_beside, nested(emit, _element), array, homogeneous_tuple(emit, items))


def _element(emit: Emitter, array: Typed, item: Typed) -> Typed:
    return access.array_element(emit, array.type, item)


@register_jitable
def _map(site: Any, items: Any) -> Any:
    return [site(items, item) for item in items]


@register_jitable
def _map_beside(site: Any, other: Any, items: Any) -> None:
    for item in items:
        site(other, item)


@register_jitable
def _fold(site: Any, items: Any, total: Any) -> Any:
    for item in items:
        total = site(total, item)
    return total


@register_jitable
def _first_best(beats: Any, items: Any) -> Any:
    best = items[0]
    for item in items:
        best = item if beats(item, best) else best
    return best


# Comparisons and hashing of `NumberType`, which numba's lists, sets and tuples need.


def _overload_comparison(function: Operator) -> None:
    site = CallSite(lambda emit, *both: to_native(emit, operators.operate(function, emit, *both)))

    @overload(function, strict=False)
    def compare(one: Any, other: Any) -> Any:
        are_numbers = members_of_type(one) and members_of_type(other)
        if are_numbers and NumberType in (type(one), type(other)):
            return lambda one, other: site(one, other)
        return None


for _function in comparisons.COMPARISONS:
    _overload_comparison(_function)
_AS_PYTHON = CallSite(all_as_unchecked)


@overload_method(NumberType, "__hash__", strict=False)
def _hash(number: Any) -> Any:
    return lambda number: hash(TO_NATIVE(number))


@overload_method(NumberType, "item", strict=False)
def _item(number: Any) -> Any:
    is_numpy = all(member.is_numpy for member in number.members)
    return (lambda number: _AS_PYTHON(number)) if is_numpy else None
