"""Finds draws from the global generators of NumPy and Python, which no seed of a run reaches."""

import dis
import random
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from heurkit._base.bytecode import closure_of, nested_code
from heurkit._base.errors import quote_line
from heurkit._base.namesakes import OUR_PACKAGES
from heurkit._jit.digest import DependencyScan
from heurkit._jit.packages import FOUNDATION, package_of


def unseeded_draws(objects: Iterable[object]) -> list[str]:
    """A warning for each global draw in the methods of `objects` or in their helpers."""
    trusted = FOUNDATION | OUR_PACKAGES
    classes = dict.fromkeys(base for value in objects for base in type(value).__mro__)
    methods = [
        member
        for cls in classes
        if package_of(cls) not in trusted
        for name, member in vars(cls).items()
        if isinstance(member, FunctionType) and not name.startswith("__")
    ]
    places = dict.fromkeys(
        (function.__code__.co_filename, line)
        for function in DependencyScan(methods).functions
        if package_of(function) not in trusted
        for code in nested_code(function.__code__)
        for line in _drawing_lines(code, _scope(function))
    )
    return [
        "a global generator is used, so the seed will not repeat this run; draw from rng\n"
        + quote_line(path, line)
        for path, line in places
    ]


def _scope(function: FunctionType) -> dict[str, Any]:
    return function.__globals__ | dict(
        zip(function.__code__.co_freevars, closure_of(function), strict=True)
    )


def _drawing_lines(code: CodeType, scope: dict[str, Any]) -> Iterator[int]:
    """Follow each dotted name, such as `np.random.rand`, to the object that it ends at."""
    value = None
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
            value = scope.get(step.argval)
        elif step.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(value, ModuleType):
            value = getattr(value, step.argval, None)
        else:
            value = None
        if callable(value) and _is_global_generator(getattr(value, "__self__", None)):
            yield (step.positions and step.positions.lineno) or code.co_firstlineno


def _is_global_generator(value: object) -> bool:
    return isinstance(value, random.Random | np.random.RandomState)
