"""Hard windows in a fleet, whose times are committed and undone a route at a time."""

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
