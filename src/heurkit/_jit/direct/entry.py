"""A program's entry point: a C function that unboxes the arguments and releases the GIL."""

from heurkit._jit.direct.error_codes import ALREADY_RAISED, ErrorTable
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.unions import dispatch
from heurkit._jit.direct.unit import Unit, UnitFrame
from heurkit._jit.direct.values import (
    BOOL,
    FLOAT,
    INT,
    NONE,
    UNSIGNED,
    UnsupportedError,
    Value,
    members_of,
    scalar,
)
from heurkit._jit.kernel import Kernel, is_checked_for
from heurkit._jit.kinds import Array, Kind, Record, Tuple

ENTRY = "entry"
"""The name of a `METH_FASTCALL` function. It calls its `self` with an error code, to raise."""

_BUFFER = "{ptr, ptr, i64, i64, i32, i32, ptr, ptr, ptr, ptr, ptr}"
_BUFFER_SHAPE, _WITH_SHAPE = 7, 8
_READERS = {
    INT: ("PyLong_AsLongLong", "i64"),
    FLOAT: ("PyFloat_AsDouble", "double"),
}
_WRITERS = {
    INT: "PyLong_FromLongLong",
    UNSIGNED: "PyLong_FromUnsignedLongLong",
    FLOAT: "PyFloat_FromDouble",
    BOOL: "PyBool_FromLong",
}
_OBJECT = Record("object", {}, 0, {})


def add_entry(unit: Unit, kernel: Kernel, kinds: tuple[Kind, ...]) -> ErrorTable:
    """Add the entry point for a kernel, and return the table of its errors."""
    callee = unit.function(kernel, kinds, is_checked_for(kernel, is_caller_checked=True))
    frame = UnitFrame(unit, [_OBJECT] * 2, is_checked=False)
    raiser, objects = (one.word for one in frame.parameters)
    arguments = []
    for index, kind in enumerate(kinds):
        address = frame.word(f"getelementptr ptr, ptr {objects}, i64 {index}")
        arguments.append(_unpacked(frame, f"ptr {frame.word(f'load ptr, ptr {address}')}", kind))
    _fail_if_raised(frame)
    thread = frame.external("PyEval_SaveThread", "ptr")
    error_code, result = frame.raw_call(callee, arguments)
    frame.external("PyEval_RestoreThread", "void", f"ptr {thread}")
    failed, done = frame.branch(frame.value(BOOL, f"icmp ne i64 {error_code}, 0"))
    frame.block = failed
    _fail_if_raised(frame)
    number = frame.external("PyLong_FromLongLong", "ptr", f"i64 {error_code}")
    frame.external("PyObject_CallOneArg", "ptr", f"ptr {raiser}", f"ptr {number}")
    frame.external("Py_DecRef", "void", f"ptr {number}")
    frame.fail(ALREADY_RAISED)
    frame.block = done
    inner = frame.define(ENTRY, Value(_OBJECT, (_packed(frame, result),)), is_inline=True)
    frame.declare(f"""define ptr @{ENTRY}(ptr %self, ptr %arguments, i64 %count) {{
  %both = call {{i64, ptr}} @{inner.name}(ptr %self, ptr %arguments)
  %fault = extractvalue {{i64, ptr}} %both, 0
  %result = extractvalue {{i64, ptr}} %both, 1
  %failed = icmp ne i64 %fault, 0
  %object = select i1 %failed, ptr null, ptr %result
  ret ptr %object
}}""")
    return callee.errors


def _fail_if_raised(frame: Frame) -> None:
    error = frame.external("PyErr_Occurred", "ptr")
    frame.fail_if(frame.word(f"icmp ne ptr {error}, null"), ALREADY_RAISED)


def _unpacked(frame: Frame, given: str, kind: Kind) -> Value:
    if kind in (INT, FLOAT):
        return Value(kind, (frame.external(*_READERS[kind], given),))
    if isinstance(kind, Record):
        frame.declare('@address = private constant [9 x i8] c"_address\\00"')
        number = frame.external("PyObject_GetAttrString", "ptr", given, "ptr @address")
        _fail_if_raised(frame)
        address = frame.external("PyLong_AsVoidPtr", "ptr", f"ptr {number}")
        frame.external("Py_DecRef", "void", f"ptr {number}")
        return Value(kind, (address,))
    if not (isinstance(kind, Array) and kind.ndim == 1):
        raise UnsupportedError("such an argument from Python")
    buffer = f"ptr {frame.word(f'alloca {_BUFFER}')}"
    frame.external("PyObject_GetBuffer", "i32", given, buffer, f"i32 {_WITH_SHAPE}")
    _fail_if_raised(frame)
    shape = frame.word(f"getelementptr {_BUFFER}, {buffer}, i32 0, i32 {_BUFFER_SHAPE}")
    length = frame.word(f"load i64, ptr {frame.word(f'load ptr, ptr {shape}')}")
    address = frame.word(f"load ptr, {buffer}")
    frame.external("PyBuffer_Release", "void", buffer)  # the caller keeps the array alive
    return Value(kind, (address, length))


def _packed(frame: Frame, value: Value) -> str:
    if value.kind == NONE.kind:
        frame.declare("@nothing = private constant [1 x i8] zeroinitializer")
        frame.declare("declare ptr @Py_BuildValue(ptr, ...)")
        return frame.word("call ptr (ptr, ...) @Py_BuildValue(ptr @nothing)")
    if isinstance(value.kind, Tuple):
        members = list(members_of(value))
        made = frame.external("PyTuple_New", "ptr", f"i64 {len(members)}")
        for index, member in enumerate(members):
            words = f"ptr {made}", f"i64 {index}", f"ptr {_packed(frame, member)}"
            frame.external("PyTuple_SetItem", "i32", *words)
        return made

    def number(one: Value) -> Value:
        kind = scalar(one)
        held = FLOAT if kind.is_float else UNSIGNED if kind.dtype.kind == "u" else INT
        words = frame.widen(one, held).typed_words()
        return Value(
            _OBJECT, (frame.external(_WRITERS[BOOL if kind.is_bool else held], "ptr", *words),)
        )

    return dispatch(frame, number, value).word
