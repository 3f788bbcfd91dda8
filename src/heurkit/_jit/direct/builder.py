"""Builds one LLVM function in SSA form: its basic blocks, and its variables in each."""

import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple

from heurkit._jit.direct.values import (
    WORD_OF,
    UnsupportedError,
    Value,
    common_kind,
    constant,
    group,
    members_of,
    scalar,
    types_of,
)
from heurkit._jit.kinds import Array, Kind, Scalar, Tuple, Union

_UNLIKELY = ', !prof !{!"branch_weights", i32 1, i32 2000}'
_CARRIED = "carried value"


class Block(NamedTuple):
    """An open basic block, with the value of each variable in it."""

    label: str
    names: dict[str, Value]


class FunctionBuilder:
    """Builds a function that returns an error code, 0 for success, and then its result."""

    def __init__(self, is_checked: bool) -> None:
        self.is_checked = is_checked
        """Whether numbers keep their Python types, and any deviation from Python raises."""
        self._instructions: dict[str, list[str]] = {}
        self._numbers = itertools.count()
        self._failures: list[str] = []
        self.block: Block | None = self.new_block({})
        """The insertion point, or None in unreachable code."""

    @property
    def current(self) -> Block:
        assert self.block
        return self.block

    @property
    def can_fail(self) -> bool:
        return bool(self._failures)

    def new_block(self, names: dict[str, Value]) -> Block:
        label = f"b{len(self._instructions)}"
        self._instructions[label] = []
        return Block(label, dict(names))

    def fresh(self, kind: Kind) -> Value:
        """A value with new SSA names, which are yet to be defined."""
        return Value(kind, tuple(f"%v{next(self._numbers)}" for _ in types_of(kind)))

    def emit(self, instruction: str) -> None:
        self._instructions[self.current.label].append(instruction)

    def word(self, instruction: str) -> str:
        self.emit(f"{(name := f'%v{next(self._numbers)}')} = {instruction}")
        return name

    def value(self, kind: Kind, instruction: str) -> Value:
        return Value(kind, (self.word(instruction),))

    def common_kind(self, one: Kind | None, other: Kind | None) -> Kind | None:
        return common_kind(one, other, self.is_checked)

    def widen(self, value: Value, kind: Kind) -> Value:
        """Convert a value to a wider kind: its `common_kind` with another, or a float."""
        given = value.kind
        if given == kind or isinstance(kind, Array):
            return value._replace(kind=kind)
        if isinstance(kind, Tuple):
            return group(map(self.widen, members_of(value), kind.members))
        if isinstance(given, Union):
            return Value(kind, value.words)
        given = scalar(value)
        if isinstance(kind, Union):
            if given.is_float:
                return Value(kind, (str(given.tag), "0", value.word))
            return Value(kind, (str(given.tag), self.widen(value, Scalar.INT).word, "0.0"))
        assert isinstance(kind, Scalar)
        if WORD_OF[given] == WORD_OF[kind]:
            return value._replace(kind=kind)
        if value.number is not None:
            return constant((float if kind.is_float else int)(value.number))._replace(kind=kind)
        name = "zext" if not kind.is_float else "sitofp" if given.dtype.kind == "i" else "uitofp"
        return self.value(kind, f"{name} {WORD_OF[given]} {value.word} to {WORD_OF[kind]}")

    # Control flow.

    def leave(self) -> Block | None:
        """Return the current block, and clear the insertion point."""
        block, self.block = self.block, None
        return block

    def branch(
        self, condition: Value, is_unlikely: bool = False
    ) -> tuple[Block | None, Block | None]:
        """The blocks for a true and a false condition. A constant gives only one."""
        if condition.number is not None:
            return (self.leave(), None) if condition.number else (None, self.leave())
        blocks = self.new_block(self.current.names), self.new_block(self.current.names)
        targets = f"label %{blocks[0].label}, label %{blocks[1].label}"
        self.emit(f"br i1 {condition.word}, {targets}{_UNLIKELY * is_unlikely}")
        self.block = None
        return blocks

    def join(self, *given: Block | None) -> None:
        """Merge blocks. A variable survives if it has a common kind in all of them."""
        blocks = [block for block in given if block]
        if len(blocks) < 2:
            self.block = blocks[0] if blocks else None
            return
        names, merged = {}, {}
        for name, first in blocks[0].names.items():
            values = [block.names.get(name) for block in blocks]
            if all(value is first for value in values):
                names[name] = first
            elif kind := functools.reduce(self.common_kind, (one and one.kind for one in values)):
                merged[name] = self.fresh(kind)
        self.add_phis(blocks, self.new_block(names | merged), merged)

    def add_phis(self, blocks: Sequence[Block], target: Block, merged: dict[str, Value]) -> None:
        """Jump from `blocks` to `target`, with phi nodes for the variables in `merged`."""
        sources: dict[str, list[str]] = {word: [] for one in merged.values() for word in one.words}
        for self.block in blocks:
            for name, value in merged.items():
                own = self.widen(self.current.names[name], value.kind)
                for word, source in zip(value.words, own.words, strict=True):
                    sources[word].append(f"[{source}, %{self.current.label}]")
            self.emit(f"br label %{target.label}")
        self._instructions[target.label][:0] = [
            f"{word} = phi {own} {', '.join(sources[word])}"
            for value in merged.values()
            for word, own in zip(value.words, types_of(value.kind), strict=True)
        ]
        self.block = target

    def leave_with(self, value: Value) -> Block:
        """Leave the current block with a value for `join_values`."""
        block, self.block = self.current, None
        return Block(block.label, block.names | {_CARRIED: value})

    def join_values(self, blocks: Sequence[Block]) -> Value:
        """Merge blocks from `leave_with`, and return the phi of their values."""
        self.join(*blocks)
        if _CARRIED not in self.current.names:
            raise UnsupportedError("a value that is of unlike kinds on two paths")
        return self.current.names.pop(_CARRIED)

    def fail_if(self, condition: str, error_code: str) -> None:
        onward = self.new_block(self.current.names)
        self._failures.append(f"[{error_code}, %{self.current.label}]")
        self.emit(f"br i1 {condition}, label %failed, label %{onward.label}{_UNLIKELY}")
        self.block = onward

    def fail(self, error_code: str) -> None:
        self.fail_if(constant(True).word, error_code)
        self.emit("unreachable")
        self.block = None

    def finish(self, result: Value) -> str:
        """Emit the return of `result`, and give the text of all blocks."""
        returned = returned_type(result.kind)
        if self.block:
            packed = "zeroinitializer"
            for index, word in enumerate(result.typed_words(), 1):
                packed = self.word(f"insertvalue {returned} {packed}, {word}, {index}")
            self.emit(f"ret {returned} {packed}")
        if self._failures:
            self._instructions["failed"] = [
                f"%fault = phi i64 {', '.join(self._failures)}",
                f"%failure = insertvalue {returned} undef, i64 %fault, 0",
                f"ret {returned} %failure",
            ]
        return "\n".join(
            "\n  ".join([f"{label}:", *own]) for label, own in self._instructions.items()
        )


def returned_type(kind: Kind) -> str:
    return f"{{{', '.join(('i64', *types_of(kind)))}}}"
