"""Chooses two routes that a ruin has cut, for a tail exchange (2-opt*).

Under tight windows and loads, few tails can be exchanged as they are. The cuts make room.
"""

import math

from heurkit import Random, State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.request_prices import RequestPrices
from heurkit_routing._evaluation.rules.route_rules import RouteRules
from heurkit_routing._evaluation.splice import Splice
from heurkit_routing._evaluation.times.fleet import FleetTimes
from heurkit_routing._evaluation.vehicle_usage import VehicleUsage

_SPLIT_CHANCE = 0.3
_MOST_UNITS = 1.0
"""What the new legs may cost beyond the old, in short legs. Reinsertion can make up for it."""


class TailPairs(State):
    legs: FleetLegs
    times: FleetTimes
    rules: RouteRules
    requests: RequestPrices
    path: Splice
    usage: VehicleUsage

    @kernel(checked=False, inline=False)
    def best_pair(self, cuts: Values, rng: Random) -> tuple[int, int]:
        """The two nodes behind which to exchange tails, or one node twice if there are none."""
        legs, spare = self.legs, self.spare_start(rng)
        best, least = (0, 0), _MOST_UNITS * legs.network.cost_unit
        for index in range(len(cuts)):
            one = unsigned(cuts[index])
            for earlier in range(-1, index):
                other = spare if earlier < 0 else unsigned(cuts[earlier])
                if other >= 0 and legs.following[one] and legs.following[other]:
                    delta = self.delta(one, other)
                    if delta < least and self.may_exchange(one, other):
                        best, least = (one, other), delta
        return best

    @kernel(checked=False)
    def spare_start(self, rng: Random) -> int:
        """The start node of a random unused vehicle, or -1."""
        start, seen = -1, 0
        if rng.chance(_SPLIT_CHANCE):
            for vehicle in self.usage.candidates():
                if not self.usage.is_used[vehicle]:
                    seen += 1
                    start = self.legs.start_of(vehicle) if rng.below(seen) == 0 else start
        return start

    @kernel(checked=False)
    def delta(self, one: int, other: int) -> float:
        """An estimate of the exchange's cost, or infinity if it would change nothing."""
        legs = self.legs
        mine, theirs = legs.vehicle(one), legs.vehicle(other)
        are_whole = legs.is_depot(one) and legs.is_depot(other) and self.are_alike(one, other)
        are_empty = legs.is_depot(legs.following[one]) and legs.is_depot(legs.following[other])
        if mine == theirs or are_whole or are_empty:
            return math.inf
        fixed = 0.0 if self.usage.was_used[theirs] else self.usage.fixed_costs[theirs]
        return float(fixed + self.legs_delta(one, other) + self.legs_delta(other, one))

    @kernel(checked=False)
    def legs_delta(self, head: int, donor: int) -> float:
        """The change in the legs into and out of the tail that the vehicle at `head` takes."""
        legs, vehicle, first = self.legs, self.legs.vehicle(head), self.legs.following[donor]
        end, donor_end = legs.end_of(vehicle), legs.end_of(legs.vehicle(donor))
        if first == donor_end:
            return float(legs.cost_from(vehicle, head, end) - legs.cost[donor])
        delta = legs.cost_from(vehicle, head, first) - legs.cost[donor]
        if legs.site[end] != legs.site[donor_end]:
            last = legs.preceding[donor_end]
            delta += legs.cost_from(vehicle, last, end) - legs.cost[last]
        return float(delta)

    @kernel(checked=False)
    def may_exchange(self, one: int, other: int) -> bool:
        if not (self.may_reach(one, other) and self.may_reach(other, one)):
            return False
        return self.may_follow(one, other) and self.may_follow(other, one)

    @kernel(checked=False)
    def may_reach(self, head: int, donor: int) -> bool:
        """A test in constant time of whether the vehicle at `head` could drive the other's tail."""
        legs, times, vehicle = self.legs, self.times, self.legs.vehicle(head)
        if not (times.is_timed and self.are_alike(head, donor)):
            return True
        node = unsigned(legs.following[donor])
        return times.can_rejoin(vehicle, head, node, times.departure[head])

    @kernel(checked=False)
    def are_alike(self, one: int, other: int) -> bool:
        types = self.legs.network.vehicle_type
        return bool(types[self.legs.vehicle(one)] == types[self.legs.vehicle(other)])

    @kernel(checked=False, inline=False)
    def may_follow(self, head: int, donor: int) -> bool:
        """Whether the vehicle at `head` may drive all that lies behind `donor`."""
        legs, path, node = self.legs, self.path, unsigned(self.legs.following[donor])
        if not self.requests.allows_tail(node):
            return False
        path.start_at(head)
        while not legs.is_depot(node):
            path.add(node)
            node = unsigned(legs.following[node])
        path.add(legs.end_of(legs.vehicle(head)))
        if not self.rules.allows_path(path.nodes()):
            return False
        is_settled = self.are_alike(head, donor) and not self.times.has_releases
        return is_settled or self.times.allows_path(path.nodes())
