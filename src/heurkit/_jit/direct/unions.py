"""Numbers whose type is known only at run time. An operation on one is a case for each type."""

from collections.abc import Callable

from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    UnsupportedError,
    Value,
    group,
    members_of,
    scalar,
    tagged_kind,
    types_of,
    unchecked_kind,
)
from heurkit._jit.kinds import Either, Group, Kind, Scalar, scalars_of


def by_type(frame: Frame, operation: Callable[..., Value], *values: Value) -> Value:
    """The result of `operation`, which is given the values with one type each."""
    for place, value in enumerate(values):
        if isinstance(value.kind, Either):
            before, after, paths = values[:place], values[place + 1 :], []
            for member in value.kind.members:
                onward = None
                if member is not value.kind.members[-1]:
                    frame.path, onward = frame.fork(Value(BOOL, (is_a(frame, value, member),)))
                case = by_type(frame, operation, *before, narrow(frame, value, member), *after)
                paths.append(frame.carry(case))
                frame.path = onward
            return frame.gather(paths)
    return operation(*values)


def is_a(frame: Frame, value: Value, kind: Scalar) -> str:
    if isinstance(value.kind, Either) and kind in value.kind.members:
        return frame.word(f"icmp eq i64 {value.words[0]}, {kind.tag}")
    return "true" if value.kind is kind else "false"


def narrow(frame: Frame, value: Value, kind: Scalar | Either) -> Value:
    """An `Either`, where it is known to have this kind."""
    if isinstance(kind, Either):
        return Value(kind, value.words)
    if kind.is_bool:
        return frame.value(kind, f"icmp ne i64 {value.words[1]}, 0")
    return Value(kind, (value.words[2 if kind.is_real else 1],))


def tagged(frame: Frame, value: Value) -> Value:
    return frame.widen(value, tagged_kind(value.kind))


def untagged(frame: Frame, value: Value, kind: Kind) -> Value:
    """The opposite of `tagged`."""
    if isinstance(kind, Group):
        return group(
            untagged(frame, *pair) for pair in zip(members_of(value), kind.members, strict=True)
        )
    return narrow(frame, value, kind) if isinstance(kind, Scalar) else value


def merged(frame: Frame, value: Value) -> Value:
    """The number with as few types as will do where only its value counts, to spare cases."""
    if isinstance(value.kind, Either):
        if all(member.is_real for member in value.kind.members):
            return narrow(frame, value, FLOAT)
        if all(unchecked_kind(member) is INT for member in value.kind.members):
            return narrow(frame, value, INT)
        if all(member.is_bool for member in value.kind.members):
            return narrow(frame, value, BOOL)
    return value


def as_unchecked(frame: Frame, value: Value) -> Value:
    """The value as an unchecked kernel sees it."""
    if (kind := unchecked_kind(value.kind)) == value.kind:
        return value
    if isinstance(kind, Group):
        return group(as_unchecked(frame, member) for member in members_of(value))

    def case(one: Value) -> Value:
        own = frame.widen(one, unchecked_kind(scalar(one))) if len(scalars_of(kind)) > 1 else one
        return frame.widen(own, kind)

    return by_type(frame, case, merged(frame, value))


def choose(frame: Frame, condition: Value, yes: Value, no: Value) -> Value:
    """One of two values that are both at hand."""
    if (kind := frame.common_kind(yes.kind, no.kind)) is None:
        raise UnsupportedError("a choice between unlike kinds")
    words = zip(types_of(kind), *(frame.widen(one, kind).words for one in (yes, no)), strict=True)
    return Value(kind, tuple(frame.select(condition.word, *each) for each in words))
