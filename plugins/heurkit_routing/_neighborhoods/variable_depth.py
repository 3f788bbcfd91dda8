"""Moves of variable depth, after Lin and Kernighan (1973)."""

import math

import attrs

from heurkit import Random, kernel, setting
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._interfaces import TourNeighborhood
from heurkit_routing._neighborhoods.path import Path
from heurkit_routing._neighborhoods.skipping import skips_turn

_TRIES = 12
_BREADTH = 6
_ROTATION_CHANCE = 0.1
_NONE = -1


@attrs.frozen
class VariableDepth(TourNeighborhood):
    """Exchange leg after leg while that promises a gain, and take the best tour on the way."""

    kind = "variable-depth"

    depth: int = setting(20, "The most legs that one move exchanges.", minimum=3, maximum=1000)
    uphill: float = setting(
        0.1, "The share of the accepted rise in cost that it uses.", above=0, maximum=1
    )

    def prepare(self, tour: Tour) -> Path:
        return Path(tour, self.depth)

    @kernel(checked=False, inline=False)
    def propose(self, tour: Tour, rng: Random) -> None:
        path: Path = self.data
        if skips_turn(tour, rng):
            return
        for _ in range(_TRIES):
            one, other = rng.below(tour.position[tour.end]), rng.below(tour.position[tour.end])
            leg = one if _cost(tour, one) > _cost(tour, other) else other
            path.open(tour, leg, rng.chance(0.5))
            port_count = self.deepen(tour, _cost(tour, leg), rng)
            if port_count:
                path.stage(tour, port_count)
                return

    @kernel(checked=False)
    def deepen(self, tour: Tour, gain: float, rng: Random) -> int:
        """Return the number of ports of the best tour, or 0 if none is cheap enough.

        `gain` is what the cut legs cost beyond the new ones. A step either reverses the front of
        the path, or closes it to a `ring`. The next step then cuts the ring open elsewhere, so that
        the two together reverse nothing.
        """
        path: Path = self.data
        max_increase = min(tour.limit, self.uphill * tour.limit)
        best_price, best_count, ring = max_increase, 0, _NONE
        for _ in range(self.depth - 1):
            may_reverse = ring == _NONE and tour.network.is_symmetric
            reverses = may_reverse and not rng.chance(_ROTATION_CHANCE)
            lowest, highest = (2, path.count - 1) if reverses else (1, path.count - 2)
            if ring != _NONE:
                lowest, highest = 0, ring - 1
            index, added = self.exchange(
                tour, gain + max(max_increase, 0), reverses, lowest, highest, rng
            )
            if index == _NONE:
                break
            gain += added
            if reverses:
                path.reverse(index - 1)
            elif ring == _NONE:
                ring = index
                continue
            else:
                path.rotate(index, ring)
                ring = _NONE
            if path.closing_cost(tour) - gain < best_price:
                best_price, best_count = path.closing_cost(tour) - gain, path.port_count
        return best_count

    @kernel(checked=False)
    def exchange(
        self, tour: Tour, most: float, reverses: bool, lowest: int, highest: int, rng: Random
    ) -> tuple[int, float]:
        """Join the loose end, for less than `most`, to a node with an index in the range.

        Return that index, and the gain. The first such node is drawn, and a later one is the best.
        """
        path: Path = self.data
        side, loose = int(path.step > 0), path.loose_end(tour)
        others, costs = tour.network.cheapest[side, loose], tour.network.cheapest_costs[side, loose]
        first, stop = 0, min(_BREADTH, len(others))
        if path.port_count == 2:
            first = rng.below(len(others) if costs[stop - 1] < most and rng.chance(0.5) else stop)
            while first and costs[first] >= most:
                first = rng.below(first)
            stop = first + 1
        best_gain, best_index, best_leg, joins_later_end = -math.inf, _NONE, 0, False
        for rank in range(first, stop):
            if costs[rank] >= most:
                break
            position = tour.position[others[rank]]
            index, step = path.locate(position)
            is_later_end = (step > 0) == reverses
            leg = position - is_later_end
            if position < path.count and lowest <= index <= highest and not path.is_cut(leg):
                gain = _cost(tour, leg) - costs[rank]
                if gain > best_gain:
                    best_gain, best_index = gain, index
                    best_leg, joins_later_end = leg, is_later_end
        if best_index != _NONE:
            path.cut(best_leg, joins_later_end)
        return best_index, best_gain


@kernel(checked=False)
def _cost(tour: Tour, leg: int) -> float:
    return float(tour.legs.cost[tour.values[leg]])
