"""The limits that depend on the order of a route: its peak load, its driving and its distance."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.loads import Loads


class Gauges(State):
    """They are read only when asked, and all say how much is left."""

    legs: FleetLegs
    loads: Loads
    network: FleetNetwork
    can_bind: bool
    is_stale: Values
    driving: Values
    distance: Values
    room_before: Values
    """By mixed dimension and node: the least room from the start until the node is left."""
    room_after: Values
    """The same from then on."""

    def __init__(self, legs: FleetLegs, loads: Loads) -> None:
        self.legs, self.loads, self.network = legs, loads, (network := legs.network)
        limits = np.minimum(network.most_driving, network.most_distance)
        self.can_bind = bool(len(network.mixed) or limits.min() < math.inf)
        self.is_stale = np.ones(len(limits), dtype=bool)
        self.driving, self.distance = np.zeros((2, len(limits)))
        self.room_before, self.room_after = np.zeros((2, len(network.mixed), legs.end + 1))

    @kernel(checked=False)
    def hold(self, vehicle: int) -> bool:
        """Whether a route keeps these limits."""
        if not self.can_bind:
            return True
        self.read(vehicle)
        for rooms in self.room_after:
            if rooms[self.legs.start_of(vehicle)] < 0:
                return False
        return bool(self.driving[vehicle] >= 0 and self.distance[vehicle] >= 0)

    @kernel(checked=False)
    def allow(self, node: int, after: int) -> bool:
        """Whether it would with `node` behind `after`."""
        return not self.can_bind or self.have_room_for(node, after)

    @kernel(checked=False, inline=False)
    def have_room_for(self, node: int, after: int) -> bool:
        legs, network, vehicle = self.legs, self.network, self.legs.vehicle(after)
        self.read(vehicle)
        for index in range(len(network.mixed)):
            if network.sizes[network.mixed[index, 0], node] > self.room_before[index, after]:
                return False
            if network.sizes[network.mixed[index, 1], node] > self.room_after[index, after]:
                return False
        if network.most_distance[vehicle] < math.inf:
            following = legs.following[after]
            ways = legs.distance(vehicle, after, node) + legs.distance(vehicle, node, following)
            if ways - legs.distance(vehicle, after, following) > self.distance[vehicle]:
                return False
        return bool(legs.delay(node, after) <= self.driving[vehicle])

    @kernel(checked=False, inline=False)
    def read(self, vehicle: int) -> None:
        if not self.is_stale[vehicle]:
            return
        legs, node = self.legs, self.legs.start_of(vehicle)
        driving, distance = self.network.most_driving[vehicle], self.network.most_distance[vehicle]
        while node != legs.end_of(vehicle):
            before, node = node, unsigned(legs.following[node])
            driving -= legs.time[before]
            distance -= legs.distance(vehicle, before, node) if distance < math.inf else 0.0
        self.driving[vehicle], self.distance[vehicle] = driving, distance
        for index in range(len(self.network.mixed)):
            self.read_load(vehicle, index)
        self.is_stale[vehicle] = False

    @kernel(checked=False)
    def read_load(self, vehicle: int, index: int) -> None:
        legs, sizes = self.legs, self.network.sizes
        deliveries, pickups = self.network.mixed[index, 0], self.network.mixed[index, 1]
        start, end = legs.start_of(vehicle), legs.end_of(vehicle)
        node, room, least = start, self.loads.room[deliveries, vehicle], math.inf
        while node != end:
            room += sizes[deliveries, node] - sizes[pickups, node]
            least = min(least, room)
            self.room_before[index, node], self.room_after[index, node] = least, room
            node = unsigned(legs.following[node])
        least = math.inf
        while node != start:
            node = unsigned(legs.preceding[node])
            least = self.room_after[index, node] = min(least, self.room_after[index, node])
