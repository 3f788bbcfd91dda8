"""Divides a run's budget into steps."""

import math

from heurkit._config.stop import STEPS_PER_BUDGET, Stop

_MOVES_PER_OPEN_STEP = 3000
_LONGEST_STEP_SECONDS = 0.5
_BRIEF_STEP_SECONDS, _BRIEF_TURN_SECONDS, _FEWEST_STEPS = 0.002, 0.0005, 30
"""Lower limits on a timed step, since each step and each chain's turn has an overhead."""


class Budget:
    """The move and time budget of a run, for a solution of `size` elements."""

    def __init__(self, stop: Stop, size: int) -> None:
        self._stop = stop
        self.moves = stop.move_budget(size)
        self.seconds = math.inf if stop.seconds is None else stop.seconds
        counted = stop.moves, stop.sweeps, stop.steps
        self.is_timed = stop.seconds is not None and counted == (None, None, None)
        """Whether time alone bounds the run, so that it need not be reproducible."""

    def quotas(self, chains: int, moves: int | None, spent: int) -> list[float]:
        """The moves of each chain in the next step, after `spent` moves in all."""
        if moves is not None:
            total = moves * chains
        elif self.moves < math.inf:
            total = max(chains, math.ceil(self.moves / (self._stop.steps or STEPS_PER_BUDGET)))
        elif self.is_timed:
            return [math.inf] * chains
        else:
            total = _MOVES_PER_OPEN_STEP * chains
        each, spare = divmod(int(min(total, self.moves - spent)), chains)
        return [each + (index < spare) for index in range(chains)]

    def step_seconds(self, chains: int, moves: int | None) -> float:
        if moves is None and self.is_timed:
            brief = max(_BRIEF_STEP_SECONDS, _BRIEF_TURN_SECONDS * chains)
            least = min(brief, self.seconds / _FEWEST_STEPS)
            return min(max(self.seconds / STEPS_PER_BUDGET, least), _LONGEST_STEP_SECONDS)
        return math.inf
