"""Branch coverage of a component's kernels, traced while they run uncompiled."""

import contextlib
import dis
import functools
import inspect
import itertools
import linecache
import sys
from collections.abc import Iterable, Iterator
from types import CodeType, FrameType, FunctionType
from typing import Any, TypeAlias

from heurkit._base.bytecode import names_in, nested_code
from heurkit._base.namesakes import OUR_PACKAGES
from heurkit._interfaces.component import Component
from heurkit._jit.digest import DependencyScan
from heurkit._jit.kernel import options_of
from heurkit._jit.packages import FOUNDATION, package_of

Span: TypeAlias = tuple[int | None, ...]
"""The first and last line and column of a piece of source."""


class Coverage:
    """Tracks the unexecuted lines of some classes' kernels, and of the kernels that they call."""

    def __init__(self, classes: Iterable[type[Component]]) -> None:
        functions = (function for cls in classes for function in _kernels(cls))
        self._codes = [code for function in functions for code in nested_code(function.__code__)]
        self._pending = {id(code): _spans(code) for code in self._codes}
        """Unexecuted spans by line, by `id(code)`: code from different files can be equal."""

    def unreached(self) -> tuple[tuple[str, int], ...]:
        places = {(code.co_filename, n) for code in self._codes for n in self._pending[id(code)]}
        return tuple(sorted(places))

    @contextlib.contextmanager
    def tracing(self) -> Iterator[None]:
        """Trace this thread. A debugger or coverage.py still gets every event, and is restored."""
        earlier, pending = sys.gettrace(), self._pending

        def on_call(frame: FrameType, event: Any, argument: Any) -> Any:
            chained = None
            if earlier:
                chained = earlier(frame, event, argument)
                sys.settrace(on_call)  # coverage.py installs itself again whenever it is called
            lines = pending.get(id(frame.f_code))
            return _frame_tracer(frame, lines, chained) if lines else chained

        if any(pending.values()):
            # Python 3.12 sends opcode events only if some frame has asked for them beforehand.
            inspect.currentframe().f_trace_opcodes = True  # type: ignore[union-attr]
            sys.settrace(on_call)
        try:
            yield
        finally:
            sys.settrace(earlier)


def _frame_tracer(frame: FrameType, pending: dict[int, set[Span]], chained: Any) -> Any:
    """The trace function of one frame. `chained` is that of the earlier tracer, if any."""
    spans = _by_offset(frame.f_code)
    frame.f_trace_opcodes = True

    def on_event(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal chained
        line = frame.f_lineno
        if event == "opcode":
            pending.get(line, set()).discard(spans[frame.f_lasti // 2])
            if line in pending and (not pending[line] or _is_assertion(frame)):
                del pending[line]
            return on_event
        if event == "line":
            frame.f_trace_opcodes = line in pending
        if chained:
            chained = chained(frame, event, argument) or chained
        return on_event

    return on_event


@functools.lru_cache(256)
def _by_offset(code: CodeType) -> list[Span]:
    return list(code.co_positions())


def _is_assertion(frame: FrameType) -> bool:
    """Whether the current line is an `assert`, whose failing branch need not be covered."""
    return linecache.getline(frame.f_code.co_filename, frame.f_lineno).split()[:1] == ["assert"]


def _kernels(cls: type[Component]) -> list[FunctionType]:
    """A class's own kernels, and those of the helpers and states that its methods name.

    A method that its role requires counts even if it is not marked. heurkit's code counts only for
    a built-in component in the same folder, and never for a built-in problem, much of whose code
    is there for plugins to call.
    """
    folder = cls.__module__.rpartition(".")[0]

    def is_own(function: FunctionType) -> bool:
        if package_of(function) in OUR_PACKAGES:
            return cls.role != "problem" and function.__module__.startswith(f"{folder}.")
        return package_of(function) not in FOUNDATION

    members = {name: getattr(cls, name, None) for name in dir(cls) if not name.startswith("__")}
    methods = {
        name: one for name, one in members.items() if inspect.isfunction(one) and is_own(one)
    }
    required = {name for base in cls.__mro__ for name in getattr(base, "__abstractmethods__", ())}
    overridden = [
        vars(base).get(name)
        for name, method in methods.items()
        if name not in names_in(method.__code__)  # or it may call `super()`'s
        for base in cls.__mro__
        if vars(base).get(name) is not method
    ]
    named = [one for one in DependencyScan(methods.values()).functions if one not in overridden]
    return [
        *(methods[name] for name in required & methods.keys()),
        *(one for one in named if options_of(one) and is_own(one)),
    ]


def _spans(code: CodeType) -> dict[int, set[Span]]:
    """The source spans of the instructions by line, without the prologue, which is not traced.

    Instructions that the compiler adds or repeats reuse the span of another.
    """
    steps = itertools.dropwhile(lambda step: step.opname != "RESUME", dis.get_instructions(code))
    found: dict[int, set[Span]] = {}
    for step in itertools.islice(steps, 1, None):
        if step.positions and (line := step.positions.lineno):
            found.setdefault(line, set()).add(tuple(step.positions))
    return found
