"""Runs one chain's loop in bursts, and attributes an exception to its component."""

import time
from collections.abc import Callable, Sequence
from typing import NoReturn

import numpy as np

from heurkit._base.errors import InputError, KernelError, PluginError, explain
from heurkit._interfaces.component import Component, component_tree, label
from heurkit._interfaces.random import Random
from heurkit._interfaces.roles import Neighborhood
from heurkit._interfaces.solution import Values
from heurkit._search.constraints import terms_of
from heurkit._search.loop import IN_RULE, IN_SOLUTION, Rank, neighborhoods_of
from heurkit._search.move_checker import MoveChecker
from heurkit._search.program import Program

_BURST_SECONDS = 0.005
_SHOWN_VALUES = 60


class ChainRunner:
    def __init__(self, program: Program, values: Values, rng: Random) -> None:
        self._program = program
        self.loop = program.loop(values, rng)
        self._checker = MoveChecker(program, self.loop)
        self._moves_per_second = 0.0
        self.step_hooks = [
            member
            for one in neighborhoods_of(self.loop.neighborhoods)
            for member in component_tree(one)
            if isinstance(member, Neighborhood)
            and type(member).between_steps is not Neighborhood.between_steps
        ]
        """The neighborhoods that act between steps."""
        walk = self.loop.walk
        self.load(self.loop.best)
        walk.best_cost, walk.best_penalty = walk.cost, walk.penalty
        self.loop.best_tiebreak = self.loop.solution.rank_among_ties()

    @property
    def current(self) -> tuple[float, float]:
        return self.loop.walk.penalty, self.loop.walk.cost

    @property
    def best_rank(self) -> Rank:
        return Rank(self.loop.walk.best_penalty, self.loop.walk.best_cost, self.loop.best_tiebreak)

    @property
    def terms(self) -> list[tuple[float, float]]:
        """The cost and the penalty that each constraint adds to the current solution."""
        return [(term.cost, term.penalty) for term in terms_of(self.loop.constraints)]

    def load(self, values: Values) -> None:
        self.loop.active = IN_SOLUTION
        try:
            self.loop.jump(np.array(values, dtype=self.loop.best.dtype))
        except InputError:
            raise
        except Exception as error:
            self._blame(error)

    def begin_step(
        self, temperature: float, pressure: float, spent: float, accept_all: bool
    ) -> None:
        self.loop.feasible_moves, self.loop.accepts_all = 0, accept_all
        walk = self.loop.walk
        walk.temperature, walk.pressure, walk.spent = temperature, pressure, spent
        self.loop.solution.pressure, self.loop.solution.spent = pressure, spent

    def advance(self, moves: float, deadline: float, cancelled: Callable[[], bool]) -> int:
        """Make up to `moves` moves, in bursts short enough for the deadline. Return the count."""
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

    def end_step(self, runners: Sequence["ChainRunner"]) -> None:
        """Call `between_steps` for a step of `runners`, of which this is the first."""
        for place, own in enumerate(self.step_hooks):
            try:
                own.between_steps([runner.step_hooks[place] for runner in runners])
            except Exception as error:
                raise PluginError(f"{label(own)} failed between steps: {explain(error)}") from error

    def run(self, moves: int) -> None:
        try:
            self.loop.solution.between_bursts()
            if self._program.config.engine.check:
                for _ in range(moves):
                    if fault := self._checker.move():
                        raise self._failure(*fault)
            else:
                self.loop.run(moves)
        except Exception as error:
            self._blame(error)

    def _blame(self, error: Exception) -> NoReturn:
        """Raise a `PluginError` that names the component, unless `error` is one."""
        if isinstance(error, PluginError) and not isinstance(error, KernelError):
            raise error
        raise self._failure(explain(error), self._culprit()) from error

    def _culprit(self) -> Component:
        config, active = self._program.config, self.loop.active
        for term in terms_of(self.loop.constraints):
            if term.is_running:
                return term.constraint
        others = {IN_RULE: config.acceptance, IN_SOLUTION: self._program.problem}
        return others.get(active) or config.neighborhoods[active]

    def _failure(self, cause: str, culprit: Component, values: Values | None = None) -> PluginError:
        solution = self.loop.solution
        values = solution.values if values is None else values
        shown = np.array2string(values, threshold=_SHOWN_VALUES, max_line_width=10**6)
        return PluginError(
            f"{label(culprit)} failed: {cause}\n  seed: {self._program.config.seed}\n"
            f"  solution: {shown}\n  move: {solution.last_move()}"
        )
