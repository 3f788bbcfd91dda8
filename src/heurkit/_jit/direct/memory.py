"""Reads and writes the fields of states and the elements of arrays."""

from collections.abc import Sequence
from typing import NamedTuple

from heurkit._jit.direct.casts import for_storing, numpy_scalar, to_index
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    WORD_OF,
    UnsupportedError,
    Value,
    types_of,
    unchecked_kind,
)
from heurkit._jit.kinds import Array, Kind, Record, Scalar, scalars_of

_FIXED_READS = {"ptr": "fixed.address", "i64": "fixed.length"}
_PURE = "memory(none) nounwind speculatable willreturn"
FIXED_READERS = "\n".join(
    f"define linkonce_odr {own} @{name}(ptr %block, i64 %slot) alwaysinline {{"
    f" %at = getelementptr i64, ptr %block, i64 %slot"
    f" %word = load {own}, ptr %at, !invariant.load !{{}} ret {own} %word }}"
    for own, name in _FIXED_READS.items()
)
"""Readers of the slots that no kernel can change. They are linked in after optimization.

Until then LLVM treats them as pure functions, and hoists them out of any loop or branch. As plain
loads, those through a second pointer would not move.
"""


class Location(NamedTuple):
    """The address and type of a number in memory."""

    address: str
    kind: Scalar
    alias_set: str
    """The TBAA class. Locations in different classes never overlap."""
    is_writable: bool = True


class Slice(NamedTuple):
    first: Value | None
    stop: Value | None


def stored_type(kind: Scalar) -> str:
    if kind.is_float:
        return "float" if kind is Scalar.FLOAT32 else "double"
    return f"i{8 * kind.dtype.itemsize}"


def read(frame: Frame, place: Location | Value) -> Value:
    if isinstance(place, Value):
        return place
    kind, stored = place.kind, stored_type(place.kind)
    word = frame.word(f"load {stored}, ptr {place.address}, {_tag(place)}")
    if kind.is_bool:
        word = frame.word(f"icmp ne i8 {word}, 0")
    elif kind is Scalar.FLOAT32:
        word = frame.from_single(word).word
    elif stored != WORD_OF[kind]:
        name = "sext" if kind.dtype.kind == "i" else "zext"
        word = frame.word(f"{name} {stored} {word} to {WORD_OF[kind]}")
    return Value(kind if frame.is_checked else unchecked_kind(kind), (word,))


def write(frame: Frame, place: Location | Value, value: Value) -> None:
    if isinstance(place, Value) or not place.is_writable:
        raise UnsupportedError("an assignment to more than one writable number")
    kind, stored = place.kind, stored_type(place.kind)
    word = for_storing(frame, value, kind).word
    if stored != WORD_OF[kind]:
        name = "zext" if kind.is_bool else "fptrunc" if kind.is_float else "trunc"
        word = frame.word(f"{name} {WORD_OF[kind]} {word} to {stored}")
    frame.emit(f"store {stored} {word}, ptr {place.address}, {_tag(place)}")


def field(frame: Frame, state: Value, name: str) -> Location | Value:
    if not isinstance(state.kind, Record) or name not in state.kind.fields:
        raise UnsupportedError(f"the attribute {name}")
    slot, kind = state.kind.fields[name]

    if isinstance(kind, Scalar):
        address = frame.word(f"getelementptr inbounds i64, ptr {state.word}, i64 {slot}")
        return Location(address, kind, f"slot {slot}", not state.kind.is_frozen)
    words = []
    for offset, own in enumerate(types_of(kind)):
        reader = _FIXED_READS[own]
        frame.declare(f"declare {own} @{reader}(ptr, i64) {_PURE}")
        words.append(frame.word(f"call {own} @{reader}(ptr {state.word}, i64 {slot + offset})"))
    return Value(kind, tuple(words))


def listed_state(frame: Frame, states: Value, index: Value) -> Value:
    """The member of a `StateList`."""
    example, addresses = (read(frame, field(frame, states, n)) for n in ("example", "addresses"))
    address = read(frame, item(frame, addresses, to_index(frame, index).word))
    return Value(example.kind, (frame.word(f"inttoptr i64 {address.word} to ptr"),))


def subscript(frame: Frame, array: Value, indexes: Sequence[Value | Slice]) -> Location | Value:
    """An element, a row or a slice. Only the last index may be a slice."""
    place: Location | Value = array
    for number, index in enumerate(indexes, 1):
        if isinstance(place, Location) or not isinstance(place.kind, Array):
            raise UnsupportedError("an index of what is no array")
        if isinstance(index, Value):
            place = item(frame, place, position(frame, index, place.words[1]))
        elif number == len(indexes):
            place = _slice(frame, place, index)
        else:
            raise UnsupportedError("a column")
    return place


def position(frame: Frame, index: Value, length: str) -> str:
    """Normalize an index that may be negative, and check its bounds in a checked kernel."""
    index = _as_index(frame, index)
    test = f"uge i64 {index.word}, {length}" if frame.is_checked else f"slt i64 {index.word}, 0"
    frame.block, likely = frame.branch(frame.value(BOOL, f"icmp {test}"), is_unlikely=True)
    wrapped = frame.value(INT, f"add i64 {index.word}, {length}")
    if frame.is_checked:
        is_outside = frame.word(f"icmp uge i64 {wrapped.word}, {length}")
        frame.fail_if(is_outside, frame.error_code(IndexError, "index is out of bounds"))
    unlikely, frame.block = frame.leave_with(wrapped), likely
    return frame.join_values([unlikely, frame.leave_with(index)]).word


def item(frame: Frame, array: Value, index: str) -> Location | Value:
    """The element or the row at an index that is within bounds."""
    kind = array.kind
    assert isinstance(kind, Array)
    address = _address(frame, array, index)
    if kind.ndim == 1:
        return Location(address, numpy_scalar(kind.dtype), "elements", kind.is_writable)
    row: Kind = Array(kind.dtype, kind.ndim - 1, kind.is_writable)
    return Value(row, (address, *array.words[2:]))


def unpacked(frame: Frame, array: Value, count: int) -> list[Value]:
    """Unpack an array into exactly `count` elements or rows."""
    is_other = frame.word(f"icmp ne i64 {array.words[1]}, {count}")
    frame.fail_if(
        is_other, frame.error_code(ValueError, "cannot unpack an array of another length")
    )
    return [read(frame, item(frame, array, str(index))) for index in range(count)]


def _slice(frame: Frame, array: Value, span: Slice) -> Value:
    def clipped(index: Value, least: str) -> str:
        index = _as_bound(frame, index)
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


def _as_index(frame: Frame, index: Value) -> Value:
    if any(kind.is_bool for kind in scalars_of(index.kind)):
        raise UnsupportedError("a truth value as an index, which NumPy takes for a mask")
    return _as_bound(frame, index)


def _as_bound(frame: Frame, index: Value) -> Value:
    if index.kind is FLOAT and not frame.is_checked:
        raise UnsupportedError("a float as an index")
    return to_index(frame, index)


def _address(frame: Frame, array: Value, index: str) -> str:
    assert isinstance(array.kind, Array)
    for length in array.words[2:]:
        index = frame.word(f"mul i64 {index}, {length}")
    stored = stored_type(numpy_scalar(array.kind.dtype))
    return frame.word(f"getelementptr {stored}, ptr {array.word}, i64 {index}")


def _tag(cell: Location) -> str:
    alias_set = f'!{{!"{cell.alias_set}", !{{!"kernels"}}, i64 0}}'
    return f"!tbaa !{{{alias_set}, {alias_set}, i64 0}}"
