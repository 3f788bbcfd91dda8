"""A value in the making: its kind, and the LLVM operands that hold it."""

import struct
from collections.abc import Iterable, Iterator
from types import ModuleType
from typing import Any, NamedTuple

from heurkit._jit.kinds import Array, Group, Kind, Known, Record, Scalar, kind_of

BOOL, INT, UNSIGNED, FLOAT = Scalar
WORD_OF = {BOOL: "i1", INT: "i64", UNSIGNED: "i64", FLOAT: "double"}


class UnsupportedError(Exception):
    """The kernel uses what is not translated here, or is wrong. It is numba's to deal with."""


class Value(NamedTuple):
    kind: Kind
    words: tuple[str, ...] = ()
    """One for a number or a state. An array has its address and then its shape."""
    number: Any = None
    """The number itself, if it is a constant."""

    @property
    def word(self) -> str:
        return self.words[0]

    def typed_words(self) -> list[str]:
        return [f"{own} {word}" for own, word in zip(types_of(self.kind), self.words, strict=True)]


NONE = Value(Known(None))


def types_of(kind: Kind) -> tuple[str, ...]:
    """The LLVM type of each word."""
    match kind:
        case Scalar():
            return (WORD_OF[kind],)
        case Record():
            return ("ptr",)
        case Array():
            return ("ptr", *["i64"] * kind.ndim)
        case Group():
            return tuple(own for member in kind.members for own in types_of(member))
    return ()


def constant(value: Any) -> Value:
    """What a literal or a global name stands for."""
    if type(value) is tuple:
        return group(map(constant, value))
    if value is None or isinstance(value, str | ModuleType) or callable(value):
        return Value(Known(value))
    kind = kind_of(value)
    if kind is BOOL:
        return Value(BOOL, ("true" if value else "false",), bool(value))
    if kind is FLOAT:
        return Value(FLOAT, ("0x" + struct.pack(">d", value).hex(),), float(value))
    if kind in (INT, UNSIGNED) and -(2**63) <= (number := int(value)) < 2**64:
        return Value(kind if number < 2**63 else UNSIGNED, (str(number),), number)
    raise UnsupportedError(f"a constant {type(value).__name__}")


def group(members: Iterable[Value]) -> Value:
    members = list(members)
    words = tuple(word for member in members for word in member.words)
    return Value(Group(tuple(member.kind for member in members)), words)


def members_of(value: Value) -> Iterator[Value]:
    if not isinstance(value.kind, Group):
        raise UnsupportedError("unpacking what is no tuple")
    first = 0
    for kind in value.kind.members:
        stop = first + len(types_of(kind))
        yield Value(kind, value.words[first:stop])
        first = stop


def common_kind(one: Kind | None, other: Kind | None) -> Kind | None:
    """The kind that can hold both, if there is one."""
    if one == other:
        return one
    if isinstance(one, Scalar) and isinstance(other, Scalar):
        return None if UNSIGNED in (one, other) else FLOAT if FLOAT in (one, other) else INT
    if isinstance(one, Array) and isinstance(other, Array):
        is_alike = (one.dtype, one.ndim) == (other.dtype, other.ndim)
        return Array(one.dtype, one.ndim, is_writable=False) if is_alike else None
    if isinstance(one, Group) and isinstance(other, Group):
        kinds = tuple(filter(None, map(common_kind, one.members, other.members)))
        return Group(kinds) if len(kinds) == len(one.members) == len(other.members) else None
    return None
