"""The tour's one interface to the rules on a route other than time."""

from heurkit import State, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.limits import RouteLimits
from heurkit_routing._evaluation.rules.loads import Loads


class Rules(State):
    """The interface. Its own answers are for a route without rules, and compile to nothing."""

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        """Whether a vehicle could add a stop, by the rules that do not depend on the order."""
        return True

    @kernel(checked=False)
    def allows(self, node: int, after: int) -> bool:
        """Whether the rules that depend on the order allow a stop behind `after`."""
        return True

    @kernel(checked=False)
    def is_feasible(self, vehicle: int) -> bool:
        """Whether a route keeps the rules that depend on the order."""
        return True

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int) -> None:
        """Follow the insertion of a stop."""

    @kernel(checked=False)
    def remove(self, vehicle: int, first: int, last: int) -> None:
        """Prepare for the removal of the stops from `first` to `last`."""

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        """Accept a changed route."""

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        """Go back to a route as it was committed."""


class RouteRules(Rules):
    """Capacity and skills, and the limits on driving and distance."""

    legs: FleetLegs
    loads: Loads
    limits: RouteLimits

    def __init__(self, legs: FleetLegs) -> None:
        self.legs, self.loads = legs, Loads(legs)
        self.limits = RouteLimits(legs, self.loads)

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        return self.loads.admits(vehicle, node)

    @kernel(checked=False)
    def allows(self, node: int, after: int) -> bool:
        return not self.limits.can_bind or self.limits.allows(node, after)

    @kernel(checked=False)
    def is_feasible(self, vehicle: int) -> bool:
        return not self.limits.can_bind or self.limits.is_feasible(vehicle)

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int) -> None:
        self.loads.add(vehicle, node, 1.0)
        self.limits.is_stale[vehicle] = True

    @kernel(checked=False)
    def remove(self, vehicle: int, first: int, last: int) -> None:
        node, after = unsigned(first), self.legs.following[last]
        while node != after:
            self.loads.add(vehicle, node, -1.0)
            node = unsigned(self.legs.following[node])
        self.limits.is_stale[vehicle] = True

    @kernel(checked=False)
    def recompute(self, vehicle: int) -> bool:
        """Follow any change of a route, and say if its vehicle admits all of its stops."""
        self.limits.is_stale[vehicle] = True
        return self.loads.recompute(vehicle)

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        self.loads.commit(vehicle)

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        self.loads.undo(vehicle)
        self.limits.is_stale[vehicle] = True
