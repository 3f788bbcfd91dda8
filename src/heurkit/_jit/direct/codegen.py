"""Compiles LLVM text to machine code through the cache, and loads it as a Python function."""

import ctypes
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from heurkit._base import cache
from heurkit._base.locks import guard_against_forks
from heurkit._jit.digest import digest
from heurkit._jit.direct.memory import FIXED_READERS

_SPEED_LEVEL = 2
_FASTCALL = 0x80
_X86_LEVEL_3 = "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"
"""x86-64-v3. All such processors get the same code, so one container image's cache suits all."""
_kept: list[Any] = []
"""Loaded code. It is never unloaded, since a thread may be running it."""

# The garbage collector takes this lock on any thread, to free what numba has left.
guard_against_forks(llvm.ffi.lib._lock._lock)


class _MethodDefinition(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


def machine_code(text: str, announce: Callable[[], None]) -> bytes:
    """The object code for LLVM text. The text is the cache key, so no entry can be stale."""
    key = digest(
        text, FIXED_READERS, llvmlite.__version__, _processor(), Path(__file__).read_bytes()
    )
    if (code := cache.load(key)) is None:
        announce()
        cache.store(key, code := _compile(text))
    return code


def load(code: bytes, entry: str, owner: object, variables: dict[str, int]) -> Callable[..., Any]:
    """The function `entry` as a method of `owner`, with an address in each of `variables`."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    for name, address in variables.items():
        ctypes.c_void_p.from_address(engine.get_global_value_address(name)).value = address
    method = _MethodDefinition(b"kernel", engine.get_function_address(entry), _FASTCALL, None)
    _kept.append((engine, method, owner))
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, *[ctypes.c_void_p] * 3)
    new_function = prototype(("PyCFunction_NewEx", ctypes.pythonapi))
    function: Callable[..., Any] = new_function(ctypes.addressof(method), id(owner), None)
    return function


def _compile(text: str) -> bytes:
    """Optimize and emit. The module must be freed before its context, or it is freed twice.

    After an error or Ctrl-C, the garbage collector would take the two in the other order.
    """
    machine = _target_machine()
    with llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        module.verify()
        tuning = llvm.create_pipeline_tuning_options(_SPEED_LEVEL)
        # These passes take a quarter of the time, and most loops are short.
        tuning.loop_unrolling = tuning.loop_interleaving = False
        builder = llvm.create_pass_builder(machine, tuning)
        builder.getModulePassManager().run(module, builder)
        with llvm.parse_assembly(FIXED_READERS, context) as readers:
            module.link_in(readers)
        inliner = llvm.create_new_module_pass_manager()
        inliner.add_always_inliner_pass()
        inliner.run(module, llvm.create_pass_builder(machine, tuning))
        return bytes(machine.emit_object(module))


def _target_machine() -> Any:
    triple, name, features = _processor()
    target = llvm.Target.from_triple(triple)
    # The relocation models that numba uses.
    relocation = "static" if target.name.startswith("x86") else "default"
    relocation = "pic" if target.name.startswith("ppc") else relocation
    return target.create_target_machine(name, features, _SPEED_LEVEL, relocation, jit=True)


@functools.cache
def _processor() -> tuple[str, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, features = llvm.get_process_triple(), llvm.get_host_cpu_features()
    if triple.startswith("x86_64") and all(map(features.get, _X86_LEVEL_3)):
        return triple, "x86-64-v3", ""
    return triple, llvm.get_host_cpu_name(), features.flatten()
