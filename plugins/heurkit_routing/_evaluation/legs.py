"""The cost and the duration of each leg."""

import numpy as np

from heurkit import State, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.network import Network, unsigned
from heurkit_routing._graph.propagation import Propagation


@kernel(checked=False)
def node_at(order: Permutation, position: int) -> int:
    """The node that the staged move puts at a position, from `order.first` on."""
    position = unsigned(position)
    return unsigned(order.drafted(position) if position < order.stop else order.values[position])


class Legs(State):
    """The legs of a single route. The other parts ask it which vehicle a node belongs to."""

    network: Network
    propagation: Propagation
    following: Values
    preceding: Values
    """The tour's own links, which only the tour changes."""
    costs_from: Values
    costs_to: Values
    min_detour_beside: Values
    """The network's arrays, one pointer nearer, since the search for a position reads them most."""
    end: int
    cost: Values
    time: Values
    """By node in use: the cost and the duration of the leg to the node that follows it."""

    def __init__(self, network: Network, order: Permutation) -> None:
        self.network, self.propagation, self.end = network, network.propagation, order.end
        self.costs_from, self.costs_to = network.cost, network.cost_to
        self.min_detour_beside = network.min_detour_beside
        self.following, self.preceding = order.following, order.preceding
        self.cost, self.time = np.zeros(order.end + 1), np.zeros(order.end + 1)

    def flaw_in(self, values: Values) -> str | None:
        """Why an order does not divide into routes, if that is so."""
        return None

    # Which route a node is on, and what its vehicle's legs take. `FleetLegs` overrides these.

    @kernel(checked=False)
    def vehicle(self, node: int) -> int:
        """The vehicle whose route has a node in use."""
        return 0

    @kernel(checked=False)
    def start_of(self, vehicle: int) -> int:
        return 0

    @kernel(checked=False)
    def end_of(self, vehicle: int) -> int:
        return self.end

    @kernel(checked=False)
    def is_depot(self, node: int) -> bool:
        return bool(node == 0 or node == self.end)

    @kernel(checked=False)
    def is_stop(self, node: int) -> bool:
        """Whether a node is neither a depot nor a reload."""
        return not self.is_depot(node)

    @kernel(checked=False)
    def is_between_routes(self, after: int) -> bool:
        """Whether the position behind a node lies between one route's end and the next's start."""
        return False

    @kernel(checked=False)
    def assign(self, node: int, vehicle: int) -> None:
        """Note that a stop is now on a vehicle's route."""

    @kernel(checked=False)
    def cost_from(self, vehicle: int, node: int, other: int) -> float:
        return float(self.costs_from[node, other])

    @kernel(checked=False)
    def cost_to(self, vehicle: int, node: int, other: int) -> float:
        """The cost from `other` to `node`, read from the row of `node` in the transposed matrix."""
        return float(self.costs_to[node, other])

    @kernel(checked=False)
    def time_from(self, vehicle: int, node: int, other: int) -> float:
        return self.network.time(node, other)

    @kernel(checked=False)
    def time_to(self, vehicle: int, node: int, other: int) -> float:
        return self.network.time_to(node, other)

    # Time propagation.

    @kernel(checked=False)
    def next_arrival(self, node: int, departure: float) -> float:
        """The arrival at the node that follows `node`, given the departure from `node`."""
        return self.propagation.arrival(node, self.following[node], self.time[node], departure)

    @kernel(checked=False)
    def latest_departure(self, node: int, arrival: float) -> float:
        """The latest departure from `node`, given the arrival at the node that follows it."""
        following = self.following[node]
        return self.propagation.latest_departure(node, following, self.time[node], arrival)

    @kernel(checked=False)
    def arrival(self, vehicle: int, before: int, node: int, departure: float) -> float:
        """The arrival at `node` by any leg, given the departure from `before`."""
        duration = self.time_from(vehicle, before, node)
        return self.propagation.arrival(before, node, duration, departure)

    @kernel(checked=False)
    def arrival_to(self, vehicle: int, node: int, before: int, departure: float) -> float:
        """`arrival`, read from the row of `node` as `time_to` does."""
        duration = self.time_to(vehicle, node, before)
        return self.propagation.arrival(before, node, duration, departure)

    # The legs in use.

    @kernel(checked=False)
    def nodes_of(self, order: Permutation, vehicle: int) -> Values:
        """A vehicle's route in the committed order, with its start and its end."""
        first, last = order.position[self.start_of(vehicle)], order.position[self.end_of(vehicle)]
        return order.values[first : last + 1]

    @kernel(checked=False)
    def total_cost(self) -> float:
        """The cost of all legs of the committed order."""
        return self.cost_between(0, self.end)

    @kernel(checked=False)
    def commit(self, vehicle: int, nodes: Values) -> None:
        """Accept the legs of a changed route, which has these nodes."""

    @kernel(checked=False)
    def undo(self, order: Permutation, vehicle: int, nodes: Values) -> None:
        """Restore the legs of a changed route, after its links were restored."""
        for node in order.touched[: order.touched_count]:
            if order.holds(node):
                self.update(node)

    @kernel(checked=False)
    def update(self, node: int) -> None:
        """Recompute the leg out of a node."""
        vehicle, following = self.vehicle(node), self.following[node]
        self.cost[node] = self.cost_from(vehicle, node, following)
        self.time[node] = self.time_from(vehicle, node, following)

    @kernel(checked=False)
    def update_around(self, node: int, after: int) -> None:
        """Recompute the legs into and out of `node`, which was just put behind `after`."""
        self.cost[after] = self.cost_to(self.vehicle(after), node, after)
        self.time[after] = self.time_to(self.vehicle(after), node, after)
        self.update(node)

    @kernel(checked=False)
    def detour(self, node: int, after: int) -> float:
        """What `node` behind `after` adds to the cost."""
        vehicle, following = self.vehicle(after), self.following[after]
        ways = self.cost_to(vehicle, node, after) + self.cost_from(vehicle, node, following)
        return float(ways - self.cost[after])

    @kernel(checked=False)
    def added_driving(self, node: int, after: int) -> float:
        """What `node` behind `after` adds to the driving time."""
        vehicle, following = self.vehicle(after), self.following[after]
        ways = self.time_to(vehicle, node, after) + self.time_from(vehicle, node, following)
        return float(ways - self.time[after])

    @kernel(checked=False)
    def drafted_leg(self, before: int, node: int) -> tuple[float, float]:
        """A leg's cost and duration. One that is in use spares a read of the large matrices."""
        if self.following[before] == node:
            return self.cost[before], self.time[before]
        if self.following[node] == before and before != 0 and self.network.is_reversible:
            return self.cost[node], self.time[node]
        return self.network.cost[before, node], self.network.time(before, node)

    @kernel(checked=False)
    def cost_between(self, first: int, last: int) -> float:
        """The cost of driving from node `first` to node `last`."""
        total, first = 0.0, unsigned(first)
        while first != last:
            total += self.cost[first]
            first = self.following[first]
        return total

    @kernel(checked=False)
    def block_move_delta(self, order: Permutation) -> float:
        """The delta of turning A B C into C B A, if all three blocks are served."""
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
    def draft_delta(self, order: Permutation) -> float:
        """The delta of any positional move that begins no later than the end mark."""
        position, node, cost = order.first - 1, order.values[order.first - 1], 0.0
        while node != self.end and position < order.stop:
            before, position = node, position + 1
            node = node_at(order, position)
            cost += self.drafted_leg(before, node)[0]
        last = order.values[min(order.stop, order.position[self.end])]
        return cost - self.cost_between(order.values[order.first - 1], last)
