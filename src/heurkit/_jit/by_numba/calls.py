"""Lowering rules for calls in a checked kernel, by the kind of callee."""

import heapq
import operator
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import types

from heurkit._jit.by_numba import access, containers, conversions, numpy_types, operators, ufuncs
from heurkit._jit.by_numba.conversions import from_native, to_native
from heurkit._jit.by_numba.emitter import Emitter, Typed
from heurkit._jit.by_numba.lists import Lists
from heurkit._jit.by_numba.lowering import kernel_of
from heurkit._jit.by_numba.numbers import members_of_type
from heurkit._jit.by_numba.scalar_functions import OF_NUMBERS
from heurkit._jit.by_numba.supported import require_supported
from heurkit._jit.direct import arrays, library
from heurkit._jit.kernel import options_of
from heurkit._jit.packages import package_of

_CONTAINERS = types.List, types.Set, types.DictType
_TAKE_TUPLES_IN_TURN = enumerate, zip, iter
_STORE_IN_A_LIST = heapq.heappush, heapq.heappushpop, heapq.heapreplace
_LOOKUPS = "get", "pop", "discard", "remove"
_POSITIONS = {"pop": (0,), "insert": (0,), "index": (1, 2)}
"""By method of a list, the arguments that are indexes and not items."""
_NO_LAMBDA = "a checked kernel cannot hand a function on; call it in a loop or a comprehension"
_OF_NUMBERS = library.FUNCTIONS | OF_NUMBERS


def has_rule(function: Any, count: int) -> bool:
    """Whether `builtin` replaces a call of `function` with `count` arguments."""
    if isinstance(function, np.ufunc):
        return count == function.nin
    if function is np.clip:
        return count == 3
    return function is not len and any(
        function is one for one in (*_OF_NUMBERS, *containers.FUNCTIONS)
    )


def builtin(function: Any, emit: Emitter, *values: Typed) -> Typed:
    values = tuple(conversions.unwrap_optional(emit, one) for one in values)
    if function in _OF_NUMBERS and all(members_of_type(one.type) for one in values):
        return operators.raise_if_overflowed(
            emit, emit.translated(library.call, _OF_NUMBERS[function], *values)
        )
    if function in containers.FUNCTIONS:
        return containers.FUNCTIONS[function](emit, *values)
    function = np.absolute if function is abs else function
    if function is np.clip:
        return ufuncs.apply(
            emit, np.minimum, ufuncs.apply(emit, np.maximum, *values[:2]), values[2]
        )
    if isinstance(function, np.ufunc):
        require_supported(function.__name__, (one.type for one in values))
        return ufuncs.apply(emit, function, *values)
    is_numpy = any(isinstance(one.type, types.Array) for one in values)
    result = emit.call(function, *(to_native(emit, one) for one in values))
    return from_native(emit, result, is_numpy)


