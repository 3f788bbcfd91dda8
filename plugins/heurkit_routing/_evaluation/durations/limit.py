"""A limit on the duration of routes whose stops have one window each, tested without labels."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit import Values, kernel
from heurkit_routing._evaluation.durations.fleet import FleetDurationCost
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.vehicle_usage import VehicleUsage
from heurkit_routing._reference.schedule import Scheduler

_MARGIN_TOLERANCES = 4

# A kernel cannot call super().
_invalidate, _cost_of = FleetDurationCost.invalidate, FleetDurationCost.cost_of
_check_removal = FleetDurationCost.check_removal
_insertion_price = FleetDurationCost.insertion_price


class DurationLimit(FleetDurationCost):
    """A route lasts its busy time, or from its latest start to its earliest finish if that is more.

    The last two are kept for the windows in any case. The labels decide only what is too close to
    the limit, or breaks the triangle inequality.
    """

    departure: Values
    latest: Values
    """The arrays of the fleet's times."""
    busy_until: Values
    """By node: the driving and service from the route's start until the node is left."""
    is_summed: Values
    """By vehicle: whether that is up to date."""
    margin: float

    def __init__(
        self,
        departure: Values,
        latest: Values,
        schedulers: Sequence[Scheduler],
        usage: VehicleUsage,
    ) -> None:
        super().__init__(legs := usage.legs, schedulers, usage)
        self.departure, self.latest = departure, latest
        self.busy_until, self.is_summed = np.zeros(legs.end + 1), np.zeros(len(schedulers), bool)
        self.margin = _MARGIN_TOLERANCES * legs.network.time_tolerance

    @staticmethod
    def suffices(network: FleetNetwork, schedulers: Sequence[Scheduler]) -> bool:
        """Whether time costs nothing, and nothing but one window holds a stop back."""
        graph, weights = network.graph, schedulers[0].objective
        has_breaks = any(scheduler.breaks.count for scheduler in schedulers)
        has_gaps = any(len(windows) > 1 for windows in graph.windows)
        has_more = weights.finish or weights.duration or has_breaks or has_gaps or network.has_setup
        return network.is_timed and graph.request_set.is_plain and not has_more

    @kernel(checked=False)
    def invalidate(self, first: int, last: int) -> None:
        _invalidate(self, first, last)
        self.is_summed[self.legs.vehicle(first)] = False

    @kernel(checked=False, inline=False)
    def sum_route(self, vehicle: int) -> None:
        legs, service, busy = self.legs, self.network.service, 0.0
        node, end = legs.start_of(vehicle), legs.end_of(vehicle)
        while node != end:
            before, node = node, unsigned(legs.following[node])
            busy = self.busy_until[node] = busy + legs.time[before] + service[node]
        self.is_summed[vehicle] = True

    @kernel(checked=False)
    def busy_time_in(self, vehicle: int) -> float:
        if not self.is_summed[vehicle]:
            self.sum_route(vehicle)
        return float(self.busy_until[self.legs.end_of(vehicle)])

    @kernel(checked=False)
    def excess(self, vehicle: int, busy_time: float, start: float, finish: float) -> float:
        """How far a route is over its limit, given further bounds on its start and its finish."""
        start = min(start, self.latest[self.legs.start_of(vehicle)])
        finish = max(finish, self.departure[self.legs.end_of(vehicle)])
        return float(max(busy_time, finish - start) - self.max_duration[vehicle])

    @kernel(checked=False)
    def cost_of(self, vehicle: int) -> float:
        if math.isnan(self.costs[vehicle]):
            excess = self.excess(vehicle, self.busy_time_in(vehicle), math.inf, -math.inf)
            if abs(excess) > self.margin:
                self.costs[vehicle] = 0.0 if excess < 0 else math.inf
        return _cost_of(self, vehicle)

    @kernel(checked=False)
    def check_removal(self, before: int, after: int) -> bool:
        legs, node = self.legs, unsigned(before)
        saved = legs.time[node] - legs.time_from(legs.vehicle(before), before, after)
        while legs.following[node] != after:
            node = unsigned(legs.following[node])
            saved += self.network.service[node] + legs.time[node]
        return saved >= 0 or _check_removal(self, before, after)

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int, bound: float) -> float:
        legs, network, vehicle = self.legs, self.network, self.legs.vehicle(after)
        busy_time, service = self.busy_time_in(vehicle), network.service[node]
        way_in = legs.time_to(vehicle, node, after)
        added = way_in + service + legs.time_from(vehicle, node, legs.following[after])
        added -= legs.time[after]
        head = self.busy_until[after]
        tail = busy_time + added - head - way_in - service
        start = min(self.latest[after] - added, network.due[node] - way_in) - head
        finish = max(self.departure[after] + way_in + service, network.earliest_departure[node])
        excess = self.excess(vehicle, busy_time + added, start, finish + tail)
        if added >= 0 and abs(excess) > self.margin:
            return bound if excess < 0 else math.inf
        return _insertion_price(self, node, after, bound)
