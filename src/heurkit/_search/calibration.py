"""Measurements of an instance, from which schedules take their first values."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from heurkit._base.locks import cached_property
from heurkit._interfaces.engine import Calibration
from heurkit._interfaces.random import Random
from heurkit._interfaces.settings import Units
from heurkit._interfaces.solution import FEASIBLE
from heurkit._search.chain_runner import ChainRunner
from heurkit._search.loop import ACCEPTED, PROPOSED, VOID, WORSENING
from heurkit._search.program import Program

_SAMPLE_STREAM = -1


class Sampler:
    """A separate chain for calibration moves, which count toward no move budget."""

    def __init__(self, program: Program, out_of_time: Callable[[], bool]) -> None:
        self.program, self.out_of_time = program, out_of_time

    @cached_property
    def runner(self) -> ChainRunner:
        rng = Random(self.program.config.seed, _SAMPLE_STREAM)
        return ChainRunner(self.program, self.program.start(rng), rng)

    @cached_property
    def scores(self) -> np.ndarray[Any, Any]:
        """Cost and penalty along a random walk: each row is a neighbor of the one before."""
        loop = self.runner.loop
        loop.accepts_all = True
        scores = [(loop.walk.cost, loop.walk.penalty)]
        for _ in range(self.program.config.engine.samples):
            before = loop.tallies[:, VOID].tolist()
            self.runner.run(1)
            if loop.tallies[:, VOID].tolist() == before:
                scores.append((loop.walk.cost, loop.walk.penalty))
            if self.out_of_time():
                break
        loop.accepts_all = False
        return np.array(scores)


class SampledCalibration(Calibration):
    """The calibration of one schedule, with amounts in `unit`s and trials at `pressure`."""

    def __init__(self, sampler: Sampler, unit: float, pressure: float) -> None:
        self._sampler, self._unit, self._pressure = sampler, unit, pressure

    def amount(self, amount: float | Units) -> float:
        return amount.units * self._unit if isinstance(amount, Units) else amount

    def mean_cost_change(self) -> float:
        changes = [abs(b - a) for a, b in itertools.pairwise(self._sampler.scores[:, 0])]
        return float(np.mean(changes)) if changes else 0.0

    def max_cost_per_penalty(self) -> float:
        costs, penalties = np.abs(self._sampler.scores.T)
        late = penalties > FEASIBLE
        ratios = costs[late] / penalties[late] if late.any() else costs
        return float(ratios.max()) or 1.0

    def uphill_acceptance(self, temperature: float, moves: int) -> float:
        runner = self._sampler.runner
        runner.begin_step(temperature, self._pressure, 0.0, accept_all=False)
        before = runner.loop.tallies.sum(axis=0)
        runner.advance(moves, math.inf, self._sampler.out_of_time)
        tally = runner.loop.tallies.sum(axis=0) - before
        uphill = tally[WORSENING] + tally[PROPOSED] - tally[ACCEPTED] - tally[VOID]
        return float(tally[WORSENING] / uphill) if uphill else 1.0
