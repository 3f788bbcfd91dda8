"""Calls a kernel that numba has compiled, by numba's calling convention."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from heurkit._jit.direct.error_codes import ALREADY_RAISED
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.unions import tagged, untagged
from heurkit._jit.direct.values import (
    UnsupportedError,
    Value,
    group,
    members_of,
    tagged_kind,
    types_of,
)
from heurkit._jit.kinds import Array, Kind, Static, Tuple

_RETURNED, _RETURNED_NONE, _RAISED = 0, -2, 1


class NumbaFunction(NamedTuple):
    address: int
    result: Kind | None
    """The kind of the result, or None unless it is made of numbers."""
    is_current: Callable[[], bool]


def numba_symbol(number: int) -> str:
    """The global variable that gets the function's address when the program is loaded."""
    return f"numba.address.{number}"


def call_numba(
    frame: Frame, compiled: NumbaFunction, number: int, arguments: Sequence[Value]
) -> Value:
    """Emit the call. On an exception, the error code is the negated address of numba's record."""
    if compiled.result is None:
        raise UnsupportedError("a result of more than numbers")
    held = types_of(tagged_kind(compiled.result))
    layout = f"{{{', '.join(held) or 'ptr'}}}"
    result, error = frame.word(f"alloca {layout}"), frame.word("alloca i64")
    words = [f"ptr {result}", f"ptr {error}", *_flattened(frame, group(arguments))]
    frame.declare(f"@{numba_symbol(number)} = global ptr null")
    address = frame.word(f"load ptr, ptr @{numba_symbol(number)}")
    frame.emit(f"store i64 0, ptr {error}")
    status = frame.word(f"call i32 {address}({', '.join(words)})")
    has_record = frame.word(f"icmp sge i32 {status}, {_RAISED}")
    record = frame.word(f"sub i64 0, {frame.word(f'load i64, ptr {error}')}")
    error_code = frame.word(f"select i1 {has_record}, i64 {record}, i64 {ALREADY_RAISED}")
    tests = (frame.word(f"icmp ne i32 {status}, {code}") for code in (_RETURNED, _RETURNED_NONE))
    frame.fail_if(frame.word(f"and i1 {', '.join(tests)}"), error_code)
    both = frame.word(f"load {layout}, ptr {result}")
    words = [frame.word(f"extractvalue {layout} {both}, {index}") for index in range(len(held))]
    return untagged(frame, Value(tagged_kind(compiled.result), tuple(words)), compiled.result)


def _flattened(frame: Frame, value: Value) -> Iterator[str]:
    kind = value.kind
    if isinstance(kind, Tuple):
        for member in members_of(value):
            yield from _flattened(frame, member)
    elif isinstance(kind, Array):
        count, strides = "1", [str(kind.dtype.itemsize)]
        for length in value.words[:0:-1]:
            count = frame.word(f"mul i64 {count}, {length}")
            strides.insert(0, frame.word(f"mul i64 {count}, {kind.dtype.itemsize}"))
        yield from ("ptr null", "ptr null", f"i64 {count}", f"i64 {kind.dtype.itemsize}")
        yield from (*value.typed_words(), *(f"i64 {stride}" for stride in strides[1:]))
    elif isinstance(kind, Static):
        yield "ptr null"
    else:
        yield from tagged(frame, value).typed_words()
