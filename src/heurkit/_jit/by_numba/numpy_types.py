"""Gives numba's versions of NumPy functions NumPy's result types, by probing with samples."""

import itertools
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from numba.core import types
from numba.extending import register_jitable
from numba.np.numpy_support import as_dtype

from heurkit._jit.by_numba.conversions import TO_NATIVE, from_native, map_tuple, to_native
from heurkit._jit.by_numba.emitter import Emitter, Typed
from heurkit._jit.by_numba.numbers import NATIVE, NumberType, members_of_type
from heurkit._jit.direct import casts
from heurkit._jit.kinds import scalar_of

ONE_TYPE = "its type depends on that of a number which has several; write int(x) or float(x)"


def argument(emit: Emitter, value: Typed) -> Typed:
    """Convert an argument for a NumPy function. A list of numbers is copied."""

    def change(one: Typed) -> Typed:
        if isinstance(one.type, types.List) and _holds_numbers(one.type.dtype):
            return emit.call(_native_list, one)
        return to_native(emit, one)

    return map_tuple(emit, change, value)


def expected(function: Callable[..., Any], arguments: Sequence[Typed]) -> Any:
    """A sample of what `function(*arguments)` gives in Python, or None if that is not known."""
    outcomes = {}
    for samples in itertools.product(*(_samples(one.type) for one in arguments)):
        try:
            with warnings.catch_warnings(action="ignore"):
                outcome = function(*samples)
        except TypeError as error:
            raise numba.TypingError(f"NumPy refuses this: {error}") from None
        except Exception:  # the samples do not suit it
            continue
        outcomes[_form(outcome)] = outcome
    if len(outcomes) > 1:
        raise numba.TypingError(f"this result cannot be compiled: {ONE_TYPE}")
    return next(iter(outcomes.values()), None)


def as_type(emit: Emitter, array: Typed, dtype: np.dtype[Any]) -> Typed:
    is_alike = as_dtype(array.type.dtype) == dtype
    return array if is_alike else emit.call(_astype, array, emit.constant(dtype))


def cast_as(emit: Emitter, value: Typed, expected: Any) -> Typed:
    """Cast numba's result to the type of the sample `expected`."""
    own = value.type
    if isinstance(expected, np.iinfo | np.finfo):
        expected = tuple(getattr(expected, name) for name in own.fields)
    if isinstance(own, types.BaseTuple) and isinstance(expected, tuple):
        pairs = zip(emit.members(value), expected, strict=True)
        return emit.group([cast_as(emit, *pair) for pair in pairs], own)
    element = own.dtype if isinstance(own, types.Array) else own
    if not isinstance(element, NATIVE) or not isinstance(
        expected, np.ndarray | np.generic | int | float
    ):
        return from_native(emit, value, is_numpy=True)
    dtype = np.asarray(expected).dtype
    if dtype == np.float16 or isinstance(element, types.Float) != (dtype.kind == "f"):
        raise numba.TypingError(f"numba makes {element} of this, where NumPy makes {dtype}")
    if isinstance(own, types.Array):
        return as_type(emit, value, dtype)
    return emit.wrap(value, scalar_of(expected) or casts.numpy_scalar(dtype))


def _samples(own: Any) -> list[Any]:
    """A sample for each Python type that a value may have. Empty if these are unknown."""
    if isinstance(own, types.IntegerLiteral | types.BooleanLiteral | types.StringLiteral):
        return [own.literal_value]
    if members := members_of_type(own):
        ones = [(member, member.dtype.type(1)) for member in members]
        return [one if member.is_numpy else one.item() for member, one in ones]
    if isinstance(own, types.Array):
        return [np.ones((2,) * own.ndim, as_dtype(own.dtype))]
    if isinstance(own, types.BaseTuple):
        return list(itertools.product(*map(_samples, own)))
    if isinstance(own, types.List):
        return [[one, one] for one in _samples(own.dtype)]
    if isinstance(own, types.DTypeSpec):
        return [as_dtype(own.dtype)]
    if isinstance(own, types.Function) and own.typing_key in (bool, int, float):
        return [own.typing_key]
    return [None] if own == types.none else []


def _form(outcome: Any) -> Any:
    if isinstance(outcome, tuple):
        return tuple(map(_form, outcome))
    return type(outcome), getattr(outcome, "dtype", None)


def _holds_numbers(own: Any) -> bool:
    inner = own if isinstance(own, types.BaseTuple) else ()
    return isinstance(own, NumberType) or any(map(_holds_numbers, inner))


@register_jitable
def require_countable(array: Any) -> None:
    """Check the first element for `bincount`. numba omits it, and would write out of bounds."""
    if len(array) and array[0] < 0:
        raise ValueError("bincount is given a negative number")


@register_jitable
def _astype(array: Any, dtype: Any) -> Any:
    return array.astype(dtype)


@register_jitable
def _native_list(items: Any) -> Any:
    return [TO_NATIVE(item) for item in items]
