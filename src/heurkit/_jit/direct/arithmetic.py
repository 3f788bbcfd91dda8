"""Operators on numbers. They do what Python's do, except that whole numbers wrap at 64 bits."""

import ast

from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    UNSIGNED,
    WORD_OF,
    UnsupportedError,
    Value,
    common_kind,
    constant,
)
from heurkit._jit.kinds import Known, Scalar

_SUMS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul"}
_BITWISE = {ast.BitAnd: "and", ast.BitOr: "or", ast.BitXor: "xor"}
_ORDERS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"}


def truth(frame: Frame, value: Value) -> Value:
    if isinstance(value.kind, Known):
        return constant(bool(value.kind.value))
    return frame.convert(value, BOOL)


def unary(frame: Frame, operator: ast.unaryop, value: Value) -> Value:
    match operator:
        case ast.Not():
            value = truth(frame, value)
            if value.number is not None:
                return constant(not value.number)
            return frame.value(BOOL, f"xor i1 {value.word}, true")
        case ast.USub() if value.number is not None and value.kind is not UNSIGNED:
            return constant(-value.number)
        case ast.USub() if value.kind is FLOAT:
            return frame.value(FLOAT, f"fneg double {value.word}")
        case ast.USub():
            return binary(frame, ast.Sub(), constant(0), value)
        case ast.Invert() if value.kind in (INT, UNSIGNED):
            return frame.value(value.kind, f"xor i64 {value.word}, -1")
    raise UnsupportedError(type(operator).__name__)


def binary(frame: Frame, operator: ast.operator, left: Value, right: Value) -> Value:
    symbol = type(operator)
    if symbol in (ast.LShift, ast.RShift):
        return _shift(frame, symbol is ast.LShift, left, right)
    kind = _kind_for(left, right)
    if symbol is ast.Pow:
        return _power(frame, kind, left, right)
    if symbol is ast.Div:
        kind = FLOAT
    elif kind is BOOL and symbol not in _BITWISE:
        kind = INT
    left, right = frame.convert(left, kind), frame.convert(right, kind)
    if symbol in (ast.Div, ast.FloorDiv, ast.Mod) and frame.is_checked:
        is_zero = compare(frame, ast.Eq(), right, frame.convert(constant(0), kind))
        frame.fail_if(is_zero.word, frame.fault(ZeroDivisionError, "division by zero"))
    if kind is FLOAT and (symbol in _SUMS or symbol is ast.Div):
        return frame.value(FLOAT, f"f{_SUMS.get(symbol, 'div')} double {left.word}, {right.word}")
    if kind is not FLOAT and (name := _SUMS.get(symbol) or _BITWISE.get(symbol)):
        return frame.value(kind, f"{name} {WORD_OF[kind]} {left.word}, {right.word}")
    if kind is INT and symbol in (ast.FloorDiv, ast.Mod):
        return Value(INT, (_divide(frame, left.word, right.word)[symbol is ast.Mod],))
    raise UnsupportedError(f"{symbol.__name__} of {kind.name}")


def compare(frame: Frame, operator: ast.cmpop, left: Value, right: Value) -> Value:
    symbol, kinds = type(operator), (left.kind, right.kind)
    if symbol in (ast.Is, ast.IsNot) and Known(None) in kinds:
        return constant((left.kind == right.kind) == (symbol is ast.Is))
    if symbol in (ast.Eq, ast.NotEq) and all(isinstance(kind, Known) for kind in kinds):
        return constant((left.kind == right.kind) == (symbol is ast.Eq))
    if symbol not in _ORDERS:
        raise UnsupportedError(symbol.__name__)
    order, kind = _ORDERS[symbol], _kind_for(left, right)
    left, right = frame.convert(left, kind), frame.convert(right, kind)
    if kind is FLOAT:
        test = "fcmp une" if order == "ne" else f"fcmp o{order}"
    else:
        test = f"icmp {'' if order in ('eq', 'ne') else 's' if kind is INT else 'u'}{order}"
    return frame.value(BOOL, f"{test} {WORD_OF[kind]} {left.word}, {right.word}")


def choose(frame: Frame, condition: Value, yes: Value, no: Value) -> Value:
    """One of two values that are both at hand."""
    if (kind := common_kind(yes.kind, no.kind)) is None:
        raise UnsupportedError("a choice between unlike kinds")
    pairs = zip(*(frame.convert(one, kind).typed_words() for one in (yes, no)), strict=True)
    return Value(kind, tuple(frame.word(f"select i1 {condition.word}, {a}, {b}") for a, b in pairs))


def _kind_for(left: Value, right: Value) -> Scalar:
    """Unsigned numbers mix with no others, since numba and Python then disagree."""
    if not isinstance(kind := common_kind(left.kind, right.kind), Scalar):
        raise UnsupportedError("an operator on more than plain numbers")
    return kind


def _shift(frame: Frame, is_left: bool, value: Value, count: Value) -> Value:
    if value.kind not in (INT, UNSIGNED) or count.kind not in (INT, UNSIGNED):
        raise UnsupportedError("a shift of what is no whole number")
    name = "shl" if is_left else "ashr" if value.kind is INT else "lshr"
    bits = frame.word(f"and i64 {count.word}, 63")
    return frame.value(value.kind, f"{name} i64 {value.word}, {bits}")


def _power(frame: Frame, kind: Scalar, base: Value, exponent: Value) -> Value:
    if kind is FLOAT and base.number is not None and base.number > 0 > (exponent.number or 0):
        return constant(base.number**exponent.number)
    if exponent.kind is INT and exponent.number == 2:
        return binary(frame, ast.Mult(), base, base)
    if exponent.kind is FLOAT:
        return frame.apply("llvm.pow.f64", FLOAT, base, exponent)
    raise UnsupportedError("a whole power other than a square")


def _divide(frame: Frame, left: str, right: str) -> tuple[str, str]:
    """`divmod`. The processor rounds toward zero, and may trap on a divisor of 0 or -1."""
    word = frame.word
    traps = word(f"icmp ult i64 {word(f'add i64 {right}, 1')}, 2")
    divisor = word(f"select i1 {traps}, i64 1, i64 {right}")
    left = word(f"mul i64 {left}, {word(f'select i1 {traps}, i64 {right}, i64 1')}")
    quotient, rest = word(f"sdiv i64 {left}, {divisor}"), word(f"srem i64 {left}, {divisor}")
    signs_differ = word(f"icmp slt i64 {word(f'xor i64 {rest}, {divisor}')}, 0")
    is_over = word(f"and i1 {signs_differ}, {word(f'icmp ne i64 {rest}, 0')}")
    return (
        word(f"sub i64 {quotient}, {word(f'zext i1 {is_over} to i64')}"),
        word(f"add i64 {rest}, {word(f'select i1 {is_over}, i64 {divisor}, i64 0')}"),
    )
