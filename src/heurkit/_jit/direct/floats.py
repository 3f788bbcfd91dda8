"""Operators on floats. Python's raise where NumPy's give infinity or NaN."""

import math
import operator

from heurkit._jit.direct.error_codes import BY_ZERO
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.integers import DIVISIONS, WRAPPING_OPS, Operator
from heurkit._jit.direct.values import BOOL, FLOAT, Value, constant, scalar
from heurkit._jit.kinds import Scalar

_INSTRUCTIONS = WRAPPING_OPS | {operator.truediv: "div"}
OPERATORS = (*_INSTRUCTIONS, *DIVISIONS, operator.pow)


class _Precision:
    """Computes in the LLVM type of a kind of float."""

    def __init__(self, frame: Frame, kind: Scalar) -> None:
        self._frame, self._kind = frame, kind
        self.own = "float" if kind is Scalar.FLOAT32 else "double"

    def word(self, value: Value) -> str:
        is_held = self.own == "double"
        return value.word if is_held else self._frame.word(f"fptrunc double {value.word} to float")

    def value(self, word: str) -> Value:
        return Value(self._kind, (word,)) if self.own == "double" else self._frame.from_single(word)

    def emit(self, instruction: str, left: str, right: str) -> str:
        return self._frame.word(f"{instruction} {self.own} {left}, {right}")

    def call(self, name: str, *words: str) -> str:
        name = f"llvm.{name}.f{8 * self._kind.dtype.itemsize}"
        return self._frame.external(name, self.own, *(f"{self.own} {word}" for word in words))


def binary(frame: Frame, function: Operator, left: Value, right: Value) -> Value:
    kind = scalar(left)
    is_guarded = frame.is_checked and not kind.is_numpy
    if is_guarded and function in (operator.truediv, *DIVISIONS) and not right.number:
        is_zero = frame.word(f"fcmp oeq double {right.word}, 0.0")
        frame.check(is_zero, ZeroDivisionError, BY_ZERO)
    precision = _Precision(frame, kind)
    a, b = precision.word(left), precision.word(right)
    if function in _INSTRUCTIONS:
        return precision.value(precision.emit(f"f{_INSTRUCTIONS[function]}", a, b))
    if function in DIVISIONS:
        return precision.value(_divide(frame, precision, a, b)[function is operator.mod])
    is_square = right.number == 2
    result = precision.value(
        precision.emit("fmul", a, a) if is_square else precision.call("pow", a, b)
    )
    if is_guarded:
        require_finite(frame, "a power", result, left, right)
    return result


def intrinsic(frame: Frame, name: str, *values: Value) -> Value:
    """Call an LLVM intrinsic, in the precision of its arguments."""
    precision = _Precision(frame, scalar(values[0]))
    return precision.value(precision.call(name, *map(precision.word, values)))


def compare_abs(frame: Frame, order: str, value: Value, bound: float = math.inf) -> str:
    size = frame.apply("llvm.fabs.f64", FLOAT, value)
    return frame.word(f"fcmp {order} double {size.word}, {constant(bound).word}")


def require_finite(frame: Frame, what: str, result: Value, *arguments: Value) -> None:
    """Raise as Python does for a NaN from numbers, or an infinity from finite numbers."""
    if not frame.is_checked:
        return
    is_special = Value(BOOL, (compare_abs(frame, "ueq", result),))
    frame.block, likely = frame.branch(is_special, is_unlikely=True)
    for order, error, outcome in (
        ("uno", ValueError, "is not defined for this number; test the number first"),
        ("oeq", OverflowError, "is infinite here; bound the number with min or max first"),
    ):
        is_passed_on = frame.or_(*(compare_abs(frame, order, one) for one in arguments))
        is_new = frame.word(f"icmp ugt i1 {compare_abs(frame, order, result)}, {is_passed_on}")
        frame.check(is_new, error, f"{what} {outcome}")
    frame.join(frame.leave(), likely)


def quotient(frame: Frame, left: Value, right: Value) -> Value:
    """Python's `/` of two ints, rounded once even if they have more digits than a float."""
    a, b = frame.widen(left, FLOAT), frame.widen(right, FLOAT)
    rough = binary(frame, operator.truediv, a, b)
    if not frame.is_checked:
        return rough
    is_long = frame.or_(*(compare_abs(frame, "oge", one, 2.0**53) for one in (a, b)))
    frame.block, likely = frame.branch(Value(BOOL, (is_long,)), is_unlikely=True)
    double = _Precision(frame, FLOAT)
    negated = frame.word(f"fneg double {rough.word}")
    rest = double.emit(
        "fadd", double.call("fma", negated, b.word, a.word), rounding_error(frame, left)
    )
    rest = double.call("fma", negated, rounding_error(frame, right), rest)
    exact = double.emit("fadd", rough.word, double.emit("fdiv", rest, b.word))
    unlikely = frame.leave_with(double.value(double.call("copysign", exact, rough.word)))
    frame.block = likely
    return frame.join_values([unlikely, frame.leave_with(rough)])


def rounding_error(frame: Frame, whole: Value) -> str:
    """An integer minus its nearest float, computed from its halves, which floats hold exactly."""
    double, kind = _Precision(frame, FLOAT), scalar(whole)
    high, low = (frame.value(kind, f"and i64 {whole.word}, {m}") for m in (-(2**32), 2**32 - 1))
    difference = double.emit("fsub", frame.widen(high, FLOAT).word, frame.widen(whole, FLOAT).word)
    return double.emit("fadd", difference, frame.widen(low, FLOAT).word)


def _divide(frame: Frame, precision: _Precision, a: str, b: str) -> tuple[str, str]:
    """`divmod`: the remainder has the sign of `b`, and the quotient is made to fit it."""
    do, call = precision.emit, precision.call

    def select(condition: str, yes: str, no: str) -> str:
        return frame.select(condition, precision.own, yes, no)

    rest, ratio = do("frem", a, b), do("fdiv", a, b)
    count = do("fdiv", do("fsub", a, rest), b)
    is_exact = do("fcmp oeq", rest, "0.0")
    signs_differ = frame.word(f"xor i1 {do('fcmp olt', rest, '0.0')}, {do('fcmp olt', b, '0.0')}")
    is_over = frame.word(f"icmp ugt i1 {signs_differ}, {is_exact}")
    rest = select(is_exact, call("copysign", "0.0", b), select(is_over, do("fadd", rest, b), rest))
    count = select(is_over, do("fsub", count, "1.0"), count)
    whole = call("floor", count)
    whole = select(do("fcmp ogt", do("fsub", count, whole), "0.5"), do("fadd", whole, "1.0"), whole)
    whole = select(do("fcmp oeq", count, "0.0"), call("copysign", "0.0", ratio), whole)
    return select(do("fcmp oeq", b, "0.0"), ratio, whole), rest
