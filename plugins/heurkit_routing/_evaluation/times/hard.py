"""Hard windows: every route is on time, but stops may be left out."""

import math

import numpy as np

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.legs import Legs, node_at
from heurkit_routing._evaluation.network import Network, unsigned
from heurkit_routing._evaluation.times.base import Times
from heurkit_routing._model.limits import TOLERANCE


class HardTimes(Times):
    """Keeps the earliest and the latest departure from each node in use.

    A change is feasible exactly if the first unchanged node is left by its latest departure. So one
    comparison settles the rest of the route, however many windows it has.
    """

    legs: Legs
    network: Network
    latest: Values
    """By node in use: the latest departure that keeps the rest of the route on time."""
    saved_departure: Values
    saved_latest: Values
    """The committed times."""
    early_window: Values
    late_window: Values
    """By node: the window that it last used, forward and backward. Searches begin there."""
    first_place: Values
    """By window: the first node behind which it was usable when last asked."""

    def __init__(self, legs: Legs) -> None:
        self.legs, self.network = legs, (network := legs.network)
        self.departure = np.zeros(legs.end + 1)
        self.latest = np.full(legs.end + 1, math.inf)
        for vehicle in network.graph.vehicles:
            self.departure[vehicle.start_node] = vehicle.opens
            self.latest[vehicle.end_node] = np.finfo(float).max
        self.saved_departure = self.departure.copy()
        self.saved_latest = self.latest.copy()
        self.early_window = network.first_window.copy()
        self.late_window = network.first_window.copy()
        self.first_place = np.zeros(len(network.opens), dtype=np.uint32)

    @kernel(checked=False)
    def start(self, node: int, arrival: float) -> float:
        return self.network.serve_soft(node, arrival)[0]

    @kernel(checked=False)
    def latest_at(self, node: int) -> float:
        return float(self.latest[node])

    @kernel(checked=False)
    def departure_after(self, before: int, node: int, arrival: float) -> float:
        """The departure from `node`, given the arrival. Infinite if every window is missed."""
        network, window = self.network, self.early_window[node]
        overdue = arrival - TOLERANCE
        if not network.hard_closes[window - 1] < overdue <= network.hard_closes[window]:
            window = network.first_window[node]
            while overdue > network.hard_closes[window]:
                window += 1
            self.early_window[node] = window
        start = max(arrival, network.opens[window])
        return float(start + network.stay(before, node))

    @kernel(checked=False)
    def latest_arrival(self, before: int, node: int) -> float:
        """The latest arrival at `node` that keeps its latest departure."""
        network, window = self.network, self.late_window[node]
        start = self.latest[node] - network.stay(before, node)
        if not network.opens[window] <= start < network.opens[window + 1]:
            window = network.first_window[node]
            while start >= network.opens[window + 1]:
                window += 1
            self.late_window[node] = window
        return float(min(start, network.hard_closes[window] + TOLERANCE / 2))

    @kernel(checked=False)
    def is_on_time(self, before: int, node: int, arrival: float) -> bool:
        """Whether the route from `node` on is on time, given the arrival."""
        latest = self.latest_at(node)
        return bool(arrival <= latest and self.departure_after(before, node, arrival) <= latest)

    @kernel(checked=False, inline=False)
    def propagate(self, first: int, last: int) -> float:
        """In each direction, propagation stops where the new times equal the old."""
        legs, vehicle = self.legs, self.legs.vehicle(first)
        start, end = legs.start_of(vehicle), legs.end_of(vehicle)
        node, clock, is_past = unsigned(first), self.departure[first], False
        while node != end:
            before, node = node, legs.following[node]
            clock = self.departure_after(before, node, legs.next_arrival(before, clock))
            is_past |= node == last
            if is_past and clock == self.departure[node]:
                break
            self.departure[node] = clock
        node, is_past = unsigned(last), False
        while node != start:
            after, node = node, legs.preceding[node]
            clock = legs.latest_departure(node, self.latest_arrival(node, after))
            is_past |= node == first
            if is_past and clock == self.latest[node]:
                break
            self.latest[node] = clock
        return 0.0

    @kernel(checked=False)
    def commit(self, order: Permutation, nodes: Values) -> None:
        self.saved_departure[:] = self.departure
        self.saved_latest[:] = self.latest

    @kernel(checked=False)
    def undo(self, nodes: Values) -> None:
        self.departure[:] = self.saved_departure
        self.latest[:] = self.saved_latest

    @kernel(checked=False)
    def draft_price(self, order: Permutation, cost_change: float) -> tuple[float, float]:
        """A late draft is infeasible. One that moves the end mark serves or drops stops."""
        position, node = order.first - 1, unsigned(order.values[order.first - 1])
        clock, price, penalty = self.departure_at(node), cost_change, order.penalty
        requests = self.network.requests
        while node != order.end and position < order.stop:
            before, position = node, position + 1
            node = node_at(order, position)
            duration = self.legs.drafted_leg(before, node)[1]
            arrival = self.legs.propagation.arrival(before, node, duration, clock)
            clock = self.departure_after(before, node, arrival)
            if clock == math.inf:
                return math.inf, order.penalty
            if order.is_left_out(node):
                price -= requests.absence_price(order, node)
                penalty -= requests.penalties[node]
        if clock > self.latest_at(node):
            return math.inf, order.penalty
        if node != order.end:
            return price, penalty
        for behind in range(position + 1, order.stop):
            dropped = order.drafted(behind)
            if order.holds(dropped):
                price += requests.absence_price(order, dropped)
                penalty += requests.penalties[dropped]
        return price, penalty

    @kernel(checked=False)
    def check_removal(self, first: int, last: int) -> float:
        """Without the triangle inequality, a removal can make the rest of the route late."""
        legs = self.legs
        before, after = legs.preceding[first], legs.following[last]
        arrival = legs.arrival(legs.vehicle(before), before, after, self.departure_at(before))
        return 0.0 if self.is_on_time(before, after, arrival) else math.inf

    @kernel(checked=False)
    def can_insert(self, node: int, after: int) -> bool:
        legs, vehicle, following = self.legs, self.legs.vehicle(after), self.legs.following[after]
        arrival = legs.arrival_to(vehicle, node, after, self.departure_at(after))
        departure = self.departure_after(after, node, arrival)
        return self.is_on_time(node, following, legs.arrival(vehicle, node, following, departure))

    @kernel(checked=False)
    def insertion_price(
        self, node: int, after: int, detour: float, pressure: float, ceiling: float
    ) -> float:
        return detour if detour >= ceiling or self.can_insert(node, after) else math.inf

    @kernel(checked=False)
    def places(self, order: Permutation, node: int) -> Values:
        """Both times rise along the route, so each window is usable over one run of positions."""
        network, count, unseen = self.network, 0, 0
        for window in range(network.first_window[node], network.first_window[node + 1] - 2):
            opens, closes = network.opens[window], network.hard_closes[window] + TOLERANCE
            place = self.first_place[window]
            while place != 0 and not (order.holds(place) and self.latest[place] < opens):
                place = 0 if order.is_left_out(place) else order.preceding[place]
            while self.latest[order.following[place]] < opens:
                place = order.following[place]
            self.first_place[window] = place
            if self.departure[place] <= self.departure[unseen]:
                place = unseen
            while place != order.end and self.departure[place] <= closes:
                order.place_list[count] = place
                count, place = count + 1, order.following[place]
            if place == order.end:
                break
            unseen = place
        return order.place_list[:count]
