"""Operators on numbers of any type. NumPy's promotion rules are taken from NumPy itself."""

import contextlib
import functools
import operator
from typing import Any

import numpy as np

from heurkit._base.errors import KernelError
from heurkit._jit.direct import floats, integers
from heurkit._jit.direct.casts import cast, numpy_scalar, truth
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.integers import (
    BITWISE,
    OVERFLOW_MESSAGE,
    WRAPPING_OPS,
    Operator,
    is_negative,
    raise_if_overflowed,
    split_overflow,
    with_overflow,
)
from heurkit._jit.direct.unions import choose, dispatch
from heurkit._jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    OVERFLOWED,
    UNSIGNED,
    UnsupportedError,
    Value,
    constant,
    scalar,
)
from heurkit._jit.kinds import Scalar, scalars_of

UFUNCS: dict[Operator, np.ufunc] = {
    operator.add: np.add,
    operator.sub: np.subtract,
    operator.mul: np.multiply,
    operator.truediv: np.true_divide,
    operator.floordiv: np.floor_divide,
    operator.mod: np.remainder,
    operator.pow: np.power,
    operator.lshift: np.left_shift,
    operator.rshift: np.right_shift,
    operator.and_: np.bitwise_and,
    operator.or_: np.bitwise_or,
    operator.xor: np.bitwise_xor,
}
"""The binary operators, each with the function that NumPy has for it."""

_PYTHON_INTS = {BOOL, INT, UNSIGNED, OVERFLOWED}
_LARGEST_FOLDED_EXPONENT = 1024


def binary(frame: Frame, function: Operator, left: Value, right: Value) -> Value:
    """Apply a binary operator. Operands and result may have overflowed; see `integers`."""
    if folded := _folded(function, left, right):
        return folded
    if function is operator.mod and right.number == 2**64 and _are_ints(left):
        function, right = operator.and_, constant(2**64 - 1)
    if function is operator.truediv and right.number == 2**64:
        right = constant(2.0**64)
    if not (scalars_of(left.kind) and scalars_of(right.kind)):
        raise UnsupportedError("an operator on more than numbers of 64 bits")
    keeps_low_bits = function in (*WRAPPING_OPS, *BITWISE, operator.lshift, operator.mod)
    if not (keeps_low_bits and _are_ints(left, right)):
        left, right = raise_if_overflowed(frame, left), raise_if_overflowed(frame, right)
    elif function in (operator.lshift, operator.mod):
        right = raise_if_overflowed(frame, right)
    left, left_overflowed = split_overflow(frame, left)
    right, right_overflowed = split_overflow(frame, right)

    def case(one: Value, other: Value) -> Value:
        result, has_overflowed = split_overflow(frame, _binary(frame, function, one, other))
        if left_overflowed == right_overflowed == "false":
            return with_overflow(frame, result, has_overflowed)
        lost = _still_overflowed(frame, function, (one, left_overflowed), (other, right_overflowed))
        return with_overflow(frame, result, frame.or_(has_overflowed, lost))

    return dispatch(frame, case, left, right)


def unary(frame: Frame, function: Operator, value: Value) -> Value:
    if function is operator.not_:
        value = truth(frame, raise_if_overflowed(frame, value))
        if value.number is not None:
            return constant(not value.number)
        return frame.value(BOOL, f"xor i1 {value.word}, true")
    if folded := _folded(function, value):
        return folded
    if function is not abs and _are_ints(value):
        minuend = {operator.neg: 0, operator.invert: -1}.get(function)
        if minuend is None:
            return binary(frame, operator.add, value, constant(0))
        return binary(frame, operator.sub, constant(minuend), value)
    return dispatch(
        frame, functools.partial(_unary, frame, function), raise_if_overflowed(frame, value)
    )


def promoted(ufunc: np.ufunc, *kinds: Scalar) -> list[Scalar]:
    """The types in which NumPy takes the operands. Python's numbers adapt to NumPy's."""
    given: list[Any] = [
        kind.dtype if kind.is_numpy or kind.is_bool else float if kind.is_float else int
        for kind in kinds
    ]
    dtypes = ufunc.resolve_dtypes((*given, *[None] * ufunc.nout))
    return list(map(numpy_scalar, dtypes[: ufunc.nin]))


def _are_ints(*values: Value) -> bool:
    return all(scalars_of(one.kind) and set(scalars_of(one.kind)) <= _PYTHON_INTS for one in values)


def _folded(function: Operator, *values: Value) -> Value | None:
    """Constant folding, by Python and with unbounded integers. None if it does not apply."""
    if any(one.number is None or getattr(one.kind, "is_numpy", False) for one in values):
        return None
    if function in (operator.pow, operator.lshift) and values[1].number > _LARGEST_FOLDED_EXPONENT:
        return None
    with contextlib.suppress(ArithmeticError, TypeError, ValueError, UnsupportedError):
        return constant(function(*(one.number for one in values)))
    return None


