"""Makes a loop's moves one at a time, and checks each against a score from scratch."""

import math
from typing import NamedTuple

import numpy as np

from heurkit._base.locks import cached_property
from heurkit._interfaces.component import Component, label
from heurkit._interfaces.random import Random
from heurkit._interfaces.solution import Values
from heurkit._search.constraints import terms_of
from heurkit._search.loop import ACCEPTED, Loop
from heurkit._search.program import Program


class Failure(NamedTuple):
    cause: str
    culprit: Component
    values: Values


class MoveChecker:
    def __init__(self, program: Program, loop: Loop) -> None:
        self._program, self._loop = program, loop

    def move(self) -> Failure | None:
        loop, solution = self._loop, self._loop.solution
        before, accepted = solution.values.copy(), loop.tallies[:, ACCEPTED].sum()
        loop.run(1)
        if fault := self._nan_failure(before):
            return fault
        is_accepted = loop.tallies[:, ACCEPTED].sum() > accepted
        cause = solution.fault() or (self._wrong_price() if is_accepted else self._bad_undo(before))
        if cause:
            return Failure(cause, self._program.config.neighborhoods[loop.chosen], before)
        if not np.array_equal(before, solution.values):
            self._program.active_neighborhoods.add(loop.chosen)
        return self._stateful_constraint() if is_accepted and terms_of(loop.constraints) else None

    def _nan_failure(self, before: Values) -> Failure | None:
        """Detect a NaN score or threshold, which would silently reject the move.

        At an infinite temperature, even a sound rule may give a NaN threshold.
        """
        solution, remedy = self._loop.solution, "test what goes into sqrt, log and division"
        if math.isnan(solution.new_cost) or math.isnan(solution.new_penalty):
            return Failure(f"it scored a move NaN; {remedy}", self._program.problem, before)
        if math.isnan(solution.limit) and math.isfinite(self._loop.walk.temperature):
            return Failure(
                f"its threshold is NaN; {remedy}", self._program.config.acceptance, before
            )
        return None

    def _bad_undo(self, before: Values) -> str | None:
        is_same = np.array_equal(before, self._loop.solution.values)
        return None if is_same else "a rejected move changed the solution"

    def _wrong_price(self) -> str | None:
        solution, problem = self._loop.solution, self._program.problem
        priced, scored = (solution.new_cost, solution.new_penalty), problem.score(solution.values)
        if all(map(_agree, priced, scored)):
            return None
        return (
            f"{label(problem)} priced the move at cost {priced[0]:.12g} and "
            f"penalty {priced[1]:.12g}, but scores it {scored[0]:.12g} and {scored[1]:.12g}"
        )

    def _stateful_constraint(self) -> Failure | None:
        """Detect a constraint that scores this solution differently in a fresh chain."""
        values = self._loop.solution.values.copy()
        self._reference_loop.jump(values)
        terms = terms_of(self._loop.constraints), terms_of(self._reference_loop.constraints)
        for term, twin in zip(*terms, strict=True):
            own, fresh = (term.cost, term.penalty), (twin.cost, twin.penalty)
            if not all(map(_agree, own, fresh)):
                cause = f"it scored one solution {own} and then {fresh}; use the solution alone"
                return Failure(cause, term.constraint, values)
        return None

    @cached_property
    def _reference_loop(self) -> Loop:
        return self._program.loop(self._loop.solution.values, Random(0))


def _agree(priced: float, scored: float) -> bool:
    return math.isclose(priced, scored, rel_tol=1e-9, abs_tol=1e-6)
