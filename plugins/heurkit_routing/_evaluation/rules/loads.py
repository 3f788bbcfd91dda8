"""The rules that do not depend on the order of a route: capacities, the count of stops, skills."""

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import unsigned


class Loads(State):
    """The spare capacity of each route in each additive resource."""

    legs: FleetLegs
    network: FleetNetwork
    amounts: Values
    slack: Values
    """By resource and vehicle."""
    saved_slack: Values
    is_simple: bool
    """Whether there is one resource, and no skill to check."""

    def __init__(self, legs: FleetLegs) -> None:
        self.legs, self.network = legs, (network := legs.network)
        self.amounts, self.slack = network.amounts, network.capacities.copy()
        self.saved_slack = self.slack.copy()
        self.is_simple = len(self.amounts) == 1 and not network.needs_skills

    @kernel(checked=False)
    def may_shift(self, giver: int, taker: int, amount: float) -> bool:
        """Whether an amount of the first resource can move between routes. It may be negative."""
        return bool(-self.slack[0, giver] <= amount <= self.slack[0, taker])

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        if self.amounts[0, node] > self.slack[0, vehicle]:
            return False
        if self.is_simple:
            return True
        for resource in range(1, len(self.amounts)):
            if self.amounts[resource, node] > self.slack[resource, vehicle]:
                return False
        return self.is_skilled(vehicle, node)

    @kernel(checked=False)
    def is_skilled(self, vehicle: int, node: int) -> bool:
        return bool(self.network.is_skilled[node, self.network.skill_set[vehicle]])

    @kernel(checked=False)
    def add(self, vehicle: int, node: int, sign: float) -> None:
        for resource in range(len(self.amounts)):
            self.slack[resource, vehicle] -= sign * self.amounts[resource, node]

    @kernel(checked=False, inline=False)
    def recompute(self, vehicle: int) -> bool:
        """Recompute a route's slack, and say if its vehicle admits all of its stops."""
        legs, admits_all = self.legs, True
        for resource in range(len(self.amounts)):
            slack = self.network.capacities[resource, vehicle]
            node = unsigned(legs.following[legs.start_of(vehicle)])
            while not legs.is_depot(node):
                admits_all &= self.is_simple or self.is_skilled(vehicle, node)
                slack, node = slack - self.amounts[resource, node], unsigned(legs.following[node])
            self.slack[resource, vehicle] = slack
            admits_all &= slack >= 0
        return admits_all

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        self.recompute(vehicle)  # so that rounding errors cannot add up
        for resource in range(len(self.amounts)):
            self.saved_slack[resource, vehicle] = self.slack[resource, vehicle]

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        for resource in range(len(self.amounts)):
            self.slack[resource, vehicle] = self.saved_slack[resource, vehicle]
