"""Adds kernels' source lines to the tracebacks of errors in numba's code.

numba knows only the place that raised it, which is often in its own code. So each statement of a
kernel notes its line as an error leaves it.
"""

import ctypes
import json
import threading
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core import callconv, cgutils, lowering, typed_passes
from numba.core import ir as numba_ir
from numba.core.compiler_machinery import register_pass

from heurkit._jit.direct.error_codes import SourceLine, traceback_through

_SYMBOL = "heurkit_note_place"
_thread = threading.local()


def with_tracebacks(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a compiled function, so that its exceptions get the kernels' traceback."""

    def call(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except Exception as error:
            places = vars(_thread).pop("places", [])
            error.__traceback__ = traceback_through(places[::-1]) or error.__traceback__
            raise

    return call


@ctypes.CFUNCTYPE(None, ctypes.c_char_p)
def _note(place: bytes) -> None:
    vars(_thread).setdefault("places", []).append(SourceLine(*json.loads(place)))


llvm.add_symbol(_SYMBOL, ctypes.cast(_note, ctypes.c_void_p).value)


class _Lower(lowering.Lower):
    def lower_inst(self, statement: Any) -> None:
        blocks, current = self.builder.function.blocks, self.builder.block
        count = len(blocks)
        super().lower_inst(statement)
        if isinstance(statement, numba_ir.Return):
            return
        place = statement.loc.filename, statement.loc.line, self.func_ir.func_id.func_name
        for block in (current, *blocks[count:]):
            if isinstance(block.terminator, ir.Ret):
                text = self.context.insert_const_string(self.module, json.dumps(place))
                builder = ir.IRBuilder(block)
                builder.position_before(block.terminator)
                builder.call(_noting(self.module), [block.terminator.return_value, text])


@register_pass(mutates_CFG=True, analysis_only=False)
class LoweringWithLines(typed_passes.NativeLowering):
    _name = "heurkit_lowering"
    lowering_class = _Lower


def _noting(module: Any) -> Any:
    """An LLVM function that records a line if the status is an exception from compiled code."""
    own = ir.FunctionType(ir.VoidType(), [callconv.errcode_t, cgutils.voidptr_t])
    function = cgutils.get_or_insert_function(module, own, f"{_SYMBOL}.if_raised")
    if function.is_declaration:
        function.linkage = "linkonce_odr"
        function.attributes.add("cold")
        function.attributes.add("noinline")
        builder, (status, place) = ir.IRBuilder(function.append_basic_block()), function.args
        with builder.if_then(builder.icmp_signed(">=", status, callconv.RETCODE_USEREXC)):
            callback = ir.FunctionType(ir.VoidType(), [place.type])
            builder.call(cgutils.get_or_insert_function(module, callback, _SYMBOL), [place])
        builder.ret_void()
    return function
