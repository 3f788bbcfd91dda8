"""What the translation of one kernel can ask of the program that it is a part of."""

import abc
from collections.abc import Callable, Sequence
from typing import Any

from heurkit._jit.direct.body import Body
from heurkit._jit.direct.values import WORD_OF, Value
from heurkit._jit.kinds import Scalar


class Frame(Body, abc.ABC):
    is_checked: bool
    """Whether a wrong index and a division by zero raise."""
    line: int = 0
    """The line of source that is being translated."""

    @abc.abstractmethod
    def fault(self, error: type[BaseException], *arguments: Any) -> str:
        """The fault that stands for raising this at the present line."""

    @abc.abstractmethod
    def look_up(self, namespace: dict[str, Any], name: str) -> Value:
        """A constant from outside the kernel. The program lasts as long as it stays the same."""

    @abc.abstractmethod
    def call(self, kernel: Callable[..., Any], arguments: Sequence[Value]) -> Value:
        """Call another kernel, with an argument for each parameter."""

    @abc.abstractmethod
    def declare(self, declaration: str) -> None:
        """Add a line to the program, outside any function, unless it has that line."""

    def external(self, name: str, returned: str, *words: str) -> str:
        """Call a function of LLVM, of C or of Python, with words that come with their types."""
        self.declare(f"declare {returned} @{name}({', '.join(w.split()[0] for w in words)})")
        call = f"call {returned} @{name}({', '.join(words)})"
        if returned != "void":
            return self.word(call)
        self.do(call)
        return ""

    def apply(self, name: str, kind: Scalar, *arguments: Value) -> Value:
        """Call such a function, which takes and gives numbers of one kind."""
        words = (f"{WORD_OF[kind]} {self.convert(one, kind).word}" for one in arguments)
        return Value(kind, (self.external(name, WORD_OF[kind], *words),))
