"""The part of a fleet that knows what each vehicle can still take on, wherever it would go."""

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import unsigned


class Loads(State):
    legs: FleetLegs
    network: FleetNetwork
    sizes: Values
    room: Values
    """By measure and vehicle."""
    kept_room: Values
    is_simple: bool
    """Whether the first measure is all that there is to it."""

    def __init__(self, legs: FleetLegs) -> None:
        self.legs, self.network = legs, (network := legs.network)
        self.sizes, self.room = network.sizes, network.capacities.copy()
        self.kept_room = self.room.copy()
        self.is_simple = len(self.sizes) == 1 and not network.needs_skills

    @kernel(checked=False)
    def may_shift(self, giver: int, taker: int, size: float) -> bool:
        """A quick test, by the first measure alone. A negative size goes the other way."""
        return bool(-self.room[0, giver] <= size <= self.room[0, taker])

    @kernel(checked=False)
    def takes(self, vehicle: int, node: int) -> bool:
        if self.sizes[0, node] > self.room[0, vehicle]:
            return False
        if self.is_simple:
            return True
        for measure in range(1, len(self.sizes)):
            if self.sizes[measure, node] > self.room[measure, vehicle]:
                return False
        return self.is_skilled(vehicle, node)

    @kernel(checked=False)
    def is_skilled(self, vehicle: int, node: int) -> bool:
        return bool(self.network.is_skilled[node, self.network.skill_set[vehicle]])

    @kernel(checked=False)
    def add(self, vehicle: int, node: int, sign: float) -> None:
        for measure in range(len(self.sizes)):
            self.room[measure, vehicle] -= sign * self.sizes[measure, node]

    @kernel(checked=False, inline=False)
    def reload(self, vehicle: int) -> bool:
        """Work out a route's room afresh, and say if its vehicle takes all its stops."""
        legs, takes_all = self.legs, True
        for measure in range(len(self.sizes)):
            room = self.network.capacities[measure, vehicle]
            node = unsigned(legs.following[legs.start_of(vehicle)])
            while not legs.is_depot(node):
                takes_all &= self.is_simple or self.is_skilled(vehicle, node)
                room, node = room - self.sizes[measure, node], unsigned(legs.following[node])
            self.room[measure, vehicle] = room
            takes_all &= room >= 0
        return takes_all

    @kernel(checked=False)
    def keep(self, vehicle: int) -> None:
        self.reload(vehicle)  # so that rounding errors cannot add up
        for measure in range(len(self.sizes)):
            self.kept_room[measure, vehicle] = self.room[measure, vehicle]

    @kernel(checked=False)
    def restore(self, vehicle: int) -> None:
        for measure in range(len(self.sizes)):
            self.room[measure, vehicle] = self.kept_room[measure, vehicle]
