"""How an overfull fleet is annealed: one level of priority after the other, from the top."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_permutation import Permutation

_MOVES_PER_UPDATE = 100
_LEVEL_WEIGHT = 0.3
"""The weight of a stop at the current level. It makes the stop's price like the temperature."""
_RANK_SHARE = 0.1
"""The level is that of the k-th heaviest displaced stop: k = 1 + this * stops * spent ** 3."""
_LAST_SHARE = 0.8
"""From this share of the budget on, nothing is scaled. The recipe's `return_from` matches it."""
_UNRANKED = 2.0
"""The highest penalty of a request without priority: that of a shipment's two stops."""
_HEAT_PER_SHARE, _MOST_HEAT = 9.0, 3.5


class PriorityLevels(State):
    """The interface. Its own answers are for a single route, which has no such phases."""

    scale: float
    """The factor on the weights of all left-out stops."""
    heat: float
    """The factor on the temperature."""
    displaced: int
    """The number of requests that are left out, but have been served."""

    def __init__(self) -> None:
        self.scale = self.heat = 1.0

    @kernel(checked=False)
    def update(self, order: Permutation) -> None:
        """Called once a move, before any edit."""


class FleetPriorityLevels(PriorityLevels):
    """Penalties that rank priorities are far above any temperature, so they alone only descend.

    They are therefore scaled down to the level at which stops still compete for room. Lighter stops
    are then not worth their detours, and leave that room free. Only displaced stops count, which
    are out but have been served, since the others may not fit anywhere.
    """

    penalties: Values
    stop_count: int
    absences: Values
    """By node: how many of the `updates` have found it left out."""
    updates: int
    pause: int

    def __init__(self, penalties: Values, stop_count: int) -> None:
        super().__init__()
        self.penalties, self.stop_count = penalties, max(1, stop_count)
        self.absences = np.zeros(len(penalties), dtype=np.int64)

    @kernel(checked=False)
    def update(self, order: Permutation) -> None:
        self.pause -= 1
        if self.pause <= 0:
            self.pause = _MOVES_PER_UPDATE
            self.adapt(order.unassigned(), order.spent)

    @kernel(checked=False, inline=False)
    def adapt(self, left_out: Values, spent: float) -> None:
        self.updates, self.displaced = self.updates + 1, 0
        for node in left_out:
            self.absences[node] += 1
            self.displaced += self.absences[node] < self.updates
        self.heat = min(_MOST_HEAT, 1.0 + _HEAT_PER_SHARE * self.displaced / self.stop_count)
        rank = 1.0 + _RANK_SHARE * self.stop_count * spent * spent * spent
        level = self.penalty_at(rank, left_out) if spent < _LAST_SHARE else 1.0
        self.scale = _LEVEL_WEIGHT / level if level > _UNRANKED else 1.0

    @kernel(checked=False)
    def penalty_at(self, rank: float, left_out: Values) -> float:
        """The penalty of the displaced stop at this rank from the heaviest, or 1 if they end."""
        level, count = math.inf, 0
        while count < rank and level > 1:
            highest, ties = 1.0, 0
            for node in left_out:
                if self.absences[node] < self.updates and highest <= self.penalties[node] < level:
                    ties = ties + 1 if self.penalties[node] == highest else 1
                    highest = self.penalties[node]
            level, count = highest, count + ties
        return level
