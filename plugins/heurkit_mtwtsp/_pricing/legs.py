"""What the routes of all window rules share: travel cost, priced leg by leg."""

import numpy as np

from heurkit import Values, kernel
from heurkit_mtwtsp._pricing.network import Network
from heurkit_permutation import Permutation

_LONG_LEG_UNITS = 3


class Route(Permutation):
    """`leg_cost` and `leg_time` hold the way from each node in use to the one that follows it."""

    network: Network
    leg_cost: Values
    leg_time: Values
    departure: Values
    """The earliest time to leave each node in use."""

    def __init__(self, values: Values, network: Network, may_leave_out: bool) -> None:
        super().__init__(values, network.near, may_leave_out)
        self.network = network
        self.leg_cost = np.zeros(len(values))
        self.leg_time = np.zeros(len(values))
        self.departure = np.zeros(len(values))

    def largest_term(self) -> float:
        """A road that is all but closed, which may make every stop late."""
        return float(len(self.values) * max(self.network.cost.max(), self.network.travel.max()))

    @kernel(checked=False)
    def measure_leg(self, node: int) -> None:
        self.leg_cost[node] = self.network.cost[node, self.following[node]]
        self.leg_time[node] = self.network.travel[node, self.following[node]]

    @kernel(checked=False)
    def measure_legs(self, first: int, stop: int) -> None:
        """Measure the legs into, within and out of a span of positions."""
        for position in range(max(first - 1, 0), min(stop, self.position[self.end])):
            self.measure_leg(self.values[position])

    @kernel(checked=False)
    def measure_touched_legs(self) -> None:
        for node in self.touched[: self.touched_count]:
            if self.holds(node):
                self.measure_leg(node)

    @kernel(checked=False)
    def legs_cost(self, first: int, stop: int) -> float:
        """The cost of the legs into, within and out of a span of positions."""
        total = 0.0
        for position in range(first - 1, min(stop, self.position[self.end])):
            total += self.leg_cost[self.values[position]]
        return total

    @kernel(checked=False)
    def blocks_cost_change(self) -> float:
        """What turning A B C into C B A adds to the cost, if all of them are in use."""
        order, cost = self.values, self.network.cost
        node = order[self.first - 1]
        change = -self.leg_cost[node]
        for first, stop, reverse in (
            (self.third, self.stop, self.reverse_last),
            (self.second, self.third, False),
            (self.first, self.second, self.reverse_first),
        ):
            if first < stop:
                head, tail = order[first], order[stop - 1]
                change += cost[node, tail if reverse else head] - self.leg_cost[tail]
                node = head if reverse else tail
                if reverse and not self.network.is_symmetric:
                    for inner in order[first : stop - 1]:
                        change += cost[self.following[inner], inner] - self.leg_cost[inner]
        return float(change + cost[node, order[self.stop]])

    @kernel(checked=False)
    def detour(self, node: int, after: int) -> float:
        """What visiting `node` behind `after` adds to the cost."""
        network = self.network
        ways = network.cost_to[node, after] + network.cost[node, self.following[after]]
        return float(ways - self.leg_cost[after])

    @kernel(checked=False)
    def splice_out(self, first: int, last: int) -> None:
        before, node = self.preceding[first], self.preceding[first]
        while node != self.following[last]:
            self.new_cost -= self.leg_cost[node]
            node = self.following[node]
        self.cut(first, last)
        self.measure_leg(before)
        self.new_cost += self.leg_cost[before]

    @kernel(checked=False)
    def splice_in(self, node: int, after: int) -> None:
        self.new_cost += self.detour(node, after)
        self.join(node, self.following[after])
        self.join(after, node)
        self.leg_cost[after] = self.network.cost_to[node, after]
        self.leg_time[after] = self.network.travel_to[node, after]
        self.measure_leg(node)

    @kernel(checked=False)
    def least_price_beside(self, item: int, rank: int) -> float:
        """There and back, less a leg that is seldom longer than this."""
        network = self.network
        ways = 2 * network.distance[item, rank] - _LONG_LEG_UNITS * network.cost_unit
        return float(ways + network.least_detour[item])

    @kernel(checked=False)
    def least_price(self, item: int) -> float:
        return float(self.network.least_detour[item])


@kernel(checked=False)
def copy_times(source: Values, target: Values) -> None:
    for node in range(len(source)):
        target[node] = source[node]
