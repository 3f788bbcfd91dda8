"""The search for a stop's cheapest insertion in a fleet, where most of the time is spent."""

import numpy as np

from heurkit import Random, State, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.route_rules import RouteRules
from heurkit_routing._evaluation.times.fleet import FleetTimes
from heurkit_routing._evaluation.vehicle_usage import VehicleUsage

NOWHERE = -1
_ALL_DEPOTS_CHANCE = 0.05
_URGENT, _LARGE, _FAR, _NARROW = 0.2, 0.4, 0.6, 0.75
"""A draw up to each of these reinserts such stops first. A higher one leaves them shuffled."""


class InsertionCandidates(State):
    """Insertion positions for one stop, filtered by time and load, in order of detour.

    Most tests fail at random, so the loops avoid branches: each writes its entry, and then counts
    it or not. A position that passes may still be refused, but none that fails is feasible.
    """

    legs: FleetLegs
    network: FleetNetwork
    times: FleetTimes
    rules: RouteRules
    usage: VehicleUsage
    durations: Durations
    places: Values
    detours: Values
    count: int
    listed_in: Values
    """By node: the last `listing` that had the position behind it."""
    listing: int
    tolerance: float
    """What the time filter allows for rounding, and for a setup that a visit may spare."""

    def __init__(
        self, times: FleetTimes, rules: RouteRules, usage: VehicleUsage, durations: Durations
    ) -> None:
        self.legs, self.network = (legs := usage.legs), legs.network
        self.times, self.rules, self.usage, self.durations = times, rules, usage, durations
        self.places, self.detours = np.zeros(legs.end + 2, dtype=np.uint32), np.zeros(legs.end + 2)
        self.listed_in = np.zeros(legs.end + 1, dtype=np.int64)
        self.tolerance = legs.network.setup.max() + legs.network.time_tolerance

    @kernel(checked=False)
    def rank(self, node: int, weight: float, draw: float) -> float:
        """The sort key for reinsertion, the highest first."""
        if draw < _URGENT:
            return weight
        if draw < _LARGE:
            return weight * float(self.network.loads[node])
        if draw < _FAR:
            return weight * self.legs.cost_from(0, 0, node)
        return (
            float(self.network.earliest_departure[node] - self.network.due[node])
            if draw < _NARROW
            else 0.0
        )

    @kernel(checked=False)
    def cheapest(
        self,
        order: Permutation,
        node: int,
        ceiling: float,
        near_count: int,
        blink: float,
        rng: Random,
    ) -> int:
        """The cheapest position under `ceiling`: a near one if there is any, or else any."""
        place, rate = NOWHERE, self.durations.weighted(1.0)
        self.list_near(node, near_count, rng)
        for is_full_scan in (False, True):
            self.filter(node, ceiling / rate)
            after, detour = self.pop_shortest(ceiling / rate)
            while after != NOWHERE:
                price = order.insertion_price(node, unsigned(after), ceiling)
                if price < ceiling and not rng.chance(blink):
                    ceiling, place = price, after
                    if price <= rate * detour:  # the detours that are left are no shorter
                        break
                after, detour = self.pop_shortest(ceiling / rate)
            if is_full_scan or place != NOWHERE or not ceiling > 0:
                break
            self.list_all(node)
        return place

    @kernel(checked=False, inline=False)
    def list_near(self, node: int, near_count: int, rng: Random) -> None:
        """List the positions beside the nearest stops, and at the ends of the changed routes."""
        legs, places, listed_in, node = self.legs, self.places, self.listed_in, unsigned(node)
        amount, slack = self.rules.sums.tightest_sum(node)
        count = 0
        self.listing = listing = self.listing + 1
        for other in self.network.near[node, :near_count]:
            places[unsigned(count)] = other
            count += int((legs.following[other] != 0) & (amount <= slack[legs.vehicle_of[other]]))
        for index in range(count):
            listed_in[places[index]] = listing
        for index in range(count):
            before = places[unsigned(count)] = legs.preceding[places[index]]
            count += int(listed_in[before] != listing)
            listed_in[before] = listing
        at_all_depots = rng.chance(_ALL_DEPOTS_CHANCE)
        for vehicle in self.usage.candidates() if at_all_depots else self.usage.changes.routes():
            if amount <= slack[vehicle]:
                start, last = legs.start_of(vehicle), legs.preceding[legs.end_of(vehicle)]
                places[unsigned(count)] = start
                count += int(listed_in[start] != listing)
                places[unsigned(count)] = last
                count += int((listed_in[last] != listing) & (last != start))
        self.count = count

    @kernel(checked=False)
    def add_beside_reloads(self) -> None:
        """Add the positions beside the reloads of the changed routes to those of `list_near`."""
        legs = self.legs
        for vehicle in self.usage.changes.routes():
            node, end = legs.start_of(vehicle), legs.end_of(vehicle)
            while legs.following[node] != end:
                before, node = node, unsigned(legs.following[node])
                if not legs.is_stop(node):
                    for place in (before, node):
                        is_listed = self.listed_in[place] == self.listing
                        is_end = legs.is_depot(place) or legs.is_depot(legs.following[place])
                        self.places[self.count], self.listed_in[place] = place, self.listing
                        self.count += int(not (is_listed or is_end))

    @kernel(checked=False, inline=False)
    def list_all(self, node: int) -> None:
        """List the positions on all routes that admit the stop, as far as its windows reach."""
        legs, places, count = self.legs, self.places, 0
        departure, latest = self.times.departure, self.times.latest
        ready, due = self.network.earliest_departure[node], self.network.due[node]
        for vehicle in self.usage.candidates():
            if self.rules.admits(vehicle, node):
                place, end = legs.start_of(vehicle), legs.end_of(vehicle)
                while place != end and departure[place] <= due:
                    places[unsigned(count)], place = place, unsigned(legs.following[place])
                    count += int(latest[place] >= ready)
        self.count = count

    @kernel(checked=False, inline=False)
    def filter(self, node: int, ceiling: float) -> None:
        """Keep the positions that may be on time, and whose detours are under `ceiling`."""
        if not self.legs.has_one_profile:
            self.filter_as(unsigned(node), ceiling, False, True)
        elif self.times.is_timed:
            self.filter_as(unsigned(node), ceiling, True, True)
        else:
            self.filter_as(unsigned(node), ceiling, True, False)

    @kernel(checked=False)
    def filter_as(self, node: int, ceiling: float, has_one_profile: bool, is_timed: bool) -> None:
        """Each call with constant flags compiles to a loop of its own, which has no branch."""
        legs, network, times = self.legs, self.network, self.times
        propagation, tolerance, kept = legs.propagation, self.tolerance, 0
        costs_to, costs_from = legs.costs_to[node], legs.costs_from[node]
        times_to, times_from = network.travel_to[node], network.travel[node]
        service, ready, due = (
            network.service[node],
            network.earliest_departure[node],
            network.due[node],
        )
        for place in self.places[: unsigned(self.count)]:
            here, there = legs.site[place], legs.site[legs.following[place]]
            if has_one_profile:
                legs_cost = costs_to[here] + costs_from[there]
                time_in = network.time_scale * times_to[here]
                time_out = network.time_scale * times_from[there]
            else:
                own = legs.vehicle(place)
                legs_cost = network.vehicle_cost(own, here, node)
                legs_cost += network.vehicle_cost(own, node, there)
                time_in = network.vehicle_time(own, here, node)
                time_out = network.vehicle_time(own, node, there)
            detour = legs_cost - legs.cost[place]
            is_kept = detour < ceiling
            if is_timed:
                arrival = propagation.arrival(place, node, time_in, times.departure[place])
                leaves, following = max(arrival + service, ready), legs.following[place]
                onward = propagation.arrival(node, following, time_out, leaves)
                latest = legs.next_arrival(place, times.latest[place]) + tolerance
                is_kept &= (arrival <= due) & (onward <= latest)
            self.places[unsigned(kept)], self.detours[unsigned(kept)] = place, detour
            kept += int(is_kept)
        self.count = kept

    @kernel(checked=False)
    def pop_shortest(self, ceiling: float) -> tuple[int, float]:
        """Remove and return the position with the least detour, if that is under `ceiling`."""
        best = NOWHERE
        for index in range(self.count):
            best = index if self.detours[index] < ceiling else best
            ceiling = min(ceiling, self.detours[index])
        if best == NOWHERE:
            return NOWHERE, ceiling
        best, last = unsigned(best), unsigned(self.count - 1)
        place, self.count = self.places[best], last
        self.places[best], self.detours[best] = self.places[last], self.detours[last]
        return unsigned(place), ceiling
