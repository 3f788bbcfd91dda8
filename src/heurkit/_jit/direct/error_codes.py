"""Error codes, from which Python rebuilds a compiled program's exception and traceback.

Each function numbers its own errors from 1, and reserves a range for each call that can fail. So a
code identifies the whole call chain, and the machine code holds no path and no line.
"""

from __future__ import annotations

from types import CodeType, TracebackType
from typing import Any, NamedTuple

ALREADY_RAISED = "-1"
"""The code for an exception that Python already holds. Lower codes come from numba."""
BY_ZERO = "division by zero; test the divisor first"


class SourceLine(NamedTuple):
    path: str
    line: int
    function: str


class Raise(NamedTuple):
    error: type[BaseException]
    arguments: tuple[Any, ...]


class ErrorTable:
    """The error codes of one function."""

    def __init__(self) -> None:
        self.count = 0
        self._offsets: dict[tuple[SourceLine | None, Raise | ErrorTable], int] = {}

    def add(self, place: SourceLine | None, cause: Raise | ErrorTable) -> int:
        """Reserve codes for an error or for a callee's table. Return their offset."""
        if (place, cause) not in self._offsets:
            self._offsets[place, cause] = self.count
            self.count += cause.count if isinstance(cause, ErrorTable) else 1
        return self._offsets[place, cause]

    def trace(self, number: int) -> tuple[list[SourceLine], Raise]:
        """The source lines that led to an error code, outermost first, and what it raises."""
        (place, cause), offset = next(o for o in reversed(self._offsets.items()) if o[1] < number)
        inner, raised = (
            cause.trace(number - offset) if isinstance(cause, ErrorTable) else ([], cause)
        )
        return [place, *inner] if place else inner, raised

    def error(self, number: int) -> BaseException:
        places, raised = self.trace(number)
        return raised.error(*raised.arguments).with_traceback(traceback_through(places))


def traceback_through(places: list[SourceLine]) -> TracebackType | None:
    """Build a traceback from source lines, outermost first."""
    traceback = None
    for place in reversed(places):
        traceback = TracebackType(traceback, eval(_code_at(place), {}), -1, place.line)
    return traceback


def _code_at(place: SourceLine) -> CodeType:
    """Code that evaluates to its own frame, which is the only way to create a frame."""
    code = compile("__import__('sys')._getframe()", place.path, "eval")
    return code.replace(co_name=place.function, co_firstlineno=place.line)
