"""2-opt, or-opt and swap. Each brings an item beside a partner."""

from typing import Literal

import attrs

from heurkit import Random, kernel, setting
from heurkit_permutation._interfaces import PermutationNeighborhood
from heurkit_permutation._permutation import Permutation


@attrs.frozen
class _Partnered(PermutationNeighborhood):
    partners: Literal["near", "uniform"] = setting(
        "near", "Draw the second position from near items, or from all as in the paper."
    )

    far: float = setting(
        0.1, "The chance that a near partner is drawn from all.", minimum=0, maximum=1, later=True
    )

    def prepare(self, tour: Permutation) -> bool:
        return self.partners == "near"

    @kernel(checked=False)
    def partner(self, tour: Permutation, position: int, rng: Random) -> int:
        """A position near `position`, or at times any: near moves alone can trap a chain."""
        is_near = self.data and not rng.chance(self.far)
        return tour.partner(position, rng) if is_near else tour.pick(rng)


@attrs.frozen
class TwoOpt(_Partnered):
    """Reverse a span."""

    kind = "2-opt"

    @kernel(checked=False)
    def propose(self, tour: Permutation, rng: Random) -> None:
        if tour.last < 2:
            return
        one = tour.pick(rng)
        other = self.partner(tour, one, rng)
        low, high = min(one, other), max(one, other)
        if self.data and low < high:  # spare one end, so that the two become neighbors
            spared = rng.below(3)
            low, high = low + (spared == 0), high - (spared == 1)
        tour.reverse(low, high)


@attrs.frozen
class OrOpt(_Partnered):
    """Move a string of items elsewhere."""

    kind = "or-opt"

    max_length: int = setting(3, "The longest string; 1 moves single items.", minimum=1)

    @kernel(checked=False)
    def propose(self, tour: Permutation, rng: Random) -> None:
        if tour.last < 2:
            return
        first = tour.pick(rng)
        after = self.partner(tour, first, rng) - rng.below(2)
        length, reverse = 1, False
        if self.max_length > 1:
            length = rng.between(1, min(self.max_length, tour.last + 1 - first))
            reverse = rng.chance(0.5)
        tour.move(first, length, after, reverse)


@attrs.frozen
class Swap(_Partnered):
    """Exchange two items."""

    kind = "swap"

    @kernel(checked=False)
    def propose(self, tour: Permutation, rng: Random) -> None:
        if tour.last < 2:
            return
        one = tour.pick(rng)
        tour.swap(one, self.partner(tour, one, rng))
