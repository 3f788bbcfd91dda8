"""Drives one vehicle under hard windows and all its limits, plainly, as the reference."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from heurkit_routing._model.limits import with_leeway
from heurkit_routing._model.vehicle import Load
from heurkit_routing._reference.schedule import Day, Ways


class Trip(NamedTuple):
    """A route that has kept every rule as far as `node`."""

    day: Day
    node: int
    clock: float
    """The earliest time to leave `node`, if no break is taken."""
    ways: Ways | None
    """None on a plain day, for which `clock` is enough."""
    stops: int = 0
    driving: float = 0.0
    distance: float = 0.0
    peak: Load = ()
    """The most that was on board, which includes all that was delivered."""
    picked: Load = ()

    @classmethod
    def begin(cls, day: Day) -> "Trip":
        return cls(day, day.duty.start, day.duty.opens, None if day.is_plain else day.departures())

    def to(self, node: int) -> "Trip | None":
        """Go on to a stop or to the end, unless that breaks a rule."""
        day, duty = self.day, self.day.duty
        stop, limits = day.timetable.nodes[node], duty.vehicle.limits
        travel, stops = duty.travel(self.node, node), self.stops + (node != duty.end)
        driving, distance = self.driving + travel, self.distance + duty.distance(self.node, node)
        peak, picked = self.peak, self.picked
        if stop.delivery or stop.pickup:
            peak, picked = total([peak, stop.delivery]), total([picked, stop.pickup])
            peak = tuple(map(max, itertools.zip_longest(peak, picked, fillvalue=0.0)))
        visit = day.timetable.visit(self.node, node, self.clock, "hard", travel)
        if not (
            travel < math.inf
            and not visit.penalty
            and stops <= limits.stops
            and driving <= with_leeway(limits.driving)
            and distance <= with_leeway(limits.distance)
            and duty.vehicle.carries(peak)
            and duty.vehicle.is_skilled_for(stop)
        ):
            return None
        ways = self.ways and day.onward(self.ways, self.node, node)
        trip = Trip(day, node, visit.departure, ways, stops, driving, distance, peak, picked)
        if ways is None or (any(ways) and (node != duty.end or trip.time_cost() < math.inf)):
            return trip
        return None

    def time_cost(self) -> float:
        """What the finish and the duration cost, once it has come to the end."""
        return 0.0 if self.ways is None else self.day.cost_of(self.ways)


def driven(day: Day, stops: Sequence[int]) -> Trip | None:
    trip: Trip | None = Trip.begin(day)
    for node in (*stops, day.duty.end):
        trip = trip and trip.to(node)
    return trip


def route_cost(day: Day, stops: Sequence[int]) -> float:
    """Infinite if the route breaks a rule. A vehicle that stays at home costs nothing."""
    if not stops:
        return 0.0
    if (trip := driven(day, stops)) is None:
        return math.inf
    legs = math.fsum(itertools.starmap(day.duty.cost, day.duty.legs(stops)))
    return day.duty.vehicle.fixed_cost + day.objective.travel * legs + trip.time_cost()


def drivable(day: Day, stops: Iterable[int]) -> list[int]:
    """The stops, without each that would break a rule or make the end break one."""
    trips = [Trip.begin(day)]
    for node in stops:
        if onward := trips[-1].to(node):
            trips.append(onward)
    while trips[1:] and not trips[-1].to(day.duty.end):
        trips.pop()
    return [trip.node for trip in trips[1:]]


def total(loads: Iterable[Load]) -> Load:
    return tuple(map(sum, itertools.zip_longest(*loads, fillvalue=0.0)))
