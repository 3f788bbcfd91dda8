"""The state of a run between two steps, and of a chain between two moves."""

import math

import attrs

from heurkit._jit.kernel import kernel
from heurkit._jit.state import State


@attrs.frozen
class Progress:
    """The state of a run between two steps."""

    step: int = 0
    """The steps done, which is the number of the next, counting from 0."""
    spent: float = 0.0
    """The share of the budget that is spent, from 0 to 1."""
    moves: int = 0
    seconds: float = 0.0
    temperature: float = 0.0
    """The last step's scheduled temperature. `pressure` to `feasible_share` are that step's too."""
    pressure: float = 0.0
    cost: float = 0.0
    penalty: float = 0.0
    feasible_share: float = 0.0
    """The share of moves after which the solution was feasible."""
    best_cost: float = math.inf
    best_penalty: float = math.inf
    idle_steps: int = 0
    """The steps since the last new best."""


class Walk(State):
    """The state of a chain, for acceptance rules to read."""

    temperature: float
    pressure: float
    spent: float
    """The share of the budget that is spent, from 0 to 1."""
    moves: int
    cost: float
    penalty: float
    best_cost: float
    best_penalty: float

    @kernel
    def value(self) -> float:
        """`cost + pressure * penalty` of the current solution."""
        return self.cost + self.pressure * self.penalty

    @kernel
    def best_value(self) -> float:
        """`cost + pressure * penalty` of the chain's best solution."""
        return self.best_cost + self.pressure * self.best_penalty
