"""The legs of a fleet, each at the rates of the vehicle that drives it."""

import numpy as np

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.network import unsigned


class FleetLegs(Legs):
    """The order has each vehicle's start, its stops and its end, one vehicle after the other."""

    network: FleetNetwork
    stop_count: int
    visit_count: int
    has_one_profile: bool
    site: Values
    vehicle_of: Values
    """By node. It means nothing for a stop that is not in use."""
    route_costs: Values
    """By vehicle: the cost of its legs in the committed order."""
    saved_following: Values
    saved_cost: Values
    saved_time: Values

    def __init__(self, network: FleetNetwork, order: Permutation) -> None:
        super().__init__(network, order)
        self.visit_count, self.has_one_profile = network.visit_count, network.has_one_profile
        self.site, self.stop_count = network.site, network.graph.size
        self.vehicle_of = np.zeros(order.end + 1, dtype=np.uint32)
        for vehicle in network.graph.vehicles:
            self.vehicle_of[[vehicle.start_node, vehicle.end_node]] = vehicle.index
        self.route_costs = np.zeros(len(network.graph.vehicles))
        self.saved_following = self.following.copy()
        self.saved_cost, self.saved_time = self.cost.copy(), self.time.copy()

    def flaw_in(self, values: Values) -> str | None:
        places = np.argsort(values)[[0, *range(self.visit_count + 1, self.end + 1)]]
        if np.all(np.diff(places) > 0) and np.all(np.diff(places)[1::2] == 1):
            return None
        return "a fleet's order has each vehicle's start, its stops and its end, in turn"

    @kernel(checked=False)
    def vehicle(self, node: int) -> int:
        return unsigned(self.vehicle_of[node])

    @kernel(checked=False)
    def start_of(self, vehicle: int) -> int:
        return unsigned(self.visit_count + 2 * vehicle if vehicle else 0)

    @kernel(checked=False)
    def end_of(self, vehicle: int) -> int:
        return unsigned(self.visit_count + 2 * vehicle + 1)

    @kernel(checked=False)
    def is_depot(self, node: int) -> bool:
        return unsigned(int(node) - 1) >= self.visit_count

    @kernel(checked=False)
    def is_stop(self, node: int) -> bool:
        return unsigned(int(node) - 1) < self.stop_count

    @kernel(checked=False)
    def is_empty(self, vehicle: int) -> bool:
        return bool(self.following[self.start_of(vehicle)] == self.end_of(vehicle))

    @kernel(checked=False)
    def is_idle_trip(self, before: int, node: int) -> bool:
        """Whether two adjacent nodes would make a trip that serves no stop and goes nowhere."""
        is_trip, place_id = not (self.is_stop(before) or self.is_stop(node)), self.network.place_id
        return is_trip and bool(place_id[before] == place_id[node])

    @kernel(checked=False)
    def is_start(self, node: int) -> bool:
        return self.is_depot(node) and not self.is_end(node)

    @kernel(checked=False)
    def is_end(self, node: int) -> bool:
        return node > self.visit_count and (node - self.visit_count) % 2 == 1

    @kernel(checked=False)
    def is_between_routes(self, after: int) -> bool:
        return self.is_end(after)

    @kernel(checked=False)
    def assign(self, node: int, vehicle: int) -> None:
        self.vehicle_of[node] = vehicle

    @kernel(checked=False)
    def cost_from(self, vehicle: int, node: int, other: int) -> float:
        if self.has_one_profile:
            return float(self.costs_from[self.site[node], self.site[other]])
        return self.network.vehicle_cost(vehicle, self.site[node], self.site[other])

    @kernel(checked=False)
    def cost_to(self, vehicle: int, node: int, other: int) -> float:
        if self.has_one_profile:
            return float(self.costs_to[self.site[node], self.site[other]])
        return self.network.vehicle_cost(vehicle, self.site[other], self.site[node])

    @kernel(checked=False)
    def time_from(self, vehicle: int, node: int, other: int) -> float:
        if self.has_one_profile:
            return self.network.time(self.site[node], self.site[other])
        return self.network.vehicle_time(vehicle, self.site[node], self.site[other])

    @kernel(checked=False)
    def time_to(self, vehicle: int, node: int, other: int) -> float:
        if self.has_one_profile:
            return self.network.time_to(self.site[node], self.site[other])
        return self.network.vehicle_time(vehicle, self.site[other], self.site[node])

    @kernel(checked=False)
    def update_route(self, vehicle: int) -> float:
        """Assign the linked stops of a route to its vehicle, and return the cost of its legs."""
        node, end, cost = self.start_of(vehicle), self.end_of(vehicle), 0.0
        while node != end:
            self.vehicle_of[node] = vehicle
            self.update(node)
            cost, node = cost + self.cost[node], unsigned(self.following[node])
        return cost

    @kernel(checked=False)
    def total_cost(self) -> float:
        return float(self.route_costs.sum())

    @kernel(checked=False)
    def commit(self, vehicle: int, nodes: Values) -> None:
        cost = 0.0
        for node in nodes:
            node = unsigned(node)
            self.saved_cost[node], self.saved_time[node] = self.cost[node], self.time[node]
            self.saved_following[node] = self.following[node]
            cost += self.cost[node]
        self.route_costs[vehicle] = cost

    @kernel(checked=False)
    def undo(self, order: Permutation, vehicle: int, nodes: Values) -> None:
        for node in nodes:
            node = unsigned(node)
            self.cost[node], self.time[node] = self.saved_cost[node], self.saved_time[node]
            self.vehicle_of[node] = vehicle
