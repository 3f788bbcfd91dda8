"""The public view of a fleet, as a whole or a vehicle at a time."""

from heurkit import Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.route import Route

ALL = -1

_serves, _node_in_order = Route.serves, Route._node_in_order  # noqa: SLF001


class FleetRoute(Route):
    """One vehicle's route, in which node 0 and `end` stand for its own start and end.

    With `ALL` as its vehicle it is the giant tour, which has the depots among its stops.
    """

    _legs: FleetLegs

    @kernel
    def stops(self) -> Values:
        start, end = self.ends()
        return self._values[self._position[start] + 1 : self._position[end]]

    @kernel
    def serves(self, node: int) -> bool:
        if self.vehicle == ALL or node == 0 or node == self.end:
            return _serves(self, node)
        return _serves(self, node) and self._legs.vehicle(node) == self.vehicle

    @kernel
    def precedes(self, one: int, other: int) -> bool:
        if one == other or not (self.serves(one) and self.serves(other)):
            return False
        legs, one, other = self._legs, self._node_in_order(one), self._node_in_order(other)
        if legs.vehicle(one) != legs.vehicle(other):
            return self._schedule.visit(one)[1] < self._schedule.visit(other)[1]
        while one != other and not legs.is_end(one):
            one = legs.following[one]
        return one == other

    @kernel
    def _node_in_order(self, node: int) -> int:
        node = _node_in_order(self, node)
        if self.vehicle != ALL and node == 0:
            return self._legs.start_of(self.vehicle)
        if self.vehicle != ALL and node == self.end:
            return self._legs.end_of(self.vehicle)
        return node

    @kernel
    def _vehicle_on(self, before: int, node: int) -> int:
        if self.vehicle != ALL:
            return self.vehicle
        return self._legs.vehicle(before if self._legs.following[before] else node)
