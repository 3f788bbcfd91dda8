"""Reads and writes the fields of states and the elements of arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.values import BOOL, FLOAT, INT, UNSIGNED, UnsupportedError, Value, types_of
from heurkit._jit.kinds import Array, Kind, Record, Scalar
from heurkit._jit.state import SLOT_BYTES

_FIXED_READS = {"ptr": "fixed.address", "i64": "fixed.length"}
_PURE = "memory(none) nounwind speculatable willreturn"
FIXED_READERS = "\n".join(
    f"define linkonce_odr {own} @{name}(ptr %block, i64 %slot) alwaysinline {{"
    f" %at = getelementptr i64, ptr %block, i64 %slot"
    f" %word = load {own}, ptr %at, !invariant.load !{{}} ret {own} %word }}"
    for own, name in _FIXED_READS.items()
)
"""They read the slots that no kernel can change, and are linked in after the optimizer has run.

Until then it takes them for pure functions, which it moves out of any loop or branch. As loads,
those that go through a second pointer would stay where they are.
"""


class Cell(NamedTuple):
    """A number in memory."""

    address: str
    dtype: np.dtype[Any]
    realm: str
    """Cells of different realms never overlap, so a write to one spares the reads of others."""
    is_writable: bool = True


class Span(NamedTuple):
    """A slice without a step."""

    first: Value | None
    stop: Value | None


def stored_type(dtype: np.dtype[Any]) -> tuple[Scalar, str]:
    """The kind that an element is read as, and its LLVM type in memory."""
    if dtype.kind != "f":
        whole = UNSIGNED if dtype == np.uint64 else INT
        return BOOL if dtype.kind == "b" else whole, f"i{8 * dtype.itemsize}"
    if dtype != np.float64:
        raise UnsupportedError(f"numbers of {dtype}")
    return FLOAT, "double"


def read(frame: Frame, place: Cell | Value) -> Value:
    if isinstance(place, Value):
        return place
    kind, stored = stored_type(place.dtype)
    word = frame.word(f"load {stored}, ptr {place.address}, {_tag(place)}")
    if kind is BOOL:
        return frame.value(BOOL, f"icmp ne i8 {word}, 0")
    if place.dtype.itemsize < SLOT_BYTES:
        word = frame.word(f"{'s' if place.dtype.kind == 'i' else 'z'}ext {stored} {word} to i64")
    return Value(kind, (word,))


def write(frame: Frame, place: Cell | Value, value: Value) -> None:
    if isinstance(place, Value) or not place.is_writable:
        raise UnsupportedError("an assignment to more than one writable number")
    kind, stored = stored_type(place.dtype)
    word = frame.convert(value, kind).word
    if kind is BOOL:
        word = frame.word(f"zext i1 {word} to i8")
    elif place.dtype.itemsize < SLOT_BYTES:
        word = frame.word(f"trunc i64 {word} to {stored}")
    frame.do(f"store {stored} {word}, ptr {place.address}, {_tag(place)}")


def field(frame: Frame, state: Value, name: str) -> Cell | Value:
    if not isinstance(state.kind, Record) or name not in state.kind.fields:
        raise UnsupportedError(f"the attribute {name}")
    slot, kind = state.kind.fields[name]

    if isinstance(kind, Scalar):
        address = frame.word(f"getelementptr inbounds i64, ptr {state.word}, i64 {slot}")
        return Cell(address, np.dtype(kind.value), f"slot {slot}")
    words = []
    for offset, own in enumerate(types_of(kind)):
        reader = _FIXED_READS[own]
        frame.declare(f"declare {own} @{reader}(ptr, i64) {_PURE}")
        words.append(frame.word(f"call {own} @{reader}(ptr {state.word}, i64 {slot + offset})"))
    return Value(kind, tuple(words))


def part(frame: Frame, array: Value, indexes: Sequence[Value | Span]) -> Cell | Value:
    """An element, a row or a slice. Only the last index may be a slice."""
    place: Cell | Value = array
    for number, index in enumerate(indexes, 1):
        if isinstance(place, Cell) or not isinstance(place.kind, Array):
            raise UnsupportedError("an index of what is no array")
        if isinstance(index, Value):
            place = item(frame, place, position(frame, index, place.words[1]))
        elif number == len(indexes):
            place = _slice(frame, place, index)
        else:
            raise UnsupportedError("a column")
    return place


def position(frame: Frame, index: Value, length: str) -> str:
    """Where an index points, which counts from the end if it is negative."""
    _require_whole(index)
    test = f"uge i64 {index.word}, {length}" if frame.is_checked else f"slt i64 {index.word}, 0"
    frame.path, usual = frame.fork(frame.value(BOOL, f"icmp {test}"), is_seldom=True)
    wrapped = frame.value(INT, f"add i64 {index.word}, {length}")
    if frame.is_checked:
        is_outside = frame.word(f"icmp uge i64 {wrapped.word}, {length}")
        frame.fail_if(is_outside, frame.fault(IndexError, "index is out of bounds"))
    seldom, frame.path = frame.carry(wrapped), usual
    return frame.gather([seldom, frame.carry(index)]).word


def item(frame: Frame, array: Value, index: str) -> Cell | Value:
    """The element or the row at an index that is within bounds."""
    kind = array.kind
    assert isinstance(kind, Array)
    address = _address(frame, array, index)
    if kind.ndim == 1:
        return Cell(address, kind.dtype, "elements", kind.is_writable)
    row: Kind = Array(kind.dtype, kind.ndim - 1, kind.is_writable)
    return Value(row, (address, *array.words[2:]))


def unpacked(frame: Frame, array: Value, count: int) -> list[Value]:
    """Its elements or its rows, which must be so many."""
    is_other = frame.word(f"icmp ne i64 {array.words[1]}, {count}")
    frame.fail_if(is_other, frame.fault(ValueError, "cannot unpack an array of another length"))
    return [read(frame, item(frame, array, str(index))) for index in range(count)]


def _slice(frame: Frame, array: Value, span: Span) -> Value:
    def clipped(index: Value, least: str) -> str:
        _require_whole(index)
        is_negative = frame.word(f"icmp slt i64 {index.word}, 0")
        added = frame.word(f"select i1 {is_negative}, i64 {length}, i64 0")
        word = frame.word(f"add i64 {index.word}, {added}")
        word = frame.external("llvm.smax.i64", "i64", f"i64 {word}", f"i64 {least}")
        return frame.external("llvm.smin.i64", "i64", f"i64 {word}", f"i64 {length}")

    length = array.words[1]
    first = clipped(span.first, "0") if span.first else "0"
    stop = clipped(span.stop, first) if span.stop else length
    count = frame.word(f"sub i64 {stop}, {first}")
    return Value(array.kind, (_address(frame, array, first), count, *array.words[2:]))


def _require_whole(index: Value) -> None:
    if index.kind is not INT:
        raise UnsupportedError("an index that is no plain whole number")


def _address(frame: Frame, array: Value, index: str) -> str:
    assert isinstance(array.kind, Array)
    for length in array.words[2:]:
        index = frame.word(f"mul i64 {index}, {length}")
    stored = stored_type(array.kind.dtype)[1]
    return frame.word(f"getelementptr {stored}, ptr {array.word}, i64 {index}")


def _tag(cell: Cell) -> str:
    realm = f'!{{!"{cell.realm}", !{{!"kernels"}}, i64 0}}'
    return f"!tbaa !{{{realm}, {realm}, i64 0}}"
