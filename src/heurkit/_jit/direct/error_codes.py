"""How a program reports an error: by a number, from which Python rebuilds it and its traceback.

Each function numbers its own faults from 1, and keeps a range of numbers for each call that can
fail. So a fault tells the whole chain of calls, and the machine code holds no path and no line.
"""

from __future__ import annotations

from types import CodeType, TracebackType
from typing import Any, NamedTuple

ALREADY_RAISED = "-1"
"""The fault for an error that Python already holds. One below it is a guest's own."""
BY_ZERO = "division by zero; test the divisor first"


class SourceLine(NamedTuple):
    path: str
    line: int
    function: str


class Raise(NamedTuple):
    error: type[BaseException]
    arguments: tuple[Any, ...]


class ErrorTable:
    """The faults of one function."""

    def __init__(self) -> None:
        self.count = 0
        self._offsets: dict[tuple[SourceLine | None, Raise | ErrorTable], int] = {}

    def add(self, place: SourceLine | None, cause: Raise | ErrorTable) -> int:
        """Make room for an error, or for a callee's faults. Give the number before the first."""
        if (place, cause) not in self._offsets:
            self._offsets[place, cause] = self.count
            self.count += cause.count if isinstance(cause, ErrorTable) else 1
        return self._offsets[place, cause]

    def trace(self, number: int) -> tuple[list[SourceLine], Raise]:
        """The lines that led to a fault, outermost first, and what it raises."""
        (place, cause), offset = next(o for o in reversed(self._offsets.items()) if o[1] < number)
        inner, raised = (
            cause.trace(number - offset) if isinstance(cause, ErrorTable) else ([], cause)
        )
        return [place, *inner] if place else inner, raised

    def error(self, number: int) -> BaseException:
        places, raised = self.trace(number)
        return raised.error(*raised.arguments).with_traceback(traceback_through(places))


def traceback_through(places: list[SourceLine]) -> TracebackType | None:
    """The outermost comes first."""
    traceback = None
    for place in reversed(places):
        traceback = TracebackType(traceback, eval(_code_at(place), {}), -1, place.line)
    return traceback


def _code_at(place: SourceLine) -> CodeType:
    """Code that gives its own frame, which is the one way to make a frame."""
    code = compile("__import__('sys')._getframe()", place.path, "eval")
    return code.replace(co_name=place.function, co_firstlineno=place.line)
