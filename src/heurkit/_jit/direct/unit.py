"""A translation unit: LLVM text with a function for each kernel and each signature."""

from __future__ import annotations

import ast
import contextlib
from collections.abc import Callable, Sequence
from types import CodeType
from typing import Any, NamedTuple, TypeAlias

from heurkit._jit.direct.builder import returned_type
from heurkit._jit.direct.error_codes import ErrorTable, Raise, SourceLine
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.numba_calls import NumbaFunction, call_numba
from heurkit._jit.direct.source import definition_of
from heurkit._jit.direct.statements import Statements, WidenedError, Widenings
from heurkit._jit.direct.unions import as_unchecked
from heurkit._jit.direct.values import NONE, UnsupportedError, Value, constant, types_of
from heurkit._jit.kernel import Kernel, is_checked_for, options_of
from heurkit._jit.kinds import Kind, Record
from heurkit._jit.state import SLOT_BYTES

FallbackCompiler: TypeAlias = Callable[[Kernel, tuple[Kind, ...]], NumbaFunction]
"""Compiles a kernel that cannot be translated."""


class Function(NamedTuple):
    name: str
    result: Kind
    can_fail: bool
    errors: ErrorTable


class Unit:
    def __init__(self, fallback: FallbackCompiler) -> None:
        self.lines: dict[str, None] = {}
        self.numba_functions: list[NumbaFunction] = []
        self._fallback = fallback
        self._functions: dict[tuple[Kernel, tuple[Kind, ...], bool], Function | str] = {}
        """Each function, or the reason why there is none."""
        self._dependencies: list[tuple[Callable[[], Any], Any]] = []

    def is_current(self) -> bool:
        """Whether all code and globals that the translation read are unchanged."""
        is_same = all(look() is seen for look, seen in self._dependencies)
        return is_same and all(compiled.is_current() for compiled in self.numba_functions)

    def depend_on(self, look: Callable[[], Any]) -> Any:
        self._dependencies.append((look, seen := look()))
        return seen

    def function(self, kernel: Kernel, kinds: tuple[Kind, ...], is_checked: bool) -> Function:
        if (key := (kernel, kinds, is_checked)) not in self._functions:
            self._functions[key] = "kernels that call each other in a circle"
            try:
                self._functions[key] = self._translate(*key)
            except UnsupportedError as error:
                self._functions[key] = str(error)
        if isinstance(found := self._functions[key], str):
            raise UnsupportedError(found)
        return found

    def _translate(self, kernel: Kernel, kinds: tuple[Kind, ...], is_checked: bool) -> Function:
        """Translate a kernel, or else call numba's version. If both fail, the caller falls back."""
        options = options_of(kernel)
        assert options
        with contextlib.suppress(UnsupportedError):
            definition = definition_of(self.depend_on(lambda: kernel.__code__))
            widenings: Widenings = {}
            while True:
                frame = UnitFrame(self, kinds, is_checked, kernel.__code__)
                frame.current.names.update(_parameters(definition, frame.parameters))
                with contextlib.suppress(WidenedError):
                    result = Statements(frame, kernel, widenings).result(definition.body)
                    return frame.define(kernel.__name__, result, options.inline)
        frame = UnitFrame(self, kinds, is_checked)
        compiled = self._fallback(kernel, kinds)
        result = call_numba(frame, compiled, len(self.numba_functions), frame.parameters)
        self.numba_functions.append(compiled)
        return frame.define("numba", result, is_inline=True)


