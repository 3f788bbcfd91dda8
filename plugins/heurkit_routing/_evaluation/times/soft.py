"""Soft and nearest windows: every stop is served, and time outside the windows is penalized."""

import math

import numpy as np

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.legs import Legs, node_at
from heurkit_routing._evaluation.network import Network, unsigned
from heurkit_routing._evaluation.times.base import Times
from heurkit_routing._model.objective import WindowRule

_all_places = Permutation.places


class SoftTimes(Times):
    """Keeps the departure from each node, and its violation of the windows.

    Propagation stops where the new departures equal the old. From there on the old violations
    stand, and a prefix sum gives their total at once.
    """

    legs: Legs
    network: Network
    end: int
    is_nearest: bool
    violation: Values
    violation_before: Values
    """By position: the violation of all earlier positions. The last entry is the total."""
    saved_departure: Values
    saved_violation: Values
    """The committed values, which are copied at the first removal of a move."""
    is_copied: bool

    def __init__(self, legs: Legs, rule: WindowRule) -> None:
        self.legs, self.network, self.is_nearest = legs, legs.network, rule == "nearest"
        self.end = legs.end
        self.departure, self.saved_departure = np.zeros(legs.end + 1), np.zeros(legs.end + 1)
        self.violation, self.saved_violation = np.zeros(legs.end + 1), np.zeros(legs.end + 1)
        self.violation_before = np.zeros(legs.end + 2)

    @kernel(checked=False)
    def charges_waiting(self) -> bool:
        return self.is_nearest

    @kernel(checked=False)
    def penalty(self) -> float:
        return float(self.violation_before[self.end + 1])

    @kernel(checked=False)
    def start(self, node: int, arrival: float) -> float:
        return self.serve(node, arrival)[0]

    @kernel(checked=False)
    def serve(self, node: int, arrival: float) -> tuple[float, float]:
        if self.is_nearest and node != self.end:
            return self.network.serve_nearest(node, arrival)
        return self.network.serve_soft(node, arrival)

    @kernel(checked=False)
    def visit(self, before: int, node: int, arrival: float) -> tuple[float, float]:
        """The departure from `node` and its violation, given the arrival."""
        start, violation = self.serve(node, arrival)
        return start + self.network.stay(before, node), violation

    @kernel(checked=False, inline=False)
    def propagate(self, first: int, last: int) -> float:
        legs = self.legs
        node, clock, is_past, added = unsigned(first), self.departure[first], False, 0.0
        while node != self.end:
            before, node = node, legs.following[node]
            clock, violation = self.visit(before, node, legs.next_arrival(before, clock))
            added += violation - self.violation[node]
            self.violation[node] = violation
            is_past |= node == last
            if is_past and clock == self.departure[node]:
                break
            self.departure[node] = clock
        return added

    @kernel(checked=False)
    def commit(self, order: Permutation, nodes: Values) -> None:
        total: float = self.violation_before[order.first]
        for position in range(unsigned(order.first), order.end + 1):
            total += self.violation[unsigned(order.values[position])]
            self.violation_before[position + 1] = total
        self.is_copied = False

    @kernel(checked=False)
    def undo(self, nodes: Values) -> None:
        if self.is_copied:
            self.departure[:] = self.saved_departure
            self.violation[:] = self.saved_violation

    @kernel(checked=False)
    def block_move_bound(self, order: Permutation) -> float:
        """The block that moves last is the likeliest to be late, so its forced lateness counts."""
        least = self.violation_before[order.first] - self.violation_before[order.end + 1]
        if order.first < order.second < order.stop:
            place = order.stop - (order.second - order.first)
            least += self.network.forced_lateness(node_at(order, place - 1), node_at(order, place))
        return float(order.pressure * least)

    @kernel(checked=False)
    def draft_price(self, order: Permutation, cost_change: float) -> tuple[float, float]:
        whole, earlier = self.violation_before[order.end + 1], self.violation_before[order.first]
        least = cost_change - order.pressure * (whole - earlier)
        node = unsigned(order.values[order.first - 1])
        clock, penalty = self.departure[node], 0.0
        for position in range(order.first, order.end + 1):
            before = node
            node = node_at(order, position)
            clock, violation = self.visit(before, node, self.legs.arrival(0, before, node, clock))
            penalty += violation
            certain = penalty
            if position >= order.stop and clock >= self.departure[node]:
                rest = whole - self.violation_before[position + 1]
                if clock == self.departure[node]:
                    penalty += rest
                    break
                if not self.is_nearest:  # later is then never less late
                    certain += rest
            if least + order.pressure * certain > order.limit:
                return least + order.pressure * certain, whole
        return least + order.pressure * penalty, earlier + penalty

    @kernel(checked=False)
    def check_removal(self, first: int, last: int) -> float:
        if not self.is_copied:
            self.saved_departure[:] = self.departure
            self.saved_violation[:] = self.violation
            self.is_copied = True
        released, after = 0.0, self.legs.following[last]
        while first != after:
            released += self.violation[first]
            self.violation[first], first = 0.0, self.legs.following[first]
        return released

    @kernel(checked=False)
    def can_insert(self, node: int, after: int) -> bool:
        return True

    @kernel(checked=False)
    def insertion_price(
        self, node: int, after: int, detour: float, pressure: float, ceiling: float
    ) -> float:
        if detour >= ceiling and not self.is_nearest:
            return detour
        return detour + self.delay_price(node, after, pressure, ceiling - detour)

    @kernel(checked=False, inline=False)
    def delay_price(self, node: int, after: int, pressure: float, ceiling: float) -> float:
        """The penalty that `node` behind `after` adds. It may stop early at `ceiling`."""
        legs = self.legs
        arrival = legs.arrival_to(0, node, after, self.departure[after])
        clock, added = self.visit(after, node, arrival)
        before, later = unsigned(node), legs.following[after]
        clock = legs.arrival(0, before, later, clock)
        allowed = ceiling / pressure if pressure else math.inf
        recoverable = 1.0 if self.is_nearest else 0.0  # a delay can then shorten later waits
        while True:
            clock, violation = self.visit(before, later, clock)
            added += violation - self.violation[later]
            delay = clock - self.departure[later]
            if delay == 0 or later == self.end:
                return float(pressure * added)
            if delay > 0 and added - recoverable * delay >= allowed:
                return float(pressure * added)
            clock = legs.next_arrival(later, clock)
            before, later = later, legs.following[later]

    @kernel(checked=False)
    def places(self, order: Permutation, node: int) -> Values:
        return _all_places(order, node)