class Call(NamedTuple):
    """A call that `builtin` does not replace. Rules convert its arguments and its result."""

    method: str | None
    keywords: tuple[str, ...]
    """The names of the last arguments."""
    lists: Lists

    def argument(self, place: int, emit: Emitter, callee: Typed, *values: Typed) -> Typed:
        value, function, owner = values[place], _function(callee), _owner(callee)
        if function in (map, filter) or (
            _is_lambda(value.type) and not self._is_key(place, values)
        ):
            raise numba.TypingError(_NO_LAMBDA)
        if options := options_of(kernel_of(callee.type)):
            return (from_native if options.checked else conversions.to_unchecked)(emit, value)
        if isinstance(callee.type, types.NamedTupleClass):
            return from_native(emit, value)
        if place == 0 and (function in (set, sorted) or self.method in ("extend", "update")):
            return value if isinstance(value.type, _CONTAINERS) else containers.as_list(emit, value)
        if isinstance(owner, _CONTAINERS):
            return self._container_argument(place, emit, owner, value)
        if function is range and place == 1:  # numba would take a length that overflows for 0
            ends = (access.native_int(emit, one) for one in (value, values[0]))
            operators.raise_if_overflowed(emit, operators.operate(operator.sub, emit, *ends))
        if function in (range, slice):
            return access.native_int(emit, value)
        if function in _TAKE_TUPLES_IN_TURN and isinstance(value.type, types.BaseTuple):
            return conversions.homogeneous_tuple(emit, value)
        if function in _STORE_IN_A_LIST and place == 1:
            return self.lists.element(emit, values[0], value)
        if isinstance(function, np.ufunc) and place < function.nin <= len(values):
            return ufuncs.inputs(emit, function, values[: function.nin])[place]
        if isinstance(owner, types.Array) and self.method == "fill":
            return access.array_element(emit, owner, value)
        if function is np.bincount and place == 0:
            emit.call(numpy_types.require_countable, value)
        if isinstance(owner, types.Array) or _is_numpy(function):
            return numpy_types.argument(emit, value)
        _require_trusted(function, value)
        return to_native(emit, value)

    def _container_argument(self, place: int, emit: Emitter, owner: Any, value: Typed) -> Typed:
        """Convert an argument for a method of a list, a set or a dict."""
        if not isinstance(owner, types.List):
            is_lookup = place == 0 and self.method in _LOOKUPS
            return access.key(emit, Typed(owner), value) if is_lookup else from_native(emit, value)
        if place in _POSITIONS.get(str(self.method), ()):
            return access.native_int(emit, value)
        return to_native(emit, value) if self.method == "sort" else self.lists.item(emit, value)

    def _is_key(self, place: int, values: tuple[Typed, ...]) -> bool:
        """Whether the argument is a `key=`, which may be a lambda.

        The lambda receives `NumberType` values, so one that computes fails to compile, and cannot
        give a wrong answer.
        """
        return dict(enumerate(self.keywords, len(values) - len(self.keywords))).get(place) == "key"

    def unpacked(self, emit: Emitter, callee: Typed, values: Typed) -> Typed:
        members = emit.members(values)
        return emit.group([self.argument(at, emit, callee, *members) for at in range(len(members))])

    def result(self, emit: Emitter, result: Typed, callee: Typed, *values: Typed) -> Typed:
        function, owner = _function(callee), _owner(callee)
        if (options := options_of(kernel_of(callee.type))) and not options.checked:
            return conversions.all_as_unchecked(emit, from_native(emit, result))
        if isinstance(owner, types.Array) and self.method == "item":
            return conversions.all_as_unchecked(emit, from_native(emit, result, is_numpy=True))
        if isinstance(owner, types.Array):
            function = getattr(np.ndarray, str(self.method))
            values = Typed(owner, callee.code), *values
        elif not _is_numpy(function):
            return from_native(emit, result, isinstance(callee.type, types.NumberClass))
        require_supported(function.__name__, (one.type for one in values))
        if function in (np.sum, np.ndarray.sum) and len(values) == 1 and _is_flat(values[0].type):
            return emit.translated(arrays.PRIMITIVES[np.ndarray.sum], values[0])
        count = len(values) - len(self.keywords)

        def call(*given: Any) -> Any:
            return function(*given[:count], **dict(zip(self.keywords, given[count:], strict=True)))

        result = numpy_types.cast_as(emit, result, numpy_types.expected(call, values))
        if function in (np.full, np.full_like):
            place = 1 if count > 1 else count + self.keywords.index("fill_value")
            access.array_element(emit, result.type, values[place])
        is_typed = function in (np.array, np.asarray) and len(values) > 1
        if is_typed and _lists_numbers(values[0].type):
            containers.check_items(emit, result, values[0])
        return result


def _is_lambda(own: Any) -> bool:
    """Whether the numba type is that of a function defined within a kernel."""
    function = kernel_of(own)
    return bool(function) and "<" in function.__code__.co_qualname and not options_of(function)


def _function(callee: Typed) -> Any:
    return callee.type.typing_key if isinstance(callee.type, types.Function) else None


def _owner(callee: Typed) -> Any:
    return callee.type.this if isinstance(callee.type, types.BoundFunction) else None


def _is_numpy(function: Any) -> bool:
    """Whether `function` is NumPy's. `np.random` is excluded, since probing it would draw."""
    module = str(getattr(function, "__module__", ""))
    is_ours = package_of(function) == "numpy" and not module.startswith("numpy.random")
    return is_ours or isinstance(function, np.ufunc)


def _lists_numbers(own: Any) -> bool:
    members = own if isinstance(own, types.BaseTuple) else [getattr(own, "dtype", None)]
    return not isinstance(own, types.Array) and all(map(members_of_type, members))


def _is_flat(own: Any) -> bool:
    is_vector = isinstance(own, types.Array) and own.ndim == 1
    return is_vector and own.dtype == types.float64 and own.layout == "C"


def _require_trusted(function: Any, value: Typed) -> None:
    """Refuse functions whose numba versions treat numbers differently from Python."""
    is_loose = package_of(function) in ("math", "_operator") or function in (isinstance, type)
    if function and members_of_type(value.type) and (is_loose or has_rule(function, 1)):
        raise numba.TypingError(f"a checked kernel cannot call {function.__name__} in this way")
