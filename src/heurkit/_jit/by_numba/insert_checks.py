"""A numba pass that makes a checked kernel give Python's answer or an error.

Each operator becomes a call of a `CallSite`. So does each place where a number passes between the
kernel and numba's own code.
"""

import functools
import inspect
from typing import Any

import numba
import numpy as np
from numba.core import analysis, ir, ir_utils
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.unsafe import eh
from numba.np.unsafe.ndarray import empty_inferred

from heurkit._jit.by_numba import access, calls, containers, conversions, operators
from heurkit._jit.by_numba.call_site import CallSite, Rule
from heurkit._jit.by_numba.emitter import Emitter, Typed
from heurkit._jit.by_numba.lists import Lists
from heurkit._jit.kernel import options_of

_OPERATORS = "binop", "inplace_binop", "unary"
_CONTAINERS = "build_list", "build_set", "build_map"


@register_pass(mutates_CFG=False, analysis_only=False)
class InsertChecks(FunctionPass):
    _name = "heurkit_guard"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        options = options_of(state.func_id.func)
        (_Checked if options is None or options.checked else _Unchecked)(state.func_ir).rewrite()
        return True


class _Rewriter:
    def __init__(self, function: Any) -> None:
        self._function = function
        self._definitions = function._definitions = ir_utils.build_definitions(function.blocks)
        self._expressions = [e for block in function.blocks.values() for e in block.find_exprs()]
        self._block: Any = None
        self._place: Any = None

    def rewrite(self) -> None:
        for block in self._function.blocks.values():
            self._block, statements, block.body = block, block.body, []
            for statement in statements:
                self._place = statement.loc
                self._statement(statement)
        self._function._definitions = ir_utils.build_definitions(self._function.blocks)

    def _statement(self, statement: Any) -> None:
        """Append a statement to the block, with the checks that precede and follow it."""
        raise NotImplementedError

    def _assign(self, value: Any, target: Any = None) -> Any:
        target = target or self._block.scope.make_temp(self._place)
        self._block.append(ir.Assign(value, target, self._place))
        return target

    def _apply(self, rule: Rule, *variables: Any) -> Any:
        site = self._assign(ir.Global("site", CallSite(rule), self._place))
        return self._assign(ir.Expr.call(site, variables, (), self._place))

    def _definition(self, variable: Any) -> Any:
        """The expression that defines a variable, if there is only one."""
        return ir_utils.guard(ir_utils.get_definition, self._function, variable)

    def _constant(self, variable: Any) -> Any:
        definition = self._definition(variable)
        if getattr(definition, "op", None) == "getattr":
            owner = self._constant(definition.value)
            return getattr(owner, definition.attr, None) if inspect.ismodule(owner) else None
        return definition.value if isinstance(definition, ir.Global | ir.FreeVar) else None


class _Unchecked(_Rewriter):
    """Rewrites an unchecked kernel, to convert the results of checked kernels to native numbers."""

    def _statement(self, statement: Any) -> None:
        if isinstance(statement, ir.Assign) and getattr(statement.value, "op", None) == "call":
            function = self._constant(statement.value.func)
            if function is None or options_of(function):
                statement.value = self._apply(
                    conversions.to_unchecked, self._assign(statement.value)
                )
        self._block.append(statement)


