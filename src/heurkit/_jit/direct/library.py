"""Translations of the scalar functions of Python, `math` and NumPy."""

import functools
import inspect
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from heurkit._jit.direct import arrays, floats, memory
from heurkit._jit.direct.arithmetic import binary, promoted, unary
from heurkit._jit.direct.casts import cast, to_float, to_int, to_numpy, truth
from heurkit._jit.direct.comparisons import compare
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.integers import Operator, raise_if_overflowed
from heurkit._jit.direct.unions import as_unchecked, choose, dispatch
from heurkit._jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    UnsupportedError,
    Value,
    constant,
    group,
    members_of,
    scalar,
)
from heurkit._jit.kinds import NUMPY_SCALARS, Array, Scalar
from heurkit._jit.state_list import member

signature_of = functools.cache(inspect.signature)
_OF_LLVM = "sqrt", "exp", "log", "log2", "log10", "sin", "cos"
_OF_C = (
    *("tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
    *("log1p", "expm1", "exp2", "erf", "erfc", "lgamma"),
)


def call(frame: Frame, translate: Callable[..., Value], *arguments: Value) -> Value:
    """Apply one of `FUNCTIONS`. The result may have overflowed."""
    try:
        signature_of(translate).bind(frame, *arguments)
    except TypeError:
        raise UnsupportedError(f"this function with {len(arguments)} arguments") from None
    result = translate(frame, *arguments)
    return result if frame.is_checked else as_unchecked(frame, result)


def is_among(frame: Frame, members: Value, value: Value) -> Value:
    """`value in members`, for a tuple."""
    tests = (compare(frame, operator.eq, value, one) for one in members_of(members))
    word = frame.or_(*(truth(frame, test).word for test in tests))
    return Value(BOOL, (word,), {"true": True, "false": False}.get(word))


def _length(frame: Frame, value: Value) -> Value:
    if isinstance(value.kind, Array):
        return Value(INT, value.words[1:2])
    return constant(len(list(members_of(value))))


def _extreme(beats: Operator, frame: Frame, best: Value, second: Value, *others: Value) -> Value:
    for other in (second, *others):
        best = choose(frame, truth(frame, compare(frame, beats, other, best)), other, best)
    return best


def _divmod(frame: Frame, left: Value, right: Value) -> Value:
    results = (binary(frame, own, left, right) for own in (operator.floordiv, operator.mod))
    return group(raise_if_overflowed(frame, result) for result in results)


def _rounded(name: str, frame: Frame, value: Value) -> Value:
    """`math.floor` or `math.ceil`, which read NumPy's integers as floats."""

    def case(one: Value) -> Value:
        if scalar(one).is_float or scalar(one).is_numpy:
            one = frame.apply(f"llvm.{name}.f64", FLOAT, one)
        return to_int(frame, one)

    return dispatch(frame, case, value)


def _is_of_class(order: str, frame: Frame, value: Value) -> Value:
    return Value(BOOL, (floats.compare_abs(frame, order, to_float(frame, value)),))


def _of_math(name: str, symbol: str, frame: Frame, *values: Value) -> Value:
    arguments = [to_float(frame, value) for value in values]
    result = frame.apply(symbol, FLOAT, *arguments)
    floats.require_finite(frame, f"math.{name}", result, *arguments)
    return result


def _of_one(name: str, symbol: str) -> Callable[..., Value]:
    return lambda frame, x: _of_math(name, symbol, frame, x)


def _of_two(name: str, symbol: str) -> Callable[..., Value]:
    return lambda frame, x, y: _of_math(name, symbol, frame, x, y)


def _hypot(frame: Frame, x: Value, y: Value) -> Value:
    """`math.hypot`, which unlike the rest of `math` overflows without an error."""
    return frame.apply("hypot", FLOAT, to_float(frame, x), to_float(frame, y))


def _of_numpy(name: str, frame: Frame, value: Value) -> Value:
    def case(one: Value) -> Value:
        (kind,) = promoted(getattr(np, name), scalar(one)) if frame.is_checked else [FLOAT]
        return floats.intrinsic(frame, name, cast(frame, one, kind))

    return dispatch(frame, case, value)


def _as_numpy(kind: Scalar) -> Callable[..., Value]:
    return lambda frame, value: to_numpy(frame, kind, value)


FUNCTIONS: dict[Any, Callable[..., Value]] = {
    **arrays.PRIMITIVES,
    member: memory.listed_state,
    len: _length,
    int: to_int,
    float: to_float,
    bool: truth,
    abs: lambda frame, value: unary(frame, abs, value),
    pow: lambda frame, base, exponent: binary(frame, operator.pow, base, exponent),
    divmod: _divmod,
    min: functools.partial(_extreme, operator.lt),
    max: functools.partial(_extreme, operator.gt),
    math.floor: functools.partial(_rounded, "floor"),
    math.ceil: functools.partial(_rounded, "ceil"),
    math.isnan: functools.partial(_is_of_class, "uno"),
    math.isinf: functools.partial(_is_of_class, "oeq"),
    math.isfinite: functools.partial(_is_of_class, "one"),
    math.gamma: _of_one("gamma", "tgamma"),
    **{getattr(math, name): _of_one(name, f"llvm.{name}.f64") for name in (*_OF_LLVM, "fabs")},
    **{getattr(math, name): _of_one(name, name) for name in _OF_C},
    **{getattr(math, name): _of_two(name, f"llvm.{name}.f64") for name in ("pow", "copysign")},
    **{getattr(math, name): _of_two(name, name) for name in ("atan2", "fmod")},
    math.hypot: _hypot,
    **{getattr(np, name): functools.partial(_of_numpy, name) for name in _OF_LLVM},
    **{dtype.type: _as_numpy(kind) for dtype, kind in NUMPY_SCALARS.items()},
}
