"""What a `for` loop can run over."""

import ast
from collections.abc import Callable
from typing import NamedTuple

from heurkit._jit.direct import memory
from heurkit._jit.direct.arithmetic import binary, choose, compare
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.values import INT, UnsupportedError, Value, constant, group, members_of
from heurkit._jit.kinds import Array


class Series(NamedTuple):
    length: Value
    """It may be below zero."""
    item: Callable[[Value], Value]


def of_value(frame: Frame, value: Value) -> Series:
    """The rows or elements of an array, or the members of a tuple."""
    if isinstance(value.kind, Array):
        length = Value(INT, value.words[1:2])
        return Series(length, lambda i: memory.read(frame, memory.item(frame, value, i.word)))
    if not (members := list(members_of(value))):
        raise UnsupportedError("an empty tuple")

    def member(index: Value) -> Value:
        found = members[0]
        for number, other in enumerate(members[1:], 1):
            found = choose(frame, compare(frame, ast.Eq(), index, constant(number)), other, found)
        return found

    return Series(constant(len(members)), member)


def of_range(frame: Frame, *bounds: Value) -> Series:
    if not 1 <= len(bounds) <= 3 or any(bound.kind is not INT for bound in bounds):
        raise UnsupportedError("a range of more than plain whole numbers")
    first, stop, step = (*[constant(0)] * (len(bounds) == 1), *bounds, constant(1))[:3]
    if not step.number:
        raise UnsupportedError("a range whose step is no constant")
    length = binary(frame, ast.Sub(), *((stop, first) if step.number > 0 else (first, stop)))
    if (stride := abs(step.number)) > 1:
        length = binary(frame, ast.Add(), length, constant(stride - 1))
        length = binary(frame, ast.FloorDiv(), length, constant(stride))

    def item(index: Value) -> Value:
        offset = frame.word(f"mul nsw i64 {index.word}, {step.word}")
        return frame.value(INT, f"add nsw i64 {first.word}, {offset}")

    return Series(length, item)


def numbered(series: Series) -> Series:
    return Series(series.length, lambda index: group((index, series.item(index))))
