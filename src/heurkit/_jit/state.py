"""Records whose fields Python and compiled code both see, in the same memory.

A state owns a block of 8-byte slots. A number lives in its slot. An array or another state lives
on the Python side, and its slots hold its address and shape. Compiled code gets one pointer to the
block, so a call costs the same however many fields there are, and nothing is copied either way.
"""

import ctypes
import functools
import inspect
import sys
from typing import Annotated, Any, ClassVar

import numpy as np

from heurkit._base.clashes import Clash, can_substitute, clashes_in, hides
from heurkit._base.namesakes import OURS, OWN, Namesakes, namesakes_of, side_of

Unsigned = Annotated[int, "unsigned"]

# The name of an annotation -> the struct code of its slot.
_NUMBERS = {"int": "q", "float": "d", "bool": "?", "Unsigned": "Q"}
MAX_DIMENSIONS = 3
SLOT_BYTES = 8
# Chains on different threads must not write to one cache line.
_PADDING = 64


class Number:
    """A field that lives in the block."""

    width = 1

    def __init__(self, slot: int, code: str) -> None:
        self.slot, self.code = slot, code
        self._index = slot * SLOT_BYTES if code == "?" else slot

    def __get__(self, state: Any, owner: type) -> Any:
        return self if state is None else state._views[self.code][self._index]

    def __set__(self, state: Any, value: Any) -> None:
        try:
            state._views[self.code][self._index] = value
        except TypeError:
            kind = "a number" if self.code == "d" else "a whole number"
            raise TypeError(f"{type(state).__name__} needs {kind}, not {value!r}") from None
        except ValueError:
            raise OverflowError(
                f"{value} does not fit the 64 bits of a field of {type(state).__name__}; mask it "
                "with 2**63 - 1, or keep it in an array of np.uint64"
            ) from None


class Reference:
    """A field that lives in the instance's `__dict__`, and is pointed to from the block."""

    width = 1 + MAX_DIMENSIONS

    def __init__(self, slot: int, name: str) -> None:
        self.slot, self.name = slot, name

    def __set__(self, state: Any, value: Any) -> None:
        if isinstance(value, np.ndarray) and not value.flags.c_contiguous:
            value = np.ascontiguousarray(value)
        if self.name in vars(state) and _form(vars(state)[self.name]) != _form(value):
            raise TypeError(f"{type(state).__name__}.{self.name} must keep its first type")
        vars(state)[self.name] = value
        slots = state._views["Q"]
        if is_shared_array(value):
            for offset, word in enumerate((value.ctypes.data, *value.shape)):
                slots[self.slot + offset] = word
        else:
            slots[self.slot] = getattr(value, "_address", 0)


class State:
    """A mutable record that kernels can read and write.

    Declare fields by annotation. Kernels see `int`, `float` and `bool` fields, NumPy arrays of
    numbers, and other states; they may assign to numbers and to the elements of arrays. Numbers
    start at zero. Methods marked `@kernel` are compiled for the class of the object.
    """

    _fields: ClassVar[dict[str, Number | Reference]] = {}

    def __init_subclass__(cls) -> None:
        fields = cls._fields = dict(cls._fields)
        annotations = inspect.get_annotations(cls)
        declared = {name: one for name, one in annotations.items() if "ClassVar" not in str(one)}
        hiding = [one for one in clashes_in(cls) if _hides(cls, one, one.name in declared)]
        pairs = {clash.name: clash for clash in hiding}
        for name in [name for name in pairs if name in fields]:
            fields[name + OURS] = _renamed(fields.pop(name), name + OURS)
        for name, annotation in declared.items():
            key = name + OWN if name in pairs else name
            if key in fields:
                continue
            if name in vars(cls):
                raise TypeError(f"{cls.__name__}.{name}: give a state its values in __init__")
            slot = sum(field.width for field in fields.values())
            kind = "Unsigned" if annotation is Unsigned else getattr(annotation, "__name__", None)
            code = _NUMBERS.get(kind or str(annotation))
            fields[key] = Number(slot, code) if code else Reference(slot, key)
            setattr(cls, key, fields[key])
        for name, clash in pairs.items():
            ours = fields.get(name + OURS, clash.ours)
            own = fields.get(name + OWN, clash.own)
            Namesakes(name, ours, own).install(cls)

    def __new__(cls, *_: Any, **__: Any) -> Any:
        state = super().__new__(cls)
        block = memoryview(bytearray(block_bytes(cls) + 2 * _PADDING))[_PADDING:]
        vars(state)["_views"] = {code: block.cast(code) for code in _NUMBERS.values()}  # type: ignore[call-overload]
        vars(state)["_address"] = ctypes.addressof(ctypes.c_char.from_buffer(block))
        return state

    def __init__(self, **fields: Any) -> None:
        for name, value in fields.items():
            if (key := name) not in self._fields:
                key += side_of(sys._getframe(1).f_globals.get("__name__", ""))
            if key not in self._fields:
                raise TypeError(f"{type(self).__name__} has no field {name!r}")
            setattr(self, key, value)

    def __getstate__(self) -> dict[str, Any]:
        numbers = {n: getattr(self, n) for n, f in self._fields.items() if isinstance(f, Number)}
        others = {n: v for n, v in vars(self).items() if n not in ("_views", "_address")}
        return numbers | others

    def __setstate__(self, fields: dict[str, Any]) -> None:
        pairs = namesakes_of(type(self))  # in a pickle, such a name predates our member
        for name, value in fields.items():
            setattr(self, name + OWN if name in pairs else name, value)


def block_bytes(cls: type[State]) -> int:
    return SLOT_BYTES * sum(field.width for field in cls._fields.values())


def mirror(target: object, values: dict[str, Any]) -> None:
    """Let kernels take `target` as `self`, and see `values` as its fields."""
    annotations = tuple((name, _annotation(value)) for name, value in values.items())
    state = _mirror_class(annotations)(**values)
    vars(target).update(_mirror=state, _address=vars(state)["_address"])


def is_shared_array(value: object) -> bool:
    return (
        isinstance(value, np.ndarray)
        and value.dtype.kind in "biuf"
        and value.dtype.isnative
        and 1 <= value.ndim <= MAX_DIMENSIONS
    )


def _hides(cls: type, clash: Clash, is_field: bool) -> bool:
    if isinstance(clash.ours, Number | Reference):
        return hides(cls, clash, fits=is_field)
    return hides(cls, clash, fits=can_substitute(clash.own, clash.ours))


def _renamed(field: Number | Reference, name: str) -> Number | Reference:
    return Reference(field.slot, name) if isinstance(field, Reference) else field


def _form(value: Any) -> object:
    return (value.dtype, value.ndim) if isinstance(value, np.ndarray) else type(value)


def _annotation(value: object) -> str:
    if isinstance(value, int | np.integer) and value >= 2**63:
        return "Unsigned"
    kinds = (("bool", bool | np.bool_), ("int", int | np.integer), ("float", float))
    return next((name for name, kind in kinds if isinstance(value, kind)), "object")


@functools.cache
def _mirror_class(annotations: tuple[tuple[str, str], ...]) -> type[State]:
    return type("Mirror", (State,), {"__annotations__": dict(annotations)})
