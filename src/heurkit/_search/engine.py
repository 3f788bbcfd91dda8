"""Steps chains under the schedules, and keeps the books of a run."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import attrs
import numpy as np

from heurkit._base.errors import PluginError
from heurkit._config.stop import STEPS_PER_BUDGET, Progress
from heurkit._interfaces.random import Random
from heurkit._interfaces.roles import Schedule
from heurkit._interfaces.solution import Values
from heurkit._search.calibration import Calibration, Sampler
from heurkit._search.chain import Chain
from heurkit._search.loop import FEASIBLE, TALLIES, is_better
from heurkit._search.program import Program, label

_MOVES_PER_OPEN_STEP = 3000
_LONGEST_STEP_SECONDS = 0.5
_CALIBRATION_SHARE = 0.2
_TRACE_POINTS = 2000


class Ledger:
    """The clock and the counts of a run, which may have more than one engine in turn."""

    def __init__(
        self, neighborhoods: int, cancel: threading.Event, report: Callable[[Progress], None]
    ) -> None:
        self.cancel, self._report = cancel, report
        self.started = time.perf_counter()
        self.progress = Progress()
        self.tallies = np.zeros((neighborhoods, len(TALLIES)), dtype=np.int64)
        self.trace: list[Progress] = []
        self._stride = 1

    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def record(self, progress: Progress) -> None:
        """Note the end of a step. A long trace is thinned evenly."""
        self.progress = progress
        if (progress.step - 1) % self._stride == 0:
            self.trace.append(progress)
        if len(self.trace) >= _TRACE_POINTS:
            self.trace, self._stride = self.trace[::2], 2 * self._stride
        self._report(progress)


class Engine:
    """What a `Search` drives: it makes chains, steps them, and says when to stop."""

    def __init__(
        self, program: Program, ledger: Ledger, start: Values | None, workers: int, patience: float
    ) -> None:
        self._program, self._ledger, self._start = program, ledger, start
        self._workers, self._patience = workers, patience
        self._stop = program.config.stop
        self._size = max(1, len(program.example))
        self._before = ledger.progress
        self._chains: list[Chain] = []
        self._pool: ThreadPoolExecutor | None = None
        self._schedules: list[Schedule] = []
        self._best = (math.inf, math.inf), program.example if start is None else start
        self.rng = Random(program.config.seed, -2)
        """For the search's own draws."""

    @property
    def running(self) -> bool:
        """False once a stop criterion is met or the run is interrupted."""
        is_hopeless = self._ledger.progress.spent >= self._patience and not self._feasible
        return self._stopped() is None and not is_hopeless

    @property
    def progress(self) -> Progress:
        """Where the search stands."""
        now, before = self._ledger.progress, self._before
        if not before.step:
            return now
        spent = (now.spent - before.spent) / (1 - before.spent) if before.spent < 1 else 1.0
        return attrs.evolve(now, step=now.step - before.step, spent=spent)

    @property
    def sweeps(self) -> float:
        """The whole budget in moves for each element of the solution.

        Unless moves are counted it is an estimate, which is 0 until a step has run.
        """
        moves, now = self._stop.move_budget(self._size), self._ledger.progress
        if moves == math.inf:
            moves = now.moves / now.spent if now.spent else 0
        return moves / self._size

    @property
    def lanes(self) -> int:
        """How many chains to keep going, to use the cores.

        Unless the budget is time alone it is 2, since the result must not depend on the workers.
        """
        return self._workers if self._is_timed else 2

    def new_chain(self) -> Chain:
        """A chain at the given start, or else at one of the problem's own."""
        rng = Random(self._program.config.seed, len(self._chains))
        values = self._program.start(rng) if self._start is None else self._start
        self._chains.append(Chain(self._program, values, rng))
        self._collect(self._chains[-1:])
        return self._chains[-1]

    def step(self, chains: Sequence[Chain], moves: int | None = None) -> None:
        """Run each chain for `moves` moves at the schedules' next temperature and pressure.

        Without `moves`, the step takes a two-hundredth of the budget.
        """
        before, progress = self._ledger.progress, self.progress
        temperature, pressure = (_value(schedule, progress) for schedule in self._prepared())
        for chain in chains:
            chain._set(temperature, pressure, progress.spent)
        made = self._advance(chains, moves)
        improved = self._collect(self._chains)
        feasible_moves = 0
        for chain in chains:
            feasible_moves += chain._loop.feasible_moves
            chain._loop.feasible_moves = 0
        penalty, cost = min(chain.current for chain in chains)
        step, total, seconds = before.step + 1, before.moves + made, self._ledger.seconds()
        self._ledger.record(
            Progress(
                step=step,
                spent=self._stop.spent(step, total, seconds, self._size),
                moves=total,
                seconds=seconds,
                temperature=temperature,
                pressure=pressure,
                cost=cost,
                penalty=penalty,
                feasible_share=feasible_moves / max(made, 1),
                best_cost=self._best[0][1],
                best_penalty=self._best[0][0],
                idle_steps=0 if improved else before.idle_steps + 1,
            )
        )

    def _search(self) -> tuple[tuple[float, float], Values]:
        """Run the config's search. Return the best that any chain saw: penalty, cost and values."""
        try:
            self._program.config.search.run(self)
        except KeyboardInterrupt:
            self._ledger.cancel.set()
        except BaseException:
            self._ledger.cancel.set()
            raise
        finally:
            if self._pool:
                self._pool.shutdown()
        self._collect(self._chains)
        for chain in self._chains:
            self._ledger.tallies += chain._loop.tallies
        return self._best

    @property
    def _feasible(self) -> bool:
        return self._best[0][0] <= FEASIBLE

    @property
    def _is_timed(self) -> bool:
        counted = self._stop.moves, self._stop.sweeps, self._stop.steps
        return self._stop.seconds is not None and counted == (None, None, None)

    def _stopped(self) -> str | None:
        if self._ledger.cancel.is_set():
            return "interrupted"
        now = self._ledger.progress
        now = attrs.evolve(now, seconds=self._ledger.seconds(), best_cost=self._best[0][1])
        return self._stop.reason(now, self._size, self._feasible)

    def _prepared(self) -> list[Schedule]:
        """The two schedules. Pressure is fitted first, since a trial step needs it."""
        if not self._schedules:
            config, ledger = self._program.config, self._ledger
            allowed = ledger.seconds() + _CALIBRATION_SHARE * (self._stop.seconds or math.inf)
            sampler = Sampler(
                self._program, lambda: ledger.cancel.is_set() or ledger.seconds() > allowed
            )
            cost_unit, pressure_unit = self._program.problem.units()
            pressure = _fit(config.pressure, Calibration(sampler, pressure_unit, 0.0))
            first = _value(pressure, self.progress)
            temperature = _fit(config.temperature, Calibration(sampler, cost_unit, first))
            self._schedules = [temperature, pressure]
        return self._schedules

    def _advance(self, chains: Sequence[Chain], moves: int | None) -> int:
        """Share out the step among the chains, and the chains among the threads."""
        ledger, seconds = self._ledger, self._stop.seconds
        deadline = math.inf if seconds is None else ledger.started + seconds
        quotas = self._quotas(len(chains), moves)
        lanes = min(self._workers, len(chains))
        step_seconds = math.inf
        if moves is None and self._is_timed and seconds is not None:
            step_seconds = min(seconds / STEPS_PER_BUDGET, _LONGEST_STEP_SECONDS)
        began = time.perf_counter()

        def run_lane(lane: int) -> int:
            mine = range(lane, len(chains), lanes)
            return sum(
                chains[index]._advance(
                    quotas[index],
                    min(deadline, began + step_seconds * turn / len(mine)),
                    ledger.cancel.is_set,
                )
                for turn, index in enumerate(mine, 1)
            )

        if lanes == 1:
            return run_lane(0)
        self._pool = self._pool or ThreadPoolExecutor(self._workers - 1)
        others = [self._pool.submit(run_lane, lane) for lane in range(1, lanes)]
        return run_lane(0) + sum(lane.result() for lane in others)

    def _quotas(self, count: int, moves: int | None) -> list[float]:
        budget = self._stop.move_budget(self._size)
        if moves is not None:
            total = moves * count
        elif budget < math.inf:
            total = max(count, math.ceil(budget / (self._stop.steps or STEPS_PER_BUDGET)))
        elif self._is_timed:
            return [math.inf] * count
        else:
            total = _MOVES_PER_OPEN_STEP * count
        each, spare = divmod(int(min(total, budget - self._ledger.progress.moves)), count)
        return [each + (index < spare) for index in range(count)]

    def _collect(self, chains: Sequence[Chain]) -> bool:
        """Keep the best of the chains' best solutions, and say whether it is new."""
        before = self._best
        for chain in chains:
            if self._best[0][0] == math.inf or is_better(*chain.best, *self._best[0]):
                self._best = chain.best, chain._loop.best.copy()
        return self._best is not before


def _fit(schedule: Schedule, calibration: Calibration) -> Schedule:
    return schedule._holding(schedule.prepare(calibration))


def _value(schedule: Schedule, progress: Progress) -> float:
    value: Any = schedule.value(progress)
    if not (isinstance(value, int | float | np.number) and value >= 0):
        raise PluginError(f"{label(schedule)} gave {value!r}, which is not a number of 0 or more")
    return min(float(value), 1e300)  # infinity times a penalty of zero would be NaN
