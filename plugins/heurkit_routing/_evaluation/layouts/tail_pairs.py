"""Chooses two routes that a ruin has cut, for a tail exchange (2-opt*).

Under tight windows and loads, few tails can be exchanged as they are. The cuts make room.
"""

import math

from heurkit import Random, State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.loads import Loads
from heurkit_routing._evaluation.times.fleet import FleetTimes
from heurkit_routing._evaluation.vehicle_usage import VehicleUsage

_SPLIT_CHANCE = 0.3
_MOST_UNITS = 1.0
"""What the new legs may cost beyond the old, in short legs. Reinsertion can make up for it."""


class TailPairs(State):
    legs: FleetLegs
    times: FleetTimes
    loads: Loads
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
        legs = self.legs
        mine, theirs = legs.vehicle(one), legs.vehicle(other)
        if mine == theirs:
            return math.inf
        legs_cost = legs.cost_from(mine, one, legs.following[other])
        legs_cost += legs.cost_from(theirs, other, legs.following[one])
        fixed = 0.0 if self.usage.was_used[theirs] else self.usage.fixed_costs[theirs]
        return float(legs_cost + fixed - legs.cost[one] - legs.cost[other])

    @kernel(checked=False)
    def may_exchange(self, one: int, other: int) -> bool:
        if not (self.may_follow(one, other) and self.may_follow(other, one)):
            return False
        gain = self.tail_amount(other) - self.tail_amount(one)
        return self.loads.may_shift(self.legs.vehicle(other), self.legs.vehicle(one), gain)

    @kernel(checked=False)
    def may_follow(self, head: int, donor: int) -> bool:
        """Whether the vehicle at `head` has the skills and the time for all behind `donor`."""
        legs, times, node = self.legs, self.times, unsigned(self.legs.following[donor])
        vehicle, clock, types = legs.vehicle(head), times.departure[head], legs.network.vehicle_type
        if types[vehicle] == types[legs.vehicle(donor)]:
            return not times.is_timed or times.can_rejoin(vehicle, head, node, clock)
        while not legs.is_depot(node):
            clock = times.departure_via(vehicle, head, node, clock)
            if clock == math.inf or not self.loads.is_skilled(vehicle, node):
                return False
            head, node = node, unsigned(legs.following[node])
        return times.can_rejoin(vehicle, head, legs.end_of(vehicle), clock)

    @kernel(checked=False)
    def tail_amount(self, node: int) -> float:
        amount, node = 0.0, unsigned(self.legs.following[node])
        while not self.legs.is_depot(node):
            amount, node = amount + self.loads.amounts[0, node], unsigned(self.legs.following[node])
        return float(amount)
