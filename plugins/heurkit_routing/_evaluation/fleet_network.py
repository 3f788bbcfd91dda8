"""What the vehicles of an instance differ in, as flat arrays that all chains share."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from heurkit import Values, kernel
from heurkit_routing._evaluation.network import Network
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.sites import LegCosts
from heurkit_routing._model.limits import with_leeway
from heurkit_routing._model.vehicle import Vehicle

T = TypeVar("T", bound=Hashable)


class FleetNetwork(Network):
    """The data of a fleet. The inherited matrices are by site, and are the first vehicle's."""

    stop_count: int
    site: Values
    """By node: its row in the matrices."""
    vehicle_type: Values
    """By vehicle: a number that vehicles share if they could swap routes."""
    fixed_cost: Values

    has_one_profile: bool
    """Whether all vehicles have the same times and costs, so that the inherited ones serve."""
    roads: Values
    """By vehicle: its index into the stacked matrices below."""
    travels: Values
    costs: Values
    distances: Values
    time_factor: Values
    cost_factor: Values
    distance_rate: Values

    amounts: Values
    """By resource and node. A resource is any sum over a route's stops that some vehicle limits."""
    capacities: Values
    """By resource and vehicle."""
    mixed: Values
    """For each dimension with both deliveries and pickups, the indexes of those two resources."""
    skill_set: Values
    is_skilled: Values
    """By node and by a vehicle's `skill_set`."""
    needs_skills: bool
    max_driving: Values
    max_distance: Values

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        fleet, self.stop_count = graph.vehicles, graph.size
        start, *others = (site for vehicle in fleet for site in vehicle.sites)
        self.site = np.array([start, *range(1, graph.size + 1), *others], dtype=np.uint32)
        closes = (windows[-1][1] for windows in graph.given_windows)
        self.is_timed = len(fleet) == 1 or min(closes) < np.inf
        self.vehicle_type = _numbered(vehicle.vehicle_type for vehicle in fleet)[0]
        self.fixed_cost = np.array([vehicle.fixed_cost for vehicle in fleet], dtype=np.float64)
        self._lay_out_profiles([vehicle.leg_costs for vehicle in fleet])
        self._lay_out_loads(fleet)
        self.skill_set, skill_sets = _numbered(vehicle.skills for vehicle in fleet)
        needs, distinct = _numbered(stop.skills for stop in graph.nodes)
        covers = [[set(need) <= set(own) for own in skill_sets] for need in distinct]
        self.is_skilled, self.needs_skills = np.array(covers)[needs], not np.all(covers)
        self.max_driving = np.array([with_leeway(one.max_driving) for one in fleet])
        self.max_distance = np.array([with_leeway(one.max_distance) for one in fleet])
        if not (self.has_one_profile and len({vehicle.sites for vehicle in fleet}) == 1):
            # The least detours hold for the first vehicle alone.
            self.min_detour_beside -= self.min_detour[:, None]
            self.min_detour.fill(0)

    def _lay_out_profiles(self, legs: Sequence[LegCosts]) -> None:
        self.has_one_profile = len(set(legs)) == 1
        self.roads, distinct = _numbered(one.matrices for one in legs)
        rates = [(one.time_factor, one.cost_factor, one.distance_rate) for one in legs]
        self.time_factor, self.cost_factor, self.distance_rate = np.array(rates, dtype=np.float64).T
        if self.has_one_profile:
            complete = [(self.travel, self.cost)]
        else:
            pairs = (self.completed(roads, self.time_factor.min()) for roads in distinct)
            complete = [(np.asarray(travel), cost) for travel, cost in pairs]
        self.travels = _stacked([travel for travel, _ in complete])
        is_time = all(travel is cost for travel, cost in complete)
        self.costs = self.travels if is_time else _stacked([cost for _, cost in complete])
        lengths = [one.cost if one.distance is None else one.distance for one in distinct]
        if all(roads.distance is None for roads in distinct):
            self.distances = self.travels  # it is never read
        else:
            self.distances = _stacked([np.nan_to_num(one, posinf=0) for one in lengths])
        self.is_timed |= any(not roads.is_complete for roads in distinct)

    def _lay_out_loads(self, fleet: Sequence[Vehicle]) -> None:
        width, nodes = max(len(vehicle.capacity) for vehicle in fleet), self.graph.nodes
        held = np.array([vehicle.capacity or [np.inf] * width for vehicle in fleet], dtype=float).T
        deliveries, pickups = (
            np.pad(self.by_node(name), ((0, 0), (0, width))).T[:width]
            for name in ("demand", "pickup")
        )
        resources, mixed = list[tuple[Values, Values]](), []
        for delivery, pickup, capacity in zip(deliveries, pickups, held, strict=True):
            if delivery.sum() + pickup.sum() > capacity.min():
                if delivery.any() and pickup.any():
                    mixed.append((len(resources), len(resources) + 1))
                resources += [(own, capacity) for own in (delivery, pickup) if own.any()]
        most_stops = np.array([vehicle.max_stops for vehicle in fleet], dtype=float)
        if not resources or most_stops.min() < self.stop_count:
            is_stop = np.arange(len(nodes)) - 1.0
            resources.append((1.0 * ((is_stop >= 0) & (is_stop < self.stop_count)), most_stops))
        self.amounts = np.array([amounts for amounts, _ in resources])
        self.capacities = np.array([list(map(with_leeway, own)) for _, own in resources])
        self.mixed = np.array(mixed, dtype=np.int64).reshape(-1, 2)

    def max_leg_cost(self) -> float:
        if self.has_one_profile:
            return float(self.cost.max())
        costs, distances = (matrices.max(axis=(1, 2)) for matrices in (self.costs, self.distances))
        highest = self.cost_factor * costs[self.roads] + self.distance_rate * distances[self.roads]
        return float(highest.max())

    @kernel(checked=False)
    def vehicle_time(self, vehicle: int, here: int, there: int) -> float:
        return float(self.time_factor[vehicle] * self.travels[self.roads[vehicle], here, there])

    @kernel(checked=False)
    def vehicle_cost(self, vehicle: int, here: int, there: int) -> float:
        cost = self.cost_factor[vehicle] * self.costs[self.roads[vehicle], here, there]
        if self.distance_rate[vehicle]:
            cost += self.distance_rate[vehicle] * self.distances[self.roads[vehicle], here, there]
        return float(cost)


def _numbered(items: Iterable[T]) -> tuple[Values, list[T]]:
    """A number for each item that equal items share, and the item of each number."""
    numbers: dict[T, int] = {}
    found = [numbers.setdefault(item, len(numbers)) for item in items]
    return np.array(found, dtype=np.uint32), list(numbers)


def _stacked(matrices: Sequence[Values]) -> Values:
    return np.stack(matrices) if matrices[1:] else matrices[0][None]
