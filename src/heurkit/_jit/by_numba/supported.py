"""The functions of NumPy that a checked kernel may call: those whose answers numba gets right.

`tests/programs.py` holds each against NumPy. Many that are not here fail that, at the edges of a
type or on NaN. An array's method counts as the function of its name.
"""

from collections.abc import Iterable
from typing import Any

import numba
from numba.core import types
from numba.np.numpy_support import as_dtype

from heurkit._jit.by_numba.numbers import NATIVE, members_of_type

_OF_ANY_TYPE = """
    absolute add arccos arccosh arcsin arcsinh arctan arctan2 arctanh bitwise_and bitwise_or
    bitwise_xor cbrt ceil copysign cos cosh deg2rad degrees divide equal exp exp2 expm1 fabs
    float_power floor floor_divide fmax fmin gcd greater greater_equal hypot invert isfinite isinf
    isnan left_shift less less_equal log log10 log1p log2 logaddexp logical_and logical_not
    logical_or logical_xor maximum minimum multiply negative not_equal positive power rad2deg
    radians remainder right_shift rint signbit sin sinh sqrt square subtract tan tanh trunc

    all amax amin any argmax argmin count_nonzero cumprod cumsum diff dot max mean min nanmax nanmin
    nansum norm outer prod std sum var

    argpartition argsort argwhere array_equal bincount flatnonzero intersect1d isin nonzero
    partition searchsorted setdiff1d sort union1d unique where

    append arange array asarray ascontiguousarray astype column_stack concatenate copy delete diag
    empty empty_like eye fill fill_diagonal finfo flatten flip full full_like hstack iinfo item
    linspace nan_to_num ndenumerate ndindex ones ones_like ravel repeat reshape roll stack take
    transpose triu view vstack zeros zeros_like
"""
_OF_FLOATS = "allclose around average fmod interp isclose reciprocal round"
DTYPE_KINDS = (
    dict.fromkeys(_OF_ANY_TYPE.split(), "biuf")
    | dict.fromkeys(_OF_FLOATS.split(), "f")
    | {"sign": "if"}
)
"""By function name, the `dtype.kind`s that its first argument and any other array may have."""


def require_supported(name: str, arguments: Iterable[Any]) -> None:
    """Raise a `TypingError` unless NumPy's `name` is supported for these numba types."""
    remedy = "numba's answer may differ from NumPy's; write a loop"
    if name not in DTYPE_KINDS:
        raise numba.TypingError(f"a checked kernel cannot call NumPy's {name}: {remedy}")
    for place, own in enumerate(arguments):
        dtypes = [member.dtype for member in members_of_type(own) if place == 0]
        if isinstance(own, types.Array) and isinstance(own.dtype, NATIVE):
            dtypes = [as_dtype(own.dtype)]
        for dtype in dtypes:
            if dtype.kind not in DTYPE_KINDS[name]:
                raise numba.TypingError(f"a checked kernel cannot call {name} on {dtype}: {remedy}")