class _Checked(_Rewriter):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._lists = Lists()
        self._callees = {one.func.name for one in self._expressions if one.op == "call"}
        self._operands = {
            variable.name
            for one in self._expressions
            if one.op in _OPERATORS
            for variable in one.list_vars()
            if variable.is_temp
        }
        self._flags: dict[str, Any] = {}
        """A flag variable for each variable that may be read before it is set."""
        self._looped: dict[int, tuple[Any, Any]] = {}
        """By `getiter` expression: the container, and its size at the start of the loop."""

    def rewrite(self) -> None:
        blocks = self._function.blocks
        first = blocks[min(blocks)]
        self._flags = {name: first.scope.make_temp(first.loc) for name in _maybe_unset(blocks)}
        super().rewrite()
        unset = [ir.Assign(ir.Const(False, f.loc), f, f.loc) for f in self._flags.values()]
        first.body[:0] = unset
        self._function._definitions = ir_utils.build_definitions(blocks)

    def _statement(self, statement: Any) -> None:
        is_assignment = isinstance(statement, ir.Assign)
        for variable in _read_by(statement):
            if variable.name in self._flags:
                rule = functools.partial(_require_set, variable.unversioned_name)
                self._apply(rule, self._flags[variable.name])
        if is_assignment:
            statement.value = self._assigned(statement.value, statement.target)
        elif isinstance(statement, ir.SetAttr):
            rule = functools.partial(access.field_value, statement.attr)
            statement.value = self._apply(rule, statement.target, statement.value)
        elif isinstance(statement, ir.SetItem | ir.StaticSetItem):
            statement = self._store(statement)
        elif isinstance(statement, ir.Branch):
            statement.cond = self._apply(conversions.to_native, statement.cond)
        elif isinstance(statement, ir.DelItem):
            statement.index = self._apply(access.index, statement.target, statement.index)
        self._block.append(statement)
        if is_assignment and statement.target.name in self._flags:
            self._assign(ir.Const(True, self._place), self._flags[statement.target.name])

    def _store(self, statement: Any) -> Any:
        owner, value = statement.target, statement.value
        index = statement.index if isinstance(statement, ir.SetItem) else statement.index_var
        if self._is_made_by(owner, empty_inferred):  # as `np.array([... for ...])` is
            index, value = (self._apply(conversions.to_native, one) for one in (index, value))
        elif self._is_untyped(owner) and self._definition(owner).op != "build_list":
            index, value = (self._apply(conversions.from_native, one) for one in (index, value))
        else:
            index = self._apply(access.index_to_write, owner, index)
            value = self._apply(self._lists.element, owner, value)
        return ir.SetItem(owner, index, value, self._place)

    def _assigned(self, value: Any, target: Any) -> Any:
        if isinstance(value, ir.Global | ir.FreeVar):
            if value.value is eh.mark_try_block:
                message = "a checked kernel cannot use try; test for the case first"
                raise numba.TypingError(message, loc=self._place)
            if _holds_numpy(value.value):
                rule = functools.partial(conversions.from_native_like, value.value)
                return self._apply(rule, self._assign(value))
        if isinstance(value, ir.Expr):
            value = self._expression(value, target)
        if len(self._definitions[target.name]) == 1 or self._is_untyped(value):
            return value
        return self._apply(conversions.from_native, self._assign(value))

    def _is_untyped(self, value: Any) -> bool:
        """Whether `value` is an empty container, which has no type until it is filled."""
        value = self._definition(value) if isinstance(value, ir.Var) else value
        if self._is_made_by(value, list, set, dict):
            return not value.args
        is_display = getattr(value, "op", None) in _CONTAINERS
        return not value.items if is_display else self._is_made_by(value, empty_inferred)

    def _is_made_by(self, value: Any, *functions: Any) -> bool:
        value = self._definition(value) if isinstance(value, ir.Var) else value
        is_call = getattr(value, "op", None) == "call"
        return is_call and any(self._constant(value.func) is one for one in functions)

    def _expression(self, given: Any, target: Any) -> Any:
        apply = self._apply
        match given.op:
            case "binop" | "inplace_binop" | "unary":
                operands = [given.value] if given.op == "unary" else [given.lhs, given.rhs]
                result = apply(functools.partial(operators.operate, given.fn), *operands)
                is_operand = target.name in self._operands
                return result if is_operand else apply(operators.raise_if_overflowed, result)
            case "call" if self._is_untyped(given):
                given.args = [apply(conversions.to_native, one) for one in given.args]
            case "call":
                return self._call(given)
            case "getattr" if target.name not in self._callees:
                rule = functools.partial(access.attribute, given.attr)
                is_named = inspect.ismodule(own := self._constant(given.value))
                if not is_named or _holds_numpy(getattr(own, given.attr, None)):
                    return apply(rule, given.value, self._assign(given))
            case "getitem":
                given.index = apply(access.index_to_read, given.value, given.index)
                given.value = apply(conversions.homogeneous_tuple, given.value)
                return apply(conversions.item_from_native, given.value, self._assign(given))
            case "static_getitem" | "exhaust_iter":
                if given.op == "static_getitem" and given.index_var:
                    given.index_var = apply(access.constant_index, given.value, given.index_var)
                return apply(conversions.item_from_native, given.value, self._assign(given))
            case "pair_first":
                iterator = self._definition(given.value).value
                return apply(conversions.item_from_native, iterator, self._assign(given))
            case "getiter":
                given.value = apply(conversions.homogeneous_tuple, given.value)
                self._looped[id(given)] = given.value, apply(containers.size_if_hashed, given.value)
            case "iternext":
                if looped := self._looped.get(id(self._definition(given.value))):
                    apply(containers.require_same_size, *looped)
            case "build_list":
                given.items = [apply(self._lists.item, item) for item in given.items]
            case "build_set":
                given.items = [apply(conversions.from_native, item) for item in given.items]
            case "build_map" if given.items:
                given.items = [
                    tuple(apply(conversions.from_native, o) for o in pair) for pair in given.items
                ]
                given.literal_value = given.value_indexes = None
            case "cast":
                given.value = apply(conversions.from_native, given.value)
        return given

    def _call(self, call: Any) -> Any:
        function = self._constant(call.func)
        if call.args and not (call.kws or call.vararg) and calls.has_rule(function, len(call.args)):
            return self._apply(functools.partial(calls.builtin, function), *call.args)
        names = tuple(name for name, _ in call.kws)
        rules = calls.Call(getattr(self._definition(call.func), "attr", None), names, self._lists)
        given = [*call.args, *(variable for _, variable in call.kws)]
        passed = [
            self._apply(functools.partial(rules.argument, place), call.func, *given)
            for place in range(len(given))
        ]
        call.kws = list(zip(names, passed[len(call.args) :], strict=True))
        call.args = passed[: len(call.args)]
        if call.vararg:
            call.vararg = self._apply(rules.unpacked, call.func, call.vararg)
        return self._apply(rules.result, self._assign(call), call.func, *given)


def _maybe_unset(blocks: dict[int, Any]) -> list[str]:
    """The variables that some path from the start reads before it sets them."""
    uses = analysis.compute_use_defs(blocks)
    live, before = {label: set(names) for label, names in uses.usemap.items()}, None
    while live != before:
        before = {label: set(names) for label, names in live.items()}
        for label, block in blocks.items():
            for onward in block.terminator.get_targets():
                live[label] |= live[onward] - uses.defmap[label]
    return sorted(name for name in live[min(blocks)] if not name.startswith("$"))


def _read_by(statement: Any) -> list[Any]:
    if not isinstance(statement, ir.Assign):
        return list(statement.list_vars())
    value = statement.value
    if isinstance(value, ir.Var):
        return [value]
    return list(value.list_vars()) if isinstance(value, ir.Inst) else []


def _holds_numpy(value: Any) -> bool:
    members = value if isinstance(value, tuple) else ()
    return isinstance(value, np.generic) or any(map(_holds_numpy, members))


def _require_set(name: str, emit: Emitter, is_set: Typed) -> Typed:
    message = f"{name} is read before it is set; give it a value before the loop or the `if`"
    return emit.check("xor i1 {}, true", UnboundLocalError, message, is_set)
