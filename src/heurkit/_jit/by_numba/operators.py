"""Lowering rules for the operators of a checked kernel."""

import operator
from typing import Any

import numba
from numba.core import types, utils
from numba.extending import register_jitable

from heurkit._jit.by_numba import access, ufuncs
from heurkit._jit.by_numba.call_site import nested
from heurkit._jit.by_numba.conversions import (
    from_native,
    item_from_native,
    to_native,
    unwrap_optional,
)
from heurkit._jit.by_numba.emitter import Emitter, Typed
from heurkit._jit.by_numba.numbers import members_of_type
from heurkit._jit.direct import arithmetic, comparisons, integers, library
from heurkit._jit.direct.integers import Operator
from heurkit._jit.kinds import Scalar

_IN_PLACE = {
    own: utils.BINOPS_TO_OPERATORS[s[:-1]] for s, own in utils.INPLACE_BINOPS_TO_OPERATORS.items()
}


def operate(function: Operator, emit: Emitter, *values: Typed) -> Typed:
    """Apply an operator. The result may have overflowed, as in `direct.integers`."""
    if function in (operator.is_, operator.is_not):
        if all(members_of_type(value.type) for value in values):
            raise numba.TypingError("`is` tells numbers apart by their addresses; write ==")
        return from_native(emit, emit.call(function, *values))
    values = tuple(unwrap_optional(emit, one) for one in values)
    plain = _IN_PLACE.get(function, function)
    if plain in comparisons.COMPARISONS or function is operator.contains:
        values = tuple(raise_if_overflowed(emit, one) for one in values)
    if function is operator.contains:
        return _contains(emit, *values)
    if all(members_of_type(value.type) for value in values):
        if plain in comparisons.COMPARISONS:
            return emit.translated(comparisons.compare, plain, *values)
        return emit.translated(
            arithmetic.binary if values[1:] else arithmetic.unary, plain, *values
        )
    values = tuple(raise_if_overflowed(emit, one) for one in values)
    if plain in ufuncs.OF_OPERATORS and any(isinstance(one.type, types.Array) for one in values):
        apply = ufuncs.apply if function is plain else ufuncs.apply_in_place
        return apply(emit, ufuncs.OF_OPERATORS[plain], *values)
    are_tuples = all(isinstance(value.type, types.BaseTuple) for value in values)
    convert = from_native if are_tuples else to_native
    return from_native(emit, emit.call(function, *(convert(emit, one) for one in values)))


def raise_if_overflowed(emit: Emitter, value: Typed) -> Typed:
    may_overflow = Scalar.OVERFLOWED in members_of_type(value.type)
    return emit.translated(integers.raise_if_overflowed, value) if may_overflow else value


def _contains(emit: Emitter, container: Typed, value: Typed) -> Typed:
    if isinstance(container.type, types.BaseTuple) and members_of_type(value.type):
        return emit.translated(library.is_among, container, value)
    if isinstance(container.type, types.Array | types.List | types.RangeType):
        return from_native(emit, emit.call(_is_in, nested(emit, _equals_item), container, value))
    if isinstance(container.type, types.Set | types.DictType):
        value = access.key(emit, container, value)
    return from_native(emit, emit.call(operator.contains, container, value))


def _equals_item(emit: Emitter, items: Typed, item: Typed, value: Typed) -> Typed:
    return to_native(emit, operate(operator.eq, emit, item_from_native(emit, items, item), value))


@register_jitable
def _is_in(equals: Any, items: Any, value: Any) -> bool:
    for item in items:  # noqa: SIM110, as numba compiles no generator
        if equals(items, item, value):
            return True
    return False
