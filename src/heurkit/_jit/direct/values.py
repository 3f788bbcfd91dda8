"""Values during translation. A kind is a static type, and a word is one LLVM operand."""

import struct
from collections.abc import Iterable, Iterator
from types import ModuleType
from typing import Any, NamedTuple

from heurkit._jit.kinds import (
    Array,
    Kind,
    Record,
    Scalar,
    Static,
    Tuple,
    Union,
    one_of,
    scalar_of,
    scalars_of,
)

BOOL, INT, UNSIGNED, FLOAT = Scalar.BOOL, Scalar.INT, Scalar.UNSIGNED, Scalar.FLOAT
OVERFLOWED = Scalar.OVERFLOWED
WORD_OF = {kind: "i1" if kind.is_bool else "double" if kind.is_float else "i64" for kind in Scalar}
"""The LLVM type of each scalar. A narrow number is extended to 64 bits."""
_PROMOTIONS = BOOL, INT, FLOAT


class UnsupportedError(Exception):
    """The kernel is outside the translated subset of Python, or is wrong, and goes to numba."""


class Value(NamedTuple):
    """An SSA value: its kind, and the LLVM operands that hold it."""

    kind: Kind
    words: tuple[str, ...] = ()
    """The operands: one for a number or a state, and for an array its address and shape.

    A `Union` has its type tag, an integer word and a float word.
    """
    number: Any = None
    """The number itself, if it is a constant."""

    @property
    def word(self) -> str:
        if isinstance(self.kind, Union):  # its tag would be taken for its value
            raise UnsupportedError("a number of several types in this place")
        return self.words[0]

    def typed_words(self) -> list[str]:
        return [f"{own} {word}" for own, word in zip(types_of(self.kind), self.words, strict=True)]


NONE = Value(Static(None))


def types_of(kind: Kind) -> tuple[str, ...]:
    match kind:
        case Scalar():
            return (WORD_OF[kind],)
        case Union():
            return "i64", "i64", "double"
        case Record():
            return ("ptr",)
        case Array():
            return ("ptr", *["i64"] * kind.ndim)
        case Tuple():
            return tuple(own for member in kind.members for own in types_of(member))
    return ()


def constant(value: Any) -> Value:
    if type(value) is tuple:
        return group(map(constant, value))
    if value is None or isinstance(value, str | ModuleType) or callable(value):
        return Value(Static(value))
    if (kind := scalar_of(value)) is None:
        raise UnsupportedError(f"a constant {type(value).__name__}")
    if kind.is_bool:
        return Value(kind, ("true" if value else "false",), bool(value))
    if kind.is_float:
        return Value(kind, ("0x" + struct.pack(">d", value).hex(),), float(value))
    if -(2**63) <= (number := int(value)) < 2**64:
        return Value(kind, (str(number),), number)
    return Value(Static(number), (), number)  # only constant folding can use it


def scalar(value: Value) -> Scalar:
    if not isinstance(value.kind, Scalar):
        raise UnsupportedError("what is no number, in the place of one")
    return value.kind


def group(members: Iterable[Value]) -> Value:
    members = list(members)
    words = tuple(word for member in members for word in member.words)
    return Value(Tuple(tuple(member.kind for member in members)), words)


def members_of(value: Value) -> Iterator[Value]:
    if not isinstance(value.kind, Tuple):
        raise UnsupportedError("unpacking what is no tuple")
    first = 0
    for kind in value.kind.members:
        stop = first + len(types_of(kind))
        yield Value(kind, value.words[first:stop])
        first = stop


def common_kind(one: Kind | None, other: Kind | None, is_exact: bool) -> Kind | None:
    """The kind that can hold both, if there is one. Unless it is exact, an int may turn float."""
    if one == other:
        return one
    if scalars_of(one) and scalars_of(other):
        members = (*scalars_of(one), *scalars_of(other))
        if is_exact or not set(members) <= set(_PROMOTIONS):
            return one_of(members)
        return max(members, key=_PROMOTIONS.index)
    if isinstance(one, Array) and isinstance(other, Array):
        is_alike = (one.dtype, one.ndim) == (other.dtype, other.ndim)
        return Array(one.dtype, one.ndim, is_writable=False) if is_alike else None
    if isinstance(one, Tuple) and isinstance(other, Tuple):
        pairs = zip(one.members, other.members, strict=False)
        kinds = tuple(filter(None, (common_kind(*pair, is_exact) for pair in pairs)))
        return Tuple(kinds) if len(kinds) == len(one.members) == len(other.members) else None
    return None


def tagged_kind(kind: Kind) -> Kind:
    """The kind with each number as a `Union`, which is how numba's code holds them."""
    if isinstance(kind, Tuple):
        return Tuple(tuple(map(tagged_kind, kind.members)))
    return Union((kind,)) if isinstance(kind, Scalar) else kind


def unchecked_kind(kind: Kind) -> Kind:
    """The kind as an unchecked kernel sees it: NumPy's types are Python's, but for `uint64`."""
    if isinstance(kind, Tuple):
        return Tuple(tuple(map(unchecked_kind, kind.members)))
    if not (members := set(map(_unchecked_scalar, scalars_of(kind)))):
        return kind
    return max(members, key=_PROMOTIONS.index) if members <= set(_PROMOTIONS) else one_of(members)


def _unchecked_scalar(kind: Scalar) -> Scalar:
    if not kind.is_numpy or kind is Scalar.UINT64:
        return kind
    return BOOL if kind.is_bool else FLOAT if kind.is_float else INT
