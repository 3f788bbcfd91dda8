"""Adaptive weights, after the ALNS of Ropke and Pisinger (2006)."""

from heurkit._interfaces.engine import Chain

_REWARDS = {"records": 24, "improving": 9, "worsening": 13}
"""ALNS scores. A new best also counts as improving, which adds up to the paper's 33."""
_WORK_PER_SEGMENT = 5000
_MIN_SHARE = 0.1
"""The least weight, relative to a uniform one, so that every neighborhood is still sampled."""


class AdaptiveWeights:
    """Moves one chain's weights toward each neighborhood's reward for a unit of work.

    Work is counted, not timed, so that a move budget reproduces. A weight of 0 stays 0.
    """

    def __init__(self, chain: Chain, reaction: float) -> None:
        self._chain, self._reaction, self._before = chain, reaction, chain.tallies

    def update(self) -> None:
        """End a segment and update the weights, if the chain has done enough work."""
        now, before = self._chain.tallies, self._before
        work = now["work"] - before["work"]
        if work.sum() < _WORK_PER_SEGMENT:
            return
        self._before, weights, is_tried = now, self._chain.weights.copy(), work > 0
        is_tried &= weights > 0
        reward = sum(points * (now[name] - before[name]) for name, points in _REWARDS.items())
        rates = (reward / work.clip(1))[is_tried]
        if rates.any():
            earned = (rates / rates.sum()).clip(_MIN_SHARE / len(rates)) * weights[is_tried].sum()
            weights[is_tried] += self._reaction * (earned - weights[is_tried])
            self._chain.weights = weights
