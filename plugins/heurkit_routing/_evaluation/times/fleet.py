"""Hard windows in a fleet, whose times are committed and undone a route at a time."""

import math

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.times.hard import HardTimes

# A kernel cannot call super().
_propagate = HardTimes.propagate
_check_removal = HardTimes.check_removal
_can_insert = HardTimes.can_insert


class FleetTimes(HardTimes):
    """Where no route could be late, no times are computed at all."""

    is_timed: bool
    has_releases: bool

    def __init__(self, legs: FleetLegs) -> None:
        super().__init__(legs)
        self.is_timed = legs.network.is_timed

    @kernel(checked=False)
    def propagate(self, first: int, last: int) -> float:
        return _propagate(self, first, last) if self.is_timed else 0.0

    @kernel(checked=False)
    def check_removal(self, first: int, last: int) -> float:
        return _check_removal(self, first, last) if self.is_timed else 0.0

    @kernel(checked=False)
    def can_insert(self, node: int, after: int) -> bool:
        return not self.is_timed or _can_insert(self, node, after)

    @kernel(checked=False)
    def departure_via(self, vehicle: int, before: int, node: int, departure: float) -> float:
        """The departure from `node` by any leg from `before`, or infinity if that is too late."""
        arrival = self.legs.arrival(vehicle, before, node, departure)
        return self.departure_after(before, node, arrival)

    @kernel(checked=False)
    def can_rejoin(self, vehicle: int, before: int, node: int, departure: float) -> bool:
        """Whether the route from `node` on is on time, if reached by any leg from `before`."""
        return self.is_on_time(before, node, self.legs.arrival(vehicle, before, node, departure))

    @kernel(checked=False)
    def is_route_on_time(self, vehicle: int) -> bool:
        return bool(self.departure[self.legs.end_of(vehicle)] < math.inf)

    @kernel(checked=False, inline=False)
    def allows_path(self, path: Values) -> bool:
        """Whether a route would be on time with the nodes of a `Splice`."""
        if not self.is_timed:
            return True
        before = unsigned(path[0])
        vehicle, clock = self.legs.vehicle(before), self.departure_before(path)
        for index in range(1, len(path) - 1):
            node = unsigned(path[index])
            arrival = self.legs.arrival(vehicle, before, node, clock)
            before, clock = node, self.departure_within(path, index, arrival)
            if clock == math.inf:
                return False
        return self.can_rejoin(vehicle, before, unsigned(path[-1]), clock)

    @kernel(checked=False)
    def departure_before(self, path: Values) -> float:
        """The departure from a path's first node."""
        return float(self.departure[path[0]])

    @kernel(checked=False)
    def departure_within(self, path: Values, index: int, arrival: float) -> float:
        """The departure from a path's inner node, given the arrival."""
        return self.departure_after(path[index - 1], path[index], arrival)

    @kernel(checked=False)
    def commit(self, order: Permutation, nodes: Values) -> None:
        for node in nodes[: len(nodes) * self.is_timed]:
            node = unsigned(node)
            self.saved_departure[node] = self.departure[node]
            self.saved_latest[node] = self.latest[node]

    @kernel(checked=False)
    def undo(self, nodes: Values) -> None:
        for node in nodes[: len(nodes) * self.is_timed]:
            node = unsigned(node)
            self.departure[node] = self.saved_departure[node]
            self.latest[node] = self.saved_latest[node]
