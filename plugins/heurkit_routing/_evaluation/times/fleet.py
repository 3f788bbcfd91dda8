"""The times of a fleet, which are kept and restored a route at a time."""

from heurkit import Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.times.hard import HardTimes

# A kernel cannot call super().
_retime, _release, _fits = HardTimes.retime, HardTimes.release, HardTimes.fits


class FleetTimes(HardTimes):
    """Where nothing can be late, it works out no times at all."""

    is_timed: bool

    def __init__(self, legs: FleetLegs) -> None:
        super().__init__(legs)
        self.is_timed = legs.network.is_timed

    @kernel(checked=False)
    def retime(self, first: int, last: int) -> float:
        return _retime(self, first, last) if self.is_timed else 0.0

    @kernel(checked=False)
    def release(self, first: int, last: int) -> float:
        return _release(self, first, last) if self.is_timed else 0.0

    @kernel(checked=False)
    def fits(self, node: int, after: int) -> bool:
        return not self.is_timed or _fits(self, node, after)

    @kernel(checked=False)
    def keep_route(self, nodes: Values) -> None:
        for node in nodes[: len(nodes) * self.is_timed]:
            node = unsigned(node)
            self.kept_departure[node] = self.departure[node]
            self.kept_deadline[node] = self.deadline[node]

    @kernel(checked=False)
    def restore_route(self, nodes: Values) -> None:
        for node in nodes[: len(nodes) * self.is_timed]:
            node = unsigned(node)
            self.departure[node] = self.kept_departure[node]
            self.deadline[node] = self.kept_deadline[node]
