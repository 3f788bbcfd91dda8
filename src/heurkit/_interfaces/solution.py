"""The solution that a chain holds, and the move that is staged on it."""

import math
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np

from heurkit._jit.kernel import kernel
from heurkit._jit.state import State

Values: TypeAlias = np.ndarray[Any, Any]

FEASIBLE = 1e-6
"""The largest penalty that counts as feasible."""


class Scorer(Protocol):
    @property
    def data(self) -> Any: ...

    def score(self, values: Values) -> tuple[float, float]: ...


class Solution(State):
    """A chain's current solution: one array, its cost and its penalty.

    Each move is staged by a neighborhood, priced once, then accepted or rejected. In this class a
    neighborhood changes `values` in place, and the price is a score from scratch. A subclass
    prices incrementally by overriding the kernels.
    """

    values: Values
    cost: float
    penalty: float
    new_cost: float
    """The cost after the staged move. `price` sets it, and `new_penalty` too."""
    new_penalty: float
    pressure: float
    spent: float
    """The share of the budget that is spent, from 0 to 1."""
    limit: float
    """The largest price that will be accepted, known before the move is staged."""
    problem: Scorer
    _kept: Values

    def __init__(self, problem: Scorer, values: Values) -> None:
        self.problem = problem
        self.values = values.copy()
        self._kept = values.copy()

    @kernel
    def load(self, values: Values) -> None:
        """Make `values` the current solution, and recompute all derived data."""
        self.values[:] = values
        self._kept[:] = values
        self.cost, self.penalty = self.problem.score(self.values)

    @kernel
    def price(self) -> float:
        """The staged move's change in `cost + pressure * penalty`.

        Infinite if no move is staged or the move is not allowed. Pricing may give up early and
        return any number above `limit`, once the move is sure to cost more than that.
        """
        for index in range(len(self.values)):
            if self.values[index] != self._kept[index]:
                self.new_cost, self.new_penalty = self.problem.score(self.values)
                return self.change()
        return math.inf

    @kernel
    def accept(self) -> None:
        """Make the staged move. The loop then sets `cost` and `penalty` to the new ones."""
        self._kept[:] = self.values

    @kernel
    def reject(self) -> None:
        """Discard the staged move, leaving no trace."""
        self.values[:] = self._kept

    @kernel
    def change(self) -> float:
        """The price of changing to `new_cost` and `new_penalty`."""
        return self.new_cost - self.cost + self.pressure * (self.new_penalty - self.penalty)

    @kernel
    def rank_among_ties(self) -> float:
        """A tiebreak between solutions of equal penalty and cost. Less is better."""
        return 0.0

    @kernel
    def staged_work(self) -> int:
        """The work of staging and pricing the move, in plain moves, for adaptive weights."""
        return 1

    def heed_constraints(self, constraints: Sequence[Any]) -> None:
        """Receive the chain's constraints, once, to consult them while a move is built."""

    def between_bursts(self) -> None:
        """Do in Python what no kernel can, such as enlarging an array. It must change no price.

        A subclass lists it in `__overrides__`.
        """

    def flaw_in(self, values: Values) -> str | None:
        """The reason, if any, why `values` from a user or a search must not be loaded."""
        return None

    def fault(self) -> str | None:
        """A broken invariant of the encoding, if any. Only checks call this."""
        return None

    def largest_term(self) -> float:
        """The largest term that pricing adds and subtracts, if it can dwarf the cost.

        The final check of a run allows for the rounding that such a term leaves behind.
        """
        return 0.0

    def last_move(self) -> str:
        """The move that was staged last, in words, for a failed check."""
        return "a change of the values in place"