def _is_no_power_of_two(frame: Frame, value: Value) -> str:
    if value.number is not None:
        return "false" if value.number > 0 and value.number.bit_count() == 1 else "true"
    count = frame.external("llvm.ctpop.i64", "i64", f"i64 {frame.widen(value, INT).word}")
    return frame.or_(frame.word(f"icmp ne i64 {count}, 1"), is_negative(frame, value))


def _still_overflowed(frame: Frame, function: Operator, *operands: tuple[Value, str]) -> str:
    """Whether an operand's overflow reaches the result. A mask can end it.

    So does a remainder by a power of two. Any other raises, as not even its lowest bits are right.
    """
    (_, left_overflowed), (right, right_overflowed) = operands
    if function is operator.mod:
        is_wrong = frame.and_(left_overflowed, _is_no_power_of_two(frame, right))
        frame.check(is_wrong, KernelError, OVERFLOW_MESSAGE)
        return "false"
    either_overflowed = frame.or_(left_overflowed, right_overflowed)
    if function is not operator.and_:
        return either_overflowed
    left_is_endless, right_is_endless = (
        frame.or_(has_overflowed, is_negative(frame, value)) for value, has_overflowed in operands
    )
    return frame.and_(either_overflowed, frame.and_(left_is_endless, right_is_endless))


def _binary(frame: Frame, function: Operator, left: Value, right: Value) -> Value:
    kinds = scalar(left), scalar(right)
    try:
        if any(kind.is_numpy for kind in kinds):
            kind = promoted(UFUNCS[function], *kinds)[0]
        elif FLOAT in kinds:
            kind = FLOAT
        else:
            return _of_ints(frame, function, left, right)
        if kind.is_float and function not in floats.OPERATORS:
            raise TypeError
    except TypeError:
        return _refuse(frame, function, *kinds)
    operate = floats.binary if kind.is_float else integers.numpy_binary
    return operate(frame, function, cast(frame, left, kind), cast(frame, right, kind))


def _of_ints(frame: Frame, function: Operator, left: Value, right: Value) -> Value:
    if left.kind is right.kind is BOOL and function in BITWISE:
        return frame.value(BOOL, f"{BITWISE[function]} i1 {left.word}, {right.word}")
    left, right = (frame.widen(one, INT) if one.kind is BOOL else one for one in (left, right))
    if function is operator.truediv:
        return floats.quotient(frame, left, right)
    if function is not operator.pow:
        return integers.python_binary(frame, function, left, right)
    if right.number == 2:
        return integers.python_binary(frame, operator.mul, left, left)
    if right.number is None and not frame.is_checked:
        raise UnsupportedError("a whole power that may be a fraction")
    is_fraction = is_negative(frame, right)
    condition = Value(BOOL, (is_fraction,), {"true": True, "false": False}.get(is_fraction))
    (frame.block, otherwise), blocks = frame.branch(condition), []
    if frame.block:
        real = frame.widen(left, FLOAT), frame.widen(right, FLOAT)
        blocks.append(frame.leave_with(floats.binary(frame, function, *real)))
    if otherwise:
        frame.block = otherwise
        blocks.append(frame.leave_with(frame.call(integers.power, [left, right])))
    return frame.join_values(blocks)


def _unary(frame: Frame, function: Operator, value: Value) -> Value:
    kind = scalar(value)
    if kind.is_float and function is not operator.invert:
        if function is abs:
            return frame.apply("llvm.fabs.f64", kind, value)
        return frame.value(kind, f"fneg double {value.word}") if function is operator.neg else value
    if kind.is_float or (kind is Scalar.NUMPY_BOOL and function in (operator.neg, operator.pos)):
        return _refuse(frame, function, kind)
    if function is abs:
        value = frame.widen(value, INT) if kind is BOOL else value
        if (is_below := is_negative(frame, value)) == "false":
            return value
        return choose(frame, Value(BOOL, (is_below,)), unary(frame, operator.neg, value), value)
    if not kind.is_numpy:
        return unary(frame, function, value)
    if kind.is_bool:
        return frame.value(kind, f"xor i1 {value.word}, true")
    if function is operator.pos:
        return value
    minuend = Value(kind, ("0" if function is operator.neg else "-1",))
    return integers.numpy_binary(frame, operator.sub, minuend, value)


def _refuse(frame: Frame, function: Operator, *kinds: Scalar) -> Value:
    operands = " and ".join(kind.title for kind in kinds)
    return frame.reject(TypeError, f"this operator does not take {operands}; write int(x)")
