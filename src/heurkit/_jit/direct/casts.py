"""Numeric conversions, by the rules of Python, of NumPy and of a state's fields."""

import functools

import numpy as np

from heurkit._base.errors import KernelError
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.unions import dispatch, simplify
from heurkit._jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    UNSIGNED,
    UnsupportedError,
    Value,
    constant,
    scalar,
)
from heurkit._jit.kinds import NUMPY_SCALARS, Scalar, Static


def numpy_scalar(dtype: np.dtype[np.generic]) -> Scalar:
    if dtype not in NUMPY_SCALARS:
        raise UnsupportedError(f"numbers of {dtype}")
    return NUMPY_SCALARS[dtype]


def truth(frame: Frame, value: Value) -> Value:
    if isinstance(value.kind, Static):
        return constant(bool(value.kind.value))

    def case(one: Value) -> Value:
        if scalar(one).is_bool:
            return one._replace(kind=BOOL)
        test = "fcmp une double {}, 0.0" if scalar(one).is_float else "icmp ne i64 {}, 0"
        return frame.value(BOOL, test.format(one.word))

    return dispatch(frame, case, simplify(frame, value))


def to_float(frame: Frame, value: Value) -> Value:
    return dispatch(frame, lambda one: frame.widen(one, FLOAT), simplify(frame, value))


def to_int(frame: Frame, value: Value) -> Value:
    def case(one: Value) -> Value:
        return cast(frame, one, UNSIGNED if scalar(one).dtype == np.uint64 else INT)

    return dispatch(frame, case, simplify(frame, value))


def to_index(frame: Frame, value: Value) -> Value:
    """Convert as `operator.index` does."""
    return for_storing(frame, value, INT)


def to_numpy(frame: Frame, kind: Scalar, value: Value) -> Value:
    """Convert as a NumPy constructor does, such as `np.uint8(value)`."""
    return dispatch(frame, lambda one: cast(frame, one, kind, scalar(one).is_numpy), value)


def for_storing(frame: Frame, value: Value, kind: Scalar) -> Value:
    """Convert for a store: to an array element if `kind` is NumPy's, and otherwise to a field."""

    def case(one: Value) -> Value:
        given = scalar(one)
        is_inexact = given.is_float or given is Scalar.NUMPY_BOOL
        if frame.is_checked and is_inexact and kind in (INT, UNSIGNED):
            message = f"a whole number is needed, not {given.title}; write int(x)"
            return frame.reject(TypeError, message, kind)
        return cast(frame, one, kind, wraps=_is_wrapped_when_stored(given, kind))

    is_by_value = kind.is_float or kind.is_bool or (kind is INT and not _has_numpy_bool(value))
    return dispatch(frame, case, simplify(frame, value) if is_by_value else value)


def _has_numpy_bool(value: Value) -> bool:
    return Scalar.NUMPY_BOOL in getattr(value.kind, "members", ())


@functools.cache
def _is_wrapped_when_stored(given: Scalar, kind: Scalar) -> bool:
    """Whether NumPy wraps an integer of type `given` to fit an element, and does not raise."""
    if not all(one.is_numpy and one.dtype.kind in "iu" for one in (given, kind)):
        return False
    try:
        for number in (given.span[0], given.span[-1]):
            np.zeros(1, kind.dtype)[0] = given.dtype.type(number)
    except OverflowError:
        return False
    return True


def cast(frame: Frame, value: Value, kind: Scalar, wraps: bool = False) -> Value:
    """Convert a number. Floats truncate, and an integer out of range raises unless it `wraps`."""
    given = scalar(value)
    if given is kind:
        return value
    if kind.is_bool:
        return truth(frame, value)._replace(kind=kind)
    if kind is Scalar.FLOAT32:
        return _to_single(frame, value)
    if kind.is_float:
        return frame.widen(value, kind)
    if given.is_float:
        return _truncated(frame, value, kind)
    word, span = frame.widen(value, INT).word, kind.span
    known = given.span if value.number is None else [value.number]
    if known[0] in span and known[-1] in span:
        return Value(kind, (word,), None if value.number is None else int(value.number))
    result = wrapped(frame, word, kind)
    if frame.is_checked and not wraps:
        differs = (
            "false" if result.word == word else frame.word(f"icmp ne i64 {result.word}, {word}")
        )
        if (given.dtype == np.uint64) != (kind.dtype == np.uint64):
            differs = frame.or_(differs, frame.word(f"icmp slt i64 {word}, 0"))
        frame.check(differs, OverflowError, _misfit(kind))
    return result


def wrapped(frame: Frame, word: str, kind: Scalar) -> Value:
    """Truncate `word` to the bits of an integer type."""
    if (bits := 8 * kind.dtype.itemsize) == 64:
        return Value(kind, (word,))
    low = frame.word(f"trunc i64 {word} to i{bits}")
    return frame.value(kind, f"{'s' if kind.dtype.kind == 'i' else 'z'}ext i{bits} {low} to i64")


def _to_single(frame: Frame, value: Value) -> Value:
    given = scalar(value)
    if given.is_numpy and given.dtype.kind in "iu":  # in one rounding, where Python's take two
        single = f"{'s' if given.dtype.kind == 'i' else 'u'}itofp i64 {value.word} to float"
    else:
        single = f"fptrunc double {frame.widen(value, FLOAT).word} to float"
    return frame.from_single(frame.word(single))


def _truncated(frame: Frame, value: Value, kind: Scalar) -> Value:
    if frame.is_checked:
        low, high = (constant(float(end)).word for end in (kind.span.start - 1, kind.span.stop))
        if kind.dtype == np.int64:  # in one test, which gives up on -2.0**63 alone
            size = frame.apply("llvm.fabs.f64", FLOAT, value)
            is_outside = frame.word(f"fcmp uge double {size.word}, {high}")
        else:
            tests = f"fcmp ule double {value.word}, {low}", f"fcmp uge double {value.word}, {high}"
            is_outside = frame.or_(*map(frame.word, tests))
        remedy = "test it with math.isfinite first, or bound it with min and max"
        message = f"a float is not finite, or is beyond the range of {_title(kind)}; {remedy}"
        frame.check(is_outside, KernelError, message)
    name = "fptoui" if kind.dtype == np.uint64 else "fptosi"
    return frame.value(kind, f"freeze i64 {frame.word(f'{name} double {value.word} to i64')}")


def _misfit(kind: Scalar) -> str:
    remedy = "mask it with 2**63 - 1, or keep it in an array of np.uint64"
    if kind.is_numpy:
        remedy = "to compute with such a number, write int(x); to store, mask it or widen the array"
    return f"a whole number does not fit {_title(kind)}; {remedy}"


def _title(kind: Scalar) -> str:
    sign = "an unsigned" if kind is UNSIGNED else "a signed"
    return kind.title if kind.is_numpy else f"{sign} integer of 64 bits"
