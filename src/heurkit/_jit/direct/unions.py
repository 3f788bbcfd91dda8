"""Tagged unions: numbers whose type is known only at run time."""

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
from heurkit._jit.kinds import Kind, Scalar, Tuple, Union, scalars_of


def dispatch(frame: Frame, operation: Callable[..., Value], *values: Value) -> Value:
    """Branch on the tags of `values`, and apply `operation` to each combination of types."""
    for place, value in enumerate(values):
        if isinstance(value.kind, Union):
            before, after, blocks = values[:place], values[place + 1 :], []
            for member in value.kind.members:
                onward = None
                if member is not value.kind.members[-1]:
                    frame.block, onward = frame.branch(Value(BOOL, (is_a(frame, value, member),)))
                case = dispatch(frame, operation, *before, narrow(frame, value, member), *after)
                blocks.append(frame.leave_with(case))
                frame.block = onward
            return frame.join_values(blocks)
    return operation(*values)


def is_a(frame: Frame, value: Value, kind: Scalar) -> str:
    if isinstance(value.kind, Union) and kind in value.kind.members:
        return frame.word(f"icmp eq i64 {value.words[0]}, {kind.tag}")
    return "true" if value.kind is kind else "false"


def narrow(frame: Frame, value: Value, kind: Scalar | Union) -> Value:
    """Narrow a `Union` to a kind that it is known to have."""
    if isinstance(kind, Union):
        return Value(kind, value.words)
    if kind.is_bool:
        return frame.value(kind, f"icmp ne i64 {value.words[1]}, 0")
    return Value(kind, (value.words[2 if kind.is_float else 1],))


def tagged(frame: Frame, value: Value) -> Value:
    return frame.widen(value, tagged_kind(value.kind))


def untagged(frame: Frame, value: Value, kind: Kind) -> Value:
    if isinstance(kind, Tuple):
        return group(
            untagged(frame, *pair) for pair in zip(members_of(value), kind.members, strict=True)
        )
    return narrow(frame, value, kind) if isinstance(kind, Scalar) else value


def simplify(frame: Frame, value: Value) -> Value:
    """Reduce a union to one type where only its value matters, to save branches."""
    if isinstance(value.kind, Union):
        if all(member.is_float for member in value.kind.members):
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
    if isinstance(kind, Tuple):
        return group(as_unchecked(frame, member) for member in members_of(value))

    def case(one: Value) -> Value:
        own = frame.widen(one, unchecked_kind(scalar(one))) if len(scalars_of(kind)) > 1 else one
        return frame.widen(own, kind)

    return dispatch(frame, case, simplify(frame, value))


def choose(frame: Frame, condition: Value, yes: Value, no: Value) -> Value:
    """Select one of two computed values, without a branch."""
    if (kind := frame.common_kind(yes.kind, no.kind)) is None:
        raise UnsupportedError("a choice between unlike kinds")
    words = zip(types_of(kind), *(frame.widen(one, kind).words for one in (yes, no)), strict=True)
    return Value(kind, tuple(frame.select(condition.word, *each) for each in words))
