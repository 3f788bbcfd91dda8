"""Scalar functions that `direct` lacks, and whose numba versions differ from Python's."""

import math
import operator
from typing import Any

from numba.core import types
from numba.extending import type_callable

from heurkit._jit.direct import floats
from heurkit._jit.direct.arithmetic import binary
from heurkit._jit.direct.casts import to_float, to_index, to_int
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.unions import dispatch
from heurkit._jit.direct.values import FLOAT, UnsupportedError, Value, constant, scalar
from heurkit._jit.kernel import kernel
from heurkit._jit.kinds import Scalar

_MOST_EXACT_DIGITS = 22
"""10**22 is the largest power of ten that a float holds exactly."""


def _round(frame: Frame, value: Value, digits: Value | None = None) -> Value:
    def case(one: Value) -> Value:
        if scalar(one) is Scalar.NUMPY_BOOL:
            return frame.reject(TypeError, "np.bool cannot be rounded; write int(x)")
        if digits is not None:
            return _round_to(frame, one, digits.number)
        return to_int(frame, floats.intrinsic(frame, "rint", one) if scalar(one).is_float else one)

    return dispatch(frame, case, value)


def _trunc(frame: Frame, value: Value) -> Value:
    def case(one: Value) -> Value:
        if scalar(one).is_numpy and one.kind is not Scalar.FLOAT64:
            return frame.reject(TypeError, f"math.trunc takes no {scalar(one).title}; write int(x)")
        return to_int(frame, one)

    return dispatch(frame, case, value)


def _round_to(frame: Frame, value: Value, digits: Any) -> Value:
    kind = scalar(value)
    if digits not in range(_MOST_EXACT_DIGITS + 1) or kind is Scalar.FLOAT32:
        raise UnsupportedError("round of float32, or to digits that are no constant from 0 to 22")
    if not kind.is_float:
        return value if kind.is_numpy else to_int(frame, value)
    scale = constant(10.0**digits)
    scaled = frame.value(kind, f"fmul double {value.word}, {scale.word}")
    whole = floats.intrinsic(frame, "rint", scaled)
    if kind.is_numpy:
        return frame.value(kind, f"fdiv double {whole.word}, {scale.word}")
    negated = frame.value(FLOAT, f"fneg double {scaled.word}")
    lost = floats.intrinsic(frame, "fma", value, scale, negated)
    return frame.call(_round_exactly, [value, scale, scaled, whole, lost])


@kernel(checked=False)
def _round_exactly(value: float, scale: float, scaled: float, whole: float, lost: float) -> float:
    """Round as Python does. `scaled + lost` is the exact product, and `whole` is `rint(scaled)`."""
    if not abs(scaled) < 2.0**53:
        return value
    if abs(scaled - whole) == 0.5 and lost != 0:
        whole = scaled + math.copysign(0.5, lost)
    return math.copysign(whole / scale, value)


@kernel
def _gcd(one: int, other: int) -> int:
    while other:
        one, other = other, one % other
    return abs(one)


@type_callable(float)
def _float_of_bool(context: Any) -> Any:
    """numba lacks this one conversion, which an unchecked kernel may make."""
    return lambda value: types.float64 if isinstance(value, types.Boolean) else None


def _times(factor: float) -> Any:
    return lambda frame, x: binary(frame, operator.mul, to_float(frame, x), constant(factor))


OF_NUMBERS: dict[Any, Any] = {
    round: _round,
    math.trunc: _trunc,
    math.gcd: lambda frame, a, b: frame.call(_gcd, [to_index(frame, a), to_index(frame, b)]),
    math.degrees: _times(180 / math.pi),
    math.radians: _times(math.pi / 180),
}
"""Translators by function, like `direct.library.FUNCTIONS`."""
