"""Introspection of functions and code objects."""

from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import Any


def nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def names_in(code: CodeType) -> set[str]:
    return {name for inner in nested_code(code) for name in inner.co_names}


def closure_of(function: FunctionType) -> Iterator[Any]:
    """The values of a function's free variables, with None for an unassigned one."""
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:
            yield None
