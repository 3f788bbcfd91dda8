"""Hard windows in a fleet whose trips wait for the release of their goods."""

import math

import numpy as np

from heurkit import Values, kernel
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.splice import Splice
from heurkit_routing._evaluation.times.fleet import FleetTimes

# A kernel cannot call super().
_start, _departure_after = FleetTimes.start, FleetTimes.departure_after
_propagate, _undo = FleetTimes.propagate, FleetTimes.undo
_can_insert = FleetTimes.can_insert


class ReleaseTimes(FleetTimes):
    """The start or the reload that begins a trip, its loading, opens at the trip's last release."""

    legs: FleetLegs
    durations: Durations
    path: Splice
    releases: Values
    """By node. Here and below, minus infinity stands for none."""
    openings: Values
    """By loading."""
    loading_of: Values
    """By node in use: the loading of the trip on which it is left."""
    release_until: Values
    """By node in use: the last release from that loading up to the node."""
    release_from: Values
    """By node in use: the last release from the node up to the end of the trip that reaches it."""

    def __init__(self, legs: FleetLegs, durations: Durations) -> None:
        super().__init__(legs)
        given, count = legs.network.graph.releases, legs.end + 1
        self.durations, self.path, self.has_releases = durations, Splice(count), bool(given)
        times = np.full((4, count), -math.inf)
        self.releases, self.openings, self.release_until, self.release_from = times
        self.releases[list(given)] = list(given.values())
        self.loading_of = np.arange(count, dtype=np.uint32)

    @kernel(checked=False)
    def opening(self, node: int) -> float:
        return float(self.openings[node])

    @kernel(checked=False)
    def start(self, node: int, arrival: float) -> float:
        return _start(self, node, max(arrival, self.openings[node]))

    @kernel(checked=False)
    def departure_after(self, before: int, node: int, arrival: float) -> float:
        return _departure_after(self, before, node, max(arrival, self.openings[node]))

    @kernel(checked=False)
    def propagate(self, first: int, last: int) -> float:
        legs, vehicle = self.legs, self.legs.vehicle(first)
        if self.has_releases and self.update_openings(vehicle):
            return _propagate(self, legs.start_of(vehicle), legs.end_of(vehicle))
        return _propagate(self, unsigned(first), unsigned(last))

    @kernel(checked=False)
    def undo(self, nodes: Values) -> None:
        if self.has_releases:
            self.update_openings(self.legs.vehicle(nodes[0]))
        _undo(self, nodes)

    @kernel(checked=False, inline=False)
    def update_openings(self, vehicle: int) -> bool:
        """Recompute the releases along a route, and say if any opening has changed."""
        legs, has_changed = self.legs, False
        start, end = legs.start_of(vehicle), legs.end_of(vehicle)
        node, loading, release = start, start, -math.inf
        while node != end:
            self.loading_of[node], self.release_until[node] = loading, release
            node = unsigned(legs.following[node])
            if legs.is_stop(node):
                release = max(release, self.releases[node])
                continue
            if release != self.openings[loading]:
                self.openings[loading], has_changed = release, True
                self.durations.delay(vehicle, loading, release)
            loading, release = node, -math.inf
        while node != start:
            release = max(release, self.releases[node]) if legs.is_stop(node) else -math.inf
            self.release_from[node], node = release, unsigned(legs.preceding[node])
        self.departure[start] = max(self.network.shift_opens[vehicle], self.openings[start])
        return has_changed

    @kernel(checked=False)
    def can_insert(self, node: int, after: int) -> bool:
        if not self.has_releases:
            return _can_insert(self, node, after)
        self.path.start_at(after)
        self.path.add(node)
        self.path.add(self.legs.following[after])
        return self.allows_path(self.path.nodes())

    @kernel(checked=False)
    def release_behind(self, path: Values, index: int) -> float:
        """The last release among the stops that follow a path's node on its trip."""
        release = -math.inf
        for node in path[index + 1 : -1]:
            if not self.legs.is_stop(node):
                return release
            release = max(release, self.releases[node])
        return float(max(release, self.release_from[path[-1]]))

    @kernel(checked=False)
    def departure_before(self, path: Values) -> float:
        legs, first = self.legs, unsigned(path[0])
        if not self.has_releases:
            return float(self.departure[first])
        node = unsigned(self.loading_of[first])
        opening = max(self.release_until[first], self.release_behind(path, 0))
        if opening == self.openings[node]:
            return float(self.departure[first])
        if legs.is_depot(node):
            clock = float(max(self.network.shift_opens[legs.vehicle(node)], opening))
        else:
            before = unsigned(legs.preceding[node])
            arrival = legs.next_arrival(before, self.departure[before])
            clock = _departure_after(self, before, node, max(arrival, opening))
        while node != first:
            before, node = node, unsigned(legs.following[node])
            clock = _departure_after(self, before, node, legs.next_arrival(before, clock))
        return clock

    @kernel(checked=False)
    def departure_within(self, path: Values, index: int, arrival: float) -> float:
        if not self.legs.is_stop(path[index]):
            arrival = max(arrival, self.release_behind(path, index))
        return _departure_after(self, path[index - 1], path[index], arrival)
