"""The local search loop. It runs compiled if every component compiles, and in Python otherwise."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from heurkit._interfaces.progress import Walk
from heurkit._interfaces.random import Random
from heurkit._interfaces.result import MOVE_COUNTS
from heurkit._interfaces.roles import AcceptanceRule, Neighborhood
from heurkit._interfaces.solution import FEASIBLE, Solution, Values
from heurkit._jit.kernel import kernel
from heurkit._jit.state import State
from heurkit._search.constraints import Unconstrained

TALLIES = (*MOVE_COUNTS, "worsening", "void", "records", "work")
PROPOSED, ACCEPTED, IMPROVING, WORSENING, VOID, RECORDS, WORK = range(len(TALLIES))
IN_RULE, IN_SOLUTION = -1, -2

_JUMP = -1
_ROUNDING = 1e-11
_MOVES_PER_RELOAD = 1 << 14


@kernel
def is_better(penalty: float, cost: float, other_penalty: float, other_cost: float) -> bool:
    """Compare by penalty, then cost, ignoring differences within rounding error."""
    if abs(penalty - other_penalty) > _ROUNDING * other_penalty + 1e-9:
        return penalty < other_penalty
    return cost < other_cost - _ROUNDING * abs(other_cost)


@kernel
def is_tie(penalty: float, cost: float, other_penalty: float, other_cost: float) -> bool:
    return not (
        is_better(other_penalty, other_cost, penalty, cost)
        or is_better(penalty, cost, other_penalty, other_cost)
    )


class Rank(NamedTuple):
    penalty: float
    cost: float
    tiebreak: float = 0.0

    def beats(self, other: "Rank") -> bool:
        scores = *self[:2], *other[:2]
        return self.tiebreak < other.tiebreak if is_tie(*scores) else is_better(*scores)


class NeighborhoodList(State):
    """Neighborhoods of different types as a linked list, which compiles to a row of branches."""

    neighborhood: Neighborhood
    rest: Any

    @kernel
    def propose(self, index: int, solution: Solution, rng: Random) -> None:
        if index == 0:
            self.neighborhood.propose(solution, rng)
        else:
            self.rest.propose(index - 1, solution, rng)


class NoNeighborhoods(State):
    @kernel
    def propose(self, index: int, solution: Solution, rng: Random) -> None:
        pass


def neighborhoods_of(node: NeighborhoodList | NoNeighborhoods) -> Iterator[Neighborhood]:
    while isinstance(node, NeighborhoodList):
        yield node.neighborhood
        node = node.rest


class Loop(State):
    """One chain's components and counters."""

    solution: Solution
    constraints: Unconstrained
    rule: AcceptanceRule
    neighborhoods: NeighborhoodList
    cumulative_weights: Values
    """The running sum of the neighborhoods' weights, which ends at exactly 1."""
    rng: Random
    walk: Walk
    best: Values
    best_tiebreak: float
    tallies: np.ndarray[Any, Any]
    """Counters, with a row for each neighborhood and a column for each of `TALLIES`."""
    feasible_moves: int
    accepts_all: bool
    active: int
    """The running component, to blame for an exception: a neighborhood's index, or `IN_...`."""
    chosen: int

    def set_weights(self, weights: Values) -> None:
        totals = np.cumsum(weights / weights.max())
        self.cumulative_weights[:] = totals / totals[-1]

    def run(self, moves: int) -> None:
        """Propose `moves` moves. The trajectory does not depend on how calls split them."""
        self.enter(self.best, moves)

    def jump(self, values: Values) -> None:
        """Call `load` from Python."""
        self.enter(values, _JUMP)

    @kernel(checked=False)
    def enter(self, values: Values, moves: int) -> None:
        """The entry point of `run` and `jump`. Being one, it compiles their shared code once."""
        if moves == _JUMP:
            self.load(values)
        for _ in range(moves):
            limit, problem_limit = self.begin_move()
            self.neighborhoods.propose(self.chosen, self.solution, self.rng)
            self.decide(limit, problem_limit)

    @kernel(checked=False)
    def begin_move(self) -> tuple[float, float]:
        """Choose a neighborhood. Return the limits on the full price and on the problem's."""
        self.active = IN_RULE
        limit = math.inf if self.accepts_all else self.rule.threshold(self.walk, self.rng)
        problem_limit = self.solution.limit = self.constraints.relaxed_limit(
            limit, self.walk.pressure
        )
        self.active = self.chosen = self.choose()
        return limit, problem_limit

    @kernel(checked=False)
    def decide(self, limit: float, problem_limit: float) -> None:
        """Price the staged move, accept or reject it, and count it."""
        solution, walk, tally = self.solution, self.walk, self.tallies[self.chosen]
        price = solution.price()
        self.active = IN_SOLUTION
        tally[PROPOSED] += 1
        tally[WORK] += solution.staged_work()
        if price <= problem_limit and price < math.inf:
            solution.accept()
            solution.cost, solution.penalty = solution.new_cost, solution.new_penalty
            price = self.constraints.total_price(solution, price, limit)
        else:
            solution.reject()
        if price <= limit and price < math.inf:
            noise = _ROUNDING * abs(solution.cost)
            tally[ACCEPTED] += 1
            tally[IMPROVING] += price < -noise
            tally[WORSENING] += price > noise
            tally[RECORDS] += self.observe()
        else:
            tally[VOID] += price == math.inf
        self.feasible_moves += walk.penalty <= FEASIBLE
        walk.moves += 1
        if walk.moves % _MOVES_PER_RELOAD == 0:  # so that rounding errors cannot add up
            self.load(solution.values)

    @kernel(checked=False, inline=False)
    def load(self, values: Values) -> None:
        """Make `values` the current solution, and score it from scratch."""
        self.solution.load(values)
        self.constraints.load(self.solution)
        self.observe()

    @kernel(checked=False)
    def choose(self) -> int:
        index = 0
        if len(self.cumulative_weights) > 1:
            draw = self.rng.uniform()
            while draw >= self.cumulative_weights[index]:
                index += 1
        return index

    @kernel(checked=False)
    def observe(self) -> bool:
        """Update the walk from the current solution. Return whether that is a new best."""
        solution, walk = self.solution, self.walk
        walk.cost, walk.penalty = self.constraints.total(solution)
        is_record = is_better(walk.penalty, walk.cost, walk.best_penalty, walk.best_cost)
        if is_record:
            walk.best_cost, walk.best_penalty = walk.cost, walk.penalty
        if is_record or (
            is_tie(walk.penalty, walk.cost, walk.best_penalty, walk.best_cost)
            and solution.rank_among_ties() < self.best_tiebreak
        ):
            self.best_tiebreak = solution.rank_among_ties()
            self.best[:] = solution.values
        return is_record
