"""Compiles a kernel and its callees with numba, through the cache."""

import contextlib
import functools
import inspect
import pickle
import re
import warnings
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize, types
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from heurkit._base import cache
from heurkit._base.errors import quote_line
from heurkit._base.locks import guard_against_forks
from heurkit._jit.by_numba import lowering, pipeline
from heurkit._jit.by_numba.linking import bind_environments, is_recursive
from heurkit._jit.by_numba.numbers import NumberType, native_type
from heurkit._jit.by_numba.toolchain import extensions, toolchain
from heurkit._jit.by_numba.tracebacks import with_tracebacks
from heurkit._jit.digest import DependencyScan, digest
from heurkit._jit.direct.numba_calls import NumbaFunction
from heurkit._jit.kernel import Announce, Kernel, NotCompilableError, options_of
from heurkit._jit.kinds import Kind, Scalar, Static, Tuple

# Key -> numba's result, or the reason that there is none.
_outcomes: dict[str, Any] = {}

guard_against_forks(global_compiler_lock._lock)


class _Request:
    """A kernel with the kinds of its arguments, and all that decides its machine code."""

    def __init__(self, kernel: Kernel, kinds: tuple[Kind, ...], is_for_python: bool) -> None:
        self.kernel, self.is_for_python = kernel, is_for_python
        self.signature = tuple(
            native_type(kind)
            if is_for_python and isinstance(kind, Scalar)
            else lowering.type_of(kind)
            for kind in kinds
        )
        kernels = [found for kind in self.signature for found in lowering.kernels_behind(kind)]
        reached, extended = DependencyScan([kernel, *kernels]), DependencyScan(extensions())
        self.functions = [*reached.functions, *extended.functions]
        self.is_described = not (reached.undescribed or extended.undescribed)
        # A cached failure quotes a line, so where the kernels stand is part of the key.
        places = [(f.__code__.co_filename, list(f.__code__.co_lines())) for f in reached.functions]
        self.tools = digest(toolchain(), extended.digest)
        self.key = digest(is_for_python, self.signature, reached.digest, places, self.tools)

    def result(self, announce: Announce) -> Any:
        with global_compiler_lock:
            if self.key not in _outcomes:
                _outcomes[self.key] = _load(self.key)
            if _outcomes[self.key] is None:
                announce(f"{self.kernel.__qualname__}, with numba")
                pipeline.expose(self.functions, self.tools)
                _outcomes[self.key], is_lasting = _compile(self)
                if is_lasting and self.is_described:
                    _store(self.key, _outcomes[self.key])
        if isinstance(_outcomes[self.key], str):
            raise NotCompilableError(_outcomes[self.key])
        return _outcomes[self.key]


def for_python(kernel: Kernel, kinds: tuple[Kind, ...], announce: Announce) -> Any:
    return with_tracebacks(_Request(kernel, kinds, is_for_python=True).result(announce).entry_point)


def for_native_caller(kernel: Kernel, kinds: tuple[Kind, ...], announce: Announce) -> NumbaFunction:
    request = functools.partial(_Request, kernel, kinds, is_for_python=False)
    result = (first := request()).result(announce)
    return NumbaFunction(
        result.library.get_pointer_to_function(result.fndesc.llvm_func_name),
        _as_result(result.signature.return_type),
        lambda: request().key == first.key,
    )


def raise_recorded(address: int) -> None:
    """Raise the exception that numba's code has recorded at `address`."""
    _raiser()(address)


@functools.cache
def _raiser() -> Any:
    return with_tracebacks(numba.njit(lambda address: lowering.propagate(address)))


def _as_result(returned: Any) -> Kind | None:
    return Static(None) if returned == types.none else _as_numbers(returned)


def _as_numbers(returned: Any) -> Kind | None:
    if isinstance(returned, types.Tuple | types.UniTuple):
        members = tuple(filter(None, map(_as_numbers, returned)))
        return Tuple(members) if len(members) == len(returned) else None
    return returned.kind if isinstance(returned, NumberType) else None


def _compile(request: _Request) -> tuple[Any, bool]:
    """numba's result or the reason for its failure, and whether that may be cached on disk."""
    function, signature, options = request.kernel, request.signature, options_of(request.kernel)
    assert options is not None
    dispatcher = pipeline.dispatcher_of(
        function if request.is_for_python else _forwarding(function),
        options.checked,
        nogil=True,
        pipeline_class=pipeline.Compiler,
        no_cpython_wrapper=not request.is_for_python,
    )
    if not request.is_for_python:
        signature = (types.StarArgTuple(signature),)
    try:
        with warnings.catch_warnings(action="ignore"):
            dispatcher.compile(signature)
    except Exception as error:  # numba reports unsupported code with many kinds of exception
        return _explain(error, function), type(error).__module__.startswith("numba")
    result = dispatcher.overloads[signature]
    bind_environments(result.library)
    return result, not (result.library.has_dynamic_globals or is_recursive(result.library))


def _forwarding(kernel: Kernel) -> Kernel:
    """Wrap a kernel, so that it is compiled as an inner one and may be recursive."""
    return lambda *arguments: kernel(*arguments)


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
    if not cause or isinstance(error, AttributeError | TypeError):  # a fault within numba
        cause = "numba cannot compile this with these types"
    if name := re.match(
        r"No implementation of function Function\(<[\w -]*?'?(\w+)'?( at \w+)?>", cause
    ):
        cause = f"numba has no {name[1].removeprefix('impl_')} for these types"
    if cause.startswith("Int value is too large"):
        cause = "a constant is beyond 64 bits; write it as a float, as in 2.0**64"
    if name := re.match(r"Untyped global name '(\w+)'.*'function'", cause):
        cause = f"{name[1]} is not marked @heurkit.kernel"
    library = str(Path(numba.__file__).parent), str(Path(__file__).resolve().parents[1])
    for path, line in re.findall(r'File "(.+?)", line (\d+)', report):
        if not str(Path(path).resolve()).startswith(library):
            return f"{cause}\n{quote_line(path, int(line))}"
    return f"{cause}\n{quote_line(inspect.getfile(function), function.__code__.co_firstlineno)}"
