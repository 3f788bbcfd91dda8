"""Compiles a kernel method for the objects that it will be called with.

Kernels are translated directly where they can be, since numba's front end takes some thirty times
as long. Each other kernel is compiled by numba, which is imported only then.
"""

import contextlib
import functools
import gc
import importlib
from collections.abc import Callable, Iterator
from typing import Any

from heurkit._base.errors import quote_line
from heurkit._base.locks import compiler_lock
from heurkit._jit.direct import codegen
from heurkit._jit.direct.entry import ENTRY, add_entry
from heurkit._jit.direct.error_codes import ALREADY_RAISED, ErrorTable
from heurkit._jit.direct.numba_calls import numba_symbol
from heurkit._jit.direct.unit import Unit
from heurkit._jit.direct.values import UnsupportedError
from heurkit._jit.kernel import Announce, Kernel, NotCompilableError, options_of
from heurkit._jit.kinds import Kind, kind_of

_programs: dict[tuple[Kernel, tuple[Kind, ...]], tuple[Unit, Callable[..., Any]]] = {}


def compile_method(name: str, arguments: tuple[Any, ...], announce: Announce) -> Callable[..., Any]:
    """Machine code for `arguments[0].name(*arguments[1:])`, to be called with like arguments.

    The result checks no types. `announce` hears of each piece that is not in the cache.
    """
    kernel = getattr(type(arguments[0]), name)
    if options_of(kernel) is None:
        place = quote_line(kernel.__code__.co_filename, kernel.__code__.co_firstlineno)
        raise NotCompilableError(f"{name} is not marked @heurkit.kernel\n{place}")
    kinds = tuple(filter(None, map(kind_of, arguments)))
    if len(kinds) < len(arguments):
        raise NotCompilableError(f"{name} is given what a kernel cannot read")
    with compiler_lock, _without_garbage_collection():
        if (key := (kernel, kinds)) not in _programs or not _programs[key][0].is_current():
            unit = Unit(lambda *compiled: _numba().for_native_caller(*compiled, announce))
            try:
                errors = add_entry(unit, kernel, kinds)
            except UnsupportedError:
                return _numba().for_python(kernel, kinds, announce)  # type: ignore[no-any-return]
            _programs[key] = unit, _loaded(unit, errors, lambda: announce(kernel.__qualname__))
        return _programs[key][1]


@contextlib.contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Pause garbage collection, which would take up to a quarter of the time to compile."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _loaded(unit: Unit, errors: ErrorTable, announce: Callable[[], None]) -> Callable[..., Any]:
    code = codegen.machine_code("\n".join(unit.lines), announce)
    addresses = {
        numba_symbol(number): one.address for number, one in enumerate(unit.numba_functions)
    }
    return codegen.load(code, ENTRY, functools.partial(_raise, errors), addresses)


def _raise(errors: ErrorTable, error_code: int) -> None:
    if error_code < int(ALREADY_RAISED):
        _numba().raise_recorded(-error_code)
    raise errors.error(error_code) if error_code > 0 else StopIteration


def _numba() -> Any:
    return importlib.import_module("heurkit._jit.by_numba.compiler")
