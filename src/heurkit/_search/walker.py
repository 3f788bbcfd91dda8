"""Runs one chain's loop in bursts, and says which component failed if one does."""

import contextlib
import functools
import math
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from heurkit._base.errors import InputError, PluginError
from heurkit._interfaces.component import Component, label
from heurkit._interfaces.random import Random
from heurkit._interfaces.solution import Values
from heurkit._search.constraints import terms_of
from heurkit._search.loop import ACCEPTED, IN_RULE, IN_SOLUTION
from heurkit._search.program import Program

_BURST_SECONDS = 0.005
_SHOWN_VALUES = 60


class Walker:
    def __init__(self, program: Program, values: Values, rng: Random) -> None:
        self._program = program
        self.loop = program.loop(values, rng)
        self._moves_per_second = 0.0
        walk = self.loop.walk
        self.load(self.loop.best)
        walk.best_cost, walk.best_penalty = walk.cost, walk.penalty

    @property
    def current(self) -> tuple[float, float]:
        return self.loop.walk.penalty, self.loop.walk.cost

    @property
    def best(self) -> tuple[float, float]:
        return self.loop.walk.best_penalty, self.loop.walk.best_cost

    @property
    def shares(self) -> list[tuple[float, float]]:
        """The cost and the penalty that each constraint adds to the current solution."""
        return [(term.cost, term.penalty) for term in terms_of(self.loop.constraints)]

    def load(self, values: Values) -> None:
        self.loop.active = IN_SOLUTION
        with self._blaming(spared=InputError):
            self.loop.load(np.array(values, dtype=self.loop.best.dtype))

    def enter(self, temperature: float, pressure: float, spent: float, accept_all: bool) -> None:
        """Begin a step."""
        self.loop.feasible_moves, self.loop.accepts_all = 0, accept_all
        walk = self.loop.walk
        walk.temperature, walk.pressure, walk.spent = temperature, pressure, spent
        self.loop.solution.pressure, self.loop.solution.spent = pressure, spent

    def advance(self, moves: float, deadline: float, cancelled: Callable[[], bool]) -> int:
        """Make up to `moves` moves, in bursts short enough to keep a deadline. Say how many."""
        made = 0
        now = time.perf_counter()
        while made < moves and now < deadline and not cancelled():
            seconds = min(_BURST_SECONDS, deadline - now)
            burst = int(min(moves - made, 1 + self._moves_per_second * seconds))
            self.run(burst)
            made += burst
            before, now = now, time.perf_counter()
            # One quick burst must not make the next one overshoot.
            rate = burst / max(now - before, 1e-7)
            self._moves_per_second = min(rate, 4 * self._moves_per_second + 1000)
        return made

    def run(self, moves: int) -> None:
        with self._blaming():
            if self._program.config.engine.check:
                for _ in range(moves):
                    self._run_checked()
            else:
                self.loop.run(moves)

    @contextlib.contextmanager
    def _blaming(self, spared: type[Exception] = PluginError) -> Iterator[None]:
        try:
            yield
        except (PluginError, spared):
            raise
        except Exception as error:
            raise self._failure(_explain(error), self._culprit()) from error

    def _culprit(self) -> Component:
        """Whose code was running."""
        config, active = self._program.config, self.loop.active
        for term in terms_of(self.loop.constraints):
            if term.is_running:
                return term.constraint
        others = {IN_RULE: config.acceptance, IN_SOLUTION: self._program.problem}
        return others.get(active) or config.neighborhoods[active]

    def _run_checked(self) -> None:
        """Make one move, and hold it against a score from scratch."""
        loop, solution = self.loop, self.loop.solution
        before, accepted = solution.values.copy(), loop.tallies[:, ACCEPTED].sum()
        loop.run(1)
        fault = solution.fault()
        if not fault and loop.tallies[:, ACCEPTED].sum() == accepted:
            if not np.array_equal(before, solution.values):
                fault = "a rejected move changed the solution"
        elif not fault:
            priced = solution.new_cost, solution.new_penalty
            scored = self._program.problem.score(solution.values)
            if not all(map(_agree, priced, scored)):
                fault = (
                    f"{label(self._program.problem)} priced the move at cost {priced[0]:.12g} and "
                    f"penalty {priced[1]:.12g}, but scores it {scored[0]:.12g} and {scored[1]:.12g}"
                )
            elif self.shares:
                self._check_constraints()
        if fault:
            raise self._failure(fault, self._program.config.neighborhoods[loop.chosen], before)

    def _check_constraints(self) -> None:
        """Each must give the same score to a chain that came to this solution by no move."""
        self._bystander.load(self.loop.solution.values)
        constraints = self._program.config.constraints
        for constraint, own, fresh in zip(
            constraints, self.shares, self._bystander.shares, strict=True
        ):
            if not all(map(_agree, own, fresh)):
                cause = f"it scored one solution {own} and then {fresh}; use the solution alone"
                raise self._failure(cause, constraint)

    @functools.cached_property
    def _bystander(self) -> "Walker":
        return Walker(self._program, self.loop.solution.values, Random(0))

    def _failure(self, cause: str, culprit: Component, values: Values | None = None) -> PluginError:
        solution = self.loop.solution
        values = solution.values if values is None else values
        shown = np.array2string(values, threshold=_SHOWN_VALUES, max_line_width=10**6)
        return PluginError(
            f"{label(culprit)} failed: {cause}\n  seed: {self._program.config.seed}\n"
            f"  solution: {shown}\n  move: {solution.last_move()}"
        )


def _agree(priced: float, scored: float) -> bool:
    return math.isclose(priced, scored, rel_tol=1e-9, abs_tol=1e-6)


def _explain(error: Exception) -> str:
    """The exception, with the line that raised it if it ran uncompiled."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    is_ours = Path(frame.filename).is_relative_to(Path(__file__).parents[1])
    place = "" if is_ours else f" ({frame.filename}, line {frame.lineno})"
    return f"{type(error).__name__}: {error}{place}"
