"""Runs one chain's loop in bursts, and says which component failed if one does."""

import math
import time
import traceback
from collections.abc import Callable
from pathlib import Path

import numpy as np

from heurkit._base.errors import PluginError
from heurkit._interfaces.component import label
from heurkit._interfaces.random import Random
from heurkit._interfaces.solution import Values
from heurkit._search.loop import ACCEPTED, IN_RULE, IN_SOLUTION
from heurkit._search.program import Program

_BURST_SECONDS = 0.005
_SHOWN_VALUES = 60


class Walker:
    def __init__(self, program: Program, values: Values, rng: Random) -> None:
        self._program = program
        self.loop = program.loop(values, rng)
        self._moves_per_second = 0.0

    @property
    def current(self) -> tuple[float, float]:
        return self.loop.walk.penalty, self.loop.walk.cost

    @property
    def best(self) -> tuple[float, float]:
        return self.loop.walk.best_penalty, self.loop.walk.best_cost

    def load(self, values: Values) -> None:
        self.loop.solution.load(values)
        self.loop.observe()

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
        try:
            if self._program.config.engine.check:
                for _ in range(moves):
                    self._run_checked()
            else:
                self.loop.run(moves)
        except PluginError:
            raise
        except Exception as error:
            raise self._failure(_explain(error), self.loop.active) from error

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
        if fault:
            raise self._failure(fault, loop.chosen, before)

    def _failure(self, cause: str, active: int, values: Values | None = None) -> PluginError:
        config, solution = self._program.config, self.loop.solution
        culprits = {IN_RULE: config.acceptance, IN_SOLUTION: self._program.problem}
        culprit = culprits.get(active) or config.neighborhoods[active]
        values = solution.values if values is None else values
        shown = np.array2string(values, threshold=_SHOWN_VALUES, max_line_width=10**6)
        return PluginError(
            f"{label(culprit)} failed: {cause}\n"
            f"  seed: {config.seed}\n  solution: {shown}\n  move: {solution.last_move()}"
        )


def _agree(priced: float, scored: float) -> bool:
    return math.isclose(priced, scored, rel_tol=1e-9, abs_tol=1e-6)


def _explain(error: Exception) -> str:
    """The exception, with the line that raised it if it ran uncompiled."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    is_ours = Path(frame.filename).is_relative_to(Path(__file__).parents[1])
    place = "" if is_ours else f" ({frame.filename}, line {frame.lineno})"
    return f"{type(error).__name__}: {error}{place}"
