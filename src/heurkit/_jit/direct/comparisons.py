"""Comparisons. Integers are compared exactly, with each other and with Python's floats."""

import functools
import operator

import numpy as np

from heurkit._jit.direct.arithmetic import promoted
from heurkit._jit.direct.casts import cast
from heurkit._jit.direct.floats import compare_abs, rounding_error
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.integers import Operator, is_negative
from heurkit._jit.direct.unions import dispatch
from heurkit._jit.direct.values import BOOL, FLOAT, INT, UnsupportedError, Value, constant, scalar
from heurkit._jit.kinds import Scalar, Static

COMPARISONS: dict[Operator, str] = {
    getattr(operator, order): order for order in ("lt", "le", "gt", "ge", "eq", "ne")
}


def compare(frame: Frame, function: Operator, left: Value, right: Value) -> Value:
    kinds = left.kind, right.kind
    if function in (operator.is_, operator.is_not) and Static(None) in kinds:
        return constant((left.kind == right.kind) == (function is operator.is_))
    if function in (operator.eq, operator.ne) and all(isinstance(kind, Static) for kind in kinds):
        return constant(function(*kinds))
    if function not in COMPARISONS:
        raise UnsupportedError(function.__name__)
    return dispatch(frame, functools.partial(_compare, frame, COMPARISONS[function]), left, right)


def _compare(frame: Frame, order: str, left: Value, right: Value) -> Value:
    kinds = scalar(left), scalar(right)
    is_numpy = any(kind.is_numpy for kind in kinds)
    if not any(kind.is_float for kind in kinds):
        if Scalar.NUMPY_BOOL in kinds and Scalar.UNSIGNED in kinds:
            left, right = (cast(frame, one, Scalar.INT64) for one in (left, right))
        word = _compare_ints(frame, order, left, right)
    elif is_numpy:
        kind = promoted(np.add, *kinds)[0]
        word = _compare_floats(
            frame, order, cast(frame, left, kind).word, cast(frame, right, kind).word
        )
    else:
        word = _compare_exactly(frame, order, left, right)
    return Value(Scalar.NUMPY_BOOL if is_numpy and frame.is_checked else BOOL, (word,))


def _compare_ints(frame: Frame, order: str, left: Value, right: Value) -> str:
    is_unsigned = any(scalar(one).dtype == np.uint64 for one in (left, right))
    sign = "" if order in ("eq", "ne") else "u" if is_unsigned else "s"
    a, b = frame.widen(left, INT).word, frame.widen(right, INT).word
    word = frame.word(f"icmp {sign}{order} i64 {a}, {b}")
    if is_unsigned:
        for negative, other in ((left, 1), (right, -1)):
            outcome = constant(getattr(operator, order)(0, other)).word
            word = frame.select(is_negative(frame, negative), "i1", outcome, word)
    return word


def _compare_floats(frame: Frame, order: str, left: str, right: str) -> str:
    return frame.word(f"fcmp {'une' if order == 'ne' else f'o{order}'} double {left}, {right}")


def _compare_exactly(frame: Frame, order: str, left: Value, right: Value) -> str:
    """Compare an int with a float. If it rounds to that float, its rounding error decides."""
    a, b = frame.widen(left, FLOAT), frame.widen(right, FLOAT)
    rough = Value(BOOL, (_compare_floats(frame, order, a.word, b.word),))
    is_small = any(one.number is not None and abs(one.number) < 2**53 for one in (left, right))
    if not frame.is_checked or is_small or {left.kind, right.kind} <= {FLOAT, BOOL}:
        return rough.word
    is_long = compare_abs(frame, "oge", a, 2.0**53)
    is_close = frame.and_(_compare_floats(frame, "eq", a.word, b.word), is_long)
    frame.block, likely = frame.branch(Value(BOOL, (is_close,)), is_unlikely=True)
    lost = ("0.0" if one.kind is FLOAT else rounding_error(frame, one) for one in (left, right))
    unlikely = frame.leave_with(Value(BOOL, (_compare_floats(frame, order, *lost),)))
    frame.block = likely
    return frame.join_values([unlikely, frame.leave_with(rough)]).word
