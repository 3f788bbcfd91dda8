"""The iterables of a `for` loop, each as a length and a function from index to item."""

import operator
from collections.abc import Callable
from typing import NamedTuple

from heurkit._jit.direct import memory
from heurkit._jit.direct.casts import to_index
from heurkit._jit.direct.comparisons import compare
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.unions import choose
from heurkit._jit.direct.values import (
    FLOAT,
    INT,
    UnsupportedError,
    Value,
    constant,
    group,
    members_of,
)
from heurkit._jit.kinds import Array


class Iteration(NamedTuple):
    length: Value
    """The number of items. A negative one counts as 0."""
    item: Callable[[Value], Value]


def of_value(frame: Frame, value: Value) -> Iteration:
    if isinstance(value.kind, Array):
        length = Value(INT, value.words[1:2])
        return Iteration(length, lambda i: memory.read(frame, memory.item(frame, value, i.word)))
    if not (members := list(members_of(value))):
        raise UnsupportedError("an empty tuple")

    def member(index: Value) -> Value:
        found = members[0]
        for number, other in enumerate(members[1:], 1):
            found = choose(
                frame, compare(frame, operator.eq, index, constant(number)), other, found
            )
        return found

    return Iteration(constant(len(members)), member)


def of_range(frame: Frame, *bounds: Value) -> Iteration:
    if not 1 <= len(bounds) <= 3 or (
        not frame.is_checked and any(one.kind is FLOAT for one in bounds)
    ):
        raise UnsupportedError("a range of more than whole numbers")
    bounds = tuple(to_index(frame, bound) for bound in bounds)
    first, stop, step = (*[constant(0)] * (len(bounds) == 1), *bounds, constant(1))[:3]
    if not step.number:
        raise UnsupportedError("a range whose step is no constant")
    low, high = (first, stop) if step.number > 0 else (stop, first)
    length = _count(frame, low, high, abs(step.number))
    flags = "nsw" if abs(step.number) == 1 or not frame.is_checked else ""

    def item(index: Value) -> Value:
        offset = frame.word(f"mul {flags} i64 {index.word}, {step.word}")
        return frame.value(INT, f"add {flags} i64 {first.word}, {offset}")

    return Iteration(length, item)


def _count(frame: Frame, low: Value, high: Value, stride: int) -> Value:
    """The length of a range, capped at 2**63 - 1, which no loop will reach."""
    count = frame.value(INT, f"sub i64 {high.word}, {low.word}")
    if stride == 1 and (low.number == 0 or not frame.is_checked):
        return count
    last = frame.word(f"udiv i64 {frame.word(f'sub i64 {count.word}, 1')}, {stride}")
    count = frame.apply(
        "llvm.umin.i64", INT, frame.value(INT, f"add i64 {last}, 1"), constant(2**63 - 1)
    )
    return choose(frame, compare(frame, operator.lt, low, high), count, constant(0))


def enumerated(iteration: Iteration) -> Iteration:
    return Iteration(iteration.length, lambda index: group((index, iteration.item(index))))
