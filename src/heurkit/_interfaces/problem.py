"""The interface of an optimization problem."""

from __future__ import annotations

import abc
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Self

import attrs

from heurkit._base.errors import InputError
from heurkit._interfaces.component import Component, holding, label
from heurkit._interfaces.presentation import Presentation
from heurkit._interfaces.random import Random
from heurkit._interfaces.solution import Solution, Values


class Problem(Component, Presentation):
    """A minimization problem. Only `start` and `score` are required."""

    role = "problem"
    tables = ("problem",)
    encoding: ClassVar[str] = "array"
    """The kind of solution. A neighborhood fits a problem that has the same encoding."""

    def prepare(self) -> Any:
        """Read the instance, once a run. The result is `self.data`, which must not change."""

    def prepare_with(self, constraints: Sequence[Any]) -> Any:
        """`prepare`, for a run with embedded constraints, which `score` must then include."""
        raise InputError(f"{label(constraints[0])} does not fit the problem {self.kind!r}")

    def example_for(self, constraint: Any) -> Self:
        """For `check`: this example, with made-up data for an embedded constraint to read."""
        return self

    @abc.abstractmethod
    def start(self, rng: Random) -> Values:
        """A first solution, as a one-dimensional array of numbers."""

    @abc.abstractmethod
    def score(self, values: Values) -> tuple[float, float]:
        """Cost and penalty from scratch. A solution is feasible when its penalty is zero."""

    def solution(self, values: Values) -> Solution:
        """A chain's working solution. Return a subclass to price moves incrementally."""
        return Solution(self, values)

    def tied_solutions(self, values: Values) -> Iterable[Values]:
        """Distant solutions with the same score as `values`, which a run tries at its end."""
        return ()

    def recipe(self) -> Mapping[str, Any]:
        """The config tables to use where a config leaves them out."""
        return {
            "acceptance": {"kind": "metropolis"},
            "temperature": {"kind": "geometric"},
            "pressure": {"kind": "exponential"},
            "search": {"kind": "anneal"},
            "stop": {"sweeps": 2000},
        }

    def former_recipes(self) -> Sequence[Mapping[str, Any]]:
        """The recipes of earlier releases, latest first, for resuming stored comparisons."""
        return ()

    def units(self) -> tuple[float, float]:
        """A typical temperature and pressure for this instance: what `{ units = 1 }` means."""
        return 1.0, 1.0

    def relative_chain_length(self) -> float:
        """How many times the usual moves one chain needs here. A population starts fewer for it."""
        return 1.0

    def stricter(self) -> Problem | None:
        """An easier problem to search, whose feasible solutions are this one's at the same cost.

        Return it with its data, as `self.sharing(...)` does.
        """
        return None

    def sharing(self, **settings: Any) -> Self:
        """A copy with other settings and the same `data`."""
        return holding(attrs.evolve(self, **settings), self.data)  # type: ignore[misc]

    def adopt(self, values: Values) -> Values:
        """Convert a solution of the stricter or the looser problem to one of this problem."""
        return values
