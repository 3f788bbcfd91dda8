"""Adds the constraints to a move's price.

A move is scored by them only if the problem's own price leaves room for it. It is then made, so
that they see an ordinary solution of any class, and is taken back by `load` if they refuse it.
"""

import math
from collections.abc import Sequence
from typing import Any

from heurkit._interfaces.roles import Constraint
from heurkit._interfaces.solution import FEASIBLE, Solution, Values
from heurkit._jit.kernel import kernel
from heurkit._jit.state import State

_MAX_WEIGHT = 1e9
_DECAY_RATIO = 0.1
"""A weight's rate of decay relative to its growth. Being slow, it keeps violations rare."""


class Unconstrained(State):
    """The loop's interface to the constraints. This base class compiles to nothing."""

    @kernel
    def load(self, solution: Solution) -> None:
        """Score a solution that the chain has jumped to."""

    @kernel
    def relaxed_limit(self, limit: float, pressure: float) -> float:
        """The limit on the problem's own price, since a move might relieve every constraint."""
        return limit

    @kernel
    def total_price(self, solution: Solution, price: float, limit: float) -> float:
        """The full price of the move just made. Above `limit`, the move is undone."""
        return price

    @kernel
    def total(self, solution: Solution) -> tuple[float, float]:
        return solution.cost, solution.penalty


class ConstraintTerm(State):
    """One constraint's score of the current solution, as a node in a linked list of all."""

    constraint: Constraint
    scorer: Any
    rest: Any
    cost: float
    penalty: float
    new_cost: float
    new_penalty: float
    weight: float
    """The multiple of the pressure on this penalty. It rises during a violation."""
    is_running: bool

    @kernel(inline=False)
    def rescore(self, solution: Solution) -> float:
        """Score the current solution, and return the change in price."""
        self.is_running = True
        cost, penalty = self.scorer.score(solution)
        if not (0 <= cost < math.inf and 0 <= penalty < math.inf):
            raise ValueError("its cost and its penalty must each be finite and 0 or more")
        self.new_cost, self.new_penalty, self.is_running = cost, penalty, False
        change = cost - self.cost + solution.pressure * (self.weight * (penalty - self.penalty))
        return float(change + self.rest.rescore(solution))

    @kernel(checked=False)
    def commit(self) -> tuple[float, float]:
        """Adopt the new scores, and return their sums."""
        self.cost, self.penalty = self.new_cost, self.new_penalty
        cost, penalty = self.rest.commit()
        return cost + self.cost, penalty + self.penalty

    @kernel(checked=False)
    def update_weights(self) -> float:
        """Adjust the weights for one move, and return the weighted penalty."""
        rate = self.constraint.urgency * (1.0 if self.penalty > FEASIBLE else -_DECAY_RATIO)
        self.weight = min(max(1.0, self.weight * (1.0 + rate)), _MAX_WEIGHT)
        return float(self.weight * self.penalty + self.rest.update_weights())


class NoTerms(State):
    @kernel
    def rescore(self, solution: Solution) -> float:
        return 0.0

    @kernel
    def commit(self) -> tuple[float, float]:
        return 0.0, 0.0

    @kernel
    def update_weights(self) -> float:
        return 0.0


class Constrained(Unconstrained):
    first: ConstraintTerm
    cost: float
    penalty: float
    previous_values: Values
    """The solution before the current move."""

    def __init__(
        self, constraints: Sequence[Constraint], solution: Solution, values: Values
    ) -> None:
        first: Any = NoTerms()
        for constraint in reversed(constraints):
            scorer = constraint.scorer_for(solution)
            first = ConstraintTerm(constraint=constraint, scorer=scorer, rest=first, weight=1.0)
        self.first, self.previous_values = first, values.copy()

    @kernel(checked=False)
    def load(self, solution: Solution) -> None:
        self.first.rescore(solution)
        self.commit(solution)

    @kernel(checked=False)
    def commit(self, solution: Solution) -> None:
        self.cost, self.penalty = self.first.commit()
        self.previous_values[:] = solution.values

    @kernel(checked=False)
    def relaxed_limit(self, limit: float, pressure: float) -> float:
        if limit == math.inf:
            return limit
        return limit + self.cost + pressure * self.first.update_weights()

    @kernel(checked=False, inline=False)
    def total_price(self, solution: Solution, price: float, limit: float) -> float:
        price += self.first.rescore(solution)
        if price <= limit and price < math.inf:
            self.commit(solution)
        else:
            solution.load(self.previous_values)
        return price

    @kernel(checked=False)
    def total(self, solution: Solution) -> tuple[float, float]:
        return solution.cost + self.cost, solution.penalty + self.penalty


def terms_of(constraints: Unconstrained) -> list[ConstraintTerm]:
    terms, term = [], getattr(constraints, "first", None)
    while isinstance(term, ConstraintTerm):
        terms.append(term)
        term = term.rest
    return terms
