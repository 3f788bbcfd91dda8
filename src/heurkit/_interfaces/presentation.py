"""A problem's input and output. Every method has a default."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from heurkit._base.errors import InputError
from heurkit._interfaces.result import Result
from heurkit._interfaces.solution import Values

if TYPE_CHECKING:
    from rich.console import RenderableType


class Presentation:
    """The methods by which a problem parses starts, shows solutions and supports the commands."""

    def describe(self, values: Values) -> dict[str, Any]:
        """The `solution` of the result, in values that JSON can hold."""
        return {"values": values.tolist()}

    def parse(self, start: Any) -> Values:
        """Parse the output of `describe`, a list, or the text of a plain list."""
        if isinstance(start, str):
            start = start.replace(",", " ").split()
        try:
            return np.array(start["values"] if isinstance(start, Mapping) else start, dtype=float)
        except (KeyError, TypeError, ValueError):
            raise InputError("a start is an earlier result or a list of numbers") from None

    def is_complete(self, values: Values) -> bool:
        """False if part of the job was left undone, which makes the command exit with 3."""
        return True

    def shortfall(self, result: Result) -> list[str]:
        """Lines that say what was left undone, and why."""
        return []

    def advice_on(self, result: Result) -> list[str]:
        """Advice on settings that could improve the result, for the end of its notes."""
        return []

    def notes(self) -> list[str]:
        """Notes on how the input was understood, for the result."""
        return []

    def warnings(self) -> list[str]:
        """Warnings on input that looks wrong, but did not stop the run."""
        return []

    def show(self, result: Result) -> RenderableType | None:
        """The solution for a terminal. By default it is shown as JSON."""
        return None

    def inspect(self, data: Any, constraints: Sequence[Any] = ()) -> RenderableType | None:
        """How the input is read, for `heurkit inspect`. `data` is None if `prepare` refused it."""
        return None

    def writers(self) -> Mapping[str, Callable[[Result], bytes]]:
        """The formats of `--out` besides JSON, by suffix."""
        return {}

    @classmethod
    def claim(cls, path: Path) -> float:
        """The confidence, from 0 to 1, that a file is an instance of this problem, for `solve`."""
        return 0.0

    def better_kind(self) -> str | None:
        """Another kind that suits the settings and instance. Asked only if no kind was given."""
        return None

    @classmethod
    def examples(cls) -> list[Self]:
        """Small and edge-case instances, on which `heurkit check` tests components."""
        return []

    @classmethod
    def forms(cls) -> list[Self]:
        """An instance for each loop that its recipes can need, for `compile` and `check`."""
        return cls.examples()

    @classmethod
    def starter(cls) -> Mapping[str, str]:
        """The files that `heurkit init` writes, by name: a config and a sample instance."""
        return {}
