"""The functions of Python, `math` and NumPy that are translated, and the methods of arrays."""

import ast
import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from heurkit._jit.direct.arithmetic import choose, compare, truth, unary
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    NONE,
    UNSIGNED,
    UnsupportedError,
    Value,
    constant,
    members_of,
)
from heurkit._jit.kernel import kernel
from heurkit._jit.kinds import Array, Kind, Scalar


def _length(frame: Frame, value: Value) -> Value:
    if isinstance(value.kind, Array):
        return Value(INT, value.words[1:2])
    return constant(len(list(members_of(value))))


def _whole(frame: Frame, value: Value) -> Value:
    return value if value.kind is UNSIGNED else frame.convert(value, INT)


def _absolute(frame: Frame, value: Value) -> Value:
    if value.kind is FLOAT:
        return frame.apply("llvm.fabs.f64", FLOAT, value)
    is_negative = compare(frame, ast.Lt(), value, constant(0))
    return choose(frame, is_negative, unary(frame, ast.USub(), value), value)


def _extreme(beats: ast.cmpop, frame: Frame, best: Value, second: Value, *others: Value) -> Value:
    for other in (second, *others):
        best = choose(frame, compare(frame, beats, other, best), other, best)
    return best


def _rounded(name: str, frame: Frame, value: Value) -> Value:
    if value.kind is FLOAT:
        value = frame.apply(f"llvm.{name}.f64", FLOAT, value)
    return _whole(frame, value)


def _is_of_class(order: str, frame: Frame, value: Value) -> Value:
    size, infinity = frame.apply("llvm.fabs.f64", FLOAT, value), constant(math.inf)
    return frame.value(BOOL, f"fcmp {order} double {size.word}, {infinity.word}")


def _real(name: str, frame: Frame, value: Value) -> Value:
    return frame.apply(f"llvm.{name}.f64", FLOAT, value)


def _move(target: Any, source: Any) -> None:
    """For arrays of one type and length, which may overlap."""
    target[:] = source


def _moved(frame: Frame, target: Value, source: Value) -> Value:
    assert isinstance(target.kind, Array)
    size = frame.word(f"mul i64 {target.words[1]}, {target.kind.dtype.itemsize}")
    words = f"ptr {target.words[0]}", f"ptr {source.words[0]}", f"i64 {size}", "i1 false"
    frame.external("llvm.memmove.p0.p0.i64", "void", *words)
    return NONE


FUNCTIONS: dict[Any, Callable[..., Value]] = {
    _move: _moved,
    len: _length,
    int: _whole,
    float: lambda frame, value: frame.convert(value, FLOAT),
    bool: truth,
    abs: _absolute,
    min: functools.partial(_extreme, ast.Lt()),
    max: functools.partial(_extreme, ast.Gt()),
    math.floor: functools.partial(_rounded, "floor"),
    math.ceil: functools.partial(_rounded, "ceil"),
    math.isnan: functools.partial(_is_of_class, "uno"),
    math.isinf: functools.partial(_is_of_class, "oeq"),
    math.isfinite: functools.partial(_is_of_class, "one"),
    math.pow: lambda frame, base, power: frame.apply("llvm.pow.f64", FLOAT, base, power),
    **{
        getattr(module, name): functools.partial(_real, name)
        for module in (math, np)
        for name in ("sqrt", "exp", "log", "log2", "log10", "sin", "cos")
    },
}


@kernel(checked=False)
def _sum(values: Any) -> Any:
    total = 0
    for value in values:
        total += value
    return total


@kernel
def _min(values: Any) -> Any:
    least = values[0]
    for value in values:
        least = value if value < least or value != value else least
    return least


@kernel
def _max(values: Any) -> Any:
    most = values[0]
    for value in values:
        most = value if value > most or value != value else most
    return most


@kernel(checked=False)
def _fill(values: Any, value: Any) -> None:
    for index in range(len(values)):
        values[index] = value


@kernel(checked=False)
def _copy(target: Any, source: Any) -> None:
    if len(source) == len(target):
        _move(target, source)
    elif len(source) == 1:
        _fill(target, source[0])
    else:
        raise ValueError("cannot assign an array to one of another length")


def array_assignment(target: Kind, source: Kind) -> Callable[..., Any]:
    """The kernel that writes a number or a like array over a flat array."""
    if isinstance(target, Array) and target.ndim == 1 and target.is_writable:
        if isinstance(source, Scalar):
            return _fill
        if isinstance(source, Array) and (source.dtype, source.ndim) == (target.dtype, 1):
            return _copy
    raise UnsupportedError("such an assignment")


_METHODS: dict[str, Callable[..., Any]] = {"sum": _sum, "min": _min, "max": _max, "fill": _fill}


def array_method(kind: Array, name: str) -> Callable[..., Any]:
    if kind.ndim > 1 or name not in _METHODS or kind.dtype == np.uint64:
        raise UnsupportedError(f"the method {name}")
    return _METHODS[name]
