"""The part of a tour that knows what its legs cost and how long they take."""

import numpy as np

from heurkit import State, Values, kernel
from heurkit_mtwtsp._pricing.network import Network, unsigned
from heurkit_permutation import Permutation


@kernel(checked=False)
def node_at(order: Permutation, position: int) -> int:
    """The node that the staged move leaves at a position, from `order.first` on."""
    position = unsigned(position)
    return unsigned(order.drafted(position) if position < order.stop else order.values[position])


class Legs(State):
    """`cost` and `time` hold the way from each node in use to the one that follows it."""

    network: Network
    following: Values
    preceding: Values
    """The tour's own links, which only the tour changes."""
    costs_from: Values
    costs_to: Values
    least_beside: Values
    """The network's, one pointer nearer, since the search for a place reads them most."""
    end: int
    cost: Values
    time: Values

    def __init__(self, network: Network, order: Permutation) -> None:
        self.network, self.end = network, order.end
        self.costs_from, self.costs_to = network.cost, network.cost_to
        self.least_beside = network.least_beside
        self.following, self.preceding = order.following, order.preceding
        self.cost, self.time = np.zeros(order.end + 1), np.zeros(order.end + 1)

    @kernel(checked=False)
    def measure(self, node: int) -> None:
        self.cost[node] = self.network.cost[node, self.following[node]]
        self.time[node] = self.network.travel[node, self.following[node]]

    @kernel(checked=False)
    def measure_around(self, node: int, after: int) -> None:
        """Measure the legs into and out of `node`, which was just put behind `after`."""
        self.cost[after] = self.network.cost_to[node, after]
        self.time[after] = self.network.travel_to[node, after]
        self.measure(node)

    @kernel(checked=False)
    def detour(self, node: int, after: int) -> float:
        """What visiting `node` behind `after` adds to the cost."""
        ways = self.costs_to[node, after] + self.costs_from[node, self.following[after]]
        return float(ways - self.cost[after])

    @kernel(checked=False)
    def cost_between(self, first: int, last: int) -> float:
        """The cost of driving from node `first` to node `last`."""
        total, first = 0.0, unsigned(first)
        while first != last:
            total += self.cost[first]
            first = self.following[first]
        return total

    @kernel(checked=False)
    def blocks_change(self, order: Permutation) -> float:
        """What turning A B C into C B A adds to the cost, if all of them are in use."""
        nodes, cost = order.values, self.network.cost
        node = unsigned(nodes[unsigned(order.first - 1)])
        change = -self.cost[node]
        for first, stop, reverse in (
            (order.third, order.stop, order.reverse_last),
            (order.second, order.third, False),
            (order.first, order.second, order.reverse_first),
        ):
            if first < stop:
                head, tail = unsigned(nodes[unsigned(first)]), unsigned(nodes[unsigned(stop - 1)])
                change += cost[node, tail if reverse else head] - self.cost[tail]
                node = head if reverse else tail
                if reverse and not self.network.is_symmetric:
                    for inner in nodes[first : stop - 1]:
                        change += cost[self.following[inner], inner] - self.cost[inner]
        return float(change + cost[node, unsigned(nodes[order.stop])])

    @kernel(checked=False, inline=False)
    def draft_change(self, order: Permutation) -> float:
        """What any staged move adds to the cost, if it begins no later than the end mark."""
        position, node, cost = order.first - 1, order.values[order.first - 1], 0.0
        while node != self.end and position < order.stop:
            before, position = node, position + 1
            node = node_at(order, position)
            cost += self.network.cost[before, node]
        last = order.values[min(order.stop, order.position[self.end])]
        return cost - self.cost_between(order.values[order.first - 1], last)
