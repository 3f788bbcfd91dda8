"""Widens the type of a list's numbers to all that a checked kernel stores in it."""

import collections
from typing import Any

from numba.core import types
from numba.core.registry import cpu_target

from heurkit._jit.by_numba.access import array_element
from heurkit._jit.by_numba.conversions import from_native, map_tuple, unwrap_optional
from heurkit._jit.by_numba.emitter import Emitter, Typed
from heurkit._jit.by_numba.numbers import NumberType, members_of_type
from heurkit._jit.kinds import Scalar, one_of


class Lists:
    """Collects the number types that a kernel stores in existing lists.

    numba fixes a list's type where it is made. Its inference goes over a kernel until nothing
    changes, so what a later line stores is known in time.
    """

    def __init__(self) -> None:
        self._stored: dict[Scalar, set[Scalar]] = collections.defaultdict(set)
        """By type, the types that are stored in place of a number of that type."""

    def item(self, emit: Emitter, value: Typed) -> Typed:
        """Convert a member of a new list, widened to all types that may replace it."""

        def widen(one: Typed) -> Typed:
            if not isinstance(one.type, NumberType):
                return one
            later = (kind for member in one.type.members for kind in self._stored[member])
            return emit.cast(one, NumberType(one_of((*one.type.members, *later))))

        return map_tuple(emit, widen, from_native(emit, value))

    def element(self, emit: Emitter, owner: Typed, value: Typed) -> Typed:
        """Convert a value to be stored in `owner[...]`."""
        own = unwrap_optional(emit, owner).type
        if isinstance(own, types.NumpyFlatType):
            own = own.array_type
        if isinstance(own, types.Array):
            return array_element(emit, own, value)
        value = from_native(emit, value)
        if not isinstance(own, types.List):
            return value
        if cpu_target.typing_context.can_convert(value.type, own.dtype) is not None:
            return emit.cast(value, own.dtype)
        for held, given in zip(_leaves(own.dtype), _leaves(value.type), strict=False):
            for member in members_of_type(held):
                self._stored[member].update(members_of_type(given))
        return value


def _leaves(own: Any) -> list[Any]:
    if not isinstance(own, types.BaseTuple):
        return [own]
    return [leaf for member in own for leaf in _leaves(member)]
