"""The context in which one kernel is translated: its builder, and access to the program."""

import abc
from collections.abc import Callable, Sequence
from typing import Any

from heurkit._jit.direct.builder import FunctionBuilder
from heurkit._jit.direct.values import INT, WORD_OF, UnsupportedError, Value, constant
from heurkit._jit.kinds import Kind, Scalar

FENCE = "llvm.arithmetic.fence.f64"


class Frame(FunctionBuilder, abc.ABC):
    line: int = 0

    @abc.abstractmethod
    def error_code(self, error: type[BaseException], *arguments: Any) -> str:
        """The code for raising `error` at the current line."""

    @abc.abstractmethod
    def look_up(self, namespace: dict[str, Any], name: str) -> Value:
        """Read a global as a constant. The program is valid as long as that is unchanged."""

    @abc.abstractmethod
    def call(self, kernel: Callable[..., Any], arguments: Sequence[Value]) -> Value:
        """Call another kernel, with an argument for each parameter."""

    @abc.abstractmethod
    def symbol(self, kernel: Callable[..., Any], kinds: tuple[Kind, ...]) -> str:
        """The name of a kernel's function, for LLVM text that is written by hand."""

    @abc.abstractmethod
    def declare(self, declaration: str) -> None:
        """Add a top-level line to the program, unless it is there already."""

    def check(self, is_wrong: str, error: type[Exception], message: str) -> None:
        """Raise if a condition holds, unless the kernel is unchecked."""
        if self.is_checked and is_wrong != "false":
            self.fail_if(is_wrong, self.error_code(error, message))

    def reject(self, error: type[Exception], message: str, kind: Scalar = INT) -> Value:
        """Emit a raise, and return a dummy `kind`. Other branches may still be valid."""
        if not self.is_checked:
            raise UnsupportedError(message)
        self.check("true", error, message)
        return self.widen(constant(0), kind)

    def or_(self, *conditions: str) -> str:
        first, *others = [word for word in conditions if word != "false"] or ["false"]
        return self.word(f"or i1 {first}, {self.or_(*others)}") if others else first

    def and_(self, one: str, other: str) -> str:
        return "false" if "false" in (one, other) else self.word(f"and i1 {one}, {other}")

    def select(self, condition: str, own: str, yes: str, no: str) -> str:
        """One of two words of the LLVM type `own`."""
        if yes == no or condition == "false":
            return no
        return self.word(f"select i1 {condition}, {own} {yes}, {own} {no}")

    def external(self, name: str, returned: str, *words: str) -> str:
        """Call a function of LLVM, C or Python. Each of `words` starts with its LLVM type."""
        self.declare(f"declare {returned} @{name}({', '.join(w.split()[0] for w in words)})")
        call = f"call {returned} @{name}({', '.join(words)})"
        if returned != "void":
            return self.word(call)
        self.emit(call)
        return ""

    def apply(self, name: str, kind: Scalar, *arguments: Value) -> Value:
        """Call an external function whose arguments and result are all of `kind`."""
        words = (f"{WORD_OF[kind]} {self.widen(one, kind).word}" for one in arguments)
        return Value(kind, (self.external(name, WORD_OF[kind], *words),))

    def from_single(self, single: str) -> Value:
        """Extend a 32-bit float to the double in which a `float32` is held.

        Without the fence, LLVM turns `0.0 if x < 0 else x` into a maximum that loses -0.0.
        """
        value = self.value(Scalar.FLOAT32, f"fpext float {single} to double")
        return self.apply(FENCE, Scalar.FLOAT32, value) if self.is_checked else value
