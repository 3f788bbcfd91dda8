"""Worst removal and regret insertion, after Ropke and Pisinger (2006)."""

import math

import attrs
import numpy as np

from heurkit import Random, Values, kernel, setting
from heurkit_routing import Tour, TourNeighborhood

_NOWHERE = -1


@attrs.frozen
class WorstRegret(TourNeighborhood):
    """Take out the costliest stops, and first put back the one that would lose most by waiting."""

    kind = "worst-regret"

    max_removed: int = setting(10, "The most stops that one move places.", minimum=1, maximum=1000)
    sample: int = setting(3, "Each is the costliest of this many random stops.", minimum=1)

    def prepare(self, tour: Tour) -> Values:
        """The pool of stops that the move in hand has to place."""
        return np.zeros(self.max_removed, dtype=np.int64)

    @kernel(inline=False)
    def propose(self, tour: Tour, rng: Random) -> None:
        pool, count = self.data, 0
        for _ in range(rng.between(1, self.max_removed) if tour.size else 0):
            stop = self.costliest(tour, pool[:count], rng)
            if stop and (not tour.holds(stop) or tour.remove(stop, stop)):
                pool[count] = stop
                count += 1
        while count:
            index, place = self.most_regretted(tour, pool[:count])
            if place == _NOWHERE:
                return
            tour.insert(pool[index], place)
            count -= 1
            pool[index] = pool[count]

    @kernel
    def costliest(self, tour: Tour, taken: Values, rng: Random) -> int:
        """The stop of a sample that adds the most to the cost, or 0. One left out comes first."""
        route, worst, most = tour.route, 0, -math.inf
        for _ in range(self.sample):
            stop = rng.between(1, tour.size)
            if tour.holds(stop):
                before, after = tour.preceding[stop], tour.following[stop]
                cost = route.cost(before, stop) + route.cost(stop, after)
                cost -= route.cost(before, after)
                if cost > most:
                    worst, most = stop, cost
            elif not (_contains(taken, stop) or tour.is_divider(stop)):
                return stop
        return worst

    @kernel
    def most_regretted(self, tour: Tour, pool: Values) -> tuple[int, int]:
        """The index of the stop whose two cheapest places differ most, and its cheapest place."""
        chosen, chosen_place, most = 0, _NOWHERE, -1.0
        for index, stop in enumerate(pool):
            place, cheapest, second = _NOWHERE, math.inf, math.inf
            for after in tour.places(stop):
                price = tour.insertion_price(stop, after, second)
                if price < cheapest:
                    place, cheapest, second = after, price, cheapest
                elif price < second:
                    second = price
            if place != _NOWHERE and second - cheapest > most:
                chosen, chosen_place, most = index, place, second - cheapest
        return chosen, chosen_place


@kernel
def _contains(stops: Values, stop: int) -> bool:
    """As `stop in stops`, which would need numba and so compile more slowly."""
    for other in stops:  # noqa: SIM110
        if other == stop:
            return True
    return False
