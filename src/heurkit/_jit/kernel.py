"""The `kernel` decorator, which marks a function for compilation."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar, overload

Function = TypeVar("Function", bound=Callable[..., Any])
Kernel: TypeAlias = Callable[..., Any]
Announce: TypeAlias = Callable[[str], None]
"""A callback that receives the name of each piece that is about to be compiled."""


class NotCompilableError(Exception):
    """A method cannot be compiled. The message gives the line and the reason."""


class Options(NamedTuple):
    checked: bool
    inline: bool


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(*, checked: bool = True, inline: bool = True) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, *, checked: bool = True, inline: bool = True) -> Any:
    """Mark a function or method to be compiled into the loop. It stays callable from Python.

    A kernel gives what it gives uncompiled, or raises. `checked=False` waives that, and with it
    the checks of indexes and of arithmetic, for code that `heurkit check` has passed.
    `inline=False` keeps one copy of a long kernel, which shortens compiling.
    """

    def mark(function: Any) -> Any:
        function._kernel = Options(checked, inline)
        return function

    return mark if function is None else mark(function)


class _InheritedOptions(Options):
    pass


def kernel_inheriting_checks(function: Function) -> Function:
    """Mark a kernel that is checked only if its caller is, so that built-in loops stay fast."""
    function._kernel = _InheritedOptions(checked=True, inline=True)  # type: ignore[attr-defined]
    return function


def is_checked_for(function: Kernel, is_caller_checked: bool) -> bool:
    options: Options = function._kernel  # type: ignore[attr-defined]
    return is_caller_checked if isinstance(options, _InheritedOptions) else options.checked


def options_of(value: object) -> Options | None:
    """How `value` is to be compiled, or None if it is not a kernel."""
    options = getattr(value, "_kernel", None)
    return options if isinstance(options, Options) else None


def kernels_of(owner: type) -> dict[str, Kernel]:
    members = {name: value for base in owner.__mro__[::-1] for name, value in vars(base).items()}
    return {name: value for name, value in members.items() if options_of(value)}
