"""What the vehicles of an instance differ in, as flat arrays that all chains share."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.network import Network
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.rule import ListedRule, RuleFamily
from heurkit_routing._graph.sites import LegCosts
from heurkit_routing._graph.sum_rule import SumRule
from heurkit_routing._model.limits import with_leeway
from heurkit_routing._model.matrices import read_only

T = TypeVar("T", bound=Hashable)
_SIZE_RATIO = 1.25


class FleetNetwork(Network):
    """The data of a fleet. The inherited matrices are by site, and are the first vehicle's."""

    visit_count: int
    """The number of stops and reloads."""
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

    sum_rules: Sequence[SumRule]
    rule_families: Sequence[RuleFamily]
    """The rules that need labels at each node."""
    listed_rules: Sequence[ListedRule]
    """The route rules that a config lists. Only those may have finite prices."""
    loads: Values
    """By node: its load in the tightest dimension, for heuristics that rank stops or routes."""
    capacities: Values
    """By vehicle: its capacity in that dimension."""
    is_size_mix: bool
    """Whether capacities differ much and few windows bind, so that sizes shape the plan."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        fleet, self.visit_count = graph.vehicles, graph.visit_count
        start, *others = (site for vehicle in fleet for site in vehicle.sites)
        self.site = np.array([start, *fleet[0].visit_sites[1:], *others], dtype=np.uint32)
        closes = (windows[-1][1] for windows in graph.given_windows)
        self.is_timed = len(fleet) == 1 or min(closes) < np.inf or bool(graph.releases)
        self.vehicle_type = _numbered(vehicle.vehicle_type for vehicle in fleet)[0]
        self.fixed_cost = np.array([vehicle.fixed_cost for vehicle in fleet], dtype=np.float64)
        self._lay_out_profiles([vehicle.leg_costs for vehicle in fleet])
        self._choose_loads()
        is_alike = self.has_one_profile and len({vehicle.sites for vehicle in fleet}) == 1
        if not (is_alike and graph.request_set.is_plain):
            # The least detours hold for single stops, and for the first vehicle alone.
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
            self.distances = self.costs  # the costs stand in
        else:
            self.distances = _stacked([np.nan_to_num(one, posinf=0) for one in lengths])
        self.is_timed |= any(not roads.is_complete for roads in distinct)

    def _choose_loads(self) -> None:
        graph, fleet = self.graph, self.graph.vehicles
        choices = [(np.ones(graph.size), np.array([one.max_stops for one in fleet], dtype=float))]
        width = max(len(one.capacity or ()) for one in fleet)
        limits = np.array([one.capacity or [np.inf] * width for one in fleet], dtype=float).T
        for name in ("demand", "pickup"):
            choices += zip(graph.instance.stops.column(name).T, limits, strict=False)
        loads, capacities = max(choices, key=lambda one: one[0].sum() / with_leeway(one[1].mean()))
        self.loads = read_only(np.pad(loads, (1, len(graph.nodes) - graph.size - 1)))
        self.capacities = read_only(capacities.copy())
        self.is_size_mix = bool(self.is_loose and _SIZE_RATIO * capacities.min() < capacities.max())

    def enforce(
        self, sums: Sequence[SumRule], families: Sequence[RuleFamily], listed: Sequence[ListedRule]
    ) -> None:
        """Adopt the route rules, which were prepared on this network."""
        self.sum_rules, self.rule_families, self.listed_rules = sums, families, listed
        self.graph.rules = [*sums, *(rule for family in families for rule in family.members)]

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


class VehicleLegs(State):
    """Any leg between two nodes, as a route rule reads it."""

    network: FleetNetwork

    @kernel
    def travel(self, vehicle: int, before: int, node: int) -> float:
        """The duration of a leg. That of a missing road is high, but finite."""
        network = self.network
        if network.has_one_profile:
            return network.time(network.site[before], network.site[node])
        return network.vehicle_time(vehicle, network.site[before], network.site[node])

    @kernel
    def distance(self, vehicle: int, before: int, node: int) -> float:
        """The length of a leg, or its cost if the instance has no distances."""
        network, site = self.network, self.network.site
        return float(network.distances[network.roads[vehicle], site[before], site[node]])

    @kernel
    def cost(self, vehicle: int, before: int, node: int) -> float:
        network = self.network
        if network.has_one_profile:
            return float(network.cost[network.site[before], network.site[node]])
        return network.vehicle_cost(vehicle, network.site[before], network.site[node])


def _numbered(items: Iterable[T]) -> tuple[Values, list[T]]:
    """A number for each item that equal items share, and the item of each number."""
    numbers: dict[T, int] = {}
    found = [numbers.setdefault(item, len(numbers)) for item in items]
    return np.array(found, dtype=np.uint32), list(numbers)


def _stacked(matrices: Sequence[Values]) -> Values:
    return np.stack(matrices) if matrices[1:] else matrices[0][None]
