"""Gives in-place array arithmetic, as in `a[1:] += a[:-1]`, NumPy's semantics.

By default, numba reads what it has just written, and past the end of an operand that is too short.
"""

from typing import Any

import numpy as np
from numba.core import ir, types
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.extending import register_jitable


@register_jitable
def _extent(array: Any) -> Any:
    """An upper bound on the bytes that an array spans."""
    extent = array.itemsize
    for axis in range(array.ndim):
        extent += abs(array.strides[axis]) * array.shape[axis]
    return extent


@register_jitable
def unaliased(source: Any, target: Any) -> Any:
    """`source`, or a copy if writing to `target` could change it. Their shapes must fit."""
    for back in range(1, source.ndim + 1):
        if back > target.ndim or source.shape[-back] not in (1, target.shape[-back]):
            raise ValueError("an operand does not fit the shape of the array that takes the result")
    distance = abs(np.int64(source.ctypes.data) - np.int64(target.ctypes.data))
    return np.copy(source) if distance < _extent(source) + _extent(target) else source


@register_pass(mutates_CFG=False, analysis_only=False)
class CopyOverlapping(FunctionPass):
    """A numba pass that guards each operand of an in-place operation by `unaliased`."""

    _name = "heurkit_set_apart"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            block.body = [new for old in block.body for new in (*_before(old, state), old)]
        return True


def _before(statement: Any, state: Any) -> list[Any]:
    """The statements that must precede this one, which is changed to read their results."""

    def assign(value: Any, kind: Any) -> Any:
        variable = statement.target.scope.make_temp(statement.loc)
        state.typemap[variable.name] = kind
        added.append(ir.Assign(value, variable, statement.loc))
        return variable

    def guarded(source: Any, target: Any) -> Any:
        kinds = state.typemap[source.name], state.typemap[target.name]
        if not all(isinstance(kind, types.Array) and kind.ndim for kind in kinds):
            return source
        function = state.typingctx.resolve_value_type(unaliased)
        callee = assign(ir.Global("apart", unaliased, statement.loc), function)
        call = ir.Expr.call(callee, [source, target], (), statement.loc)
        state.calltypes[call] = function.get_call_type(state.typingctx, kinds, {})
        return assign(call, kinds[0])

    added: list[Any] = []
    expression = statement.value if isinstance(statement, ir.Assign) else None
    if isinstance(expression, ir.Expr) and expression.op == "inplace_binop":
        expression.rhs = guarded(expression.rhs, expression.lhs)
    elif isinstance(expression, ir.Expr) and expression.op == "call":
        ufunc = getattr(state.typemap[expression.func.name], "typing_key", None)
        if isinstance(ufunc, np.ufunc):
            sources, targets = expression.args[: ufunc.nin], expression.args[ufunc.nin :]
            for target in targets:
                sources = [guarded(source, target) for source in sources]
            expression.args = [*sources, *targets]
    return added
