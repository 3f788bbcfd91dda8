"""Operators on integers. NumPy's wrap around, and Python's are exact or flagged as overflowed.

An overflow is no error yet: its lowest bits are right, so that `(a * b) & MASK` is exact. Whatever
else uses the result must first call `raise_if_overflowed`.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from heurkit._base.errors import KernelError
from heurkit._jit.direct.casts import to_numpy, wrapped
from heurkit._jit.direct.error_codes import BY_ZERO
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.unions import is_a, narrow
from heurkit._jit.direct.values import INT, OVERFLOWED, UNSIGNED, WORD_OF, Value, scalar
from heurkit._jit.kernel import kernel
from heurkit._jit.kinds import Scalar, one_of, scalars_of

Operator: TypeAlias = Callable[..., Any]

WRAPPING_OPS: dict[Operator, str] = {operator.add: "add", operator.sub: "sub", operator.mul: "mul"}
BITWISE: dict[Operator, str] = {operator.and_: "and", operator.or_: "or", operator.xor: "xor"}
SHIFTS = operator.lshift, operator.rshift
DIVISIONS = operator.floordiv, operator.mod
OVERFLOW_MESSAGE = (
    "an int has outgrown 64 bits; to wrap around, mask it before anything else uses it, as in"
    " (a * b + c) & (2**63 - 1), or use an array of np.uint64; for a remainder, reduce a and b"
    " first; for its size, use floats"
)
_MIXED_SIGNS = "a negative int meets one that is held without a sign; mask it first"


def split_overflow(frame: Frame, value: Value) -> tuple[Value, str]:
    """The low 64 bits of a number, and its overflow flag."""
    if OVERFLOWED not in (members := scalars_of(value.kind)):
        return value, "false"
    rest = one_of(member for member in members if member is not OVERFLOWED)
    return narrow(frame, value, rest), is_a(frame, value, OVERFLOWED)


def with_overflow(frame: Frame, value: Value, has_overflowed: str) -> Value:
    if has_overflowed == "false" or not frame.is_checked:
        return value
    value = frame.widen(value, one_of((*scalars_of(value.kind), OVERFLOWED)))
    tag = frame.select(has_overflowed, "i64", str(OVERFLOWED.tag), value.words[0])
    return Value(value.kind, (tag, *value.words[1:]))


def raise_if_overflowed(frame: Frame, value: Value) -> Value:
    value, has_overflowed = split_overflow(frame, value)
    frame.check(has_overflowed, KernelError, OVERFLOW_MESSAGE)
    return value


def is_negative(frame: Frame, value: Value) -> str:
    if value.number is not None or scalar(value).dtype.kind != "i":
        return "true" if (value.number or 0) < 0 else "false"
    return frame.word(f"icmp slt i64 {value.word}, 0")


def is_huge(frame: Frame, value: Value) -> str:
    if value.number is not None or scalar(value).dtype != np.uint64:
        return "true" if (value.number or 0) >= 2**63 else "false"
    return frame.word(f"icmp slt i64 {value.word}, 0")


def python_binary(frame: Frame, function: Operator, left: Value, right: Value) -> Value:
    """Apply an operator to Python ints, each `INT` or `UNSIGNED`."""
    if function in WRAPPING_OPS:
        return _sum(frame, WRAPPING_OPS[function], left, right)
    if function in SHIFTS:
        if right.number is None or right.number < 0:
            frame.check(is_negative(frame, right), ValueError, "negative shift count")
        shifted = _shift(frame, function, left, right)
        if function is operator.rshift or not frame.is_checked:
            return shifted
        back = _shift(frame, operator.rshift, shifted._replace(kind=INT), right)
        has_lost = frame.word(f"icmp ne i64 {back.word}, {left.word}")
        return with_overflow(
            frame, shifted._replace(kind=INT), frame.or_(has_lost, is_huge(frame, left))
        )
    kind = UNSIGNED if UNSIGNED in (left.kind, right.kind) else INT
    signed = [one for one in (left, right) if one.kind is not kind]
    if function is operator.and_:
        is_small = any(one.number is not None and one.number >= 0 for one in signed)
        return _plain(frame, "and", INT if is_small else kind, left, right)
    is_mixed = frame.or_(*(is_negative(frame, one) for one in signed))
    if function in BITWISE:
        return with_overflow(frame, _plain(frame, BITWISE[function], kind, left, right), is_mixed)
    if right.number is not None and right.kind is UNSIGNED and function is operator.mod:
        below = Value(UNSIGNED, (str(right.number - 1),))
        if right.number.bit_count() == 1:
            return _plain(frame, "and", UNSIGNED, left, below)
    frame.check(is_mixed, KernelError, _MIXED_SIGNS)
    result = _divide(frame, function, kind, left, right)
    if function is operator.mod:
        return result._replace(kind=right.kind)
    if kind is UNSIGNED or not frame.is_checked or right.number not in (None, -1):
        return result
    is_least = frame.word(f"icmp eq i64 {left.word}, {INT.span.start}")
    return with_overflow(
        frame, result, frame.and_(is_least, frame.word(f"icmp eq i64 {right.word}, -1"))
    )


def numpy_binary(frame: Frame, function: Operator, left: Value, right: Value) -> Value:
    kind = scalar(left)
    if kind.is_bool:
        names = BITWISE | {operator.add: "or", operator.mul: "and"}
        return _plain(frame, names[function], kind, left, right)
    if function is operator.pow:
        message = "NumPy's integers take no negative power; write float(x) ** n"
        frame.check(is_negative(frame, right), ValueError, message)
        result = to_numpy(frame, kind, frame.call(power, [left, right]))
    elif function in SHIFTS:
        result = _shift(frame, function, left, right)
    elif function in DIVISIONS:
        result = _divide(frame, function, kind, left, right)
    else:
        result = _plain(frame, (WRAPPING_OPS | BITWISE)[function], kind, left, right)
    return wrapped(frame, result.word, kind)


@kernel(inline=False)
def power(base: Any, exponent: Any) -> Any:
    """Exponentiation by squaring, for an exponent of 0 or more."""
    result = 1
    while exponent:
        if exponent & 1:
            result *= base
        exponent >>= 1
        if exponent:
            base *= base
    return result


def _plain(frame: Frame, name: str, kind: Scalar, left: Value, right: Value) -> Value:
    return frame.value(kind, f"{name} {WORD_OF[kind]} {left.word}, {right.word}")


def _sum(frame: Frame, name: str, left: Value, right: Value) -> Value:
    if not frame.is_checked:
        return _plain(
            frame, name, UNSIGNED if left.kind is right.kind is UNSIGNED else INT, left, right
        )
    words = f"i64 {left.word}", f"i64 {right.word}"
    both = frame.external(f"llvm.s{name}.with.overflow.i64", "{i64, i1}", *words)
    word, has_overflowed = (frame.word(f"extractvalue {{i64, i1}} {both}, {i}") for i in (0, 1))
    has_overflowed = frame.or_(has_overflowed, is_huge(frame, left), is_huge(frame, right))
    return with_overflow(frame, Value(INT, (word,)), has_overflowed)


def _shift(frame: Frame, function: Operator, value: Value, count: Value) -> Value:
    """Shift bits. An unchecked kernel takes the count modulo 64, as the processor does."""
    kind = scalar(value)
    name = "shl" if function is operator.lshift else "ashr" if kind.dtype.kind == "i" else "lshr"
    if count.number is not None and 0 <= count.number < 64:
        return _plain(frame, name, kind, value, count)
    word = frame.word(f"{name} i64 {value.word}, {frame.word(f'and i64 {count.word}, 63')}")
    if frame.is_checked:
        emptied = frame.word(f"ashr i64 {value.word}, 63") if name == "ashr" else "0"
        word = frame.select(frame.word(f"icmp ugt i64 {count.word}, 63"), "i64", emptied, word)
    return Value(kind, (word,))


def _divide(frame: Frame, function: Operator, kind: Scalar, left: Value, right: Value) -> Value:
    """Floor division or modulo. The processor truncates, and may trap on a divisor of 0 or -1."""
    word, wants_rest = frame.word, function is operator.mod
    if frame.is_checked and not right.number:
        frame.check(word(f"icmp eq i64 {right.word}, 0"), ZeroDivisionError, BY_ZERO)
    if kind.dtype.kind == "u":
        divisor = frame.external("llvm.umax.i64", "i64", f"i64 {right.word}", "i64 1")
        return frame.value(kind, f"{'urem' if wants_rest else 'udiv'} i64 {left.word}, {divisor}")
    traps = word(f"icmp ult i64 {word(f'add i64 {right.word}, 1')}, 2")
    divisor = frame.select(traps, "i64", "1", right.word)
    dividend = word(f"mul i64 {left.word}, {frame.select(traps, 'i64', right.word, '1')}")
    rest = word(f"srem i64 {dividend}, {divisor}")
    signs_differ = word(f"icmp slt i64 {word(f'xor i64 {rest}, {divisor}')}, 0")
    is_over = frame.and_(signs_differ, word(f"icmp ne i64 {rest}, 0"))
    if wants_rest:
        return frame.value(kind, f"add i64 {rest}, {frame.select(is_over, 'i64', divisor, '0')}")
    quotient = word(f"sdiv i64 {dividend}, {divisor}")
    return frame.value(kind, f"sub i64 {quotient}, {word(f'zext i1 {is_over} to i64')}")
