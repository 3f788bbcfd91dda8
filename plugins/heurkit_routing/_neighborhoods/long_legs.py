"""Moves that rearrange whole parts of a tour."""

import attrs
import numpy as np

from heurkit import Random, Values, kernel
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._interfaces import TourNeighborhood
from heurkit_routing._neighborhoods.skipping import skips_turn

_TRIES = 30
_LEGS_PER_LONG_ONE = 16
_TWO_LEGS_CHANCE = 0.3
_NEAR_CHANCE = 0.8
_NEAR = 40


@attrs.frozen
class LongLegs(TourNeighborhood):
    """Cut a long leg and one or two others, and join the parts in another way."""

    kind = "long-legs"

    def prepare(self, tour: Tour) -> Values:
        """A hash table of nodes that long legs leave. Each slot keeps the longest seen."""
        return np.zeros(3 + tour.size // _LEGS_PER_LONG_ONE, dtype=np.uint32)

    @kernel(checked=False, inline=False)
    def propose(self, tour: Tour, rng: Random) -> None:
        if skips_turn(tour, rng):
            return
        longest, legs = self.data, tour.position[tour.end]
        for _ in range(4):
            node = tour.values[rng.below(legs)]
            slot = node % len(longest)
            if (
                not tour.holds(longest[slot])
                or tour.legs.cost[node] > tour.legs.cost[longest[slot]]
            ):
                longest[slot] = node
        for _ in range(_TRIES):
            one = self.long_leg(tour, rng)
            two = self.partner(tour, one, rng)
            three = two if rng.chance(_TWO_LEGS_CHANCE) else self.partner(tour, one, rng)
            first, last = min(one, two, three), max(one, two, three)
            if first < last < legs and _try_exchange(
                tour, first, one + two + three - first - last, last, rng
            ):
                return

    @kernel(checked=False)
    def long_leg(self, tour: Tour, rng: Random) -> int:
        """The position from which a random long leg starts."""
        return int(tour.position[self.data[rng.below(len(self.data))]])

    @kernel(checked=False)
    def partner(self, tour: Tour, leg: int, rng: Random) -> int:
        """A leg that is near an end of `leg`, or another long one."""
        if not rng.chance(_NEAR_CHANCE):
            return self.long_leg(tour, rng)
        near = tour.near[tour.values[min(leg + rng.below(2), tour.end)]]
        return int(tour.position[near[rng.below(min(_NEAR, len(near)))]] - rng.below(2))


@kernel(checked=False)
def _try_exchange(tour: Tour, first: int, middle: int, last: int, rng: Random) -> bool:
    """Stage a 2-opt or 3-opt move on these legs if it is cheap enough, and say if it was."""
    nodes, cost, old = tour.values, tour.network.cost, tour.legs.cost
    before, head, tail, after = nodes[first], nodes[first + 1], nodes[last], nodes[last + 1]
    ceiling = tour.limit + old[before] + old[tail]
    if middle in (first, last):
        is_cheap = cost[before, tail] + cost[head, after] < ceiling
        if is_cheap:
            tour.reverse(first + 1, last)
        return bool(is_cheap)
    way = rng.below(3)
    enters_first, leaves_first = (nodes[middle], head) if way == 1 else (head, nodes[middle])
    enters_last, leaves_last = (tail, nodes[middle + 1]) if way == 2 else (nodes[middle + 1], tail)
    new = cost[before, enters_last] + cost[leaves_last, enters_first] + cost[leaves_first, after]
    is_cheap = new < ceiling + old[nodes[middle]]
    if is_cheap:
        tour.swap_blocks(first + 1, middle + 1, middle + 1, last + 1, way == 1, way == 2)
    return bool(is_cheap)
