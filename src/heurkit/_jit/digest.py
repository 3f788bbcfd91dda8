"""Digests of code that change whenever the code or any of its dependencies does.

A value is described in full or not at all. One that cannot be makes the digest random.
"""

import copyreg
import enum
import functools
import hashlib
import inspect
import secrets
import sys
from collections.abc import Iterable, Iterator, Mapping
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from heurkit._base.bytecode import closure_of, names_in
from heurkit._base.namesakes import as_written
from heurkit._jit.kernel import options_of
from heurkit._jit.packages import FOUNDATION, is_installed, package_of, source_digest

_PLAIN = type(None), bool, int, float, complex, str, bytes, range, type(...)
_BOOKKEEPING = {"_abc_impl", "_kernel", "_dispatcher", "_numba_type_", "_exposed"}
"""Attributes that Python and the compiler keep on classes and kernels."""


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


class DependencyScan:
    """Follows functions and classes to their transitive dependencies, and hashes them.

    The scan stops at the packages in `trusted`, which are identified by name, and at other
    installed libraries, which are identified by a hash of their source. Kernels are followed into
    any library.
    """

    trusted = FOUNDATION

    def __init__(self, roots: Iterable[Any]) -> None:
        roots = list(roots)
        self.functions: list[FunctionType] = []
        """Each function that was reached, in a stable order."""
        self.undescribed: list[str] = []
        """The types of the values that have no description."""
        self._own = {package_of(root) for root in roots}
        self._seen: dict[int, tuple[int, Any]] = {}
        described = [self._describe(root) for root in roots]
        for function in self.functions:  # the list grows during the loop
            described.append([self._describe(part) for part in self._parts(function)])
        self.known = digest(described)
        """A hash of what could be described, the same in every process."""
        self.digest = secrets.token_hex(12) if self.undescribed else self.known

    def _parts(self, function: FunctionType) -> Iterator[Any]:
        yield function.__qualname__, function.__code__, repr(options_of(function))
        yield function.__defaults__, function.__kwdefaults__, _attributes(function)
        yield from self._named(function)

    def _named(self, function: FunctionType) -> Iterator[Any]:
        """The globals, closure variables and attributes of modules that `function` may read."""
        names = sorted(name for name in names_in(function.__code__) if not _is_special(name))
        values = [function.__globals__[name] for name in names if name in function.__globals__]
        values += [*closure_of(function), *(function.__defaults__ or ())]
        modules: list[ModuleType] = []
        for value in values:
            yield value
            is_module = isinstance(value, ModuleType)
            if is_module and package_of(value) not in self.trusted and value not in modules:
                modules.append(value)
                values += [vars(value)[name] for name in names if name in vars(value)]

    def _describe(self, value: Any) -> object:
        try:
            return self._description(value)
        except Exception:  # asking a third-party object for its state can raise anything
            self.undescribed.append(type(value).__name__)
            return None

    def _description(self, value: Any) -> object:
        if type(value) in _PLAIN:
            return value
        if type(value) in (tuple, frozenset):
            return self._collection(value)
        if isinstance(value, CodeType):
            shape = value.co_argcount, value.co_varnames, value.co_exceptiontable
            return value.co_code, value.co_names, shape, self._describe(value.co_consts)
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            return repr(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()
        if isinstance(value, np.dtype):
            return repr(value)
        if id(value) in self._seen:
            return "again", self._seen[id(value)][0]
        self._seen[id(value)] = len(self._seen), value  # keeps its id from being reused
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._class(value)
        if isinstance(value, ModuleType):
            return self._module(value)
        if type(value) in (list, set, dict, MappingProxyType):
            return self._collection(value)
        return self._describe((type(value), self._state(value)))

    def _collection(self, items: Any) -> object:
        name = type(items).__name__
        if isinstance(items, set | frozenset):
            items = sorted(items, key=repr)
        elif isinstance(items, Mapping):
            items = items.items()
        return name, [self._describe(item) for item in items]

    def _function(self, function: FunctionType) -> object:
        package = package_of(function)
        is_kernel = options_of(function) and package not in self.trusted
        if not is_kernel and (library := self._library(package)):
            # A library's decorator holds the function that it wraps.
            return library, function.__qualname__, self._describe(tuple(closure_of(function)))
        self.functions.append(function)
        return "function"

    def _class(self, cls: type) -> object:
        if library := self._library(package_of(cls)):
            return library, cls.__qualname__
        fields = [
            (field.name, field.default, field.converter, field.validator)
            for field in self._fields(cls)
        ]
        return cls.__qualname__, self._describe((cls.__bases__, fields, _attributes(cls)))

    def _fields(self, cls: type) -> list[Any]:
        return list(vars(cls).get("__attrs_attrs__", ()))

    def _module(self, module: ModuleType) -> object:
        return module.__name__, self._library(package_of(module))

    def _library(self, package: str) -> str | None:
        """The identifier of a package that is not followed, or None if it is followed."""
        if package in self.trusted:
            return package
        if package not in self._own and is_installed(package):
            return source_digest(package)
        return None

    def _state(self, value: Any) -> object:
        """The state that distinguishes an object from others of its class."""
        if isinstance(value, enum.Enum):
            return value.name, value.value
        if isinstance(value, property):
            return value.fget, value.fset
        if isinstance(value, functools.cached_property):
            return value.func
        if package_of(type(value)) == "numba":
            return _numba_state(value)
        if package_of(type(value)) in FOUNDATION and hasattr(value, "__wrapped__"):
            return value.__wrapped__
        reduce: Any = copyreg.dispatch_table.get(type(value))
        recipe = reduce(value) if reduce else value.__reduce_ex__(4)  # as pickle asks
        if not isinstance(recipe, str):
            return tuple(list(part) if isinstance(part, Iterator) else part for part in recipe)
        return recipe, inspect.getmodule(value)


def _numba_state(value: Any) -> object:
    """The state of a numba type, or of a numba-decorated function with its options."""
    if isinstance(value, sys.modules["numba"].types.Type):
        return value.key
    dispatcher = getattr(value, "_dispatcher", value)
    # Unless they were declared, signatures only say what has been compiled so far.
    if getattr(value, "_frozen", False):
        declared = value.types
    else:
        declared = None if getattr(value, "_can_compile", True) else value.nopython_signatures
    options = [getattr(dispatcher, name, None) for name in ("targetoptions", "locals")]
    return value.__wrapped__, options, str(declared), str(getattr(value, "_sig", None))


def _attributes(owner: Any) -> tuple[tuple[str, Any], ...]:
    """The attributes in the source of a class or function, without those of Python or attrs."""
    return tuple(
        (name, value)
        for name, value in sorted(as_written(owner).items())
        if name not in _BOOKKEEPING and (not _is_special(name) or _is_handwritten(name, value))
    )


def _is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def _is_handwritten(name: str, value: Any) -> bool:
    """Whether a method was not generated by attrs, whose `__hash__` differs in each process."""
    code = getattr(getattr(value, "__func__", value), "__code__", None)
    if code is None or code.co_qualname == name:
        return False
    return not (name == "__repr__" and package_of(value) == "attr")  # attrs 26.2 wraps its own
