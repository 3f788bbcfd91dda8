"""The body of one LLVM function: its blocks, and what the variables hold along each path."""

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
from heurkit._jit.kinds import Array, Either, Group, Kind, Scalar

_SELDOM = ', !prof !{!"branch_weights", i32 1, i32 2000}'
_CARRIED = "carried value"


class Path(NamedTuple):
    """A block that has no end yet."""

    label: str
    names: dict[str, Value]


class Body:
    """A function returns a fault and then the words of its result. A fault of 0 is none."""

    def __init__(self, is_checked: bool) -> None:
        self.is_checked = is_checked
        """Whether numbers keep their types, and all raises that would not give Python's answer."""
        self._blocks: dict[str, list[str]] = {}
        self._numbers = itertools.count()
        self._faults: list[str] = []
        self.path: Path | None = self.new_path({})
        """Where code is added. None after a `return`, or the like."""

    @property
    def here(self) -> Path:
        assert self.path
        return self.path

    @property
    def can_fail(self) -> bool:
        return bool(self._faults)

    def new_path(self, names: dict[str, Value]) -> Path:
        label = f"b{len(self._blocks)}"
        self._blocks[label] = []
        return Path(label, dict(names))

    def fresh(self, kind: Kind) -> Value:
        """A value whose words are yet to be defined."""
        return Value(kind, tuple(f"%v{next(self._numbers)}" for _ in types_of(kind)))

    def do(self, instruction: str) -> None:
        self._blocks[self.here.label].append(instruction)

    def word(self, instruction: str) -> str:
        self.do(f"{(name := f'%v{next(self._numbers)}')} = {instruction}")
        return name

    def value(self, kind: Kind, instruction: str) -> Value:
        return Value(kind, (self.word(instruction),))

    def common_kind(self, one: Kind | None, other: Kind | None) -> Kind | None:
        return common_kind(one, other, self.is_checked)

    def widen(self, value: Value, kind: Kind) -> Value:
        """The same value in a kind that holds it: its `common_kind` with another, or a float."""
        given = value.kind
        if given == kind or isinstance(kind, Array):
            return value._replace(kind=kind)
        if isinstance(kind, Group):
            return group(map(self.widen, members_of(value), kind.members))
        if isinstance(given, Either):
            return Value(kind, value.words)
        given = scalar(value)
        if isinstance(kind, Either):
            if given.is_real:
                return Value(kind, (str(given.tag), "0", value.word))
            return Value(kind, (str(given.tag), self.widen(value, Scalar.INT).word, "0.0"))
        assert isinstance(kind, Scalar)
        if WORD_OF[given] == WORD_OF[kind]:
            return value._replace(kind=kind)
        if value.number is not None:
            return constant((float if kind.is_real else int)(value.number))._replace(kind=kind)
        name = "zext" if not kind.is_real else "sitofp" if given.dtype.kind == "i" else "uitofp"
        return self.value(kind, f"{name} {WORD_OF[given]} {value.word} to {WORD_OF[kind]}")

    # Control flow.

    def leave(self) -> Path | None:
        """Set the present path aside."""
        path, self.path = self.path, None
        return path

    def fork(self, condition: Value, is_seldom: bool = False) -> tuple[Path | None, Path | None]:
        """The paths on which it holds and does not. A constant leaves only one."""
        if condition.number is not None:
            return (self.leave(), None) if condition.number else (None, self.leave())
        paths = self.new_path(self.here.names), self.new_path(self.here.names)
        targets = f"label %{paths[0].label}, label %{paths[1].label}"
        self.do(f"br i1 {condition.word}, {targets}{_SELDOM * is_seldom}")
        self.path = None
        return paths

    def join(self, *given: Path | None) -> None:
        """Go on from all these paths. A variable lasts if it has a common kind on them."""
        paths = [path for path in given if path]
        if len(paths) < 2:
            self.path = paths[0] if paths else None
            return
        names, merged = {}, {}
        for name, first in paths[0].names.items():
            values = [path.names.get(name) for path in paths]
            if all(value is first for value in values):
                names[name] = first
            elif kind := functools.reduce(self.common_kind, (one and one.kind for one in values)):
                merged[name] = self.fresh(kind)
        self.meet(paths, self.new_path(names | merged), merged)

    def meet(self, paths: Sequence[Path], target: Path, merged: dict[str, Value]) -> None:
        """Lead the paths to `target`, where each of `merged` takes the value that it had."""
        sources: dict[str, list[str]] = {word: [] for one in merged.values() for word in one.words}
        for self.path in paths:
            for name, value in merged.items():
                own = self.widen(self.here.names[name], value.kind)
                for word, source in zip(value.words, own.words, strict=True):
                    sources[word].append(f"[{source}, %{self.here.label}]")
            self.do(f"br label %{target.label}")
        self._blocks[target.label][:0] = [
            f"{word} = phi {own} {', '.join(sources[word])}"
            for value in merged.values()
            for word, own in zip(value.words, types_of(value.kind), strict=True)
        ]
        self.path = target

    def carry(self, value: Value) -> Path:
        """Set the present path aside, with a value for `gather`."""
        path, self.path = self.here, None
        return Path(path.label, path.names | {_CARRIED: value})

    def gather(self, paths: Sequence[Path]) -> Value:
        """Join paths that each `carry` a value."""
        self.join(*paths)
        if _CARRIED not in self.here.names:
            raise UnsupportedError("a value that is of unlike kinds on two paths")
        return self.here.names.pop(_CARRIED)

    def fail_if(self, condition: str, fault: str) -> None:
        onward = self.new_path(self.here.names)
        self._faults.append(f"[{fault}, %{self.here.label}]")
        self.do(f"br i1 {condition}, label %failed, label %{onward.label}{_SELDOM}")
        self.path = onward

    def fail(self, fault: str) -> None:
        self.fail_if(constant(True).word, fault)
        self.do("unreachable")
        self.path = None

    def finish(self, result: Value) -> str:
        """Return `result` from the present path, and give the text of all the blocks."""
        returned = returned_type(result.kind)
        if self.path:
            packed = "zeroinitializer"
            for index, word in enumerate(result.typed_words(), 1):
                packed = self.word(f"insertvalue {returned} {packed}, {word}, {index}")
            self.do(f"ret {returned} {packed}")
        if self._faults:
            self._blocks["failed"] = [
                f"%fault = phi i64 {', '.join(self._faults)}",
                f"%failure = insertvalue {returned} undef, i64 %fault, 0",
                f"ret {returned} %failure",
            ]
        return "\n".join("\n  ".join([f"{label}:", *own]) for label, own in self._blocks.items())


def returned_type(kind: Kind) -> str:
    return f"{{{', '.join(('i64', *types_of(kind)))}}}"
