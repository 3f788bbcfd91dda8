"""`NumberType`: a checked kernel's numbers in numba, as tagged unions of Python types.

numba never converts it to a native number, so code that `insert_checks` has not rewritten fails to
compile, and cannot compute a wrong answer.
"""

from typing import Any

import numba
from numba.core import cgutils, imputils, types
from numba.core.typeconv import Conversion
from numba.extending import box, lower_cast, models, register_model
from numba.np.numpy_support import as_dtype

from heurkit._jit.direct.casts import numpy_scalar
from heurkit._jit.kinds import Scalar, Union, one_of, scalars_of

NATIVE = types.Boolean, types.Integer, types.Float
_PYTHON_SCALARS = {
    Scalar.NUMPY_BOOL: Scalar.BOOL,
    Scalar.INT64: Scalar.INT,
    Scalar.UINT64: Scalar.UNSIGNED,
    Scalar.FLOAT64: Scalar.FLOAT,
}


class NumberType(types.Hashable):
    def __init__(self, kind: Scalar | Union) -> None:
        self.members = scalars_of(kind)
        names = (one.title if one.is_numpy else one.name.lower() for one in self.members)
        super().__init__(" | ".join(names))

    @property
    def key(self) -> Any:
        return self.members

    @property
    def kind(self) -> Scalar | Union:
        return one_of(self.members)

    @property
    def mangling_args(self) -> Any:
        return "Number", tuple(member.tag for member in self.members)

    def unify(self, context: Any, other: Any) -> Any:
        if isinstance(other, NumberType):
            return NumberType(one_of((*self.members, *other.members)))
        return None

    def can_convert_to(self, context: Any, other: Any) -> Any:
        is_held = isinstance(other, NumberType) and set(self.members) <= set(other.members)
        return Conversion.safe if is_held else None


def native_type(kind: Scalar) -> Any:
    return numba.from_dtype(kind.dtype)


def scalar_of_native(own: Any, is_numpy: bool = False) -> Scalar:
    """The `Scalar` of a native number: Python's type, unless it is narrower or `is_numpy`."""
    kind = numpy_scalar(as_dtype(types.unliteral(own)))
    return kind if is_numpy else _PYTHON_SCALARS.get(kind, kind)


def without_optional(own: Any) -> Any:
    return own.type if isinstance(own, types.Optional) else own


def members_of_type(own: Any) -> tuple[Scalar, ...]:
    """The Python types that a number may have. Empty for any other value."""
    if isinstance(own, NumberType):
        return own.members
    return (scalar_of_native(own),) if isinstance(own, NATIVE) else ()


@register_model(NumberType)
class _NumberModel(models.StructModel):
    def __init__(self, manager: Any, own: NumberType) -> None:
        members = [("tag", types.int64), ("whole", types.int64), ("real", types.float64)]
        super().__init__(manager, own, members)


@lower_cast(NumberType, NumberType)
def _widen(context: Any, builder: Any, given: Any, wanted: Any, number: Any) -> Any:
    if not given.can_convert_to(context, wanted):
        raise numba.TypingError(f"a container of {wanted} cannot also hold {given}")
    return number


@box(NumberType)
def _box(own: NumberType, number: Any, c: Any) -> Any:
    """Box a number, for `print` and for the arguments of an exception."""
    builder, result = c.builder, cgutils.alloca_once(c.builder, c.pyapi.pyobj)
    tag, whole, real = cgutils.unpack_tuple(builder, number)
    for member in own.members:
        with builder.if_then(builder.icmp_signed("==", tag, tag.type(member.tag))):
            word, held = (real, types.float64) if member.is_float else (whole, types.int64)
            native = native_type(member)
            builder.store(c.box(native, c.context.cast(builder, word, held, native)), result)
    return imputils.impl_ret_untracked(c.context, builder, own, builder.load(result))