class UnitFrame(Frame):
    def __init__(
        self, unit: Unit, kinds: Sequence[Kind], is_checked: bool, code: CodeType | None = None
    ) -> None:
        super().__init__(is_checked)
        self._unit, self._code = unit, code
        self.errors = ErrorTable()
        self.parameters = list(map(self.fresh, kinds))

    def error_code(self, error: type[BaseException], *arguments: Any) -> str:
        return str(self.errors.add(self._place(), Raise(error, arguments)) + 1)

    def _place(self) -> SourceLine | None:
        code = self._code
        return code and SourceLine(code.co_filename, self.line, code.co_name)

    def look_up(self, namespace: dict[str, Any], name: str) -> Value:
        if name not in namespace:
            raise UnsupportedError(f"{name}, which is not defined")
        value = constant(self._unit.depend_on(lambda: namespace.get(name, NONE)))
        return value if self.is_checked else as_unchecked(self, value)

    def call(self, kernel: Kernel, arguments: Sequence[Value]) -> Value:
        """Call a kernel, widening numbers that pass between checked and unchecked code."""
        is_callee_checked = is_checked_for(kernel, self.is_checked)
        if self.is_checked and not is_callee_checked:
            arguments = [as_unchecked(self, one) for one in arguments]
        kinds = tuple(one.kind for one in arguments)
        result = self._call(self._unit.function(kernel, kinds, is_callee_checked), arguments)
        return as_unchecked(self, result) if is_callee_checked and not self.is_checked else result

    def _call(self, callee: Function, arguments: Sequence[Value]) -> Value:
        error_code, result = self.raw_call(callee, arguments)
        if not callee.can_fail:
            return result
        has_failed = self.word(f"icmp ne i64 {error_code}, 0")
        if offset := self.errors.add(self._place(), callee.errors):
            own = self.word(f"add i64 {error_code}, {offset}")
            if self._unit.numba_functions:
                is_from_numba = self.word(f"icmp slt i64 {error_code}, 0")
                own = self.word(f"select i1 {is_from_numba}, i64 {error_code}, i64 {own}")
            error_code = own
        self.fail_if(has_failed, error_code)
        return Value(result.kind, tuple(map(self._pinned, result.words, types_of(result.kind))))

    def symbol(self, kernel: Kernel, kinds: tuple[Kind, ...]) -> str:
        return self._unit.function(kernel, kinds, is_checked_for(kernel, self.is_checked)).name

    def raw_call(self, callee: Function, arguments: Sequence[Value]) -> tuple[str, Value]:
        """Emit a call. Return its error code, and the result that is valid if that is 0."""
        returned = returned_type(callee.result)
        words = ", ".join(word for one in arguments for word in one.typed_words())
        packed = self.word(f"call {returned} @{callee.name}({words})")
        indexes = range(1 + len(types_of(callee.result)))
        error_code, *result = (self.word(f"extractvalue {returned} {packed}, {i}") for i in indexes)
        return error_code, Value(callee.result, tuple(result))

    def _pinned(self, word: str, own: str) -> str:
        """Keep loads through a returned pointer behind the test for the call's failure."""
        return (
            self.word(f'call ptr asm sideeffect "", "=r,0"(ptr {word})') if own == "ptr" else word
        )

    def declare(self, declaration: str) -> None:
        self._unit.lines[declaration] = None

    def define(self, title: str, result: Value, is_inline: bool) -> Function:
        name = f'"{title}.{len(self._unit.lines)}"'
        words = ", ".join(word for one in self.parameters for word in _as_parameters(one))
        head = f"{returned_type(result.kind)} @{name}({words}) nounwind"
        blocks = self.finish(result)
        self.declare(
            f"define internal {head} {'always' if is_inline else 'no'}inline {{\n{blocks}\n}}"
        )
        return Function(name, result.kind, self.can_fail, self.errors)


def _parameters(definition: ast.FunctionDef, values: list[Value]) -> dict[str, Value]:
    given = definition.args
    names = [one.arg for one in (*given.posonlyargs, *given.args)]
    if given.vararg or given.kwarg or given.kwonlyargs or len(names) != len(values):
        raise UnsupportedError("parameters that are not plain")
    return dict(zip(names, values, strict=True))


def _as_parameters(value: Value) -> list[str]:
    """LLVM parameters. A state is dereferenceable, so that loads may be hoisted from branches."""
    if isinstance(value.kind, Record) and value.kind.size:
        return [f"ptr align {SLOT_BYTES} dereferenceable({value.kind.size}) {value.word}"]
    return value.typed_words()
