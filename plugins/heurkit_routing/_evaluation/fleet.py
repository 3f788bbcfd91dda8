"""The public, read-only view of a fleet's vehicles."""

from heurkit import InputError, State, Values, kernel
from heurkit_routing._evaluation.layouts.multi_route import MultiRoute
from heurkit_routing._evaluation.tour import Tour


class Fleet(State):
    """The vehicles of one chain's tour, as neighborhoods see them. Staged edits are included."""

    stop_count: int
    """The stops are the nodes from 1 to this."""
    type_count: int
    loads: Values
    """By node: its load in the dimension that is tightest for the fleet."""
    capacities: Values
    """By vehicle: its capacity in that dimension, which may be infinite."""
    _layout: MultiRoute

    def __init__(self, tour: Tour) -> None:
        if not isinstance(tour.layout, MultiRoute):
            raise InputError("it works on a fleet, but this is a single tour")
        self._layout, network = tour.layout, tour.layout.legs.network
        self.stop_count, self.type_count = network.graph.size, int(network.vehicle_type.max()) + 1
        self.loads, self.capacities = network.loads, network.capacities

    @kernel
    def vehicle_of(self, stop: int) -> int:
        """The vehicle that serves a stop, or -1."""
        legs = self._layout.legs
        return int(legs.vehicle_of[stop]) if legs.following[stop] else -1

    @kernel
    def type_of(self, vehicle: int) -> int:
        """A number that vehicles share if they could swap routes."""
        return int(self._layout.legs.network.vehicle_type[_checked(vehicle)])

    @kernel
    def spares(self) -> Values:
        """The first unused vehicle of each type."""
        return self._layout.usage.spares()

    @kernel
    def next_spare(self, vehicle: int) -> int:
        """The next unused vehicle of a spare's type. It is -1 for the last, and for a used one."""
        return self._layout.usage.next_spare(_checked(vehicle))

    @kernel
    def may_serve(self, vehicle: int, stop: int) -> bool:
        """Whether skills, capacity and other limits on sums would allow the stop alone."""
        return self._layout.rules.sums.admits_alone(_checked(vehicle), stop)


@kernel
def _checked(vehicle: int) -> int:
    """The -1 of `vehicle_of` would otherwise index the last vehicle."""
    if vehicle < 0:
        raise IndexError("the vehicle is out of bounds: vehicles count from 0")
    return vehicle
