"""Translates the expressions of one kernel."""

import ast
import builtins
import operator
from collections.abc import Callable, Iterable, Iterator
from types import ModuleType
from typing import Any

from heurkit._base.namesakes import side_of
from heurkit._jit.direct import arrays, iterables, library, memory
from heurkit._jit.direct.arithmetic import binary, unary
from heurkit._jit.direct.builder import Block
from heurkit._jit.direct.casts import truth
from heurkit._jit.direct.comparisons import compare
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.integers import Operator, raise_if_overflowed
from heurkit._jit.direct.iterables import Iteration
from heurkit._jit.direct.memory import Location, Slice
from heurkit._jit.direct.values import INT, UnsupportedError, Value, constant, group, members_of
from heurkit._jit.kernel import options_of
from heurkit._jit.kinds import Array, Record, Static, Tuple

_OPERATORS: dict[type, Operator] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Invert: operator.invert,
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


class Expressions:
    def __init__(self, frame: Frame, function: Callable[..., Any]) -> None:
        self._frame, self._globals = frame, function.__globals__
        code = function.__code__
        self._locals = {*code.co_varnames, *code.co_cellvars, *code.co_freevars}

    def value(self, node: ast.expr) -> Value:
        outer, self._frame.line = self._frame.line, node.lineno
        value = raise_if_overflowed(self._frame, self._operand(node))
        self._frame.line = outer
        return value

    def _operand(self, node: ast.expr) -> Value:
        """Translate an expression, whose value may be an int that has overflowed."""
        frame = self._frame
        match node:
            case ast.Name(name):
                return frame.current.names.get(name) or self._global(name)
            case ast.Attribute() | ast.Subscript():
                return memory.read(frame, self.place(node))
            case ast.Call():
                return self._call(node)
            case ast.Constant(literal):
                return constant(literal)
            case ast.Tuple(members):
                return group(map(self.value, members))
            case ast.BinOp(left, symbol, right):
                return binary(
                    frame, _function_of(symbol), self._operand(left), self._operand(right)
                )
            case ast.UnaryOp(ast.Not(), operand):
                return unary(frame, operator.not_, self.condition(operand))
            case ast.UnaryOp(symbol, operand):
                return unary(frame, _function_of(symbol), self._operand(operand))
            case ast.Compare():
                return self._short_circuit(False, self._comparisons(node), len(node.ops))
            case ast.BoolOp(symbol, operands):
                values = map(self.value, operands)
                return self._short_circuit(isinstance(symbol, ast.Or), values, len(operands))
            case ast.IfExp(test, yes, no):
                return self._either(self.condition(test), yes, no)
        raise UnsupportedError(type(node).__name__)

    def updated(self, value: Value, node: ast.AugAssign) -> Value:
        """The new value of `x` in `x += y`, given the old one."""
        result = binary(self._frame, _function_of(node.op), value, self._operand(node.value))
        return raise_if_overflowed(self._frame, result)

    def condition(self, node: ast.expr) -> Value:
        """Translate an expression for its truth only, so that its operands may differ in kind."""
        if isinstance(node, ast.BoolOp):
            values = map(self.condition, node.values)
            return self._short_circuit(isinstance(node.op, ast.Or), values, len(node.values))
        return truth(self._frame, self.value(node))

    def place(self, node: ast.expr) -> Location | Value:
        """The memory location of an attribute or subscript, or its value if it is no number."""
        match node:
            case ast.Attribute(owner, name):
                return self._attribute(self.value(owner), name)
            case ast.Subscript(owner, index):
                value = self.value(owner)
                indexes = index.elts if isinstance(index, ast.Tuple) else [index]
                if isinstance(value.kind, Tuple):
                    return self._member(value, self.value(index))
                return memory.subscript(self._frame, value, list(map(self._index, indexes)))
        raise UnsupportedError(f"an assignment to {type(node).__name__}")

    def iteration(self, node: ast.expr) -> Iteration:
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
            called = self.value(node.func).kind
            if called == Static(range):
                return iterables.of_range(self._frame, *map(self.value, node.args))
            if called == Static(enumerate) and len(node.args) == 1:
                return iterables.enumerated(self.iteration(node.args[0]))
        return iterables.of_value(self._frame, self.value(node))

    def _global(self, name: str) -> Value:
        if name in self._locals:
            raise UnsupportedError(f"{name}, which may have no value or several kinds")
        return self._frame.look_up(self._globals if name in self._globals else vars(builtins), name)

    def _attribute(self, owner: Value, name: str) -> Location | Value:
        match owner.kind:
            case Static(ModuleType() as module):
                return self._frame.look_up(vars(module), name)
            case Array() if name == "shape":
                return group(Value(INT, (length,)) for length in owner.words[1:])
        return memory.field(self._frame, owner, self._member_key(owner, name))

    def _member_key(self, owner: Value, name: str) -> str:
        """The key of a state's member. Of two namesakes, it is the one that this kernel means."""
        key, kind = name + side_of(self._globals.get("__name__", "")), owner.kind
        return key if isinstance(kind, Record) and key in {*kind.fields, *kind.kernels} else name

    def _index(self, node: ast.expr) -> Value | Slice:
        if not isinstance(node, ast.Slice) or node.step:
            return self.value(node)
        return Slice(*(self.value(bound) if bound else None for bound in (node.lower, node.upper)))

    def _member(self, value: Value, index: Value) -> Value:
        members = list(members_of(value))
        if index.kind is not INT or index.number not in range(-len(members), len(members)):
            raise UnsupportedError("an index of a tuple that is no constant")
        return members[int(index.number)]

    def _either(self, condition: Value, *nodes: ast.expr) -> Value:
        frame, blocks = self._frame, []
        for block, node in zip(frame.branch(condition), nodes, strict=True):
            if block:
                frame.block = block
                blocks.append(frame.leave_with(self.value(node)))
        return frame.join_values(blocks)

    def _comparisons(self, node: ast.Compare) -> Iterator[Value]:
        left = self.value(node.left)
        for symbol, right in zip(node.ops, map(self.value, node.comparators), strict=True):
            if isinstance(symbol, ast.In | ast.NotIn):
                found = library.is_among(self._frame, right, left)
                is_wanted = isinstance(symbol, ast.In)
                yield found if is_wanted else unary(self._frame, operator.not_, found)
            else:
                yield compare(self._frame, _function_of(symbol), left, right)
            left = right

    def _short_circuit(self, stop_on: bool, values: Iterable[Value], count: int) -> Value:
        """The first of `count` values whose truth is `stop_on`, or else the last."""
        frame, blocks = self._frame, list[Block]()
        for number, value in enumerate(values, 1):
            if number == count:
                return frame.join_values([*blocks, frame.leave_with(value)])
            yes, no = frame.branch(truth(frame, value))
            frame.block, onward = (yes, no) if stop_on else (no, yes)
            blocks += [frame.leave_with(value)] if frame.block else []
            if not onward:
                break
            frame.block = onward
        return frame.join_values(blocks)

    def _call(self, node: ast.Call) -> Value:
        function, arguments = self._callee(node.func)
        arguments += map(self.value, node.args)
        keywords = {str(keyword.arg): self.value(keyword.value) for keyword in node.keywords}
        if options_of(function):
            return self._frame.call(function, _bound(function, arguments, keywords))
        translate = next((own for one, own in library.FUNCTIONS.items() if one is function), None)
        if not translate or keywords:
            raise UnsupportedError(f"a call of {ast.unparse(node.func)}")
        return library.call(self._frame, translate, *arguments)

    def _callee(self, node: ast.expr) -> tuple[Any, list[Value]]:
        if isinstance(node, ast.Attribute):
            owner = self.value(node.value)
            if isinstance(owner.kind, Array):
                return arrays.method(owner.kind, node.attr), [owner]
            name = self._member_key(owner, node.attr)
            if isinstance(owner.kind, Record) and name in owner.kind.kernels:
                return owner.kind.kernels[name], [owner]
            called = memory.read(self._frame, self._attribute(owner, node.attr))
        else:
            called = self.value(node)
        return called.kind.value if isinstance(called.kind, Static) else None, []


def _function_of(symbol: ast.AST) -> Operator:
    if type(symbol) not in _OPERATORS:
        raise UnsupportedError(type(symbol).__name__)
    return _OPERATORS[type(symbol)]


def _bound(function: Any, arguments: list[Value], keywords: dict[str, Value]) -> list[Value]:
    try:
        bound = library.signature_of(function).bind(*arguments, **keywords)
    except TypeError as error:
        raise UnsupportedError(str(error)) from None
    bound.apply_defaults()
    return [one if isinstance(one, Value) else constant(one) for one in bound.args]
