"""Translates the statements of one kernel."""

import ast
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from heurkit._jit.direct import arrays, memory
from heurkit._jit.direct.builder import Block
from heurkit._jit.direct.comparisons import compare
from heurkit._jit.direct.expressions import Expressions
from heurkit._jit.direct.frame import Frame
from heurkit._jit.direct.values import (
    INT,
    NONE,
    UnsupportedError,
    Value,
    constant,
    group,
    members_of,
)
from heurkit._jit.kinds import Array, Kind, Static

Widenings: TypeAlias = dict[tuple[ast.stmt, str], Kind | None]
"""By loop and variable: its kind at the loop header, or None if no kind suits all iterations."""


class WidenedError(Exception):
    """A loop has widened the kind of a variable, so the translation must restart."""


class _Exits(NamedTuple):
    breaks: list[Block | None]
    continues: list[Block | None]


class Statements:
    def __init__(self, frame: Frame, function: Callable[..., Any], widenings: Widenings) -> None:
        self._frame, self._widenings = frame, widenings
        self._expressions = Expressions(frame, function)
        self._returns: list[Block] = []
        self._loops: list[_Exits] = []

    def result(self, body: Sequence[ast.stmt]) -> Value:
        self._block([*body, ast.Return(None)])
        return self._frame.join_values(self._returns) if self._returns else NONE

    def _block(self, nodes: Sequence[ast.stmt]) -> Block | None:
        for node in nodes:
            if self._frame.block:
                self._frame.line = getattr(node, "lineno", 0)
                self._statement(node)
        return self._frame.leave()

    def _statement(self, node: ast.stmt) -> None:
        frame, value_of = self._frame, self._expressions.value
        match node:
            case ast.Assign(targets, given):
                value = value_of(given)
                for target in targets:
                    self._assign(target, value)
            case ast.AnnAssign(target, _, ast.expr() as given):
                self._assign(target, value_of(given))
            case ast.AugAssign(ast.Name() as target):
                self._assign(target, self._expressions.updated(value_of(target), node))
            case ast.AugAssign(target):
                place = self._expressions.place(target)
                memory.write(
                    frame, place, self._expressions.updated(memory.read(frame, place), node)
                )
            case ast.Expr(given):
                value_of(given)
            case ast.If(test, body, otherwise):
                frame.block, no = frame.branch(self._expressions.condition(test))
                yes, frame.block = self._block(body), no
                frame.join(yes, self._block(otherwise))
            case ast.While(test, orelse=[]):
                self._loop(node, [], lambda: frame.branch(self._expressions.condition(test)))
            case ast.For(orelse=[]):
                self._for(node)
            case ast.Break():
                self._loops[-1].breaks.append(frame.leave())
            case ast.Continue():
                self._loops[-1].continues.append(frame.leave())
            case ast.Return(returned):
                value = value_of(returned) if returned else NONE
                frame.current.names.clear()
                self._returns.append(frame.leave_with(value))
            case ast.Raise(ast.Call(error, arguments, []), None):
                self._raise([value_of(one).kind for one in (error, *arguments)])
            case ast.Pass():
                pass
            case _:
                raise UnsupportedError(type(node).__name__)

    def _assign(self, target: ast.expr, value: Value) -> None:
        match target:
            case ast.Name(name):
                self._frame.current.names[name] = value
            case ast.Tuple(targets) if isinstance(value.kind, Array):
                self._assign(target, group(memory.unpacked(self._frame, value, len(targets))))
            case ast.Tuple(targets) if len(targets) == len(list(members_of(value))):
                for own, member in zip(targets, members_of(value), strict=True):
                    self._assign(own, member)
            case _:
                place = self._expressions.place(target)
                if isinstance(target, ast.Subscript) and isinstance(place, Value):
                    arrays.assign(self._frame, place, value)
                else:
                    memory.write(self._frame, place, value)

    def _raise(self, kinds: list[Kind]) -> None:
        match [kind.value if isinstance(kind, Static) else None for kind in kinds]:
            case [type() as error, *texts] if issubclass(error, Exception) and all(texts):
                self._frame.fail(self._frame.error_code(error, *texts))
            case _:
                raise UnsupportedError("an error that holds more than fixed text")

    def _for(self, node: ast.For) -> None:
        frame, iteration = self._frame, self._expressions.iteration(node.iter)
        counter = f"turn {len(self._loops)}"
        frame.current.names[counter] = constant(0)

        def loop_header() -> tuple[Block | None, Block | None]:
            index = frame.current.names[counter]
            frame.block, done = frame.branch(compare(frame, operator.lt, index, iteration.length))
            frame.current.names[counter] = frame.value(INT, f"add nuw nsw i64 {index.word}, 1")
            self._assign(node.target, iteration.item(index))
            return frame.leave(), done

        self._loop(node, [counter], loop_header)

    def _loop(
        self,
        node: ast.While | ast.For,
        counters: list[str],
        loop_header: Callable[[], tuple[Block | None, Block | None]],
    ) -> None:
        """Translate a loop. `loop_header` returns the blocks of the body and of the exit."""
        frame, entry = self._frame, self._frame.current
        changed = dict.fromkeys([*counters, *_assigned(node)])
        kinds = {
            name: self._widenings.get((node, name), entry.names[name].kind)
            for name in changed
            if name in entry.names
        }
        merged = {name: frame.fresh(kind) for name, kind in kinds.items() if kind}
        steady = {name: value for name, value in entry.names.items() if name not in changed}
        head = frame.block = frame.new_block(steady | merged)
        frame.block, done = loop_header()
        self._loops.append(exits := _Exits([], []))
        blocks = [entry, *filter(None, [self._block(node.body), *exits.continues])]
        self._loops.pop()
        for block in blocks:
            for name, value in merged.items():
                given = block.names.get(name)
                if (kind := frame.common_kind(value.kind, given and given.kind)) != value.kind:
                    self._widenings[node, name] = kind
                    raise WidenedError
        frame.add_phis(blocks, head, merged)
        frame.join(done, *exits.breaks)


def _assigned(node: ast.AST) -> Iterator[str]:
    for inner in ast.walk(node):
        if isinstance(inner, ast.Name) and isinstance(inner.ctx, ast.Store):
            yield inner.id
