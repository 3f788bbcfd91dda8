"""Acceptance rules. Each gives the largest rise Δ in v = f + λP that it will accept."""

import math

import attrs
import numpy as np

from heurkit import AcceptanceRule, Random, Solution, State, Values, Walk, kernel, setting


@attrs.frozen
class Metropolis(AcceptanceRule):
    """Accept with probability min(1, exp(−Δ/τ)), which is to accept Δ ≤ −τ ln u."""

    kind = "metropolis"

    @kernel(checked=False)
    def threshold(self, walk: Walk, rng: Random) -> float:
        return -walk.temperature * math.log(1.0 - rng.uniform())


@attrs.frozen
class HillClimbing(AcceptanceRule):
    """Accept Δ ≤ 0."""

    kind = "hill-climbing"

    @kernel
    def threshold(self, walk: Walk, rng: Random) -> float:
        return 0.0


@attrs.frozen
class ThresholdAccepting(AcceptanceRule):
    """Accept Δ ≤ τ."""

    kind = "threshold-accepting"

    @kernel
    def threshold(self, walk: Walk, rng: Random) -> float:
        return walk.temperature


@attrs.frozen
class RecordToRecord(AcceptanceRule):
    """Accept a value within τ of the best solution's, and any Δ ≤ 0."""

    kind = "record-to-record"

    @kernel
    def threshold(self, walk: Walk, rng: Random) -> float:
        return max(0.0, walk.best_value() + walk.temperature - walk.value())


class _StartScore(State):
    cost: float
    penalty: float


@attrs.frozen
class GreatDeluge(AcceptanceRule):
    """Accept any Δ ≤ 0, and a value below a level that sinks from the start's to the best's.

    With a share s of the budget spent, level = best + (start − best)(1 − s)^power.
    """

    kind = "great-deluge"

    power: float = setting(3.0, "1 lowers the level evenly; more lowers it early.", above=0)

    def prepare(self, solution: Solution) -> _StartScore:
        return _StartScore()

    @kernel
    def threshold(self, walk: Walk, rng: Random) -> float:
        start: _StartScore = self.data
        if walk.moves == 0:
            start.cost, start.penalty = walk.cost, walk.penalty
        depth = start.cost + walk.pressure * start.penalty - walk.best_value()
        level = walk.best_value() + depth * math.pow(1.0 - walk.spent, self.power)
        return max(0.0, level - walk.value())


@attrs.frozen
class LateAcceptance(AcceptanceRule):
    """Accept a value no worse than that of `length` moves ago, and any Δ ≤ 0."""

    kind = "late-acceptance"

    length: int = setting(1000, "How many moves back to look.", minimum=1, maximum=10_000_000)

    def prepare(self, solution: Solution) -> Values:
        """The history. Cost and penalty are kept apart, to be valued at the current pressure."""
        return np.zeros((self.length, 2))

    @kernel
    def threshold(self, walk: Walk, rng: Random) -> float:
        history, slot = self.data, walk.moves % self.length
        if walk.moves == 0:
            for row in range(self.length):
                history[row, 0], history[row, 1] = walk.cost, walk.penalty
        past: float = history[slot, 0] + walk.pressure * history[slot, 1]
        history[slot, 0], history[slot, 1] = walk.cost, walk.penalty
        return max(0.0, past - walk.value())
