"""Lowering rules for NumPy's ufuncs, and so for operators on arrays, in a checked kernel."""

import functools
import itertools
import operator
from collections.abc import Sequence
from typing import Any

import numba
import numpy as np
from numba.core import types
from numba.extending import register_jitable
from numba.np.numpy_support import as_dtype

from heurkit._jit.by_numba import numpy_types
from heurkit._jit.by_numba.call_site import Rule, nested
from heurkit._jit.by_numba.conversions import from_native, to_native
from heurkit._jit.by_numba.emitter import Emitter, Typed
from heurkit._jit.by_numba.numbers import NATIVE, members_of_type
from heurkit._jit.by_numba.overlap import unaliased
from heurkit._jit.direct import arithmetic, casts
from heurkit._jit.direct.integers import DIVISIONS, SHIFTS, Operator
from heurkit._jit.direct.values import UnsupportedError
from heurkit._jit.kinds import Scalar

_COMPARISONS: dict[Operator, np.ufunc] = {
    operator.lt: np.less,
    operator.le: np.less_equal,
    operator.gt: np.greater,
    operator.ge: np.greater_equal,
    operator.eq: np.equal,
    operator.ne: np.not_equal,
}
_UNARY = {operator.neg: np.negative, operator.pos: np.positive, operator.invert: np.invert}
OF_OPERATORS: dict[Any, np.ufunc] = arithmetic.UFUNCS | _COMPARISONS | _UNARY
_REIMPLEMENTED = {OF_OPERATORS[own]: own for own in (*DIVISIONS, *SHIFTS, operator.pow)}
"""Ufuncs that are applied element by element, since numba's differ: `1 // 0.1` gives 10.0."""


def apply(emit: Emitter, ufunc: np.ufunc, *values: Typed) -> Typed:
    expected = numpy_types.expected(ufunc, values)
    operands = _operands(emit, ufunc, values)
    if ufunc not in _REIMPLEMENTED:
        result = emit.call(ufunc, *operands)
    elif getattr(values[1].type, "literal_value", None) == 2 and ufunc is np.power:
        result = emit.call(np.multiply, operands[0], operands[0])
    else:
        site = nested(emit, _of_elements(_REIMPLEMENTED[ufunc]))
        is_array = any(isinstance(one.type, types.Array) for one in operands)
        result = emit.call(_elementwise if is_array else _once, site, *operands)
    return numpy_types.cast_as(emit, result, expected)


def apply_in_place(emit: Emitter, ufunc: np.ufunc, target: Typed, source: Typed) -> Typed:
    """Apply an augmented assignment, such as `target += source`."""
    if not isinstance(target.type, types.Array):
        return apply(emit, ufunc, target, source)
    numpy_types.expected(ufunc, (target, source, target))  # raises if NumPy would
    if ufunc in _REIMPLEMENTED:
        emit.call(_assign, target, apply(emit, ufunc, target, source))
    else:
        left, right = _operands(emit, ufunc, (target, source))
        is_array = isinstance(right.type, types.Array)
        emit.call(ufunc, left, emit.call(unaliased, right, target) if is_array else right, target)
    return target


def inputs(emit: Emitter, ufunc: np.ufunc, values: Sequence[Typed]) -> list[Typed]:
    """Convert the inputs of a ufunc that is called with an output array."""
    if ufunc in _REIMPLEMENTED:
        raise numba.TypingError(f"np.{ufunc.__name__} takes no output here; assign its result")
    return _operands(emit, ufunc, values)


def _operands(emit: Emitter, ufunc: np.ufunc, values: Sequence[Typed]) -> list[Typed]:
    choices = [_element_types(value.type) for value in values]
    if not all(choices):
        return [to_native(emit, value) for value in values]
    try:
        found = {tuple(_loop(ufunc, kinds)) for kinds in itertools.product(*choices)}
    except (TypeError, UnsupportedError) as error:
        raise numba.TypingError(f"np.{ufunc.__name__}: {error}") from None
    if len(found) > 1:
        raise numba.TypingError(f"np.{ufunc.__name__}: {numpy_types.ONE_TYPE}")
    return [
        numpy_types.as_type(emit, value, kind.dtype)
        if isinstance(value.type, types.Array)
        else emit.unwrap(emit.translated(casts.to_numpy, kind, value))
        for value, kind in zip(values, found.pop(), strict=True)
    ]


def _element_types(own: Any) -> Sequence[Scalar]:
    if isinstance(own, types.Array) and isinstance(own.dtype, NATIVE):
        return [casts.numpy_scalar(as_dtype(own.dtype))]
    return members_of_type(own)


def _loop(ufunc: np.ufunc, kinds: Sequence[Scalar]) -> list[Scalar]:
    """The operand types of a ufunc's inner loop. Integers of any types are compared exactly."""
    is_whole = not any(kind.is_float for kind in kinds)
    if ufunc in _COMPARISONS.values() and is_whole and len(set(kinds)) > 1:
        return [Scalar.UINT64 if kind.dtype == np.uint64 else Scalar.INT64 for kind in kinds]
    return arithmetic.promoted(ufunc, *kinds)


@functools.cache
def _of_elements(function: Operator) -> Rule:
    def rule(emit: Emitter, *elements: Typed) -> Typed:
        numbers = (from_native(emit, one, is_numpy=True) for one in elements)
        return emit.unwrap(emit.translated(arithmetic.binary, function, *numbers))

    return rule


@register_jitable
def _once(site: Any, left: Any, right: Any) -> Any:
    return site(left, right)


@register_jitable
def _elementwise(site: Any, left: Any, right: Any) -> Any:
    ones = np.ones_like(left * right)  # to broadcast by
    result, others = left * ones, right * ones
    for index in range(result.size):
        result.flat[index] = site(result.flat[index], others.flat[index])
    return result


@register_jitable
def _assign(target: Any, source: Any) -> None:
    target[:] = source
