"""Finds the places that are worth pricing for a stop. A fleet's search spends most time here."""

import numpy as np

from heurkit import Random, State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.loads import Loads
from heurkit_routing._evaluation.times.fleet import FleetTimes
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._evaluation.vehicle_usage import Roster

NOWHERE = -1
_ALL_DEPOTS_CHANCE = 0.05
_URGENT, _LARGE, _FAR, _NARROW = 0.2, 0.4, 0.6, 0.75
"""Draws up to each of these put such stops back first. The other draws leave them shuffled."""


class Scout(State):
    """It lists places, sifts out the late and the dear, and hands out the rest by their detours.

    Most tests fail at random, so few loops branch on one: each writes its entry, and then counts
    it or not. A place that passes may still be refused, but none that fails could be taken.
    """

    legs: FleetLegs
    network: FleetNetwork
    times: FleetTimes
    loads: Loads
    roster: Roster
    places: Values
    detours: Values
    count: int
    listed_in: Values
    """By node: the `listing` that last had the place behind it."""
    listing: int
    slack: float
    """A visit can spare the next stop its setup."""

    def __init__(self, times: FleetTimes, loads: Loads, roster: Roster) -> None:
        self.legs, self.network = (legs := roster.legs), legs.network
        self.times, self.loads, self.roster = times, loads, roster
        self.places, self.detours = np.zeros(legs.end + 2, dtype=np.uint32), np.zeros(legs.end + 2)
        self.listed_in = np.zeros(legs.end + 1, dtype=np.int64)
        self.slack = legs.network.setup.max() + legs.network.leeway

    @kernel(checked=False)
    def rank(self, node: int, weight: float, draw: float) -> float:
        """The stop with the highest rank is the first to look for a place."""
        if draw < _URGENT:
            return weight
        if draw < _LARGE:
            return weight * float(self.loads.sizes[0, node])
        if draw < _FAR:
            return weight * self.legs.cost_from(0, 0, node)
        return float(self.network.ready[node] - self.network.due[node]) if draw < _NARROW else 0.0

    @kernel(checked=False)
    def cheapest(
        self, tour: Tour, node: int, ceiling: float, near_count: int, blink: float, rng: Random
    ) -> int:
        """No place costs less than its detour does, so they are priced in that order."""
        place, rate = NOWHERE, tour.timesheet.weigh(1.0)
        self.list_near(node, near_count, rng.chance(_ALL_DEPOTS_CHANCE))
        for is_last_look in (False, True):
            self.sift(node, ceiling / rate)
            after, detour = self.take_shortest(ceiling / rate)
            while after != NOWHERE:
                price = tour.insertion_price(node, unsigned(after), ceiling)
                if price < ceiling and not rng.chance(blink):
                    ceiling, place = price, after
                    if price <= rate * detour:
                        break
                after, detour = self.take_shortest(ceiling / rate)
            if is_last_look or place != NOWHERE or not ceiling > 0:
                break
            self.list_all(node)
        return place

    @kernel(checked=False, inline=False)
    def list_near(self, node: int, near_count: int, at_all_depots: bool) -> None:
        """The places beside so many near stops, and at both ends of the edited routes or of all."""
        legs, places, listed_in, node = self.legs, self.places, self.listed_in, unsigned(node)
        size, room, count = self.loads.sizes[0, node], self.loads.room[0], 0
        self.listing = listing = self.listing + 1
        for other in self.network.near[node, :near_count]:
            places[unsigned(count)] = other
            count += int((legs.following[other] != 0) & (size <= room[legs.vehicle_of[other]]))
        for index in range(count):
            listed_in[places[index]] = listing
        for index in range(count):
            before = places[unsigned(count)] = legs.preceding[places[index]]
            count += int(listed_in[before] != listing)
            listed_in[before] = listing
        for vehicle in self.roster.candidates() if at_all_depots else self.roster.edits():
            if size <= room[vehicle]:
                start, last = legs.start_of(vehicle), legs.preceding[legs.end_of(vehicle)]
                places[unsigned(count)] = start
                count += int(listed_in[start] != listing)
                places[unsigned(count)] = last
                count += int((listed_in[last] != listing) & (last != start))
        self.count = count

    @kernel(checked=False, inline=False)
    def list_all(self, node: int) -> None:
        """The places on all routes whose vehicles take it, while its windows last."""
        legs, places, count = self.legs, self.places, 0
        departure, deadline = self.times.departure, self.times.deadline
        ready, due = self.network.ready[node], self.network.due[node]
        for vehicle in self.roster.candidates():
            if self.loads.takes(vehicle, node):
                place, end = legs.start_of(vehicle), legs.end_of(vehicle)
                while place != end and departure[place] <= due:
                    places[unsigned(count)], place = place, unsigned(legs.following[place])
                    count += int(deadline[place] >= ready)
        self.count = count

    @kernel(checked=False, inline=False)
    def sift(self, node: int, ceiling: float) -> None:
        """Keep the places that may be on time, and whose detours are under `ceiling`."""
        if not self.legs.drive_alike:
            self.sift_as(unsigned(node), ceiling, False, True)
        elif self.times.is_timed:
            self.sift_as(unsigned(node), ceiling, True, True)
        else:
            self.sift_as(unsigned(node), ceiling, True, False)

    @kernel(checked=False)
    def sift_as(self, node: int, ceiling: float, drive_alike: bool, is_timed: bool) -> None:
        """Each call with constant flags compiles to a loop of its own, which has no branch."""
        legs, network, times, slack, kept = self.legs, self.network, self.times, self.slack, 0
        costs_to, costs_from = legs.costs_to[node], legs.costs_from[node]
        times_to, times_from = network.travel_to[node], network.travel[node]
        service, ready, due = network.service[node], network.ready[node], network.due[node]
        for place in self.places[: unsigned(self.count)]:
            here, there = legs.site[place], legs.site[legs.following[place]]
            if drive_alike:
                ways = costs_to[here] + costs_from[there]
                way_in, way_out = network.pace * times_to[here], network.pace * times_from[there]
            else:
                own = legs.vehicle(place)
                ways = network.own_cost(own, here, node) + network.own_cost(own, node, there)
                way_in = network.own_time(own, here, node)
                way_out = network.own_time(own, node, there)
            detour = ways - legs.cost[place]
            is_kept = detour < ceiling
            if is_timed:
                arrival = times.departure[place] + way_in
                onward = max(arrival + service, ready) + way_out
                latest = times.deadline[place] + legs.time[place] + slack
                is_kept &= (arrival <= due) & (onward <= latest)
            self.places[unsigned(kept)], self.detours[unsigned(kept)] = place, detour
            kept += int(is_kept)
        self.count = kept

    @kernel(checked=False)
    def take_shortest(self, ceiling: float) -> tuple[int, float]:
        """The place with the least detour, if that is under `ceiling`. It leaves the list."""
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
