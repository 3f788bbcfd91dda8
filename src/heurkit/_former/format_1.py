"""The first release's digest of third-party code, kept to recognize the runs that it stored.

The digest overlooks helpers and constants, so it was replaced. Never change what it computes.
"""

import enum
import hashlib
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from heurkit._base.bytecode import names_in
from heurkit._base.namesakes import OUR_PACKAGES
from heurkit._jit.digest import digest
from heurkit._jit.kernel import options_of


def code_digest(owner: type | FunctionType) -> str:
    functions = _reachable(_own_methods(owner) if isinstance(owner, type) else [owner])
    return digest(
        *(
            (
                function.__qualname__,
                options_of(function),
                _describe((function.__code__, function.__defaults__, *_named_values(function))),
            )
            for function in functions
        )
    )


def _own_methods(cls: type) -> list[FunctionType]:
    bases = [base for base in cls.__mro__ if base.__module__.partition(".")[0] not in OUR_PACKAGES]
    members = (item for base in bases for item in sorted(vars(base).items()))
    return [
        value
        for name, value in members
        if isinstance(value, FunctionType) and not name.startswith("__")
    ]


def _reachable(functions: Iterable[Any]) -> list[FunctionType]:
    found = list(dict.fromkeys(functions))
    for function in found:
        for value in _named_values(function):
            helper = _helper(value, function)
            if helper is not None and helper not in found:
                found.append(helper)
    return found


def _helper(value: Any, caller: FunctionType) -> FunctionType | None:
    """The function behind `value`, unless it is in a library, which its version identifies."""
    if type(value).__module__.startswith("numba."):
        return getattr(value, "py_func", None)
    if not isinstance(value, FunctionType):
        return None
    packages = {str(function.__module__).partition(".")[0] for function in (value, caller)}
    return value if options_of(value) or len(packages) == 1 else None


def _named_values(function: FunctionType) -> Iterator[Any]:
    names = sorted(names_in(function.__code__))
    values = [function.__globals__[name] for name in names if name in function.__globals__]
    values += [cell.cell_contents for cell in function.__closure__ or ()]
    modules: list[ModuleType] = []
    for value in values:
        if not isinstance(value, ModuleType):
            yield value
        elif value not in modules and value is not np:
            modules.append(value)
            values += [vars(value)[name] for name in names if name in vars(value)]


def _describe(value: Any) -> object:
    """A form of `value` whose `repr` is the same in every process."""
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _describe(value.co_consts)
    if isinstance(value, tuple):
        return [_describe(item) for item in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).digest()
    if isinstance(value, enum.EnumType):
        return list(value)
    if value is None or isinstance(value, int | float | complex | str | bytes | np.generic):
        return value
    return getattr(value, "__qualname__", type(value).__qualname__)
