"""The limits that depend on the order of a route: peak load, driving time and distance."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.loads import Loads


class RouteLimits(State):
    """Remaining load, driving time and distance of each route, computed lazily."""

    legs: FleetLegs
    loads: Loads
    network: FleetNetwork
    can_bind: bool
    is_stale: Values
    driving_left: Values
    distance_left: Values
    slack_before: Values
    """By mixed dimension and node: the least spare capacity until the node is left."""
    slack_after: Values
    """The least spare capacity from then on."""

    def __init__(self, legs: FleetLegs, loads: Loads) -> None:
        self.legs, self.loads, self.network = legs, loads, (network := legs.network)
        limits = np.minimum(network.max_driving, network.max_distance)
        self.can_bind = bool(len(network.mixed) or limits.min() < math.inf)
        self.is_stale = np.ones(len(limits), dtype=bool)
        self.driving_left, self.distance_left = np.zeros((2, len(limits)))
        self.slack_before, self.slack_after = np.zeros((2, len(network.mixed), legs.end + 1))

    @kernel(checked=False)
    def is_feasible(self, vehicle: int) -> bool:
        """Whether a route keeps these limits."""
        self.update(vehicle)
        for slacks in self.slack_after:
            if slacks[self.legs.start_of(vehicle)] < 0:
                return False
        return bool(self.driving_left[vehicle] >= 0 and self.distance_left[vehicle] >= 0)

    @kernel(checked=False, inline=False)
    def allows(self, node: int, after: int) -> bool:
        """Whether the route would keep these limits with `node` behind `after`."""
        legs, network, vehicle = self.legs, self.network, self.legs.vehicle(after)
        self.update(vehicle)
        for index in range(len(network.mixed)):
            if network.amounts[network.mixed[index, 0], node] > self.slack_before[index, after]:
                return False
            if network.amounts[network.mixed[index, 1], node] > self.slack_after[index, after]:
                return False
        if network.max_distance[vehicle] < math.inf:
            following = legs.following[after]
            ways = legs.distance(vehicle, after, node) + legs.distance(vehicle, node, following)
            if ways - legs.distance(vehicle, after, following) > self.distance_left[vehicle]:
                return False
        return bool(legs.added_driving(node, after) <= self.driving_left[vehicle])

    @kernel(checked=False, inline=False)
    def update(self, vehicle: int) -> None:
        if not self.is_stale[vehicle]:
            return
        legs, node = self.legs, self.legs.start_of(vehicle)
        driving, distance = self.network.max_driving[vehicle], self.network.max_distance[vehicle]
        while node != legs.end_of(vehicle):
            before, node = node, unsigned(legs.following[node])
            driving -= legs.time[before]
            distance -= legs.distance(vehicle, before, node) if distance < math.inf else 0.0
        self.driving_left[vehicle], self.distance_left[vehicle] = driving, distance
        for index in range(len(self.network.mixed)):
            self.update_load(vehicle, index)
        self.is_stale[vehicle] = False

    @kernel(checked=False)
    def update_load(self, vehicle: int, index: int) -> None:
        legs, amounts = self.legs, self.network.amounts
        deliveries, pickups = self.network.mixed[index, 0], self.network.mixed[index, 1]
        start, end = legs.start_of(vehicle), legs.end_of(vehicle)
        node, slack, least = start, self.loads.slack[deliveries, vehicle], math.inf
        while node != end:
            slack += amounts[deliveries, node] - amounts[pickups, node]
            least = min(least, slack)
            self.slack_before[index, node], self.slack_after[index, node] = least, slack
            node = unsigned(legs.following[node])
        least = math.inf
        while node != start:
            node = unsigned(legs.preceding[node])
            least = self.slack_after[index, node] = min(least, self.slack_after[index, node])
