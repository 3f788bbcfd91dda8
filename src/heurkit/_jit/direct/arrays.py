"""Operations on whole one-dimensional arrays. Most are written as kernels."""

from collections.abc import Callable
from typing import Any

import numpy as np

from heurkit._jit.direct.casts import for_storing, numpy_scalar
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.values import NONE, UnsupportedError, Value
from heurkit._jit.kernel import kernel
from heurkit._jit.kinds import Array, Scalar, scalars_of

_PAIRWISE_BLOCK = 128
_PAIRWISE = """define internal double @pairwise(ptr %values, i64 %count) nounwind noinline {{
  %is_short = icmp sle i64 %count, {block}
  br i1 %is_short, label %short, label %long
short:
  %both = call {{i64, double}} @{short}(ptr %values, i64 %count)
  %sum = extractvalue {{i64, double}} %both, 1
  ret double %sum
long:
  %middle = lshr i64 %count, 1
  %half = and i64 %middle, -8
  %rest = sub i64 %count, %half
  %later = getelementptr double, ptr %values, i64 %half
  %first = call double @pairwise(ptr %values, i64 %half)
  %second = call double @pairwise(ptr %later, i64 %rest)
  %total = fadd double %first, %second
  ret double %total
}}"""
"""NumPy's pairwise summation (Higham, 1993), in LLVM since kernels cannot be recursive."""


@kernel(checked=False)
def _short_sum(values: Any) -> float:
    """Sum one block of floats in NumPy's order: in eight lanes, and then the remainder."""
    total, whole = 0.0, len(values) & -8
    if whole:
        a, b, c, d = values[0], values[1], values[2], values[3]
        e, f, g, h = values[4], values[5], values[6], values[7]
        for i in range(8, whole, 8):
            a, b, c, d = a + values[i], b + values[i + 1], c + values[i + 2], d + values[i + 3]
            e, f, g, h = e + values[i + 4], f + values[i + 5], g + values[i + 6], h + values[i + 7]
        total = ((a + b) + (c + d)) + ((e + f) + (g + h))
    for value in values[whole:]:
        total += value
    return float(total)


@kernel(checked=False)
def _running_sum(values: Any) -> Any:
    total = 0
    for value in values:
        total += value
    return total


def _sum(frame: Frame, values: Value) -> Value:
    assert isinstance(values.kind, Array)
    if not frame.is_checked:
        return frame.call(_running_sum, [values])
    kind = numpy_scalar(np.zeros(0, values.kind.dtype).sum().dtype)
    if not kind.is_float:
        total = frame.call(_running_sum, [values])
        return Value(kind, total.words if isinstance(total.kind, Scalar) else total.words[1:2])
    if kind is not Scalar.FLOAT64:
        raise UnsupportedError(f"a sum of {kind.title}")
    short = frame.symbol(_short_sum, (Array(kind.dtype, 1, is_writable=False),))
    frame.declare(_PAIRWISE.format(block=_PAIRWISE_BLOCK, short=short))
    word = frame.word(f"call double @pairwise({', '.join(values.typed_words())})")
    return frame.value(kind, f"fadd double 0.0, {word}")


@kernel
def _min(values: Any) -> Any:
    if not len(values):
        raise ValueError("an empty array has no least element")
    least = values[0]
    for value in values:
        least = value if value < least or value != value else least
    return least


@kernel
def _max(values: Any) -> Any:
    if not len(values):
        raise ValueError("an empty array has no largest element")
    most = values[0]
    for value in values:
        most = value if value > most or value != value else most
    return most


@kernel(checked=False)
def _spread(values: Any, value: Any) -> None:
    for index in range(len(values)):
        values[index] = value


def _fill(frame: Frame, values: Value, value: Value) -> Value:
    assert isinstance(values.kind, Array)
    element = for_storing(frame, value, numpy_scalar(values.kind.dtype))
    return frame.call(_spread, [values, element])


def _move(target: Any, source: Any) -> None:
    target[:] = source


def _moved(frame: Frame, target: Value, source: Value) -> Value:
    assert isinstance(target.kind, Array)
    size = frame.word(f"mul i64 {target.words[1]}, {target.kind.dtype.itemsize}")
    words = f"ptr {target.words[0]}", f"ptr {source.words[0]}", f"i64 {size}", "i1 false"
    frame.external("llvm.memmove.p0.p0.i64", "void", *words)
    return NONE


@kernel(checked=False)
def _copy(target: Any, source: Any) -> None:
    if len(source) == len(target):
        _move(target, source)
    elif len(source) == 1:
        _spread(target, source[0])
    else:
        raise ValueError("cannot assign an array to one of another length")


def assign(frame: Frame, target: Value, source: Value) -> None:
    """Assign a number, or an array of the same type, to a whole one-dimensional array."""
    kind, given = target.kind, source.kind
    if not (isinstance(kind, Array) and kind.ndim == 1 and kind.is_writable):
        raise UnsupportedError("such an assignment")
    if scalars_of(given):
        _fill(frame, target, source)
    elif isinstance(given, Array) and (given.dtype, given.ndim) == (kind.dtype, 1):
        frame.call(_copy, [target, source])
    else:
        raise UnsupportedError("such an assignment")


PRIMITIVES: dict[Any, Callable[..., Value]] = {
    _move: _moved,
    np.ndarray.sum: _sum,
    np.ndarray.fill: _fill,
}
_METHODS = {"sum": np.ndarray.sum, "fill": np.ndarray.fill, "min": _min, "max": _max}


def method(kind: Array, name: str) -> Any:
    if kind.ndim > 1 or name not in _METHODS:
        raise UnsupportedError(f"the method {name}")
    return _METHODS[name]
