"""Compiles a kernel method for the objects that it will be called with, through the cache."""

import contextlib
import inspect
import pickle
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from heurkit._base.errors import quote_line
from heurkit._jit import cache
from heurkit._jit.by_numba import lowering
from heurkit._jit.by_numba.parts import bind_environments, calls_in_a_circle
from heurkit._jit.by_numba.toolchain import extensions, toolchain
from heurkit._jit.digest import Survey, digest
from heurkit._jit.kernel import options_of


class NotCompilableError(Exception):
    """Says which line keeps a method in plain Python, and why."""


# Key -> numba's result, or the reason that there is none.
_outcomes: dict[str, Any] = {}


def compile_method(
    name: str, arguments: tuple[Any, ...], announce: Callable[[], None]
) -> Callable[..., Any]:
    """Machine code for `arguments[0].name(*arguments[1:])`, to be called with like arguments.

    The result checks no types. `announce` is called first if the code is not in the cache.
    """
    function = getattr(type(arguments[0]), name)
    if options_of(function) is None:
        place = quote_line(function.__code__.co_filename, function.__code__.co_firstlineno)
        raise NotCompilableError(f"{name} is not marked @heurkit.kernel\n{place}")
    with global_compiler_lock:
        signature = tuple(map(lowering.type_of, arguments))
        kernels = [found for kind in signature for found in lowering.kernels_behind(kind)]
        reached, taught = Survey(kernels), Survey(extensions())
        # A cached failure quotes a line, so where the kernels stand is part of the key.
        places = [(f.__code__.co_filename, list(f.__code__.co_lines())) for f in reached.functions]
        tools = digest(toolchain(), taught.digest)
        key = digest(name, signature, reached.digest, places, tools)
        if key not in _outcomes:
            _outcomes[key] = _load(key)
        if _outcomes[key] is None:
            announce()
            lowering.expose([*reached.functions, *taught.functions], tools)
            _outcomes[key], is_lasting = _compile(function, signature)
            if is_lasting and not (reached.undescribed or taught.undescribed):
                _store(key, _outcomes[key])
    if isinstance(_outcomes[key], str):
        raise NotCompilableError(_outcomes[key])
    return _outcomes[key].entry_point  # type: ignore[no-any-return]


def _compile(function: Any, signature: tuple[Any, ...]) -> tuple[Any, bool]:
    """numba's result or the reason that there is none, and whether it holds in another process."""
    options = options_of(function)
    assert options is not None
    dispatcher = numba.njit(
        nogil=True,
        boundscheck=options.checked,
        error_model="python" if options.checked else "numpy",
        no_cfunc_wrapper=True,
    )(function)
    try:
        with warnings.catch_warnings(action="ignore"):
            dispatcher.compile(signature)
    except Exception as error:  # numba reports unsupported code with many kinds of exception
        return _explain(error, function), type(error).__module__.startswith("numba")
    result = dispatcher.overloads[signature]
    bind_environments(result.library)
    return result, not (result.library.has_dynamic_globals or calls_in_a_circle(result.library))


def _store(key: str, outcome: Any) -> None:
    with contextlib.suppress(Exception):  # it still runs if it cannot be stored
        cache.store(
            key, serialize.dumps(outcome if isinstance(outcome, str) else outcome._reduce())
        )


def _load(key: str) -> Any:
    payload = cache.load(key)
    if payload is None:
        return None
    with contextlib.suppress(Exception):  # whatever is wrong with the entry, compiling mends it
        stored = pickle.loads(payload)
        if isinstance(stored, str):
            return stored
        rtsys.initialize(cpu_target.target_context)
        return CompileResult._rebuild(cpu_target.target_context, *stored)
    return None


def _explain(error: Exception, function: Any) -> str:
    """The cause and the innermost line of user code, out of numba's long report."""
    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = [line.strip() for line in report.splitlines()]
    wrappers = "Failed in", "- Resolution failure"
    cause = next((line for line in lines if line and not line.startswith(wrappers)), "")
    cause = re.sub(r"_[0-9a-f]{24}\b", "", cause).removesuffix(":")
    if name := re.match(r"Untyped global name '(\w+)'.*'function'", cause):
        cause = f"{name[1]} is not marked @heurkit.kernel"
    library = str(Path(numba.__file__).parent)
    for path, line in re.findall(r'File "(.+?)", line (\d+)', report):
        if not str(Path(path).resolve()).startswith(library):
            return f"{cause}\n{quote_line(path, int(line))}"
    return f"{cause}\n{quote_line(inspect.getfile(function), function.__code__.co_firstlineno)}"
